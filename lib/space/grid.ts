import { InputError, refuse } from "../base/errors.ts";
import { unknownOptions } from "../base/options.ts";
import { areaScaleAt, crsUnit, sameCrs } from "./crs.ts";

/** A north-up lattice of cells, numbered from 0, row by row from the top left. */
export interface Grid {
  /** Cells from north to south. */
  readonly rows: number;
  /** Cells from west to east. */
  readonly cols: number;
  /** The x of the left edge, in the unit of the CRS. */
  readonly west: number;
  /** The y of the top edge. */
  readonly north: number;
  /** A cell's extent from west to east. */
  readonly cellWidth: number;
  /** A cell's extent from north to south; positive. */
  readonly cellHeight: number;
  /** An EPSG code such as "EPSG:3978", a PROJ string or WKT; or null for local metres. */
  readonly crs: string | null;
}

/** What `createGrid` needs. By default cells are 1 by 1, the lower left corner is (0, 0) and there is no CRS. */
export interface GridOptions extends Partial<Grid> {
  /** Cells from north to south. */
  readonly rows: number;
  /** Cells from west to east. */
  readonly cols: number;
  /** The width and height of square cells. */
  readonly cellSize?: number;
}

/** The most cells in a grid: their numbers must fit in an Int32Array. */
const MAX_CELLS = 2_000_000_000;

/** Grids are the same if no edge of one is further than this share of a cell from that of the other. */
const TOLERANCE = 0.01;

/**
 * Makes a grid and checks it.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(createGrid({ rows: 4, cols: 6, cellSize: 250 }).north, 1000);
 * ```
 */
export function createGrid(options: GridOptions): Grid {
  const { rows, cols, cellSize = 1, cellWidth = cellSize, cellHeight = cellSize } = options;
  const { west = 0, north = rows * cellHeight, crs = null } = options;
  const grid = { rows, cols, west, north, cellWidth, cellHeight, crs };
  const problems = gridProblems(grid);
  problems.push(...unknownOptions(options, [...Object.keys(grid), "cellSize"]));
  const agree = Object.is(cellWidth, cellSize) && Object.is(cellHeight, cellSize);
  if (options.cellSize !== undefined && !agree) {
    problems.push(
      `cellSize is ${cellSize} but cells are also given as ${cellWidth} x ${cellHeight}; give only one`,
    );
  }
  refuse("Cannot make a grid", problems);
  return grid;
}

/** What keeps a value from being a valid grid. */
export function gridProblems(grid: Grid): string[] {
  if (typeof grid !== "object" || grid === null) return [`expected a grid, got ${String(grid)}`];
  if (grid instanceof Promise) return ["expected a grid, got a promise; is an await missing?"];
  if ("grid" in grid && "values" in grid) return ["expected a grid, got a raster; give its .grid"];
  const problems: string[] = [];
  const expect = (keys: (keyof Grid)[], test: (value: number) => boolean, expected: string): void => {
    for (const key of keys) {
      if (!test(grid[key] as number)) problems.push(`${key} must be ${expected}, got ${grid[key]}`);
    }
  };
  expect(["rows", "cols"], (value) => Number.isInteger(value) && value > 0, "a whole number above 0");
  expect(["cellWidth", "cellHeight"], (value) => Number.isFinite(value) && value > 0, "a number above 0");
  expect(["west", "north"], Number.isFinite, "a finite number");
  expect(["crs"], (value) => value === null || typeof value === "string", "text or null");
  if (grid.rows * grid.cols > MAX_CELLS) {
    problems.push(
      `${grid.rows} x ${grid.cols} cells are more than the limit of ${MAX_CELLS}; use a smaller area`,
    );
  }
  return problems;
}

/** Refuses what is no valid grid. `task` completes "Cannot …". */
export function checkGrid(task: string, grid: Grid): void {
  refuse(`Cannot ${task}`, gridProblems(grid));
}

