// A map that cannot tell bog and cutblock from lake is full of narrow gaps that would not stop a real fire. To
// let fire cross them, a rim of cells around all fuel is opened. Those cells carry fire but never burn.
import type { Grid } from "../../lib/mod.ts";
import { CLOSED, FLAMMABLE, FUEL_SHIFT, STALE } from "./kernel/site.ts";
import { GAP } from "./rates.ts";

/** The widest gap that is crossed, in whole cells of this size. */
export function cellsCrossed(gapCrossingM: number, cellM: number): number {
  return Math.floor(gapCrossingM / cellM + 1e-6);
}

/** Opens the cells without fuel that lie within half of the gap's width of fuel, along rows and columns. */
export function openGaps(sites: Int32Array, grid: Grid, gapCrossingM: number): void {
  const { rows, cols } = grid;
  const across = cellsCrossed(gapCrossingM, grid.cellWidth),
    down = cellsCrossed(gapCrossingM, grid.cellHeight);
  const near = new Uint8Array(sites.length);
  for (let cell = 0; cell < sites.length; cell++) near[cell] = +((sites[cell] & FLAMMABLE) !== 0);
  // The sides take turns, so that the rims of two facing shores add up to the width even when that is odd.
  for (let step = 0; step < across; step++) {
    for (let row = 0; row < rows; row++) {
      widen(near.subarray(row * cols, (row + 1) * cols), 1, step % 2 === 0);
    }
  }
  for (let step = 0; step < down; step++) widen(near, cols, step % 2 === 0);
  for (let cell = 0; cell < sites.length; cell++) {
    if (near[cell] && !(sites[cell] & FLAMMABLE)) {
      sites[cell] = (sites[cell] & ~CLOSED) | STALE | (GAP << FUEL_SHIFT);
    }
  }
}

/** Also marks each cell that lies `stride` after a marked one, or else before it. */
function widen(marks: Uint8Array, stride: number, after: boolean): void {
  if (after) { for (let i = marks.length - 1; i >= stride; i--) marks[i] |= marks[i - stride]; }
  else for (let i = stride; i < marks.length; i++) marks[i - stride] |= marks[i];
}
