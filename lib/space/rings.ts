import { portableMath } from "../base/math.ts";
import { CallProblems, REACH } from "./checks.ts";
import { cellAt, type Grid } from "./grid.ts";
import { forCellsBetween, SLACK } from "./lattice.ts";
import {
  gatherLinks,
  linkCounter,
  type Links,
  MAX_LINKS,
  readSources,
  type Source,
  type Sources,
} from "./links.ts";
import { lengthOf, type Point } from "./points.ts";

/** Which cells lie around a source. Radii are in map units: one for all sources, or one for each. */
export interface CellsAroundOptions {
  /** The inner radius, included. Default 0. */
  minRadius?: number | ArrayLike<number>;
  /** The outer radius, included. By default there is none. */
  maxRadius?: number | ArrayLike<number>;
  /**
   * `centres` (the default) takes the cells whose centres are between the radii. `crossed` takes those hit
   * by circles of closely spaced points from one radius to the other, so equal radii draw an outline.
   */
  include?: "centres" | "crossed";
  /** Gives a cell that several sources reach only to the nearest, or the first of equals. */
  nearestOnly?: boolean;
}

type Visit = (cell: number, east: number, north: number) => void;

/** The largest circle that is drawn point by point, in cells. */
const MAX_CROSSED_RADIUS = 100_000;

/**
 * The cells in a disc, ring or circle around each source, in order, with their distances and headings.
 * Without radii it measures from each source to every cell.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * const ring = cellsAround(createGrid({ rows: 3, cols: 3, cellSize: 250 }), 4, { minRadius: 1, maxRadius: 250 });
 * deepEqual([...ring.to], [1, 3, 5, 7]);
 * deepEqual([...ring.headingDegrees], [0, 270, 90, 180]);
 * ```
 */
export function cellsAround(grid: Grid, from: Sources, options: CellsAroundOptions = {}): Links {
  const check = new CallProblems("list the cells around").grid(grid);
  check.options(options, ["minRadius", "maxRadius", "include", "nearestOnly"]);
  const { minRadius = 0, maxRadius = Infinity, include = "centres", nearestOnly = false } = options;
  const sources = readSources(check, grid, from);
  const inner = check.each("minRadius", minRadius, sources.length, REACH);
  const outer = check.each("maxRadius", maxRadius, sources.length, REACH);
  check.that(!inner.some((radius, i) => radius > outer[i]), "minRadius must not be above maxRadius");
  check.oneOf("include", include, ["centres", "crossed"]);
  check.oneOf("nearestOnly", nearestOnly, [true, false]);
  check.that(
    include !== "crossed" || !outer.some((radius) => radius > MAX_CROSSED_RADIUS * cellSize(grid)),
    `"crossed" needs a maxRadius of at most ${MAX_CROSSED_RADIUS} cells`,
  );
  check.finish();

  // A source owns the hole in its ring too, so that no other's ring runs through it.
  const claimedFrom = nearestOnly && include === "centres" ? inner.map(() => 0) : inner;
  if (sources.length * grid.rows * grid.cols > MAX_LINKS) {
    // Too many are refused by a count of centres, which is quick. Circles cross about as many cells, or more.
    const count = linkCounter(), seen = nearestOnly ? new Uint8Array(grid.rows * grid.cols) : undefined;
    sources.forEach((place, source) =>
      forCellsBetween(grid, place, claimedFrom[source], outer[source], (cell) => {
        if (seen?.[cell]) return;
        if (seen) seen[cell] = 1;
        count();
      })
    );
  }
  const around = include === "centres" ? forCellsBetween : forCellsCrossed;
  const owners = new Map<number, { source: number; distance: number }>();
  if (nearestOnly) {
    const claim = linkCounter();
    sources.forEach((place, source) =>
      around(grid, place, claimedFrom[source], outer[source], (cell, x, y) => {
        const distance = lengthOf({ x, y }), best = owners.get(cell)?.distance ?? Infinity;
        if (best === Infinity) claim();
        if (distance < best - SLACK * grid.cellWidth) owners.set(cell, { source, distance });
      })
    );
  }
  return gatherLinks((add) =>
    sources.forEach((place, source) =>
      around(grid, place, inner[source], outer[source], (cell, east, north) => {
        if (!nearestOnly || owners.get(cell)?.source === source) add(source, cell, east, north);
      })
    )
  );
}

function cellSize(grid: Grid): number {
  return Math.min(grid.cellWidth, grid.cellHeight);
}

/**
 * SpaDES's sampling: circles about 0.7 map units apart (0.7 cells, if those are smaller), with points about
 * 0.77 cells apart. On large cells hundreds of circles have their points on the same rays, so each ray is
 * halved only until both its ends are in one cell.
 */
function forCellsCrossed(grid: Grid, centre: Source, inner: number, outer: number, visit: Visit): void {
  const size = cellSize(grid), unit = Math.min(1, size);
  const spacing = unit * Math.max(0.68, 0.75 - outer / unit / 3000);
  const last = Math.ceil((outer - inner) / spacing);
  const radius = (circle: number): number => Math.min(outer, inner + circle * spacing);
  const pointsOn = (circle: number): number => Math.ceil(radius(circle) * 2.6 * Math.PI / size) + 1;
  const width = grid.cols * grid.cellWidth, height = grid.rows * grid.cellHeight;
  const farthest = lengthOf({
    x: Math.abs(centre.x - grid.west - width / 2) + width / 2,
    y: Math.abs(centre.y - grid.north + height / 2) + height / 2,
  });

  const hit = new Set<number>();
  for (let first = 0, end = 0; first <= last && radius(first) <= farthest; first = end) {
    const points = pointsOn(first);
    while (end <= last && pointsOn(end) === points) end++;
    for (let point = 1; point <= points; point++) {
      const angle = point * (2 * Math.PI / points);
      const east = portableMath.cos(angle), north = portableMath.sin(angle);
      const cellOn = (circle: number): number =>
        cellHolding(grid, { x: centre.x + east * radius(circle), y: centre.y + north * radius(circle) });
      const search = (near: number, far: number): void => {
        const nearCell = cellOn(near), farCell = cellOn(far), middle = Math.floor((near + far) / 2);
        hit.add(nearCell).add(farCell);
        if (nearCell === farCell || middle === near) return;
        search(near, middle);
        search(middle, far);
      };
      search(first, end - 1);
    }
  }
  hit.delete(-1);
  for (const cell of Int32Array.from(hit).sort()) {
    const east = (cell % grid.cols - centre.col) * grid.cellWidth;
    visit(cell, east, (centre.row - Math.floor(cell / grid.cols)) * grid.cellHeight);
  }
}

/** As `cellAt`, but the map's east and south edges count as on it. */
function cellHolding(grid: Grid, { x, y }: Point): number {
  return cellAt(grid, {
    x: x === grid.west + grid.cols * grid.cellWidth ? x - grid.cellWidth / 2 : x,
    y: y === grid.north - grid.rows * grid.cellHeight ? y + grid.cellHeight / 2 : y,
  });
}
