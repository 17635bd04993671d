// From a run's maps and tables to its parameters and its first cohorts, with every check on the way.
import { cellsWhere, count, inPieces, plainName, refuse } from "../../../lib/internal.ts";
import { gridMismatch, hasValue, InputError, type Raster, type Table } from "../../../lib/mod.ts";
import * as storage from "../cohorts.ts";
import { arrange, type CohortMap } from "../cohorts.ts";
import { reachInCells } from "../rules/dispersal.ts";
import { leadingType } from "../rules/leading.ts";
import { type Parameters, type Sites, sitesIn } from "../rules/parameters.ts";
import { estimateGrowth } from "./estimate.ts";
import { cohortsFromCover, type CoverMaps } from "./from_cover.ts";
import { cellSizeOf, EVERYWHERE, readParameters } from "./parameters.ts";
import type { Settings } from "./settings.ts";
import { readStands, type Stands } from "./stands.ts";
import { type SpeciesTables, TraitTable } from "./traits.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { firstSlot, ROW, SECOND, tagOf } = storage;

/** The module's inputs. */
export interface ForestInputs extends SpeciesTables, Partial<CoverMaps> {
  readonly pixelGroupMap?: Raster;
  readonly cohortData?: Table;
  readonly speciesEcoregion?: Table;
  readonly ecoregionMap?: Raster;
}

/** The inputs, read. */
export interface Start {
  readonly pixelGroupMap: Raster;
  readonly cohortData: Table;
  /** As given, or else estimated. */
  readonly speciesEcoregion: Table;
  readonly parameters: Parameters;
  readonly stands: Stands;
}

export const CANNOT_GROW = "Cannot grow this forest";
export const NO_FOREST =
  "there are no starting cohorts; give pixelGroupMap and cohortData, or speciesLayers and rawBiomassMap";

const MAX_REACH_CELLS = 1000;
/** A grown cohort has far more than this share of its maxB, and in t/ha it would have at most about 1%. */
const LEAST_GROWN_SHARE = 0.025;
const GROWN_AGE = 30;

/** Reads the inputs, or throws an `InputError` that lists what is wrong with them. */
export function readStart(inputs: ForestInputs, settings: Settings): Start {
  const problems: string[] = [], traits = new TraitTable(inputs, settings.sppEquivCol, problems);
  const given = inputs.speciesEcoregion &&
    readParameters(inputs.speciesEcoregion, traits, settings, problems);
  const forest = forestIn(inputs, traits, problems);
  const stands = forest && readStands(forest, traits, problems);
  const mismatch = forest && inputs.ecoregionMap &&
    gridMismatch(inputs.ecoregionMap.grid, forest.pixelGroupMap.grid);
  if (mismatch) problems.push(`ecoregionMap must be resampled to the grid of the forest: ${mismatch}`);
  if (stands?.rows.length === 0 && !given) {
    problems.push("there are no trees from which to estimate speciesEcoregion");
  }
  refuse(CANNOT_GROW, problems);

  const speciesEcoregion = inputs.speciesEcoregion ??
    estimateGrowth(
      stands!,
      (cell) => ecoregionNames(inputs.ecoregionMap, cell)[0],
      settings.successionTimestep,
    );
  const parameters = given ?? readParameters(speciesEcoregion, traits, settings, problems);
  if (parameters) {
    problems.push(...unitProblems(stands!, parameters), ...reachProblems(forest!.pixelGroupMap, parameters));
  }
  refuse(CANNOT_GROW, problems);
  return { ...forest!, speciesEcoregion, parameters: parameters!, stands: stands! };
}

/** The parameters alone, which spares reading the forest if they are given. */
export function parametersOf(inputs: ForestInputs, settings: Settings): Parameters {
  if (!inputs.speciesEcoregion) return readStart(inputs, settings).parameters;
  const problems: string[] = [], traits = new TraitTable(inputs, settings.sppEquivCol, problems);
  const parameters = readParameters(inputs.speciesEcoregion, traits, settings, problems);
  refuse(CANNOT_GROW, problems);
  return parameters!;
}

