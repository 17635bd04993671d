import { InputError, suggestName } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { crsUnit } from "../crs.ts";
import { checkGrid, type Grid } from "../grid.ts";
import { createRaster, hasValue, type Raster } from "../raster.ts";
import { noOverlap } from "./bounds.ts";
import { checkCrsPair, checkRaster } from "./checks.ts";
import { pickCells } from "./crop.ts";
import { type Locator, locator, type Places } from "./locate.ts";
import { alignedWindow } from "./window.ts";

/** How a cell takes its value from a raster on another grid. */
export type ResampleMethod = "nearest" | "bilinear" | "average" | "majority";

const METHODS = ["nearest", "bilinear", "average", "majority"];
/** A weight below this share of a cell is rounding. */
const SLIVER = 1e-7;

/**
 * Puts a raster on another grid, in any CRS. Cells that the raster does not reach are missing.
 *
 * - `"nearest"` (the default) takes the cell under each centre, in its own type.
 * - `"bilinear"` weighs the four centres around it, and is missing where the cell under it is.
 * - `"average"` weighs the cells that have a value by the area that they share with the new cell.
 * - `"majority"` takes the value that covers most of the new cell, and the lowest of any that tie. Missing cells
 *   have no vote. Only this and `"nearest"` suit classes.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const fine = createRaster(createGrid({ rows: 2, cols: 2, cellSize: 100 }), [10, 20, 60, NaN]);
 * const coarse = resample(fine, createGrid({ rows: 1, cols: 1, cellSize: 200 }), { method: "average" });
 * deepEqual([...coarse.values], [30]);
 * ```
 */
export function resample(raster: Raster, grid: Grid, options: { method?: ResampleMethod } = {}): Raster {
  checkRaster("resample", raster);
  checkGrid("resample", grid);
  checkOptions("resample", options, ["method"]);
  const { method = "nearest" } = options;
  if (!METHODS.includes(method)) {
    throw new InputError(
      `Cannot resample: there is no method "${method}"; ${suggestName(`${method}`, METHODS)}`,
    );
  }
  if (raster.labels && method !== "nearest" && method !== "majority") {
    throw new InputError(
      `Cannot resample by "${method}": the raster has labels, and a mean of classes is no class; use "nearest" or "majority"`,
    );
  }
  const aligned = alignedWindow(raster.grid, grid);
  if (!aligned) checkCrsPair("resample", { "the raster": raster.grid.crs, "the grid": grid.crs });
  const locate = locator(grid, raster.grid, aligned);
  const result = method === "nearest"
    ? nearest(raster, grid, locate)
    : method === "majority"
    ? majority(raster, grid, locate)
    : blend(raster, grid, locate, method);
  if (!result) throw noOverlap("resample", { "the raster": raster.grid, "the grid": grid });
  return result;
}

/** The cell at a place, or -1. A place on an edge belongs to the next cell, whichever way it was rounded. */
function cellUnder({ rows, cols }: Grid, x: number, y: number): number {
  const col = Math.floor(x + 1e-10), row = Math.floor(y + 1e-10);
  return col >= 0 && col < cols && row >= 0 && row < rows ? row * cols + col : -1;
}

function nearest(raster: Raster, grid: Grid, locate: Locator): Raster | undefined {
  const cells = new Int32Array(grid.rows * grid.cols);
  for (let row = 0; row < grid.rows; row++) {
    const { x, y } = locate(row + 0.5, 0.5, grid.cols);
    for (let col = 0; col < grid.cols; col++) {
      cells[row * grid.cols + col] = cellUnder(raster.grid, x[col], y[col]);
    }
  }
  return cells.some((cell) => cell >= 0) ? pickCells(raster, grid, cells) : undefined;
}

function majority(raster: Raster, grid: Grid, locate: Locator): Raster | undefined {
  const { rows, cols } = grid, { values } = raster, cells = new Int32Array(rows * cols);
  const areas = new Map<number, { cell: number; area: number }>();
  const visitCellsUnder = cellVisitor(raster, (cell, weight) => {
    const sofar = areas.get(values[cell]);
    if (sofar) sofar.area += weight;
    else areas.set(values[cell], { cell, area: weight });
  });
  let reached = false, lower = locate(0, 0, cols + 1);
  for (let row = 0; row < rows; row++) {
    const upper = lower;
    lower = locate(row + 1, 0, cols + 1);
    for (let col = 0; col < cols; col++) {
      areas.clear();
      if (visitCellsUnder(upper, lower, col)) reached = true;
      let leader = { cell: -1, area: 0 };
      for (const [value, rival] of areas) {
        const isTied = Math.abs(rival.area - leader.area) <= SLIVER * rival.area;
        if (isTied ? value < values[leader.cell] : rival.area > leader.area) leader = rival;
      }
      cells[row * cols + col] = leader.cell;
    }
  }
  return reached ? pickCells(raster, grid, cells) : undefined;
}

function blend(raster: Raster, grid: Grid, locate: Locator, method: ResampleMethod): Raster | undefined {
  const { rows, cols } = grid;
  const Floats = raster.values instanceof Float32Array ? Float32Array : Float64Array;
  const values = new Floats(rows * cols).fill(NaN);
  let reached = false;
  let lower = locate(0, 0, cols + 1);
  const average = averager(raster);
  for (let row = 0; row < rows; row++) {
    const upper = lower;
    lower = method === "average" ? locate(row + 1, 0, cols + 1) : locate(row + 0.5, 0.5, cols);
    for (let col = 0; col < cols; col++) {
      const value = method === "average"
        ? average(upper, lower, col)
        : bilinear(raster, lower.x[col], lower.y[col]);
      if (value === undefined) continue;
      values[row * cols + col] = value;
      reached = true;
    }
  }
  return reached ? createRaster(grid, values, { noData: NaN }) : undefined;
}

