// How the cohorts of a whole map are stored, so that the kernel can grow four cells at once.
//
// Each forest cell has a place, and four places are a block. A block has rows of eight numbers: the tags (age and
// species) of one cohort from each of its cells, then their biomass. A cell's cohorts go down the rows by species,
// the oldest of a species first. A cohort that dies leaves an empty slot, which keeps its species, until the next
// seeding lays the forest out afresh. A block has as many rows as its fullest cell needs, so nearby cells with
// equally many cohorts are put together.
import { number } from "../../lib/internal.ts";
import { type Grid, InputError } from "../../lib/mod.ts";
import * as layout from "./kernel/layout.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { ONE_YEAR, SPECIES_BITS, MAX_COHORTS_IN_CELL } = layout;

/** The cohorts of every forest cell, packed. Read them with `cohortTables` or `speciesBiomass`. */
export interface CohortMap {
  /** Where the cells lie. */
  readonly grid: Grid;
  /** The species' codes, in alphabetical order. */
  readonly species: readonly string[];
  /** The ecoregions' names. */
  readonly ecoregions: readonly string[];
  /** The cell at each place; -1 for those that only fill the last block. */
  cells: Int32Array;
  /** The ecoregion at each place. */
  regions: Int32Array;
  /** The leading type at each place, as in the map `vegetation`. */
  leaders: Int32Array;
  /** Where each block starts in `slots`, and where the last ends. */
  starts: Int32Array;
  /** The rows of tags and biomass. */
  slots: Int32Array;
  /** In the same layout, the latest year's growth and mortality, if that year kept them. */
  rates: Int32Array | null;
  /** Whether the growth in `rates` was not kept after all. */
  onlyMortality?: boolean;
}

/** The most slots, empty ones included. Each takes 24 bytes. */
export const MAX_COHORTS = 100_000_000;
export const MAX_FOREST_CELLS = 30_000_000;
export const MAX_SPECIES = ONE_YEAR;

/** Cohorts are weighed in g/m², and maps and reports in t/ha. */
export const GRAMS_PER_M2_IN_A_TONNE_PER_HA = 100;

/** From a slot to the same cell's next, and from a tag to its biomass or from growth to mortality. */
export const ROW = 8, SECOND = 4;

/** Cells change places only within a run of so many, which keeps neighbours near each other in memory. */
const NEIGHBOURHOOD = 512;
/** Cells with more cohorts than this are not sorted any further. */
const MOST_SORTED = 63;

export const tagOf = (species: number, age: number): number => (age + 1) * ONE_YEAR + species;
export const speciesOf = (tag: number): number => tag & SPECIES_BITS;
/** -1 for an empty slot. */
export const ageOf = (tag: number): number => (tag / ONE_YEAR | 0) - 1;

export const firstSlot = (starts: Int32Array, place: number): number => starts[place >> 2] + (place & 3);
export const endSlot = (starts: Int32Array, place: number): number => starts[(place >> 2) + 1];

/** A new layout for cells with so many cohorts: the old place of each new one, and the blocks' starts. */
export function arrange(counts: Int32Array, order: Int32Array): Int32Array {
  const starts = new Int32Array(counts.length / 4 + 1), ends = new Int32Array(MOST_SORTED + 2);
  for (let first = 0; first < counts.length; first += NEIGHBOURHOOD) {
    const end = Math.min(counts.length, first + NEIGHBOURHOOD);
    sortByCount(counts, first, end, order, ends);
    for (let place = first; place < end; place += 4) {
      let rows = 0;
      for (let lane = 0; lane < 4; lane++) rows = Math.max(rows, counts[order[place + lane]]);
      const next = starts[place >> 2] + ROW * rows;
      if (rows > MAX_COHORTS_IN_CELL || next > 2 * MAX_COHORTS) throw tooMany();
      starts[(place >> 2) + 1] = next;
    }
  }
  return starts;
}

function sortByCount(
  counts: Int32Array,
  first: number,
  end: number,
  order: Int32Array,
  ends: Int32Array,
): void {
  ends.fill(0)[0] = first;
  for (let place = first; place < end; place++) ends[Math.min(counts[place], MOST_SORTED) + 1]++;
  for (let count = 1; count < ends.length; count++) ends[count] += ends[count - 1];
  for (let place = first; place < end; place++) order[ends[Math.min(counts[place], MOST_SORTED)]++] = place;
}

function tooMany(): InputError {
  return new InputError(
    `the forest has more cohorts than the limit of ${number(MAX_COHORTS)}, or ${
      number(MAX_COHORTS_IN_CELL)
    } in ` +
      `one cell; use a smaller area, fewer species or a longer successionTimestep`,
  );
}

/** Each cell's place, plus 1; 0 outside the forest. */
export function placesOf(
  { grid, cells }: CohortMap,
  places: Int32Array = new Int32Array(grid.rows * grid.cols),
): Int32Array {
  for (let place = 0; place < cells.length; place++) if (cells[place] >= 0) places[cells[place]] = place + 1;
  return places;
}
