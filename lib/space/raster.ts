import { refuse } from "../base/errors.ts";
import { unknownOptions } from "../base/options.ts";
import { type Grid, gridProblems } from "./grid.ts";

/** The typed arrays that can hold a raster's cells. */
export type CellValues =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

/** A map layer: a value for each cell of a grid. */
export interface Raster<Values extends CellValues = CellValues> {
  /** Where the cells lie. */
  readonly grid: Grid;
  /** One value a cell, row by row from the top left. */
  readonly values: Values;
  /** The value that marks a missing cell, or null. NaN is always missing. */
  readonly noData: number | null;
  /** For a categorical raster, the name of each value. */
  readonly labels?: Readonly<Record<number, string>>;
}

/**
 * Makes a raster and checks it. A typed array is used as it is, without a copy; a plain array, a single
 * value for all cells or a function of row and column gives 64-bit floats.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * const ramp = createRaster(createGrid({ rows: 2, cols: 2 }), (row, col) => 10 * row + col);
 * deepEqual([...ramp.values], [0, 1, 10, 11]);
 * ```
 */
export function createRaster<Values extends CellValues = Float64Array>(
  grid: Grid,
  values: Values | readonly number[] | number | ((row: number, col: number) => number),
  options: { noData?: number | null; labels?: Readonly<Record<number, string>> } = {},
): Raster<Values> {
  const unusable = [...gridProblems(grid), ...valueProblems(values)];
  // Another raster may lend its noData and labels.
  if (!isRaster(options)) unusable.push(...unknownOptions(options, ["noData", "labels"]));
  refuse("Cannot make a raster", unusable);
  const { noData = null, labels } = options;
  const cells = (ArrayBuffer.isView(values) ? values : toFloats(grid, values)) as Values;
  // A Float32Array holds -3.4e38 as a slightly different number, which must still count as missing.
  const stored = noData !== null && cells instanceof Float32Array ? Math.fround(noData) : noData;
  const raster = { grid, values: cells, noData: stored, ...(labels && { labels }) };
  refuse("Cannot make a raster", rasterProblems(raster));
  return raster;
}

/** Text would otherwise turn into NaN, and so into missing cells, without a word. */
function valueProblems(values: unknown): string[] {
  if (typeof values === "number" || typeof values === "function") return [];
  if (Array.isArray(values)) {
    const cell = values.findIndex((value) => !["number", "boolean"].includes(typeof (value ?? NaN)));
    return cell < 0 ? [] : [`values must be numbers, but cell ${cell} is of type ${typeof values[cell]}`];
  }
  const type = Object.prototype.toString.call(values).slice("[object ".length, -1);
  return /^(Uint|Int|Float)\d+Array$/.test(type)
    ? []
    : [`values must be a typed array of numbers, an array, a number or a function, got ${type}`];
}

type PlainValues = readonly number[] | number | ((row: number, col: number) => number);

function toFloats({ rows, cols }: Grid, values: PlainValues): Float64Array {
  if (typeof values === "number") return new Float64Array(rows * cols).fill(values);
  if (typeof values !== "function") return Float64Array.from(values, (value) => value ?? NaN);
  const floats = new Float64Array(rows * cols);
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) floats[row * cols + col] = values(row, col);
  }
  return floats;
}

/** Whether a value has a raster's parts. `rasterProblems` says whether they agree. */
export function isRaster(value: unknown): value is Raster {
  const raster = value as Partial<Raster> | null;
  return typeof raster?.grid === "object" && raster.grid !== null && ArrayBuffer.isView(raster.values);
}

/** What keeps a raster from being valid. */
export function rasterProblems({ grid, values, noData }: Raster): string[] {
  const problems = gridProblems(grid);
  if (problems.length === 0 && values.length !== grid.rows * grid.cols) {
    problems.push(
      `a grid of ${grid.rows} x ${grid.cols} needs ${grid.rows * grid.cols} values, got ${values.length}`,
    );
  }
  if (noData !== null && typeof noData !== "number") {
    problems.push(`noData must be a number or null, got ${noData}`);
  }
  return problems;
}

/** Whether a cell holds a value: neither the raster's no-data value nor NaN. One off the grid holds none. */
export function hasValue(raster: Raster, cell: number): boolean {
  const value = raster.values[cell];
  return value !== undefined && value === value && value !== raster.noData;
}
