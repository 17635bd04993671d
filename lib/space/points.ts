import { portableMath } from "../base/math.ts";
import { CallProblems } from "./checks.ts";
import type { Grid } from "./grid.ts";

/** A place on a map, in the unit of its CRS. */
export interface Point {
  /** Grows eastward. */
  readonly x: number;
  /** Grows northward. */
  readonly y: number;
}

/** Radians in a degree. */
export const DEGREE: number = Math.PI / 180;

/** The remainder from 0 up to, but never at, `period`. */
export function modulo(value: number, period: number): number {
  const rest = value % period;
  return rest < 0 ? (rest + period) % period : rest + 0;
}

/** The heading of a step, in degrees clockwise from north. */
export function headingOf(east: number, north: number): number {
  return modulo(portableMath.atan2(east + 0, north + 0) / DEGREE, 360);
}

/** A step of length 1 along a heading in degrees. It is exact at the four compass points. */
export function unitStep(degrees: number): Point {
  const turn = modulo(degrees, 360);
  if (turn % 90 === 0) return { x: [0, 1, 0, -1][turn / 90], y: [1, 0, -1, 0][turn / 90] };
  return { x: portableMath.sin(turn * DEGREE), y: portableMath.cos(turn * DEGREE) };
}

/** The step from one cell's centre to another's, in map units. */
export function cellOffset({ cols, cellWidth, cellHeight }: Grid, from: number, to: number): Point {
  return {
    x: (to % cols - from % cols) * cellWidth,
    y: (Math.floor(from / cols) - Math.floor(to / cols)) * cellHeight,
  };
}

/** The length of a step. */
export function lengthOf({ x, y }: Point): number {
  return Math.sqrt(x * x + y * y);
}

/**
 * The direction from one point to another, in degrees clockwise from the map's north: 0 or more and below
 * 360. It is 0 if the points are the same.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(headingDegrees({ x: 5, y: 5 }, { x: 5, y: 2 }), 180);
 * ```
 */
export function headingDegrees(from: Point, to: Point): number {
  const check = new CallProblems("find a heading");
  check.points("from", [from]);
  check.points("to", [to]);
  check.finish();
  return headingOf(to.x - from.x, to.y - from.y);
}

/**
 * Joins a map's opposite edges: points that have left it come back on the other side. Their other fields,
 * such as a heading, are kept. A point on the east or north edge goes to the west or south one.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * deepEqual(wrapPoints(createGrid({ rows: 10, cols: 10 }), [{ x: -1, y: 27 }]), [{ x: 9, y: 7 }]);
 * ```
 */
export function wrapPoints<Item extends Point>(grid: Grid, points: readonly Item[]): Item[] {
  const check = new CallProblems("wrap points").grid(grid);
  const list = check.points("points", points);
  check.finish();
  const width = grid.cols * grid.cellWidth, height = grid.rows * grid.cellHeight;
  const south = grid.north - height;
  return list.map((point) => ({
    ...point,
    x: grid.west + modulo(point.x - grid.west, width),
    y: south + modulo(point.y - south, height),
  }));
}
