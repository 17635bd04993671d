// One snapshot's maps in their kept form, and back. Only the flammable cells are kept, since no others change.
import { createRaster, type Raster } from "../../../lib/mod.ts";
import type { Moment } from "../indicators/measurements.ts";
import { type Runs, spread, toRuns } from "./runs.ts";

export interface KeptSnapshot {
  year: number;
  age: Runs;
  /** Left out where it is the age, as it is unless stands are cut. */
  timeSinceFire?: Runs;
  /** Types are speckled, and would grow as runs. A container stores equal arrays once. */
  types: Uint8Array;
  labels: Readonly<Record<number, string>>;
}

export function keepSnapshot(
  { year, age, timeSinceFire, vegetation }: Moment,
  cells: Int32Array,
): KeptSnapshot {
  const types = new Uint8Array(cells.length);
  for (let i = 0; i < cells.length; i++) types[i] = vegetation.values[cells[i]];
  return {
    year,
    age: ageRuns(age, cells),
    ...timeSinceFire !== age && { timeSinceFire: ageRuns(timeSinceFire, cells) },
    types,
    labels: vegetation.labels!,
  };
}

/** `start` is the vegetation in year 0. */
export function restoreSnapshot(
  kept: KeptSnapshot,
  cells: Int32Array,
  start: Raster,
): Pick<Moment, "year" | "age" | "timeSinceFire" | "vegetation"> {
  function ageMap(runs: Runs): Raster {
    const ages = new Float32Array(start.values.length).fill(NaN);
    spread(runs, ages, cells);
    return createRaster(start.grid, ages, { noData: NaN });
  }
  const age = ageMap(kept.age), types = start.values.slice();
  for (let i = 0; i < cells.length; i++) types[cells[i]] = kept.types[i];
  return {
    year: kept.year,
    age,
    timeSinceFire: kept.timeSinceFire ? ageMap(kept.timeSinceFire) : age,
    vegetation: { ...start, values: types, labels: kept.labels },
  };
}

/** In a run every flammable cell has an age, and nearly always one that fits 16 bits. */
function ageRuns({ values }: Raster, cells: Int32Array): Runs {
  const ages = new Float32Array(cells.length);
  for (let i = 0; i < cells.length; i++) ages[i] = values[cells[i]];
  const runs = toRuns(ages), narrow = new Uint16Array(runs.values);
  return narrow.every((age, run) => age === runs.values[run]) ? { ...runs, values: narrow } : runs;
}
