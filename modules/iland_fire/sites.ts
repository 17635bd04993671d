// The two lattices: cells of 20 m, and resource units of 100 m. Both are numbered from the top left like
// any raster, while iLand's coordinates are metres from the bottom left.
import { refuse } from "../../lib/internal.ts";
import { createGrid, type Grid, InputError, type Raster, type Table, z } from "../../lib/mod.ts";
import { type Params, unitParams } from "./params.ts";
import { columnOf, expectColumns, isWhole, showCell } from "./problems.ts";

export const CELL_METRES = 20;
export const CELL_M2 = 400;
/** Cells along the side of a resource unit. */
export const UNIT_SIDE = 5;
export const UNIT_CELLS = 25;

/** The numbers that `resourceUnits` can give each unit. */
const UNIT_COLUMNS = { ...unitParams, stockable: z.number().min(0).max(1) };

type UnitColumn = keyof typeof UNIT_COLUMNS;
type UnitValues = Record<UnitColumn, Float64Array>;

/** What is fixed about each resource unit. A parameter that was not given is NaN. */
export interface Sites extends Readonly<UnitValues> {
  readonly elevation: Raster;
  readonly grid: Grid;
  readonly unitGrid: Grid;
  /** The units that exist, in iLand's order: west to east, then south to north. */
  readonly units: Int32Array;
  readonly exists: Uint8Array;
  /** The name of each unit's weather, if they have names. */
  readonly weather?: readonly string[];
  readonly largestMinFireSize: number;
}

/** The resource unit that holds a cell. */
export function unitOf({ cols }: Grid, cell: number): number {
  const row = cell / cols | 0;
  return unitAt(cols, row, cell - row * cols);
}

/** The same, from the cell's row and column in a grid of `cols` columns. */
export function unitAt(cols: number, row: number, col: number): number {
  return (row / UNIT_SIDE | 0) * (cols / UNIT_SIDE | 0) + (col / UNIT_SIDE | 0);
}

/** The cell that holds a point in iLand's coordinates, or -1 off the map. */
export function cellOf({ rows, cols }: Grid, x: number, y: number): number {
  const col = Math.floor(x / CELL_METRES), row = rows - 1 - Math.floor(y / CELL_METRES);
  return col >= 0 && col < cols && row >= 0 && row < rows ? row * cols + col : -1;
}

/** A cell's centre in iLand's coordinates. */
export function centreOf({ rows, cols }: Grid, cell: number): { x: number; y: number } {
  return { x: (cell % cols + 0.5) * CELL_METRES, y: (rows - Math.floor(cell / cols) - 0.5) * CELL_METRES };
}

/** Says that a point is off the map, and where the map is. */
export function offMap({ rows, cols }: Grid, x: unknown, y: unknown): string {
  return `the point (${showCell(x)}, ${showCell(y)}) is off the map; give metres from its south-west ` +
    `corner, x from 0 to below ${cols * CELL_METRES} and y from 0 to below ${rows * CELL_METRES}`;
}

/** The chance that a fire starts in one cell in a year of reference drought. */
export function baseIgnition(sites: Sites, unit: number): number {
  return CELL_M2 / (sites.fireReturnInterval[unit] * sites.averageFireSize[unit]);
}

/** The grid of resource units over a grid of cells, which is refused if it is not one of iLand's. */
function unitGridOf({ rows, cols, west, north, cellWidth, cellHeight, crs }: Grid): Grid {
  if (Math.abs(cellWidth - CELL_METRES) + Math.abs(cellHeight - CELL_METRES) > 1e-6) {
    throw new InputError(`elevation has cells of ${cellWidth} x ${cellHeight}; resample it to 20 m`);
  }
  if (rows % UNIT_SIDE !== 0 || cols % UNIT_SIDE !== 0) {
    throw new InputError(
      `elevation has ${rows} rows and ${cols} columns; crop it to multiples of 5, or 100 m`,
    );
  }
  return createGrid({ rows: rows / UNIT_SIDE, cols: cols / UNIT_SIDE, cellSize: 100, west, north, crs });
}

