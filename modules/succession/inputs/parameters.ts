// The settings and tables of a run, checked and put into the form that the rules read.
import { plainName } from "../../../lib/internal.ts";
import { cellAreaHa, type Grid, InputError, suggestName, type Table } from "../../../lib/mod.ts";
import { MAX_SPECIES, tagOf } from "../cohorts.ts";
import { decayAt } from "../rules/growth.ts";
import { lightProbability, SHADE_CLASSES } from "../rules/light.ts";
import type { Parameters, Sites } from "../rules/parameters.ts";
import { ColumnReader, PROBABILITY, type Range } from "./columns.ts";
import type { Settings } from "./settings.ts";
import type { TraitTable } from "./traits.ts";

export const BIOMASS: Range = { from: 0, to: 1_000_000, unit: "g/m²" };
/** In the column `source`, marks a row that was worked out from the maps. */
export const ESTIMATED = "estimated";
/** The one ecoregion of a table that names none. */
export const EVERYWHERE = "all";

/** No forest's greatest biomass is below this in g/m², and hardly any is above it in t/ha. */
const LEAST_MAX_B = 500;
/** Years with rows of their own, times ecoregions, times species. */
const MAX_SITES = 20_000_000;
const MAX_ECOREGIONS = 65_535;
const LANDR_INITIAL_B = 10;

/** Undefined if there are problems, its own or earlier ones. The species are those of `speciesEcoregion`. */
export function readParameters(
  speciesEcoregion: Table,
  traits: TraitTable,
  settings: Settings,
  problems: string[],
): Parameters | undefined {
  const table = new ColumnReader(speciesEcoregion, "speciesEcoregion", problems);
  const ofRow = table.texts("speciesCode").map((name) => traits.of(name, "speciesEcoregion")!);
  const names = table.has("ecoregion") ? table.texts("ecoregion") : ofRow.map(() => EVERYWHERE);
  const values = {
    maxB: table.numbers("maxB", BIOMASS).map(Math.round),
    maxANPP: table.numbers("maxANPP", { from: 0, to: 100_000, unit: "g/m² a year" }),
    establishprob: table.numbers("establishprob", PROBABILITY),
  };
  const years = table.numbers("year", { from: -1e6, to: 1e6, otherwise: -1e6 });
  const isEstimated = table.texts("source", { isOptional: true }).some((source) =>
    plainName(source) === ESTIMATED
  );
  if (problems.length > 0) return undefined;

  const species = [...new Set(ofRow)].sort((a, b) => a.code < b.code ? -1 : 1);
  const regions = new Map([...new Set(names)].sort().map((name, region) => [name, region]));
  const ecoregions = [...regions.keys()];
  problems.push(
    ...sizeProblems(species.length, regions.size, new Set(years).size),
    ...unitProblems(values, isEstimated),
  );
  if (problems.length > 0) return undefined;

  const siteOf = (row: number): number =>
    regions.get(names[row])! * species.length + species.indexOf(ofRow[row]);
  const periods = periodsOf(
    years,
    values,
    siteOf,
    { kinds: species.length, regions: regions.size },
    (row) => {
      const when = table.has("year") ? ` in year ${years[row]}` : "";
      problems.push(
        `speciesEcoregion has a second row for ${ofRow[row].code} in ecoregion "${names[row]}"${when}, row ${
          row + 1
        }; ` +
          `keep one, or tell them apart by a column ecoregion or year`,
      );
    },
  );
  const minRelativeB = thresholdsBy(ecoregions, settings.minRelativeB, problems);
  if (problems.length > 0) return undefined;
  return {
    ...settings,
    // With an estimated maxANPP, a seedling of 10 g/m² may gain less than half a gram a year, and so never grow.
    initialB: settings.initialB ?? (isEstimated ? "formula" : LANDR_INITIAL_B),
    species,
    ecoregions,
    periods,
    minRelativeB,
    isEstimated,
    light: Float64Array.from(species.flatMap(({ shadetolerance }) => lightByShade(shadetolerance, settings))),
    decay: decayTable(species),
  };
}

function* sizeProblems(species: number, regions: number, years: number): Generator<string> {
  if (species > MAX_SPECIES) {
    yield `speciesEcoregion has ${species} species, but the limit is ${MAX_SPECIES}; merge or drop the rarest`;
  }
  if (regions > MAX_ECOREGIONS) {
    yield `speciesEcoregion has ${regions} ecoregions, but the limit is ${MAX_ECOREGIONS}; merge similar ones`;
  }
  if (species * regions * years > MAX_SITES) {
    yield `speciesEcoregion has ${years} years for ${regions} ecoregions and ${species} species, but the limit on ` +
      `their product is ${MAX_SITES}; give rows for fewer years`;
  }
}