/** The map coordinates of a cell's centre. A cell off the grid, such as the -1 of `cellAt`, is refused. */
export function cellCentre(grid: Grid, cell: number): { x: number; y: number } {
  if (!(Number.isInteger(cell) && cell >= 0 && cell < grid.rows * grid.cols)) {
    checkGrid("place a cell", grid);
    throw new InputError(`Cannot place cell ${cell}: the grid has cells 0 to ${grid.rows * grid.cols - 1}`);
  }
  const row = Math.floor(cell / grid.cols);
  const col = cell - row * grid.cols;
  return { x: grid.west + (col + 0.5) * grid.cellWidth, y: grid.north - (row + 0.5) * grid.cellHeight };
}

/** The cell that holds a point, or -1 off the grid. A cell owns its west and north edges. */
export function cellAt(grid: Grid, point: { x: number; y: number }): number {
  const col = Math.floor((point.x - grid.west) / grid.cellWidth);
  const row = Math.floor((grid.north - point.y) / grid.cellHeight);
  if (col >= 0 && col < grid.cols && row >= 0 && row < grid.rows) return row * grid.cols + col;
  if (Number.isNaN(row + col)) {
    checkGrid("find a cell", grid);
    if (point.x === undefined || point.y === undefined) {
      throw new InputError("Cannot find a cell: expected a point, as in cellAt(grid, { x, y })");
    }
  }
  return -1;
}

/** The area of one cell in hectares. A grid that is not in metres is refused, as its areas would be wrong. */
export function cellAreaHa(grid: Grid): number {
  checkGrid("find the area of a cell", grid);
  const unit = crsUnit(grid.crs);
  if (unit !== "metres") {
    throw new InputError(
      `The grid is in ${unit}, but areas need a grid in metres; project the layers to an equal-area or ` +
        `local CRS first (found ${describeGrid(grid)})`,
    );
  }
  return grid.cellWidth * grid.cellHeight / 10_000;
}

/**
 * How many times larger an area is on the map than on the ground, at the middle of a grid in metres. It is 1
 * in an equal-area projection and without a CRS.
 */
export function areaScale(grid: Grid): number {
  checkGrid("find the scale of areas", grid);
  const { west, north, rows, cols, cellWidth, cellHeight } = grid;
  return areaScaleAt(grid.crs, west + cols * cellWidth / 2, north - rows * cellHeight / 2);
}

/** A grid in one line, for messages. */
export function describeGrid(grid: Grid): string {
  const short = (value: number): number => Number(value.toPrecision(10));
  const cell = `${short(grid.cellWidth)} x ${short(grid.cellHeight)}`;
  return `${grid.rows} rows x ${grid.cols} columns of ${cell}, ` +
    `top left (${short(grid.west)}, ${short(grid.north)}), ${grid.crs ?? "no CRS"}`;
}

/**
 * How a grid differs from the expected one, showing both, or undefined if they are the same. Edges may
 * differ by a hundredth of a cell. CRSs are compared by meaning, and a grid without one matches any.
 */
export function gridMismatch(found: Grid, expected: Grid): string | undefined {
  for (const grid of [found, expected]) if (grid?.rows === undefined) checkGrid("compare grids", grid);
  const near = (a: number, b: number, cell: number): boolean => Math.abs(a - b) <= TOLERANCE * cell;
  const { rows, cols, cellWidth, cellHeight } = expected;
  const differences = Object.entries({
    "size": found.rows === rows && found.cols === cols,
    "cell size": near(found.cellWidth * cols, cellWidth * cols, cellWidth) &&
      near(found.cellHeight * rows, cellHeight * rows, cellHeight),
    "origin": near(found.west, expected.west, cellWidth) && near(found.north, expected.north, cellHeight),
    "CRS": found.crs === null || expected.crs === null || sameCrs(found.crs, expected.crs, expected),
  }).filter(([, same]) => !same).map(([aspect]) => aspect);
  if (differences.length === 0) return undefined;
  return `the grids differ in ${differences.join(", ")}\nfound:    ${describeGrid(found)}\n` +
    `expected: ${describeGrid(expected)}`;
}
