import { InputError } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { type Grid, gridMismatch } from "../grid.ts";
import { type CellValues, createRaster, hasValue, isRaster, type Raster } from "../raster.ts";
import type { Area } from "./bounds.ts";
import { checkRaster } from "./checks.ts";
import { rasterize } from "./rasterize.ts";
import type { Vector } from "./vector.ts";
import { arrayLike, copyWindow, findWindow, windowGrid } from "./window.ts";

/**
 * The cells of a raster that cover a grid, a vector or bounds, in any CRS. Nothing is resampled. `margin`
 * adds cells on each side: by default none, or the one that resampling onto a grid needs.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const raster = createRaster(createGrid({ rows: 2, cols: 3 }), [1, 2, 3, 4, 5, 6]);
 * deepEqual([...cropRaster(raster, { west: 1, south: 0, east: 3, north: 1 }).values], [5, 6]);
 * ```
 */
export function cropRaster<Values extends CellValues>(
  raster: Raster<Values>,
  area: Area,
  options: { margin?: number } = {},
): Raster<Values> {
  checkRaster("crop", raster);
  checkOptions("crop", options, ["margin"]);
  const { grid, values, noData, labels } = raster;
  const window = findWindow("crop", grid, area, options.margin);
  return createRaster(windowGrid(grid, window), copyWindow(values, grid.cols, window), { noData, labels });
}

/**
 * A copy of a raster that is missing outside a vector's shapes, or where another raster of the same grid is
 * missing. A cell is inside a polygon if its centre is, or with `touched` if any part of it is.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const grid = createGrid({ rows: 1, cols: 3 });
 * const land = createRaster(grid, [1, 0, 1], { noData: 0 });
 * deepEqual([...maskRaster(createRaster(grid, [40, 50, 60]), land).values], [40, NaN, 60]);
 * ```
 */
export function maskRaster(
  raster: Raster,
  mask: Vector | Raster,
  options: { touched?: boolean } = {},
): Raster {
  checkRaster("mask", raster);
  checkOptions("mask", options, ["touched"]);
  const inside = isRaster(mask) ? mask : rasterize(mask, raster.grid, options);
  const mismatch = gridMismatch(inside.grid, raster.grid);
  if (mismatch) throw new InputError(`Cannot mask: resample the mask first, as ${mismatch}`);
  const flags = inside.values as Uint8Array;
  if (inside.noData === null && flags.includes(0) && flags.every((value) => value === 0 || value === 1)) {
    throw new InputError("Cannot mask: the mask has zeros but no missing cells; make it with { noData: 0 }");
  }
  const cells = new Int32Array(flags.length).map((_, cell) => hasValue(inside, cell) ? cell : -1);
  return pickCells(raster, raster.grid, cells);
}

/** A raster on a grid whose cells are copies of the listed cells of another, and missing for -1. */
export function pickCells(raster: Raster, grid: Grid, cells: Int32Array): Raster {
  const source = raster.values;
  const missing = cells.includes(-1) ? missingValue(raster) : raster.noData;
  const values = missing === undefined ? new Float64Array(cells.length) : arrayLike(source, cells.length);
  const fill = missing ?? NaN;
  for (let i = 0; i < cells.length; i++) values[i] = cells[i] < 0 ? fill : source[cells[i]];
  return createRaster(grid, values, { noData: missing === undefined ? NaN : missing, labels: raster.labels });
}

/** A value of the raster's own type that can mark a missing cell, if there is one. */
function missingValue({ values, noData, labels }: Raster): number | undefined {
  const probe = arrayLike(values, 1);
  const fits = (value: number): boolean => Object.is(probe.fill(value)[0], value);
  if (noData !== null && fits(noData)) return noData;
  const extreme = [NaN, -(2 ** 31), 2 ** 32 - 1, -32768, 65535, -128, 255].find(fits)!;
  return extreme === extreme && (values.includes(extreme) || labels?.[extreme]) ? undefined : extreme;
}
