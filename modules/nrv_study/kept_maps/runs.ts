// Maps of fire are made of runs of equal cells, so they are stored as runs: a seventh of the bytes, ten times as
// quick to read back as deflate, and the same bytes on every runtime.
import { InputError, type Raster } from "../../../lib/mod.ts";

type CellValues = Raster["values"];

/** A value for each run, and its length less one. */
export interface Runs {
  values: CellValues;
  lengths: Uint8Array;
}

const LONGEST_RUN = 256;

const arrayLike = (values: CellValues, length: number): CellValues =>
  new (values.constructor as new (length: number) => CellValues)(length);

export function toRuns(values: CellValues): Runs {
  const kept = arrayLike(values, values.length), lengths = new Uint8Array(values.length);
  let runs = 0;
  for (let start = 0, end = 1; start < values.length; start = end++) {
    const value = values[start], last = Math.min(values.length, start + LONGEST_RUN);
    while (end < last && Object.is(values[end], value)) end++;
    kept[runs] = value;
    lengths[runs++] = end - start - 1;
  }
  return { values: kept.slice(0, runs), lengths: lengths.slice(0, runs) };
}

/** The `length` values that some runs stand for. */
export function fromRuns(runs: Runs, length: number): CellValues {
  const values = arrayLike(runs.values, length);
  let end = 0;
  for (let run = 0; run < runs.lengths.length; run++) {
    for (const last = end + runs.lengths[run]; end <= last; end++) values[end] = runs.values[run];
  }
  checkLength(end, length);
  return values;
}

/** Writes the values of some runs to the listed cells of a map. */
export function spread({ values, lengths }: Runs, map: CellValues, cells: Int32Array): void {
  // The ends of runs are marked first. A loop for each run is misguessed at every end.
  if (ends.length !== cells.length) ends = new Uint8Array(cells.length);
  const isEnd = ends.fill(0);
  let last = -1;
  for (let run = 0; run < lengths.length; run++) isEnd[last += lengths[run] + 1] = 1;
  checkLength(last + 1, cells.length);
  for (let i = 0, run = 0; i < cells.length; run += isEnd[i++]) map[cells[i]] = values[run];
}

let ends = new Uint8Array(0);

function checkLength(found: number, expected: number): void {
  if (found === expected) return;
  throw new InputError(
    `A kept map has ${found} cells where ${expected} were expected; it belongs to other results`,
  );
}