function forestIn(
  { pixelGroupMap, cohortData, speciesLayers, rawBiomassMap, standAge }: ForestInputs,
  traits: TraitTable,
  problems: string[],
): { pixelGroupMap: Raster; cohortData: Table } | undefined {
  if (pixelGroupMap && cohortData) return { pixelGroupMap, cohortData };
  if (speciesLayers && rawBiomassMap) {
    return cohortsFromCover({ speciesLayers, rawBiomassMap, standAge }, traits, problems);
  }
  problems.push(NO_FOREST);
  return undefined;
}

/** What a table may call a cell's ecoregion: the map's label, and its number. */
function ecoregionNames(map: Raster | undefined, cell: number): string[] {
  if (!map) return [EVERYWHERE];
  if (!hasValue(map, cell)) return [];
  const value = map.values[cell], label = map.labels?.[value];
  return label === undefined ? [String(value)] : [label, String(value)];
}

function unitProblems({ species, age, B }: Stands, parameters: Parameters): string[] {
  const codes = parameters.species.map(({ code }) => code), most = new Float64Array(codes.length);
  parameters.periods.at(-1)!.maxB.forEach((maxB, site) =>
    most[site % codes.length] = Math.max(most[site % codes.length], maxB)
  );
  const grown = [...age.keys()].filter((row) => age[row] >= GROWN_AGE);
  const isLight = (row: number): boolean =>
    B[row] < LEAST_GROWN_SHARE * most[codes.indexOf(species[row].code)];
  if (grown.length < 3 || !grown.every(isLight)) return [];
  return [
    `no cohort of ${GROWN_AGE} years or more in cohortData has ${
      100 * LEAST_GROWN_SHARE
    }% of its species' maxB, so ` +
    `B looks like t/ha; expected g/m², so multiply by 100`,
  ];
}

function reachProblems({ grid }: Raster, { seedingAlgorithm, species }: Parameters): string[] {
  if (seedingAlgorithm !== "wardDispersal") return [];
  const cellSize = cellSizeOf(grid);
  return species.filter((traits) => reachInCells(traits, cellSize, grid) > MAX_REACH_CELLS).map((traits) =>
    `the seed of ${traits.code} flies ${traits.seeddistance_max} m, over the limit of ${MAX_REACH_CELLS} cells of ` +
    `${cellSize} m; use larger cells or a smaller seeddistance_max`
  );
}

/** Each forest cell's ecoregion, or -1. Throws unless every starting cohort has a row there in the first year. */
export function regionsOf({ stands, parameters }: Start, map: Raster | undefined, year: number): Int32Array {
  const { ecoregions, species } = parameters, sites = sitesIn(parameters, year);
  if (!map && ecoregions.length > 1) {
    throw new InputError(
      `speciesEcoregion has ${ecoregions.length} ecoregions, but there is no map of them; give one`,
    );
  }
  // A name is looked for as it is written before any other spelling, since 1_11 and 11_1 may both exist.
  const exact = new Map(ecoregions.map((name, region) => [name, region]));
  const loose = new Map(ecoregions.map((name, region) => [name.toLowerCase(), region]));
  const known = new Map<number, number>(), isEverywhere = !map || plainName(ecoregions.join()) === EVERYWHERE;
  function regionAt(cell: number): number {
    if (map && !hasValue(map, cell)) return -1;
    if (isEverywhere) return 0;
    const value = map.values[cell];
    if (!known.has(value)) {
      // Where labels are numbers too, a cell's own number may be the label of another ecoregion.
      const labels = Object.values(map.labels ?? {});
      const names = ecoregionNames(map, cell).filter((name, i) => i === 0 || !labels.includes(name));
      const found = names.map((name) => exact.get(name) ?? loose.get(name.toLowerCase()));
      known.set(value, found.find((region) => region !== undefined) ?? -1);
    }
    return known.get(value)!;
  }
  const regions = new Int32Array(stands.cells.length), kinds = kindsOf(stands, parameters);
  const lacking = new Map<string, number>();
  /** Whether all of a stand's cohorts have a row in an ecoregion. Those that lack one are counted. */
  function hasRows(i: number, stand: number, region: number): boolean {
    let hasAll = true;
    for (let at = stands.starts[stand]; at < stands.starts[stand + 1]; at++) {
      const row = stands.rows[at];
      if (region >= 0 && kinds[row] >= 0 && sites.hasRow[region * species.length + kinds[row]]) continue;
      const [name] = ecoregionNames(map, stands.cells[i]);
      const what = name === undefined
        ? ""
        : `${stands.species[row].code}${map ? ` in ecoregion "${name}"` : ""}`;
      lacking.set(what, (lacking.get(what) ?? 0) + 1);
      hasAll = false;
    }
    return hasAll;
  }
  // A stand mostly lies in one ecoregion, so the last in which it passed spares nearly all the checks.
  const passedIn = new Int32Array(stands.starts.length).fill(-2);
  inPieces(regions.length, (first, end) => {
    for (let i = first; i < end; i++) {
      const region = regions[i] = regionAt(stands.cells[i]), stand = stands.standOf[i];
      if (passedIn[stand] !== region && hasRows(i, stand, region)) passedIn[stand] = region;
    }
  });
  refuse(CANNOT_GROW, [...lacking].map(([what, cohorts]) => lackOf(what, cohorts, sites, year)));
  if (regions.every((region) => region < 0)) throw new InputError("no cell is forest; do the maps overlap?");
  return regions;
}

