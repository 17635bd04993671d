import type { Random } from "../random/random.ts";
import { CallProblems, whole } from "../space/checks.ts";
import type { Grid } from "../space/grid.ts";
import type { Raster } from "../space/raster.ts";
import { spread } from "./spread.ts";
import { spreadToRaster } from "./views.ts";

/**
 * A made-up map of zones, numbered from 1 to `count`. Each grows from a random cell until it meets the
 * others, so every cell belongs to the seed that is nearest in king's moves.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRandom } from "fireweed";
 * const zones = randomPolygons(createGrid({ rows: 20, cols: 30 }), { count: 4, random: createRandom(1) });
 * equal(new Set(zones.values).size, 4);
 * ```
 */
export function randomPolygons(grid: Grid, options: { count: number; random: Random }): Raster<Int32Array> {
  const check = new CallProblems("make random polygons").grid(grid).options(options, ["count", "random"]);
  const { count, random } = options, cells = grid.rows * grid.cols;
  check.random(random);
  check.number("count", count, whole(1, cells));
  check.finish();
  // A copy of the grid lets go of the map-sized buffers that spread keeps for the next call.
  return spreadToRaster(spread({ ...grid }, { start: random.sample(cells, count), probability: 1, random }));
}
