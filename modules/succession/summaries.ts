// The forest as maps and as LandR's tables.
import { inPieces } from "../../lib/internal.ts";
import { createRaster, createTable, InputError, type Raster, type Table } from "../../lib/mod.ts";
import * as storage from "./cohorts.ts";
import { type CohortMap, placesOf } from "./cohorts.ts";
import { typeLabels } from "./rules/leading.ts";

/** The maps that the module keeps. */
export type Summaries = Record<"biomass" | "productivity" | "mortality" | "standAgeMap", Raster>;

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { ageOf, endSlot, firstSlot, ROW, SECOND, speciesOf } = storage;

const MISSING = -1;

/** A map of whole numbers that is missing outside the forest, and 0 inside. */
export function forestMap({ grid, cells }: CohortMap): Raster<Int32Array> {
  const values = new Int32Array(grid.rows * grid.cols).fill(MISSING);
  for (let place = 0; place < cells.length; place++) if (cells[place] >= 0) values[cells[place]] = 0;
  return createRaster(grid, values, { noData: MISSING });
}

export function vegetationMap({ grid, cells, leaders, species }: CohortMap): Raster<Uint8Array> {
  const values = new Uint8Array(grid.rows * grid.cols);
  for (let place = 0; place < cells.length; place++) {
    if (cells[place] >= 0) values[cells[place]] = leaders[place];
  }
  return createRaster(grid, values, { noData: 0, labels: typeLabels(species) });
}

/** Brings the maps up to date. Productivity and mortality are 0 if the forest has not kept its rates. */
export function summarise({ cells, starts, slots, rates }: CohortMap, maps: Summaries): void {
  const [biomass, productivity, mortality, ages] = [
    maps.biomass,
    maps.productivity,
    maps.mortality,
    maps.standAgeMap,
  ]
    .map(({ values }) => values);
  inPieces(cells.length, (first, last) => {
    for (let place = first; place < last; place++) {
      const cell = cells[place];
      if (cell < 0) continue;
      let total = 0, gained = 0, lost = 0, ageTimesB = 0;
      for (let slot = firstSlot(starts, place), end = endSlot(starts, place); slot < end; slot += ROW) {
        total += slots[slot + SECOND];
        ageTimesB += ageOf(slots[slot]) * slots[slot + SECOND];
        gained += rates ? rates[slot] : 0;
        lost += rates ? rates[slot + SECOND] : 0;
      }
      biomass[cell] = total;
      productivity[cell] = gained;
      mortality[cell] = lost;
      ages[cell] = total > 0 ? 10 * Math.floor(ageTimesB / total / 10) : MISSING;
    }
  });
}

/**
 * A map of each species' biomass, in g/m², from the object `cohorts` of a run with `succession`. Cells outside the
 * forest are missing.
 */
export function speciesBiomass(cohorts: CohortMap): Record<string, Raster<Int32Array>> {
  const { species, cells, starts, slots } = checked(cohorts), maps = species.map(() => forestMap(cohorts));
  for (let place = 0; place < cells.length; place++) {
    for (
      let slot = firstSlot(starts, place);
      cells[place] >= 0 && slot < endSlot(starts, place);
      slot += ROW
    ) {
      maps[speciesOf(slots[slot])].values[cells[place]] += slots[slot + SECOND];
    }
  }
  return Object.fromEntries(species.map((code, kind) => [code, maps[kind]]));
}

/** The forest's cells, in no order, and the g/m² of each. */
export function biomassByCell({ cells, starts, slots }: CohortMap): Record<"cells" | "grams", Int32Array> {
  const forest = new Int32Array(cells.length), grams = new Int32Array(cells.length);
  let count = 0;
  inPieces(cells.length, (first, last) => {
    for (let place = first; place < last; place++) {
      if (cells[place] < 0) continue;
      let total = 0;
      for (let slot = firstSlot(starts, place), end = endSlot(starts, place); slot < end; slot += ROW) {
        total += slots[slot + SECOND];
      }
      forest[count] = cells[place];
      grams[count++] = total;
    }
  });
  return { cells: forest.subarray(0, count), grams: grams.subarray(0, count) };
}

/** Each cell's g/m², as the module's output `biomass` has them. */
export function biomassMap(cohorts: CohortMap): Raster<Int32Array> {
  const map = forestMap(cohorts), { cells, grams } = biomassByCell(cohorts);
  for (let i = 0; i < cells.length; i++) map.values[cells[i]] = grams[i];
  return map;
}