/** The value between the four centres around a place; undefined off the raster. */
function bilinear(raster: Raster, x: number, y: number): number | undefined {
  const { grid, values } = raster;
  const own = cellUnder(grid, x, y);
  if (own < 0) return undefined;
  if (!hasValue(raster, own)) return NaN;
  const left = Math.floor(x - 0.5), top = Math.floor(y - 0.5);
  let sum = 0, total = 0;
  for (let row = Math.max(0, top); row <= top + 1 && row < grid.rows; row++) {
    for (let col = Math.max(0, left); col <= left + 1 && col < grid.cols; col++) {
      const weight = (1 - Math.abs(x - 0.5 - col)) * (1 - Math.abs(y - 0.5 - row));
      if (weight === 0 || !hasValue(raster, row * grid.cols + col)) continue;
      // Summing differences keeps a plain exactly level.
      sum += weight * (values[row * grid.cols + col] - values[own]);
      total += weight;
    }
  }
  return values[own] + sum / total;
}

/** Gives the mean under the cell whose corners are at `i` and `i + 1` of two rows; undefined off the raster. */
function averager(raster: Raster): (upper: Places, lower: Places, i: number) => number | undefined {
  const { values } = raster;
  // Summing differences from the first value keeps a plain exactly level.
  const sums = { first: NaN, differences: NaN, weights: NaN };
  const visitCellsUnder = cellVisitor(raster, (cell, weight) => {
    if (sums.weights === 0) sums.first = values[cell];
    sums.differences += weight * (values[cell] - sums.first);
    sums.weights += weight;
  });
  return (upper, lower, i) => {
    sums.differences = sums.weights = 0;
    return visitCellsUnder(upper, lower, i) ? sums.first + sums.differences / sums.weights : undefined;
  };
}

/**
 * Gives a function that, for the new cell whose corners are at `i` and `i + 1` of two rows, visits each cell with a
 * value under it, with the area that they share. It returns false off the raster.
 */
function cellVisitor(
  raster: Raster,
  visit: (cell: number, weight: number) => void,
): (upper: Places, lower: Places, i: number) => boolean {
  const { rows, cols } = raster.grid;
  const xs = new Float64Array(5), ys = new Float64Array(5);
  const shares = new Float64Array(cols);
  const halfGlobe = crsUnit(raster.grid.crs) === "degrees" ? 180 / raster.grid.cellWidth : Infinity;
  return (upper, lower, i) => {
    xs[0] = xs[4] = upper.x[i], xs[1] = upper.x[i + 1], xs[2] = lower.x[i + 1], xs[3] = lower.x[i];
    ys[0] = ys[4] = upper.y[i], ys[1] = upper.y[i + 1], ys[2] = lower.y[i + 1], ys[3] = lower.y[i];
    const left = Math.max(0, Math.floor(Math.min(xs[0], xs[1], xs[2], xs[3])));
    const right = Math.min(cols, Math.ceil(Math.max(xs[0], xs[1], xs[2], xs[3])));
    const top = Math.max(0, Math.floor(Math.min(ys[0], ys[1], ys[2], ys[3])));
    const bottom = Math.min(rows, Math.ceil(Math.max(ys[0], ys[1], ys[2], ys[3])));
    if (!(left < right && top < bottom)) return false;
    // A cell across the seam of longitude would take in the far side of the globe.
    if (Math.max(Math.abs(xs[2] - xs[0]), Math.abs(xs[3] - xs[1])) > halfGlobe) return true;
    const least = SLIVER *
      Math.min(1, Math.abs((xs[2] - xs[0]) * (ys[3] - ys[1]) - (xs[3] - xs[1]) * (ys[2] - ys[0])));
    for (let row = top; row < bottom; row++) {
      shareRow(xs, ys, row, left, right, shares);
      for (let col = left; col < right; col++) {
        const weight = Math.abs(shares[col]);
        if (weight > least && hasValue(raster, row * cols + col)) visit(row * cols + col, weight);
      }
    }
    return true;
  };
}

/**
 * The signed area that a closed ring shares with each cell of a row. By Green's theorem it is the sum, over
 * the edges, of the part of the cell that lies west of the edge.
 */
function shareRow(
  xs: Float64Array,
  ys: Float64Array,
  row: number,
  left: number,
  right: number,
  shares: Float64Array,
): void {
  for (let col = left; col < right; col++) shares[col] = 0;
  for (let edge = 0; edge < 4; edge++) {
    const y0 = Math.min(row + 1, Math.max(row, ys[edge])),
      y1 = Math.min(row + 1, Math.max(row, ys[edge + 1]));
    if (y0 === y1) continue;
    const slope = (xs[edge + 1] - xs[edge]) / (ys[edge + 1] - ys[edge]);
    const x0 = xs[edge] + (y0 - ys[edge]) * slope, x1 = xs[edge] + (y1 - ys[edge]) * slope;
    const west = Math.min(x0, x1), east = Math.max(x0, x1);
    for (let col = left; col < right && col < east; col++) {
      const from = Math.max(west, col), to = Math.min(east, col + 1);
      const width = west >= col + 1
        ? 1
        : west === east
        ? west - col
        : ((to - from) * ((from + to) / 2 - col) + east - to) / (east - west);
      shares[col] += (y1 - y0) * width;
    }
  }
}
