// The checks at the doors of the GIS functions. `job` completes "Cannot ...".
import { InputError } from "../../base/errors.ts";
import { CallProblems } from "../checks.ts";
import type { Raster } from "../raster.ts";
import { isVector, type Vector } from "./vector.ts";

export function checkRaster(job: string, raster: Raster): void {
  new CallProblems(job).raster("raster", raster);
}

export function checkVector(job: string, vector: Vector): void {
  if (isVector(vector)) return;
  throw new InputError(`Cannot ${job}: expected a vector ({ crs, features }); is an await missing?`);
}

/** Refuses a pair of layers of which only one has a CRS. Each is given with the words that name it. */
export function checkCrsPair(job: string, layers: Record<string, string | null>): void {
  const without = Object.keys(layers).filter((name) => layers[name] === null);
  if (without.length !== 1) return;
  throw new InputError(
    `Cannot ${job}: ${without[0]} has no CRS, so its place on the other layer is unknown; ` +
      `put its .prj file beside it, or state its CRS when you read or make it, as in { crs: "EPSG:3978" }`,
  );
}
