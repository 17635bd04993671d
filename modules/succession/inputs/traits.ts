// The table `species`, and how the names in the other tables are matched to it.
import { inWords, plainName } from "../../../lib/internal.ts";
import { suggestName, type Table } from "../../../lib/mod.ts";
import { borealSpecies, identifySpecies } from "../../species_data/mod.ts";
import { MAX_AGE } from "../kernel/layout.ts";
import { borealTraits } from "./boreal_traits.ts";
import { ColumnReader, PROBABILITY, type Range } from "./columns.ts";

const YEARS: Range = { from: 0, to: MAX_AGE, unit: "years" };
const METRES: Range = { from: 0.01, to: 1e6, unit: "metres" };

const NUMBERS = {
  longevity: { ...YEARS, from: 1 },
  sexualmature: YEARS,
  shadetolerance: { from: 1, to: 5 },
  seeddistance_eff: METRES,
  seeddistance_max: METRES,
  resproutprob: { ...PROBABILITY, otherwise: 0 },
  resproutage_min: { ...YEARS, otherwise: 0 },
  resproutage_max: { ...YEARS, otherwise: 0 },
  mortalityshape: { from: 1, to: 50 },
  growthcurve: { from: 0, to: 1 },
} satisfies Record<string, Range>;

const WAYS_BACK = ["none", "serotiny", "resprout"] as const;
const DECIDUOUS = ["true", "1", "yes", "deciduous", "hard"],
  CONIFER = ["false", "0", "no", "conifer", "soft"];
const MAX_ROWS = 1000;
/** Other species may leave these empty, but a resprouting one may not. */
const RESPROUTING = ["resproutprob", "resproutage_min", "resproutage_max"];
/** Some species' seed flies further than this in metres, and none does in kilometres. */
const LEAST_FLIGHT = 10;

/** A species' traits, under LandR's names. */
export interface Traits extends Record<keyof typeof NUMBERS, number> {
  /** LandR's code if the name is a known one, or else the name. */
  code: string;
  postfireregen: typeof WAYS_BACK[number];
  deciduous: boolean;
}

/** The tables that say what species there are. */
export interface SpeciesTables {
  readonly species?: Table;
  readonly sppEquiv?: Table;
}

/** The species that have traits. */
export class TraitTable {
  /** By the plain form of their codes. `doubt` is what would be wrong with using one. */
  readonly #rows = new Map<string, { traits: Traits; doubts: string[] }>();
  readonly #found = new Map<string, Traits | undefined>();
  readonly #identify: (name: string) => { code: string; deciduous?: boolean };
  readonly #problems: string[];
  readonly #isBuiltIn: boolean;

  constructor(
    { species, sppEquiv = borealSpecies() }: SpeciesTables,
    sppEquivCol: string,
    problems: string[],
  ) {
    this.#problems = problems;
    this.#isBuiltIn = !species;
    this.#identify = (name) => identifySpecies([name], sppEquiv, sppEquivCol, []).get(name) ?? { code: name };
    const table = new ColumnReader(species ?? borealTraits(), "species", problems);
    if (table.rows > MAX_ROWS) problems.push(`species has ${table.rows} rows, but the limit is ${MAX_ROWS}`);
    else this.#read(table);
  }

  /** The traits of a species that a table names. That it has none is a problem, which is listed once. */
  of(name: string, where: string): Traits | undefined {
    if (this.#found.has(name) || this.#found.size > MAX_ROWS) return this.#found.get(name);
    const row = this.#rows.get(plainName(this.#identify(name).code));
    this.#found.set(name, row?.traits);
    this.#problems.push(...row?.doubts.splice(0) ?? []);
    if (row || name === "") return row?.traits;
    const known = [...this.#rows.values()].map(({ traits }) => traits.code);
    this.#problems.push(
      `${where} has the species "${name}", which has no traits; ${suggestName(name, known)} ` +
        `(for another, ${this.#isBuiltIn ? "give a table species that lists it" : "add a row to species"})`,
    );
    return undefined;
  }

  #read(table: ColumnReader): void {
    const names = table.texts("speciesCode"), waysBack = table.texts("postfireregen");
    const types = table.texts("deciduous", { isOptional: true });
    const columns = Object.entries(NUMBERS).map(([name, range]) =>
      [name, table.numbers(name, range)] as const
    );
    const resprouting = RESPROUTING.map((name) => table.texts(name, { isOptional: true }));
    this.#problems.push(...flightProblems(Object.fromEntries(columns).seeddistance_max));
    names.forEach((name, row) => {
      const { code, deciduous: isListedAs } = this.#identify(name), type = types[row].toLowerCase();
      const numbers = Object.fromEntries(columns.map(([column, values]) => [column, values[row]]));
      const deciduous = DECIDUOUS.includes(type) ||
        (CONIFER.includes(type) ? false : type ? undefined : isListedAs);
      const traits = { ...numbers, code, postfireregen: waysBack[row].toLowerCase(), deciduous } as Traits;
      const lacking = RESPROUTING.filter((_, column) => resprouting[column][row] === "");
      const earlier = this.#rows.get(plainName(code));
      if (earlier) earlier.doubts.push(`species has more than one row for ${code}; keep one`);
      else this.#rows.set(plainName(code), { traits, doubts: [...doubtsAbout(traits, lacking)] });
    });
  }
}

function flightProblems(distances: Float64Array): string[] {
  const furthest = Math.max(...distances);
  if (!(furthest > 0 && furthest <= LEAST_FLIGHT)) return [];
  return [
    `the largest seeddistance_max in species is ${furthest}, which looks like km; expected metres, so multiply ` +
    "both seed distances by 1000",
  ];
}

/** `lacking` are the columns of resprouting in which the species has no value. */
function* doubtsAbout(traits: Traits, lacking: string[]): Generator<string> {
  const { code, longevity, sexualmature, postfireregen, resproutage_min, resproutage_max } = traits;
  if (sexualmature > longevity) {
    yield `species gives ${code} a sexualmature of ${sexualmature} years, beyond its longevity of ${longevity}, so ` +
      `it could never seed; are the two columns swapped?`;
  }
  if (traits.seeddistance_eff > traits.seeddistance_max) {
    yield `species gives ${code} a seeddistance_eff of ${traits.seeddistance_eff} m, beyond its seeddistance_max ` +
      `of ${traits.seeddistance_max}; are the two columns swapped?`;
  }
  if (postfireregen && !WAYS_BACK.includes(postfireregen)) {
    yield `species gives ${code} the postfireregen "${postfireregen}"; ${
      suggestName(postfireregen, WAYS_BACK)
    }`;
  }
  if (postfireregen === "resprout" && lacking.length > 0) {
    yield `species has ${code} resprout, but gives it no ${
      inWords(lacking)
    }; add what is missing under that ` +
      `name, or give the postfireregen "none"`;
  } else if (postfireregen === "resprout" && (resproutage_min > resproutage_max || resproutage_max === 0)) {
    yield `species has ${code} resprout at ages from ${resproutage_min} to ${resproutage_max}, which is never; ` +
      `give resproutprob, resproutage_min and resproutage_max, or the postfireregen "none"`;
  }
  if (traits.deciduous === undefined) {
    yield `it is not known whether ${code} is deciduous; give species a column deciduous, with true or false`;
  }
}
