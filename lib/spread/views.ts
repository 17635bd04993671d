import { CallProblems } from "../space/checks.ts";
import { cellOffset, headingOf, lengthOf } from "../space/points.ts";
import { createRaster, type Raster } from "../space/raster.ts";
import { createTable, type Table } from "../base/table.ts";
import { checkResult } from "./rules.ts";
import type { SpreadResult } from "./types.ts";

/**
 * Fires as a map, with 0 where nothing burned. A burned cell shows the number of its `fire` (the default),
 * 1 + the `iteration` in which it caught, or the `count` of times that it burned. Where fires overlap, the
 * first two show the earliest.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRandom, spread } from "fireweed";
 * const grid = createGrid({ rows: 1, cols: 5 });
 * const fires = spread(grid, { start: [0, 4], probability: 1, iterations: 1, random: createRandom(1) });
 * deepEqual([...spreadToRaster(fires).values], [1, 1, 0, 2, 2]);
 * ```
 */
export function spreadToRaster(
  result: SpreadResult,
  options: { show?: "fire" | "iteration" | "count" } = {},
): Raster<Int32Array> {
  const check = new CallProblems("map the fires").options(options, ["show"]);
  const { show = "fire" } = options;
  check.oneOf("show", show, ["fire", "iteration", "count"]);
  checkResult(check, result);
  check.finish();
  const { grid, cells, fires, burnedAt } = result;
  const values = new Int32Array(grid.rows * grid.cols);
  cells.forEach((cell, entry) => {
    if (show === "count") values[cell]++;
    else values[cell] ||= show === "fire" ? fires[entry] : burnedAt[entry] + 1;
  });
  return createRaster(grid, values);
}

/**
 * Fires as a table with a row for each burned cell: `fire`, `start`, `cell`, `parent`, `iteration`,
 * `active`, and the `distance` (in map units) and `headingDegrees` from the fire's start.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRandom, spread } from "fireweed";
 * const grid = createGrid({ rows: 1, cols: 3, cellSize: 250 });
 * const table = spreadToTable(spread(grid, { start: 0, probability: 1, random: createRandom(1) }));
 * deepEqual(table.array("distance"), [0, 250, 500]);
 * ```
 */
export function spreadToTable(result: SpreadResult): Table {
  checkResult(new CallProblems("list the burned cells"), result);
  const { grid, cells, fires, burnedAt, parents } = result;
  const start = fires.map((fire) => cells[fire - 1]);
  const offsets = Array.from(cells, (cell, entry) => cellOffset(grid, start[entry], cell));
  const active = new Array<boolean>(cells.length).fill(false);
  for (const entry of result.active) active[entry] = true;
  return createTable({
    fire: fires,
    start,
    cell: cells,
    parent: parents,
    iteration: burnedAt,
    active,
    distance: offsets.map(lengthOf),
    headingDegrees: offsets.map(({ x, y }) => headingOf(x, y)),
  });
}