function unitProblems(
  { maxB, maxANPP }: Record<"maxB" | "maxANPP", Float64Array>,
  isEstimated: boolean,
): string[] {
  const [largest, fastest] = [maxB, maxANPP].map((values) => values.reduce((a, b) => Math.max(a, b), 0));
  if (fastest > largest) {
    return [
      `the largest maxANPP in speciesEcoregion is ${fastest}, more than the largest maxB of ${largest}; ` +
      "expected both in g/m², and a year's growth well below the greatest biomass. Are the two columns swapped?",
    ];
  }
  if (largest >= LEAST_MAX_B) return [];
  return [
    isEstimated
      ? `the largest maxB that was estimated from the starting forest is only ${largest} g/m², so check the ` +
        "unit of its biomass; expected g/m² in cohortData, where 100 are 1 t/ha, but t/ha in a map"
      : `the largest maxB in speciesEcoregion is ${largest}, which looks like t/ha; expected g/m², so multiply by 100`,
  ];
}

/** A row holds from its year on, until the same species and ecoregion have another. */
function periodsOf(
  years: Float64Array,
  values: Record<"maxB" | "maxANPP" | "establishprob", Float64Array>,
  siteOf: (row: number) => number,
  { kinds, regions }: { kinds: number; regions: number },
  onRepeat: (row: number) => void,
): Sites[] {
  const blank = (): Float64Array => new Float64Array(kinds * regions), yearOf = blank().fill(NaN);
  const periods: Sites[] = [{
    from: -Infinity,
    maxB: blank(),
    maxANPP: blank(),
    establishprob: blank(),
    hasRow: new Uint8Array(kinds * regions),
    siteMaxB: new Float64Array(regions),
  }];
  for (const row of [...years.keys()].sort((a, b) => years[a] - years[b])) {
    if (periods.at(-1)!.from < years[row]) {
      periods.push({ ...structuredClone(periods.at(-1)!), from: years[row] });
    }
    const period = periods.at(-1)!, site = siteOf(row), region = Math.floor(site / kinds);
    if (yearOf[site] === years[row]) onRepeat(row);
    yearOf[site] = years[row];
    period.hasRow[site] = 1;
    for (const name of ["maxB", "maxANPP", "establishprob"] as const) period[name][site] = values[name][row];
    period.siteMaxB[region] = Math.max(...period.maxB.subarray(region * kinds, (region + 1) * kinds));
  }
  return periods;
}

function thresholdsBy(ecoregions: string[], given: Settings["minRelativeB"], problems: string[]): number[][] {
  if (Array.isArray(given)) return ecoregions.map(() => [...given]);
  const lacking = ecoregions.find((name) => !Object.hasOwn(given, name));
  if (lacking === undefined) return ecoregions.map((name) => [...given[name]]);
  problems.push(
    `minRelativeB has no entry for the ecoregion "${lacking}"; ${suggestName(lacking, Object.keys(given))}`,
  );
  return [];
}

function lightByShade(tolerance: number, { sufficientLight }: Settings): number[] {
  return Array.from(
    { length: SHADE_CLASSES },
    (_, shade) => lightProbability(tolerance, shade, sufficientLight),
  );
}

function decayTable(species: Parameters["species"]): Float64Array {
  const decay = new Float64Array(
    tagOf(0, Math.floor(Math.max(...species.map(({ longevity }) => longevity))) + 1),
  );
  species.forEach((traits, kind) => {
    for (let age = 0; age <= traits.longevity; age++) decay[tagOf(kind, age)] = decayAt(age, traits);
  });
  return decay;
}

/** The side of a cell in metres, without the last digits that files get wrong: the kernel steps at whole cells. */
export function cellSizeOf(grid: Grid): number {
  const size = Number(Math.sqrt(10_000 * cellAreaHa(grid)).toPrecision(8));
  if (Math.abs(grid.cellWidth - grid.cellHeight) <= size / 100) return size;
  throw new InputError(
    `wardDispersal needs square cells, but these are ${grid.cellWidth} by ${grid.cellHeight} m; resample the maps`,
  );
}