/** Gives each unit its parameters: those in its row of `resourceUnits`, or else the module's. */
export function prepareSites(elevation: Raster, resourceUnits: Table | undefined, params: Params): Sites {
  const unitGrid = unitGridOf(elevation.grid), { rows, cols } = unitGrid;
  const names = Object.keys(UNIT_COLUMNS) as UnitColumn[];
  const usual = { ...params, stockable: 1 };
  const filled = (value = NaN): Float64Array => new Float64Array(rows * cols).fill(value);
  const values = Object.fromEntries(names.map((name) => [name, filled(usual[name])])) as UnitValues;
  const exists = new Uint8Array(rows * cols).fill(resourceUnits ? 0 : 1);
  let weather: string[] | undefined;
  if (resourceUnits) {
    const optional = ["stockable", "weather", ...Object.keys(unitParams)];
    expectColumns("resourceUnits", resourceUnits, ["x", "y"], optional);
    const places = placeRows(resourceUnits, unitGrid, exists);
    const problems = names.flatMap((name) => copyColumn(resourceUnits, name, places, values[name]));
    refuse("Cannot use resourceUnits", problems);
    const series = columnOf(resourceUnits, "weather");
    if (series) weather = new Array(rows * cols).fill("");
    if (series) places.forEach((unit, row) => weather![unit] = String(series[row] ?? ""));
  }
  const count = exists.reduce((sum, one) => sum + one, 0), units = new Int32Array(count);
  if (count === 0) throw new InputError("resourceUnits has no rows; give one for each unit, or leave it out");
  let next = 0, largestMinFireSize = 0;
  for (let row = rows - 1; row >= 0; row--) {
    for (let unit = row * cols; unit < (row + 1) * cols; unit++) {
      if (!exists[unit]) continue;
      units[next++] = unit;
      largestMinFireSize = Math.max(largestMinFireSize, values.minFireSize[unit]);
      if (values.fireReturnInterval[unit] * values.averageFireSize[unit] > CELL_M2) continue;
      throw new InputError(
        `fireReturnInterval ${values.fireReturnInterval[unit]} and averageFireSize ` +
          `${values.averageFireSize[unit]} would start a fire in every cell each year; give the size in m²`,
      );
    }
  }
  const { grid } = elevation;
  return { ...values, elevation, grid, unitGrid, units, exists, weather, largestMinFireSize };
}

/** The unit of each row, which is also marked in `exists`. */
function placeRows(table: Table, { rows, cols }: Grid, exists: Uint8Array): Int32Array {
  const ys = columnOf(table, "y")!, problems: string[] = [];
  const places = Int32Array.from(columnOf(table, "x")!, (x, row) => {
    const y = ys[row];
    if (!isWhole(x, 0, cols - 1) || !isWhole(y, 0, rows - 1)) {
      return problems.push(
        `resourceUnits, row ${row + 1}: there is no unit (${showCell(x)}, ${showCell(y)}); count units ` +
          `from the south-west corner, x from 0 to ${cols - 1} and y from 0 to ${rows - 1}`,
      );
    }
    const unit = (rows - 1 - y) * cols + x;
    if (exists[unit]) problems.push(`resourceUnits, row ${row + 1}: the unit (${x}, ${y}) is listed twice`);
    exists[unit] = 1;
    return unit;
  });
  refuse("Cannot use resourceUnits", problems);
  return places;
}

/** Copies a column to its units and returns its problems. An empty cell leaves the unit's value as it is. */
function copyColumn(table: Table, name: UnitColumn, places: Int32Array, target: Float64Array): string[] {
  const column = columnOf(table, name) ?? [], seen = new Set<unknown>(), problems: string[] = [];
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    if (value === null || value === undefined) continue;
    target[places[row]] = value as number;
    if (seen.has(value)) continue;
    seen.add(value);
    const issue = UNIT_COLUMNS[name].safeParse(value).error?.issues[0];
    if (!issue) continue;
    const unit = `(${table.get("x", row)}, ${table.get("y", row)})`;
    problems.push(`resource unit ${unit} has ${name} ${showCell(value)}: ${issue.message.toLowerCase()}`);
  }
  return problems;
}
