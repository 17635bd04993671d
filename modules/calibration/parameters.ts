import { portableMath } from "../../lib/mod.ts";
import { type FireShape, landMine } from "../landmine/mod.ts";

/** The parameters of `landMine` that a calibration fits. */
export type FittedShape = Pick<FireShape, "spawnNewActive" | "sizeCutoffs" | "spreadProb">;

/** The manual's bounds on the points of `fitSN`. */
export const LOWER: readonly number[] = [-2, -3, -3, -3, 1, 3.5, 0.75];
export const UPPER: readonly number[] = [-0.1, -0.5, -0.5, -1, 3.5, 5, 1];

/** The seven fitted values, in the order of a point, named by their places in `landMine`'s parameters. */
export const NAMES: readonly string[] = [
  ...[0, 1, 2, 3].map((i) => `spawnNewActive.${i}`),
  ...[0, 1].map((i) => `sizeCutoffs.${i}`),
  "spreadProb",
];

/** Whether the search moves the logarithm of a value. */
export const isLogarithmic = (index: number): boolean => index < 6;

/** A coordinate of a point, in `landMine`'s unit. */
export function inUnits(coordinate: number, index: number): number {
  return isLogarithmic(index) ? portableMath.pow(10, coordinate) : coordinate;
}

/** A point of `fitSN` in `landMine`'s names and units. */
export function shapeAt(point: readonly number[]): FittedShape {
  const x = Array.from(point, inUnits);
  return { spawnNewActive: [x[0], x[1], x[2], x[3]], sizeCutoffs: [x[4], x[5]], spreadProb: x[6] };
}

/** A shape's values in the order of `NAMES`. */
export function valuesOf({ spawnNewActive, sizeCutoffs, spreadProb }: FittedShape): number[] {
  return [...spawnNewActive, ...sizeCutoffs, spreadProb];
}

/** The values that the manual marks "used in module", which are `landMine`'s defaults. */
export function publishedShape(): FittedShape {
  const { spawnNewActive, sizeCutoffs, spreadProb } = landMine.resolveParams();
  return { spawnNewActive, sizeCutoffs, spreadProb };
}
