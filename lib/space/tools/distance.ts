import { InputError } from "../../base/errors.ts";
import { AMOUNT, CallProblems } from "../checks.ts";
import { checkCrsPair } from "../gis/checks.ts";
import { cellFinder } from "../gis/rasterize.ts";
import { reprojectVector } from "../gis/reproject.ts";
import { isVector, type Vector } from "../gis/vector.ts";
import type { Grid } from "../grid.ts";
import { createRaster, type Raster } from "../raster.ts";
import { ROUNDING } from "./cells.ts";
import { distancesToCells } from "./distance_to_cells.ts";
import { distancesToEdges } from "./distance_to_edges.ts";

/**
 * The distance in metres from each cell's centre to the nearest feature, in time linear in the map.
 *
 * - A raster's features are the centres of its cells that are neither 0 nor missing.
 * - A vector, in any CRS, needs a `grid`. Distances are exact, to the points, lines and polygons themselves, also
 *   those beyond the grid. They are 0 inside a polygon.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const roads = createRaster(createGrid({ rows: 1, cols: 4, cellSize: 100 }), [0, 1, 0, 0]);
 * deepEqual([...distanceTo(roads).values], [100, 0, 100, 200]);
 * ```
 */
export function distanceTo(features: Raster | Vector, options: { grid?: Grid } = {}): Raster<Float64Array> {
  const task = "measure distances", check = new CallProblems(task).options(options, ["grid"]);
  const grid = gridFor(check, features, options.grid),
    distances = distancesOn(task, grid, features, Infinity);
  if (distances[0] === Infinity) {
    const found = isVector(features) ? "the vector has no shapes" : "every cell is 0 or missing";
    throw new InputError(`Cannot ${task}: there is no feature to measure to, as ${found}`);
  }
  return createRaster(grid, distances, { noData: NaN });
}

/**
 * A map that is 1 where a cell's centre is at most `radius` metres from a feature, and 0 elsewhere. Features are
 * given as for `distanceTo`.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const roads = createRaster(createGrid({ rows: 1, cols: 4, cellSize: 100 }), [0, 1, 0, 0]);
 * deepEqual([...bufferAround(roads, { radius: 100 }).values], [1, 1, 1, 0]);
 * ```
 */
export function bufferAround(
  features: Raster | Vector,
  options: { radius: number; grid?: Grid },
): Raster<Uint8Array> {
  const task = "draw a buffer", check = new CallProblems(task).options(options, ["radius", "grid"]);
  check.number("radius", options.radius, AMOUNT);
  const grid = gridFor(check, features, options.grid), reach = options.radius * ROUNDING;
  const distances = distancesOn(task, grid, features, reach + grid.cellWidth);
  const inside = new Uint8Array(distances.length);
  for (let cell = 0; cell < inside.length; cell++) inside[cell] = +(distances[cell] <= reach);
  return createRaster(grid, inside);
}

function gridFor(check: CallProblems, features: Raster | Vector, given?: Grid): Grid {
  if (given !== undefined) check.grid(given);
  if (!isVector(features)) check.raster("features", features, given);
  const grid = isVector(features) ? given : features.grid;
  if (grid) check.inMetres(grid);
  else check.add("a vector needs a grid to be measured on, as in { grid: age.grid }");
  check.finish();
  return grid!;
}

/** A distance of `limit` or more may be given as `limit`. */
function distancesOn(task: string, grid: Grid, features: Raster | Vector, limit: number): Float64Array {
  if (!isVector(features)) return distancesToCells(features);
  checkCrsPair(task, { "the vector": features.crs, "the grid": grid.crs });
  const placed = grid.crs === null ? features : reprojectVector(features, grid.crs);
  const distances = new Float64Array(grid.rows * grid.cols).fill(limit);
  for (const cell of cellFinder(placed.crs, grid)(placed.features)) distances[cell] = 0;
  return distancesToEdges(placed, grid, distances);
}
