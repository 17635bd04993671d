import { InputError } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { type Projector, projector } from "../crs.ts";
import { checkCrsPair, checkVector } from "./checks.ts";
import { mapPositions, type Position, type Vector } from "./vector.ts";

/** As `projector`, but a CRS, or the lack of one, leads to itself unchanged. */
export function between(from: string | null, to: string | null): Projector {
  return from === to || from === null || to === null ? (x, y) => [x, y] : projector(from, to);
}

/** Moves points between two CRSs, and refuses one that has no place in them. */
export function pointMover(from: string | null, to: string | null): (point: Position) => Position {
  const project = between(from, to);
  return ([x, y]) => {
    const moved = project(x, y);
    if (Number.isFinite(moved[0] + moved[1])) return moved;
    throw new InputError(
      `Cannot reproject the point (${x}, ${y}) from ${from} to ${to}: it has no place there; ` +
        `check the CRS, and that longitude comes before latitude`,
    );
  };
}

/**
 * Gives points in another CRS. In degrees, x is the longitude and y the latitude.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const [point] = reprojectPoints([{ x: -111, y: 55 }], { from: "EPSG:4326", to: "EPSG:26912" });
 * equal(Math.round(point.x), 500_000);
 * ```
 */
export function reprojectPoints(
  points: readonly { x: number; y: number }[],
  options: { from: string; to: string },
): { x: number; y: number }[] {
  checkOptions("reproject points", options, ["from", "to"]);
  if (typeof options.from !== "string" || typeof options.to !== "string") {
    throw new InputError("Cannot reproject points: expected a CRS in both `from` and `to`");
  }
  const move = pointMover(options.from, options.to);
  return points.map(({ x, y }) => move([x, y])).map(([x, y]) => ({ x, y }));
}

/** Gives a vector in another CRS. As in a GIS, the vertices move and the edges between them stay straight. */
export function reprojectVector(vector: Vector, crs: string): Vector {
  checkVector("reproject", vector);
  checkCrsPair("reproject", { "the vector": vector.crs, "the target": crs ?? null });
  const move = pointMover(vector.crs, crs);
  const features = vector.features.map((feature) => ({
    ...feature,
    geometry: feature.geometry && mapPositions(feature.geometry, move),
  }));
  return { crs, features };
}
