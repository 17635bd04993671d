import { groupBy } from "../base/lists.ts";
import { InputError } from "../base/errors.ts";
import { CallProblems, REACH } from "./checks.ts";
import type { Grid } from "./grid.ts";
import { forCellsBetween } from "./lattice.ts";
import { gatherLinks, type Links, MAX_LINKS, readSources, type Sources } from "./links.ts";
import { lengthOf, type Point } from "./points.ts";
import { createRaster, type Raster } from "./raster.ts";

/**
 * The distance and heading from each of some points to each of others, up to `maxRadius`. With `matchBy`,
 * only points that have the same value in that field are paired. For distances to cells see `cellsAround`.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * const links = distancesBetween([{ x: 0, y: 0 }], [{ x: 9, y: 9 }, { x: 3, y: 4 }], { maxRadius: 10 });
 * deepEqual([[...links.to], [...links.distance]], [[1], [5]]);
 * ```
 */
export function distancesBetween<From extends Point, To extends Point>(
  from: readonly From[],
  to: readonly To[],
  options: { maxRadius?: number; matchBy?: keyof From & keyof To } = {},
): Links {
  const check = new CallProblems("measure distances").options(options, ["maxRadius", "matchBy"]);
  const { maxRadius = Infinity, matchBy } = options;
  const sources = check.points("from", from), targets = check.points("to", to);
  check.number("maxRadius", maxRadius, REACH);
  check.that(
    matchBy === undefined || [...sources, ...targets].every((point) => point?.[matchBy] !== undefined),
    `matchBy is "${String(matchBy)}", but not every point has that field`,
  );
  check.finish();

  const groups = groupBy<number, unknown>(targets.keys(), (index) => matchBy && targets[index][matchBy]);
  return gatherLinks((add) =>
    sources.forEach((point, source) => {
      for (const index of groups.get(matchBy && point[matchBy]) ?? []) {
        const x = targets[index].x - point.x, y = targets[index].y - point.y;
        if (lengthOf({ x, y }) <= maxRadius) add(source, index, x, y);
      }
    }), { countFirst: sources.length * targets.length > MAX_LINKS });
}

/** How sources act on the cells around them. */
export interface InfluenceMapOptions {
  /** How far a source reaches, in map units. By default everywhere. */
  maxRadius?: number;
  /** What a source, given by its index, adds to a cell at a distance. Default 1 / (1 + distance). */
  influence?: (distance: number, source: number, cell: number) => number;
  /** Folds one source's influence into a cell's value, such as `Math.max`. By default they are summed. */
  combine?: (sofar: number, influence: number) => number;
  /** Every cell's value before any source. Default 0. */
  initial?: number;
}

/**
 * A map of the combined influence of some sources, such as seed rain or the distance to the nearest road.
 * Its memory is that of one raster, however many sources there are.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * const nearest = { influence: (distance: number) => distance, combine: Math.min, initial: Infinity };
 * deepEqual([...influenceMap(createGrid({ rows: 1, cols: 5 }), [0, 4], nearest).values], [0, 1, 2, 1, 0]);
 * ```
 */
export function influenceMap(
  grid: Grid,
  from: Sources,
  options: InfluenceMapOptions = {},
): Raster<Float64Array> {
  const check = new CallProblems("map influence").grid(grid);
  check.options(options, ["maxRadius", "influence", "combine", "initial"]);
  const { maxRadius = Infinity, initial = 0 } = options;
  const { influence = (distance) => 1 / (1 + distance), combine = (a, b) => a + b } = options;
  const sources = readSources(check, grid, from);
  check.number("maxRadius", maxRadius, REACH);
  check.number("initial", initial, [() => true, "a number"]);
  check.that(typeof influence === "function", "influence must be a function of the distance");
  check.that(typeof combine === "function", "combine must be a function, such as Math.max");
  check.finish();

  const map = createRaster<Float64Array>(grid, initial), { values } = map;
  sources.forEach((place, source) =>
    forCellsBetween(grid, place, 0, maxRadius, (cell, x, y) => {
      const amount = influence(Math.sqrt(x * x + y * y), source, cell);
      if (typeof amount !== "number") {
        throw new InputError(`Cannot map influence: influence must return a number, got ${amount}`);
      }
      values[cell] = combine(values[cell], amount);
    })
  );
  return map;
}
