// One snapshot's maps in their kept form, and back. Only the flammable cells are kept, since no others change.
import { Buffer } from "node:buffer";
import type { Raster } from "../../../lib/mod.ts";
import { blankAges } from "../indicators/ages.ts";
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

type Restored = Pick<Moment, "year" | "age" | "timeSinceFire" | "vegetation">;

/** Turns kept snapshots back into maps, each of which takes the place of the last. `start` is the vegetation in year 0. */
export function snapshotRestorer(cells: Int32Array, start: Raster): (kept: KeptSnapshot) => Restored {
  const age = blankAges(start), types = start.values.slice();
  let sinceFire: Raster | undefined, lastTypes: Uint8Array = new Uint8Array(0);
  return (kept) => {
    spread(kept.age, age.values, cells);
    if (kept.timeSinceFire) spread(kept.timeSinceFire, (sinceFire ??= blankAges(start)).values, cells);
    if (Buffer.compare(kept.types, lastTypes) !== 0) {
      lastTypes = kept.types;
      for (let i = 0; i < cells.length; i++) types[cells[i]] = lastTypes[i];
    }
    const vegetation = { ...start, values: types, labels: kept.labels };
    return { year: kept.year, age, timeSinceFire: kept.timeSinceFire ? sinceFire! : age, vegetation };
  };
}

/** In a run every flammable cell has an age, and nearly always one that fits 16 bits. */
function ageRuns({ values }: Raster, cells: Int32Array): Runs {
  const ages = new Float32Array(cells.length);
  for (let i = 0; i < cells.length; i++) ages[i] = values[cells[i]];
  const runs = toRuns(ages), narrow = new Uint16Array(runs.values);
  return narrow.every((age, run) => age === runs.values[run]) ? { ...runs, values: narrow } : runs;
}
