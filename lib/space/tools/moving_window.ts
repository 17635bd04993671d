import { AMOUNT, CallProblems } from "../checks.ts";
import type { Grid } from "../grid.ts";
import { createRaster, type Raster } from "../raster.ts";
import { cellsAsDoubles, classesOf, holdsClasses, ROUNDING } from "./cells.ts";

/** A window is a disc or a square. Give `radius` or `size`. */
export interface MovingWindowOptions {
  /** A disc: the cells whose centres are at most this far from the middle one's, in metres. */
  radius?: number;
  /** A square: the odd number of cells along its side. */
  size?: number;
  /** Default "mean". A tied "majority" goes to the cell's own class if that is among the tied, or else the lowest. */
  statistic?: "mean" | "sum" | "min" | "max" | "majority";
  /** Make a cell missing if its window has a missing cell or reaches off the map. By default the rest are used. */
  complete?: boolean;
}

/** For each row of a window, from its middle outward, how many cells it reaches to either side. */
type Window = readonly number[];

/** Folds the cells of `from`, moved by `shift`, into those of `into` from `start` up to `end`. */
type Fold = (into: Float64Array, start: number, end: number, from: Float64Array, shift: number) => void;

/** The most that cells, times the window's rows and columns, times any classes, may come to: a few minutes' work. */
const MAX_STEPS = 1e11;
const MAX_CLASSES = 256;

/**
 * A statistic of the cells around each cell, itself included. Missing cells stay missing, and count in no window.
 * The time is in proportion to the cells times the window's width, not its area.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const old = createRaster(createGrid({ rows: 1, cols: 5, cellSize: 100 }), [1, 0, 0, NaN, 1]);
 * deepEqual([...movingWindow(old, { radius: 100 }).values], [1 / 2, 1 / 3, 0, NaN, 1]);
 * ```
 */
export function movingWindow(raster: Raster, options: MovingWindowOptions): Raster<Float64Array> {
  const task = "move a window", check = new CallProblems(task).raster("raster", raster);
  check.options(options, ["radius", "size", "statistic", "complete"]);
  const { radius, size, statistic = "mean", complete } = options, { grid } = raster;
  check.that(
    (radius === undefined) !== (size === undefined),
    "give either a radius in metres or a size in cells",
  );
  if (size !== undefined) {
    check.number("size", size, [(size) => size > 0 && size % 2 === 1, "an odd whole number"]);
  }
  if (radius !== undefined) {
    const cell = Math.min(grid.cellWidth, grid.cellHeight);
    check.inMetres(grid);
    check.number("radius", radius, [
      (radius) => AMOUNT[0](radius) && radius * ROUNDING >= cell,
      `at least a cell, ${cell} m`,
    ]);
  }
  check.oneOf("statistic", statistic, ["mean", "sum", "min", "max", "majority"]);
  check.oneOf("complete", complete, [undefined, true, false]);
  check.that(
    !holdsClasses(raster) || statistic === "majority",
    `the raster has labels, and a ${statistic} of classes is no class; use "majority", or reclassify it to amounts`,
  );
  check.finish();
  const window = windowOf(grid, options),
    classes = statistic === "majority" ? classesOf(task, raster, MAX_CLASSES) : [0];
  check.that(
    raster.values.length * 2 * (window.length + window[0]) * classes.length <= MAX_STEPS,
    "a window so wide would take too long on so many cells; resample the raster to larger cells first",
  );
  check.finish();

  const cells = cellsAsDoubles(raster);
  const over: Over = (fold, valueOf) => foldWindows(cells.map(valueOf), grid, window, fold);
  const counts = statistic === "mean" || complete ? over(add, (value) => +!Number.isNaN(value)) : undefined;
  const results = statistic === "majority" ? majorities(cells, classes, over) : AMOUNTS[statistic](over);
  const least = complete
    ? window.reduce((sum, reach, row) => sum + (row > 0 ? 2 : 1) * (2 * reach + 1), 0)
    : 0;
  for (let cell = 0; cell < cells.length; cell++) {
    if (Number.isNaN(cells[cell]) || (counts && counts[cell] < least)) results[cell] = NaN;
    else if (statistic === "mean") results[cell] /= counts![cell];
  }
  return createRaster(grid, results, {
    noData: NaN,
    labels: statistic === "majority" ? raster.labels : undefined,
  });
}

/** Folds what `valueOf` makes of the cells over each window. */
type Over = (fold: Fold, valueOf: (value: number) => number) => Float64Array;

const sums = (over: Over): Float64Array => over(add, (value) => value || 0);
const AMOUNTS: Record<string, (over: Over) => Float64Array> = {
  mean: sums,
  sum: sums,
  min: (over) => over(keepLeast, (value) => Number.isNaN(value) ? Infinity : value),
  max: (over) => over(keepLeast, (value) => Number.isNaN(value) ? Infinity : -value).map((least) => -least),
};

function majorities(cells: Float64Array, classes: readonly number[], over: Over): Float64Array {
  const leaders = new Float64Array(cells.length), most = new Int32Array(cells.length);
  for (const candidate of classes) {
    const counts = over(add, (value) => +(value === candidate));
    for (let cell = 0; cell < cells.length; cell++) {
      if (counts[cell] < most[cell] || (counts[cell] === most[cell] && cells[cell] !== candidate)) continue;
      most[cell] = counts[cell];
      leaders[cell] = candidate;
    }
  }
  return leaders;
}

/** A window that is larger than the map is cut to one row and column more than that. */
function windowOf(
  { rows, cols, cellWidth, cellHeight }: Grid,
  { radius, size }: MovingWindowOptions,
): Window {
  if (size !== undefined) {
    return Array(Math.min((size - 1) / 2, rows) + 1).fill(Math.min((size - 1) / 2, cols));
  }
  const reach = radius! * ROUNDING;
  return Array.from({ length: Math.min(Math.floor(reach / cellHeight), rows) + 1 }, (_, row) => {
    const across = Math.sqrt(Math.max(0, reach * reach - row * cellHeight * row * cellHeight));
    return Math.min(Math.floor(across / cellWidth), cols);
  });
}

/**
 * Each row of the map is widened a cell at a time, and at each width folded into the rows whose windows are that
 * wide there. Running sums would be quicker, but their subtractions leave 1e-13 where the sum is 0.
 */
function foldWindows(cells: Float64Array, { rows, cols }: Grid, window: Window, fold: Fold): Float64Array {
  const results = new Float64Array(cells.length).fill(fold === add ? 0 : Infinity),
    widened = new Float64Array(cols);
  for (let row = 0; row < rows; row++) {
    const first = row * cols;
    widened.set(cells.subarray(first, first + cols));
    for (let away = window.length - 1, reach = 0; away >= 0; away--) {
      while (reach < window[away]) {
        reach++;
        fold(widened, reach, cols, cells, first - reach);
        fold(widened, 0, cols - reach, cells, first + reach);
      }
      for (const other of away === 0 ? [row] : [row - away, row + away]) {
        if (other >= 0 && other < rows) {
          fold(results, other * cols, (other + 1) * cols, widened, -other * cols);
        }
      }
    }
  }
  return results;
}

const add: Fold = (into, start, end, from, shift) => {
  for (let i = start; i < end; i++) into[i] += from[i + shift];
};

const keepLeast: Fold = (into, start, end, from, shift) => {
  for (let i = start; i < end; i++) if (from[i + shift] < into[i]) into[i] = from[i + shift];
};
