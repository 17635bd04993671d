import { InputError } from "../../base/errors.ts";
import { crsUnit } from "../crs.ts";
import { type Grid, gridMismatch } from "../grid.ts";
import type { CellValues } from "../raster.ts";
import { type Area, type Bounds, boundsOf, isGrid, noOverlap, SNAP } from "./bounds.ts";
import { checkCrsPair } from "./checks.ts";

/** A block of a grid's cells: its first row and column, and its size. */
export type Window = Readonly<Record<"top" | "left" | "rows" | "cols", number>>;

export function windowGrid(grid: Grid, { top, left, rows, cols }: Window): Grid {
  const [west, north] = [grid.west + left * grid.cellWidth, grid.north - top * grid.cellHeight];
  return { ...grid, rows, cols, west, north };
}

/** Where one grid lies on another whose lattice it shares; it may reach past that one's edges. */
export function alignedWindow(grid: Grid, other: Grid): Window | undefined {
  const top = Math.round((grid.north - other.north) / grid.cellHeight);
  const left = Math.round((other.west - grid.west) / grid.cellWidth);
  const window = { top, left, rows: other.rows, cols: other.cols };
  return gridMismatch(windowGrid(grid, window), other) === undefined ? window : undefined;
}

/** The cells of a grid that cover an area, and a margin around them, as far as the grid goes. */
export function findWindow(job: string, grid: Grid, area: Area, margin?: number): Window {
  if (margin !== undefined && !(Number.isInteger(margin) && margin >= 0)) {
    throw new InputError(`Cannot ${job}: margin must be a whole number of cells from 0, got ${margin}`);
  }
  const aligned = isGrid(area) ? alignedWindow(grid, area) : undefined;
  const { top, left, rows, cols } = aligned ?? coveringWindow(job, grid, area);
  if (top >= grid.rows || left >= grid.cols || top + rows <= 0 || left + cols <= 0) {
    throw noOverlap(job, { "the raster": grid, "the area": area });
  }
  const extra = margin ?? (isGrid(area) && !aligned ? 1 : 0);
  const [firstRow, firstCol] = [Math.max(0, top - extra), Math.max(0, left - extra)];
  const [endRow, endCol] = [
    Math.min(grid.rows, top + rows + extra),
    Math.min(grid.cols, left + cols + extra),
  ];
  return { top: firstRow, left: firstCol, rows: endRow - firstRow, cols: endCol - firstCol };
}

function coveringWindow(job: string, grid: Grid, area: Area): Window {
  if (area?.crs !== undefined) checkCrsPair(job, { "the raster": grid.crs, "the area": area.crs });
  const bounds = boundsOf(area, { crs: grid.crs });
  const { west, south, east, north } = crsUnit(grid.crs) === "degrees" ? turnTo(grid, bounds) : bounds;
  const top = Math.floor((grid.north - north) / grid.cellHeight + SNAP);
  const left = Math.floor((west - grid.west) / grid.cellWidth + SNAP);
  const rows = Math.max(1, Math.ceil((grid.north - south) / grid.cellHeight - SNAP) - top);
  const cols = Math.max(1, Math.ceil((east - grid.west) / grid.cellWidth - SNAP) - left);
  return { top, left, rows, cols };
}

/** A map of the globe may count longitude from 0 to 360. Bounds across its seam need its whole width. */
function turnTo(grid: Grid, bounds: Bounds): Bounds {
  const gridEast = grid.west + grid.cols * grid.cellWidth;
  const turns = [-360, 0, 360].filter((turn) =>
    bounds.west + turn < gridEast && bounds.east + turn > grid.west
  );
  if (turns.length > 1) return { ...bounds, west: grid.west, east: gridEast };
  const [turn = 0] = turns;
  return { ...bounds, west: bounds.west + turn, east: bounds.east + turn };
}

/** An array of zeros of the same type as another. */
export function arrayLike<Values extends CellValues>(values: Values, length: number): Values {
  return new (values.constructor as new (length: number) => Values)(length);
}

/** The values in a window of a grid that is `cols` wide. */
export function copyWindow<Values extends CellValues>(values: Values, cols: number, window: Window): Values {
  const copy = arrayLike(values, window.rows * window.cols);
  for (let row = 0; row < window.rows; row++) {
    const from = (window.top + row) * cols + window.left;
    copy.set(values.subarray(from, from + window.cols), row * window.cols);
  }
  return copy;
}
