import { ask, CallProblems, FINITE, isList, REACH, whole } from "./checks.ts";
import type { Grid } from "./grid.ts";
import { SLACK } from "./lattice.ts";
import { gatherLinks, type Links, MAX_LINKS, readSources, type Source, type Sources } from "./links.ts";
import { modulo, unitStep } from "./points.ts";

/** The rays that run out from each source. */
export interface SpokesOptions {
  /** A list of headings, clockwise from north. */
  headingsDegrees?: ArrayLike<number>;
  /** In place of headings, how many rays, evenly spaced from north. Default 16. */
  count?: number;
  /** Where rays begin, in map units. Default 0. */
  minRadius?: number;
  /** Where they end. By default at the edge of the map. */
  maxRadius?: number;
  /** Ends a ray at the first cell for which it is true. */
  stopRule?: (cell: number) => boolean;
  /** Whether that cell is listed (`afterCell`, the default) or not. */
  stopAt?: "afterCell" | "beforeCell";
}

const MAX_RAYS = 1_000_000;

/**
 * The cells that straight rays from each source pass through, ray by ray and outward, as for lines of
 * sight. `headingDegrees` is that of the ray, and `distance` is to the cell's centre.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * const ray = spokes(createGrid({ rows: 1, cols: 9 }), 2, { headingsDegrees: [90], stopRule: (cell) => cell === 5 });
 * deepEqual([...ray.to], [2, 3, 4, 5]);
 * ```
 */
export function spokes(grid: Grid, from: Sources, options: SpokesOptions = {}): Links {
  const check = new CallProblems("draw spokes").grid(grid);
  check.options(options, ["headingsDegrees", "count", "minRadius", "maxRadius", "stopRule", "stopAt"]);
  const { headingsDegrees, count = 16, minRadius = 0, maxRadius = Infinity } = options;
  const { stopRule, stopAt = "afterCell" } = options;
  const sources = readSources(check, grid, from);
  check.atMost("headings", headingsDegrees, MAX_RAYS);
  const given = check.numbers("headingsDegrees", headingsDegrees ?? [], FINITE);
  check.that(headingsDegrees === undefined || isList(headingsDegrees), "headingsDegrees must be a list");
  check.that(!headingsDegrees || options.count === undefined, "give headingsDegrees or count, not both");
  check.number("count", count, whole(1, MAX_RAYS));
  check.number("minRadius", minRadius, REACH);
  check.number("maxRadius", maxRadius, REACH);
  check.that(!(minRadius > maxRadius), "minRadius must not be above maxRadius");
  check.that(stopRule === undefined || typeof stopRule === "function", "stopRule must be a function");
  check.oneOf("stopAt", stopAt, ["afterCell", "beforeCell"]);
  check.finish();

  const headings = headingsDegrees
    ? given.map((heading) => modulo(heading, 360))
    : Array.from({ length: count }, (_, i) => 360 * i / count);
  const most = sources.length * headings.length * (grid.rows + grid.cols);
  return gatherLinks((add) =>
    sources.forEach((place, source) => {
      for (const heading of headings) {
        followRay(grid, place, heading, minRadius, maxRadius, (row, col) => {
          const cell = row * grid.cols + col, stops = stopRule && ask("draw spokes", stopRule, cell);
          if (stops && stopAt === "beforeCell") return false;
          add(source, cell, (col - place.col) * grid.cellWidth, (place.row - row) * grid.cellHeight, heading);
          return !stops;
        });
      }
    }), { countFirst: most > MAX_LINKS && !stopRule });
}

/** A ray's course along the rows or the columns: where it starts, and the cells that it passes per map unit. */
interface Axis {
  readonly origin: number;
  readonly rate: number;
}

/** The distance at which a ray leaves a row or column. */
function exitFrom({ origin, rate }: Axis, index: number): number {
  return rate === 0 ? Infinity : (index + (rate > 0 ? 1 : 0) - origin) / rate;
}

/**
 * Steps from one cell boundary to the next, while `visit` returns true. A ray through a corner skips the two
 * cells that it only touches.
 */
function followRay(
  { rows, cols, cellWidth, cellHeight }: Grid,
  place: Source,
  heading: number,
  near: number,
  far: number,
  visit: (row: number, col: number) => boolean,
): void {
  const step = unitStep(heading), slack = SLACK * cellWidth;
  const down = { origin: place.row + 0.5, rate: -step.y / cellHeight };
  const across = { origin: place.col + 0.5, rate: step.x / cellWidth };
  // A ray from outside enters the map where it leaves the row or column before the first.
  if (down.rate !== 0) near = Math.max(near, exitFrom(down, down.rate > 0 ? -1 : rows));
  if (across.rate !== 0) near = Math.max(near, exitFrom(across, across.rate > 0 ? -1 : cols));
  if (near > far) return;
  let [row, col] = [down, across].map(({ origin, rate }) => Math.floor(origin + rate * (near + slack)));
  while (row >= 0 && row < rows && col >= 0 && col < cols && visit(row, col)) {
    const rowExit = exitFrom(down, row), colExit = exitFrom(across, col), exit = Math.min(rowExit, colExit);
    if (exit >= far - slack) return;
    if (rowExit <= exit + slack) row += Math.sign(down.rate);
    if (colExit <= exit + slack) col += Math.sign(across.rate);
  }
}
