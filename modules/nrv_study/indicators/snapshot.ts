import { cellAreaHa } from "../../../lib/mod.ts";
import { PatchCounter } from "./patch_counter.ts";
import { AGE_CLASSES, type StudySettings } from "../results/result.ts";
import type { Forest } from "../landscape/study_area.ts";

const CLASSES = AGE_CLASSES.length;

/** The cells that are counted in one call. */
const PIECE = 4096;

/** What a snapshot needs to know of the study. */
export type SnapshotRules = Pick<StudySettings, "ageClassStarts" | "patchSizesHa" | "patchNeighbours">;

/** The forest's ages at one moment. Cells without an age are left out. */
export interface Snapshot {
  year: number;
  /** Cells, by stratum and age class. */
  cells: Uint32Array;
  /** Patches of one type, by stratum, age class and least size. */
  patches: Uint32Array;
  /** Patches of whatever types, by zone, age class and least size. */
  patchesOfAnyType: Uint32Array;
}

/** Counts the cells and the large patches of each age class. Patches end at zone borders. */
export function takeSnapshot(
  forest: Forest,
  lastBurnYear: ArrayLike<number>,
  year: number,
  { ageClassStarts: [, immature, mature, old], patchSizesHa, patchNeighbours }: SnapshotRules,
): Snapshot {
  const { grid, cells, strata, zones, types } = forest, { rows, cols } = grid;
  // A cell's kind is its stratum and age class together.
  const counts = new Uint32Array(zones.length * types.length * CLASSES);
  const withoutType = Int32Array.from(
    counts,
    (_, kind) => Math.floor(kind / CLASSES / types.length) * CLASSES + kind % CLASSES,
  );
  // Sixteen cells of 249.9999999 m are 100 ha all the same.
  const leastCells = patchSizesHa.map((ha) => Math.ceil(ha / cellAreaHa(grid) * (1 - 1e-6)));
  const ofOneType = new PatchCounter(cols, counts.length, leastCells, patchNeighbours);
  const ofAnyType = new PatchCounter(cols, zones.length * CLASSES, leastCells, patchNeighbours);
  const columns = new Int32Array(cols), kinds = new Int32Array(cols), zoneKinds = new Int32Array(cols);
  let next = 0;

  function readRow(firstCell: number): number {
    let count = 0, i = next;
    for (const end = firstCell + cols; i < cells.length && cells[i] < end; i++) {
      const age = year - lastBurnYear[cells[i]];
      if (Number.isNaN(age)) continue;
      const kind = strata[i] * CLASSES + isFrom(age, immature) + isFrom(age, mature) + isFrom(age, old);
      counts[kind]++;
      columns[count] = cells[i] - firstCell;
      kinds[count] = kind;
      zoneKinds[count++] = withoutType[kind];
    }
    next = i;
    return count;
  }

  for (let row = 0; row < rows; row++) {
    const count = readRow(row * cols);
    if (leastCells.length === 0) continue;
    ofOneType.addRow(columns, kinds, count);
    ofAnyType.addRow(columns, zoneKinds, count);
  }
  return { year, cells: counts, patches: ofOneType.finish(), patchesOfAnyType: ofAnyType.finish() };
}

/** 1 if an age has reached a whole number of years, otherwise 0. A comparison is a branch, and often misguessed. */
function isFrom(age: number, years: number): number {
  return (years - 1 - (age | 0)) >>> 31;
}

/** The share of the whole forest in each age class. Every cell must have an age. */
export function ageClassShares(
  { cells }: Forest,
  lastBurnYear: ArrayLike<number>,
  year: number,
  ageClassStarts: number[],
): number[] {
  const from = Int32Array.of(cells.length, 0, 0, 0, 0);
  // V8 compiles one long loop before it has seen what follows, and then falls out of that code in every call.
  for (let first = 0; first < cells.length; first += PIECE) {
    countFrom(from, cells.subarray(first, first + PIECE), lastBurnYear, year, ageClassStarts);
  }
  return AGE_CLASSES.map((_, age) => (from[age] - from[age + 1]) / cells.length);
}

/** Adds to `from` the cells that have reached the start of each class but the first. */
function countFrom(
  from: Int32Array,
  cells: Int32Array,
  lastBurnYear: ArrayLike<number>,
  year: number,
  [, immature, mature, old]: number[],
): void {
  let fromImmature = 0, fromMature = 0, fromOld = 0;
  for (let i = 0; i < cells.length; i++) {
    const age = year - lastBurnYear[cells[i]];
    fromImmature = fromImmature + isFrom(age, immature) | 0;
    fromMature = fromMature + isFrom(age, mature) | 0;
    fromOld = fromOld + isFrom(age, old) | 0;
  }
  from[1] += fromImmature;
  from[2] += fromMature;
  from[3] += fromOld;
}