function lackOf(what: string, cohorts: number, { from }: Sites, year: number): string {
  const some = count(cohorts, "starting cohort");
  if (what === "") {
    return `the map of ecoregions has no value under ${some}; extend it, or take those cells out of the forest`;
  }
  const when = from > -1e6 || from === -Infinity ? ` in or before year ${year}` : "";
  return `speciesEcoregion has no row for ${what}${when}, which has ${some}; add one`;
}

/** For each row of the cohorts, its species' place in the parameters, or -1. */
function kindsOf({ species }: Stands, parameters: Parameters): Int32Array {
  const kinds = new Map(parameters.species.map(({ code }, kind) => [code, kind]));
  return Int32Array.from(species, ({ code }) => kinds.get(code) ?? -1);
}

/** The forest before its first year of growth. */
export function firstCohorts(start: Start, map: Raster | undefined, year: number): CohortMap {
  const { stands, parameters, pixelGroupMap: { grid } } = start;
  const regionOf = regionsOf(start, map, year), kinds = kindsOf(stands, parameters);
  const forest = cellsWhere(regionOf.map((_, i) => i), (i) => regionOf[i] >= 0);
  const list = (): Int32Array => new Int32Array(4 * Math.ceil(forest.length / 4));
  const counts = list(), order = list();
  forest.forEach((i, place) =>
    counts[place] = stands.starts[stands.standOf[i] + 1] - stands.starts[stands.standOf[i]]
  );
  const starts = arrange(counts, order), slots = new Int32Array(starts.at(-1)!);
  const cohorts: CohortMap = {
    grid,
    species: parameters.species.map(({ code }) => code),
    ecoregions: [...parameters.ecoregions],
    cells: list().fill(-1),
    regions: list(),
    leaders: list(),
    starts,
    slots,
    rates: null,
  };
  // A stand's type is the same wherever it grows.
  const types = new Int16Array(stands.starts.length).fill(-1);
  const tags = stands.rows.map((row) => tagOf(kinds[row], stands.age[row]));
  const grams = stands.rows.map((row) => stands.B[row]);
  function plant(place: number, old: number): void {
    const i = forest[old], stand = stands.standOf[i], firstRow = stands.starts[stand];
    for (let n = 0, slot = firstSlot(starts, place); n < counts[old]; n++, slot += ROW) {
      slots[slot] = tags[firstRow + n];
      slots[slot + SECOND] = grams[firstRow + n];
    }
    cohorts.cells[place] = stands.cells[i];
    cohorts.regions[place] = regionOf[i];
    if (types[stand] < 0) types[stand] = leadingType(cohorts, place, parameters);
    cohorts.leaders[place] = types[stand];
  }
  inPieces(order.length, (first, end) => {
    for (let place = first; place < end; place++) {
      if (order[place] < forest.length) plant(place, order[place]);
    }
  });
  return cohorts;
}