/** Each species' g/m², summed over the cells of each zone. `zoneOf` gives a cell's zone, or 0 for none. */
export function biomassByZone(cohorts: CohortMap, zoneOf: ArrayLike<number>, zones: number): Float64Array[] {
  const { species: { length: kinds }, cells, starts, slots } = cohorts;
  // Each of a block's four lanes has sums of its own, so that no addition waits for the one before.
  const perLane = (zones + 1) * kinds, sums = new Float64Array(4 * perLane);
  const firstSum = (place: number): number =>
    (place & 3) * perLane + (cells[place] < 0 ? 0 : zoneOf[cells[place]] * kinds);
  inPieces(cells.length, (first, last) => {
    // A row at a time, as the slots lie in memory.
    for (let place = first; place < last; place += 4) {
      const a = firstSum(place), b = firstSum(place + 1), c = firstSum(place + 2), d = firstSum(place + 3);
      for (let slot = firstSlot(starts, place), end = endSlot(starts, place); slot < end; slot += ROW) {
        sums[a + speciesOf(slots[slot])] += slots[slot + SECOND];
        sums[b + speciesOf(slots[slot + 1])] += slots[slot + 1 + SECOND];
        sums[c + speciesOf(slots[slot + 2])] += slots[slot + 2 + SECOND];
        sums[d + speciesOf(slots[slot + 3])] += slots[slot + 3 + SECOND];
      }
    }
  });
  for (let i = perLane; i < sums.length; i++) sums[i % perLane] += sums[i];
  return Array.from({ length: zones }, (_, zone) => sums.subarray((zone + 1) * kinds, (zone + 2) * kinds));
}

/**
 * The object `cohorts` of a run with `succession`, as LandR has it. Cells with the same ecoregion and cohorts share
 * a pixel group; 0 is forest without trees. `cohortData` has the columns `pixelGroup`, `ecoregion`, `speciesCode`,
 * `age`, `B`, `aNPPAct` and `mortality`. The last two may be null between summaries (see `summaryTimestep`). Both
 * can start another run.
 */
export function cohortTables(cohorts: CohortMap): { pixelGroupMap: Raster<Int32Array>; cohortData: Table } {
  const { species, ecoregions, regions } = checked(cohorts);
  const pixelGroupMap = forestMap(cohorts), groups = new Map<string, number>();
  const names = ["pixelGroup", "ecoregion", "speciesCode", "age", "B", "aNPPAct", "mortality"];
  const columns = names.map((): unknown[] => []);
  placesOf(cohorts).forEach((number, cell) => {
    const stand = number > 0 ? standAt(cohorts, number - 1) : [];
    if (stand.length === 0) return;
    const region = regions[number - 1], key = `${region} ${stand}`;
    if (!groups.has(key)) {
      groups.set(key, groups.size + 1);
      for (const [kind, ...amounts] of stand) {
        [groups.size, ecoregions[region], species[kind], ...amounts].forEach((value, i) =>
          columns[i].push(value)
        );
      }
    }
    pixelGroupMap.values[cell] = groups.get(key)!;
  });
  return {
    pixelGroupMap,
    cohortData: createTable(Object.fromEntries(names.map((name, i) => [name, columns[i]]))),
  };
}

type CohortRow = [species: number, age: number, B: number, growth: number | null, mortality: number | null];

/** By species, and from young to old. */
function standAt({ starts, slots, rates, onlyMortality }: CohortMap, place: number): CohortRow[] {
  const stand: CohortRow[] = [];
  for (let slot = firstSlot(starts, place); slot < endSlot(starts, place); slot += ROW) {
    const tag = slots[slot];
    if (ageOf(tag) < 0) continue;
    stand.push([
      speciesOf(tag),
      ageOf(tag),
      slots[slot + SECOND],
      rates && !onlyMortality ? rates[slot] : null,
      rates && rates[slot + SECOND],
    ]);
  }
  return stand.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
}

function checked(cohorts: CohortMap): CohortMap {
  if (cohorts?.slots instanceof Int32Array) return cohorts;
  throw new InputError(
    "Cannot read the cohorts: expected sim.objects.cohorts, of a run with succession that has begun",
  );
}
