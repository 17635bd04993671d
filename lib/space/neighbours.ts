import { firstWhere } from "../base/lists.ts";
import { CallProblems } from "./checks.ts";
import type { Grid } from "./grid.ts";
import { DIRECTIONS, STEPS } from "./lattice.ts";

/** Which cells are neighbours, and the order in which pairs are listed. */
export interface NeighbourPairsOptions {
  /** All 8 (the default), the 4 that share a side, or the 4 that share only a corner. */
  neighbours?: 4 | 8 | "diagonal";
  /** Also pairs each cell with itself. */
  includeSelf?: boolean;
  /** Joins the map's opposite edges. */
  wrap?: boolean;
  /** Keeps only the pairs that lead to these cells. */
  among?: ArrayLike<number>;
  /**
   * `direction` (the default) lists all pairs to the NW, then N, NE, W, self, E, SW, S and SE. `cell` sorts
   * those by `from`. `terra` is the order of that R package: self, NW, W, SW, NE, E, SE, N, S.
   */
  order?: "direction" | "cell" | "terra";
}

/** Indices into `STEPS`. */
const SELF = 8;
const READING_ORDER = [0, 1, 2, 3, SELF, 4, 5, 6, 7], TERRA_ORDER = [SELF, 0, 3, 5, 2, 4, 7, 1, 6];

/**
 * Pairs each of some cells with its neighbours on the grid.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * deepEqual([...neighbourPairs(createGrid({ rows: 3, cols: 3 }), [0]).to], [1, 3, 4]);
 * ```
 */
export function neighbourPairs(
  grid: Grid,
  cells: number | ArrayLike<number>,
  options: NeighbourPairsOptions = {},
): { from: Int32Array; to: Int32Array } {
  const check = new CallProblems("list neighbours").grid(grid);
  check.options(options, ["neighbours", "includeSelf", "wrap", "among", "order"]);
  const { neighbours = 8, includeSelf = false, wrap = false, order = "direction" } = options;
  const sources = check.cells("cells", cells, grid);
  const among = options.among === undefined
    ? undefined
    : Int32Array.from(check.cells("among", options.among, grid)).sort();
  check.oneOf("neighbours", neighbours, [4, 8, "diagonal"]);
  check.oneOf("includeSelf", includeSelf, [true, false]);
  check.oneOf("wrap", wrap, [true, false]);
  check.oneOf("order", order, ["direction", "cell", "terra"]);
  check.finish();

  const { rows, cols } = grid;
  const steps = (order === "terra" ? TERRA_ORDER : READING_ORDER)
    .filter((i) => i === SELF ? includeSelf : DIRECTIONS[neighbours] & (1 << i))
    .map((i) => STEPS[i] ?? [0, 0]);
  const from = new Int32Array(steps.length * sources.length), to = new Int32Array(from.length);
  let count = 0;
  const add = (cell: number, [down, across]: readonly number[]): void => {
    const row = Math.floor(cell / cols) + down, col = cell % cols + across;
    if (!wrap && (row < 0 || row >= rows || col < 0 || col >= cols)) return;
    from[count] = cell;
    to[count] = (row + rows) % rows * cols + (col + cols) % cols;
    if (!among || holds(among, to[count])) count++;
  };
  if (order === "cell") {
    for (const cell of sources.sort((a, b) => a - b)) for (const step of steps) add(cell, step);
  } else {
    for (const step of steps) for (const cell of sources) add(cell, step);
  }
  return { from: from.slice(0, count), to: to.slice(0, count) };
}

/** Whether a sorted list has a cell. A `Set` would be simpler, but holds only 16.7 million. */
function holds(sorted: Int32Array, cell: number): boolean {
  return sorted[firstWhere(sorted.length, (place) => sorted[place] >= cell)] === cell;
}
