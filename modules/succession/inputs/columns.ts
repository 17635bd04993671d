// Reads a table's columns under any of the names that LandR and LANDIS-II give them, and checks their values.
import { inWords, plainName, shown } from "../../../lib/internal.ts";
import type { Table } from "../../../lib/mod.ts";

/** What a column of numbers may hold. */
export interface Range {
  readonly from: number;
  readonly to: number;
  readonly unit?: string;
  /** Stands for an absent column or an empty cell. Without it, neither is allowed. */
  readonly otherwise?: number;
}

export const PROBABILITY: Range = { from: 0, to: 1 };

/** Each column's other names. Where a table has several of them, the first is read. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  speciesCode: ["species", "SpeciesName", "LandisCode", "name"],
  sexualmature: ["Sexual Maturity", "Maturity"],
  shadetolerance: ["Shade Tol", "Shade"],
  seeddistance_eff: ["Seed Dispersal Dist Effective", "Effective Seed Dist", "SeedEffDist"],
  seeddistance_max: ["Seed Dispersal Dist Maximum", "Max Seed Dist", "SeedMaxDist"],
  resproutprob: ["Vegetative Reprod Prob", "VegProb"],
  resproutage_min: ["Sprout Age Min", "MinAgeVeg"],
  resproutage_max: ["Sprout Age Max", "MaxAgeVeg"],
  mortalityshape: ["MortalityCurve"],
  deciduous: ["Type", "HardSoft"],
  ecoregion: ["ecoregionGroup", "landtype", "EcoregionName", "landtypeName"],
  establishprob: ["ProbEstablish", "probEst"],
  maxANPP: ["ANPPmax"],
  maxB: ["BiomassMax", "maxBiomass"],
  pixelGroup: ["MapCode"],
  age: ["CohortAge"],
  B: ["CohortBiomass", "biomass"],
};

/** A table in which these columns have LandR's names, whichever of their names they had. */
export function withLandRNames(table: Table, names: readonly string[]): Table {
  const found = names.map((name) => [columnFor(table, name), name]).filter(([old]) => old !== undefined);
  return table.rename(Object.fromEntries(found));
}

/** What follows a column's name in brackets, as in "maxB (g/m2)". */
const REMARK = /\s*[([].*[)\]]\s*$/;
/** Words of the units that no column is read in. */
const OTHER_UNIT = /\b(ha|acres?|kg|mg|t|lbs?|km|ft|feet|miles?|cells?|decades?|months?)\b|%/i;

const hasOtherUnit = (column: string): boolean => OTHER_UNIT.test(column.match(REMARK)?.[0] ?? "");

/** The columns that could be the one of this name. Those in the right unit put the others out of the running. */
function columnsFor(table: Table, name: string): string[] {
  const columns = table.columnNames();
  if (columns.includes(name)) return [name];
  for (const wanted of [name, ...OTHER_NAMES[name] ?? []]) {
    const found = columns.filter((column) => plainName(column.replace(REMARK, "")) === plainName(wanted));
    const usable = found.filter((column) => !hasOtherUnit(column));
    if (found.length > 0) return usable.length > 0 ? usable : found;
  }
  return [];
}

function columnFor(table: Table, name: string): string | undefined {
  return columnsFor(table, name)[0];
}

/** One table, with a list for what is wrong with it. */
export class ColumnReader {
  readonly rows: number;
  readonly #table: Table;
  readonly #title: string;
  readonly #problems: string[];

  constructor(table: Table, title: string, problems: string[]) {
    this.rows = table.numRows();
    this.#table = table;
    this.#title = title;
    this.#problems = problems;
    if (this.rows === 0 && title !== "cohortData") problems.push(`${title} has no rows`);
  }

  has(name: string): boolean {
    return columnFor(this.#table, name) !== undefined;
  }

  /** Empty cells are "". They are a problem unless the column is optional. */
  texts(name: string, { isOptional = false } = {}): string[] {
    const found = this.#find(name);
    if (!found && !isOptional) this.#lacks(name);
    if (!found) return new Array(this.rows).fill("");
    const texts = Array.from(this.#table.array(found) as unknown[], (value) => String(value ?? "").trim());
    const empty = isOptional ? -1 : texts.indexOf("");
    if (empty >= 0) this.#problems.push(`${this.#title} has no ${found} in row ${empty + 1}`);
    return texts;
  }

  /** A value that is refused is NaN. */
  numbers(name: string, { from, to, unit, otherwise }: Range): Float64Array {
    const found = this.#find(name), numbers = new Float64Array(this.rows).fill(otherwise ?? NaN);
    if (!found && otherwise === undefined) this.#lacks(name);
    if (!found) return numbers;
    const expected = `a number from ${from} to ${to}${unit ? ` (${unit})` : ""}`;
    if (hasOtherUnit(found)) {
      this.#problems.push(
        `${this.#title} has the column "${found}", which names another unit; expected ${expected}, so convert ` +
          "the column and rename it",
      );
    }
    const values = this.#table.array(found) as unknown[], bad: number[] = [];
    for (let row = 0; row < numbers.length; row++) {
      const given = values[row] ?? otherwise;
      const value = typeof given === "string" && given.trim() !== "" ? Number(given) : given;
      const fits = typeof value === "number" && value >= from && value <= to;
      numbers[row] = fits ? value : NaN;
      if (!fits) bad.push(row);
    }
    if (bad.length === 0) return numbers;
    // One word in a column of a file makes text of all its numbers, so that word is the one to show.
    const row = bad.find((row) => /\p{L}/u.test(String(values[row] ?? ""))) ?? bad[0];
    const value = values[row] ?? null;
    this.#problems.push(
      `${this.#title} has ${value === null ? `no ${found}` : `${found} ${shown(value)}`} in row ${row + 1}` +
        `${bad.length > 1 ? `, and ${bad.length - 1} more that do not fit` : ""}; ` +
        `expected ${expected}`,
    );
    return numbers;
  }

  #find(name: string): string | undefined {
    const found = columnsFor(this.#table, name);
    if (found.length > 1) {
      this.#problems.push(
        `${this.#title} has the columns ${inWords(found)}, which could each be ${name}; keep one`,
      );
    }
    return found[0];
  }

  #lacks(name: string): void {
    const others = OTHER_NAMES[name] ? ` (or ${OTHER_NAMES[name].join(", ")})` : "";
    this.#problems.push(
      `${this.#title} has no column ${name}${others}; its columns are ${
        this.#table.columnNames().join(", ")
      }`,
    );
  }
}
