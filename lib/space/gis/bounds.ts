import { InputError } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { crsUnit } from "../crs.ts";
import { createGrid, type Grid } from "../grid.ts";
import { isRaster } from "../raster.ts";
import { checkCrsPair } from "./checks.ts";
import { between, reprojectVector } from "./reproject.ts";
import { type Geometry, isVector, partsOf, type Position, type Vector } from "./vector.ts";

/** A rectangle on a map. */
export interface Bounds {
  /** The least x. */
  readonly west: number;
  /** The least y. */
  readonly south: number;
  /** The greatest x. */
  readonly east: number;
  /** The greatest y. */
  readonly north: number;
  /** The CRS of these numbers. If it is left out, that of the layer that they are used on. */
  readonly crs?: string | null;
}

/** A part of the world, in any CRS. */
export type Area = Grid | Vector | Bounds;

/** Points along each side of a rectangle that is reprojected, whose sides may then bulge. */
const SIDE_STEPS = 256;
/** Rounding must not add a row or a column: an edge this share of a cell from another is on it. */
export const SNAP = 1e-6;

/** The rectangle around paths; one that overlaps nothing if they have no points. */
export function boundsOfPaths(paths: Iterable<readonly Position[]>): Bounds {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    for (const point of path) {
      if (point[0] < west) west = point[0];
      if (point[0] > east) east = point[0];
      if (point[1] < south) south = point[1];
      if (point[1] > north) north = point[1];
    }
  }
  return { west, south, east, north };
}

export function boundsOfShapes(shapes: readonly (Geometry | null)[]): Bounds {
  return boundsOfPaths(shapes.flatMap((shape) => {
    const { points, lines, polygons } = partsOf(shape);
    return [points, ...lines, ...polygons.flat()];
  }));
}

export const overlap = (a: Bounds, b: Bounds): boolean =>
  a.west <= b.east && a.east >= b.west && a.south <= b.north && a.north >= b.south;

export const isGrid = (area: Area): area is Grid => (area as Grid | null)?.rows !== undefined;

/**
 * The rectangle around a grid, a vector or bounds, in its own CRS or in another.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * equal(boundsOf(createGrid({ rows: 4, cols: 6, cellSize: 250 })).east, 1500);
 * ```
 */
export function boundsOf(area: Area, options: { crs?: string | null } = {}): Required<Bounds> {
  checkOptions("find bounds", options, ["crs"]);
  const own = ownBounds(area);
  const { crs = own.crs } = options;
  if (crs === own.crs || area.crs === undefined) return { ...own, crs };
  checkCrsPair("find bounds", { "the area": own.crs, "the target": crs });
  if (isVector(area)) return ownBounds(reprojectVector(area, crs!));
  const project = between(own.crs, crs);
  const points: Position[] = [];
  for (let i = 0; i <= SIDE_STEPS; i++) {
    // A coarser lattice inside serves a rectangle that holds a pole or reaches off the globe.
    const stride = i % SIDE_STEPS === 0 ? 1 : i % 16 === 0 ? 16 : SIDE_STEPS;
    for (let j = 0; j <= SIDE_STEPS; j += stride) {
      const x = own.west + (own.east - own.west) * i / SIDE_STEPS;
      points.push(project(x, own.south + (own.north - own.south) * j / SIDE_STEPS));
    }
  }
  const bounds = boundsOfPaths([points]);
  if (bounds.west <= bounds.east) return { ...bounds, crs };
  throw new InputError(
    `Cannot reproject ${describeBounds(own)} to ${crs}: it has no place there; check its CRS`,
  );
}

function ownBounds(area: Area): Required<Bounds> {
  if (isRaster(area)) throw new InputError("Expected an area, got a raster; give its .grid");
  if (isVector(area)) {
    const bounds = boundsOfShapes(area.features.map(({ geometry }) => geometry));
    if (bounds.west <= bounds.east) return { ...bounds, crs: area.crs };
    throw new InputError(
      "Cannot find the bounds of a vector that has no shapes; check its file or its filter",
    );
  }
  if (isGrid(area)) {
    const { west, north, rows, cols, cellWidth, cellHeight, crs } = area;
    return ownBounds({ west, south: north - rows * cellHeight, east: west + cols * cellWidth, north, crs });
  }
  const { west, south, east, north, crs = null } = area ?? {};
  if ([west, south, east, north].every(Number.isFinite) && west <= east && south <= north) {
    return { west, south, east, north, crs };
  }
  throw new InputError(
    `Expected a grid (such as raster.grid), a vector, or bounds with west <= east and south <= north; ` +
      `found west ${west}, south ${south}, east ${east}, north ${north}`,
  );
}

function describeBounds({ west, south, east, north, crs }: Bounds): string {
  const [w, s, e, n] = [west, south, east, north].map((value) => Number(value.toPrecision(8)));
  return `x ${w} to ${e}, y ${s} to ${n} (${crs ?? "no CRS"})`;
}

/** The error for two layers that lie apart. Each is given with the words that name it. */
export function noOverlap(job: string, layers: Record<string, Area>): InputError {
  const lines = Object.entries(layers).map(([name, area]) =>
    `\n  ${name}: ${describeBounds(ownBounds(area))}`
  );
  const advice = "check that they are of the same place and that each CRS is right";
  return new InputError(`Cannot ${job}: the layers do not overlap; ${advice}${lines.join("")}`);
}

/**
 * The smallest grid that covers an area and has its cell edges on multiples of the cell size. It is in the
 * area's CRS unless another is given.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * const grid = gridCovering({ west: 10, south: 10, east: 600, north: 400 }, { cellSize: 250 });
 * deepEqual([grid.rows, grid.cols, grid.west, grid.north], [2, 3, 0, 500]);
 * ```
 */
export function gridCovering(area: Area, options: { cellSize: number; crs?: string | null }): Grid {
  checkOptions("make a grid", options, ["cellSize", "crs"]);
  const { cellSize } = options;
  if (!(Number.isFinite(cellSize) && cellSize > 0)) {
    throw new InputError(`Cannot make a grid: cellSize must be a number above 0, got ${cellSize}`);
  }
  const { west, south, east, north, crs } = boundsOf(area, { crs: options.crs });
  if (cellSize > 10 && crsUnit(crs) === "degrees") {
    throw new InputError(
      `Cannot make a grid: its cells would be ${cellSize} degrees wide; give a crs in metres, such as "EPSG:3978"`,
    );
  }
  const [left, top] = [Math.floor(west / cellSize + SNAP), Math.ceil(north / cellSize - SNAP)];
  const cols = Math.max(1, Math.ceil(east / cellSize - SNAP) - left);
  const rows = Math.max(1, top - Math.floor(south / cellSize + SNAP));
  return createGrid({ rows, cols, cellSize, west: left * cellSize, north: top * cellSize + 0, crs });
}
