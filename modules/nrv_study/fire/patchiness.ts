// A map of forest alone cannot tell a bog or a cutblock, which fire crosses, from a lake, which stops it. Where such
// a map is full of narrow gaps, what is assumed of them decides the answer.
import { brief, wholePercent } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import type { Evidence } from "../results/evidence.ts";

/** A gap is narrow up to this width, or two cells. */
const NARROW_M = 500;
/** A map is patchy when its narrow gaps cover this share of the area of its fuel. */
const PATCHY_SHARE = 0.05;

/** The sentence for the report's first paragraph, if the study needs it. */
export function gapCaveats(
  { landscape, area: { flammable, cells } }: Evidence,
  gapCrossingM: number,
): string[] {
  if (landscape.flammable) return [];
  const share = narrowGapCells(flammable) / cells.length;
  if (share < PATCHY_SHARE) return [];
  return [
    `This answer hangs on whether fire crosses the gaps in the forest: the map is patchy, with narrow gaps equal to ` +
    `${wholePercent(share)} of its forest, and no flammable layer says which of them can burn. ` +
    (gapCrossingM > 0
      ? `Here fire crosses all gaps of up to ${brief(gapCrossingM)} m; if it does not, more forest grows old.`
      : `Here every gap stops fire; if bogs and cutblocks carry it, less forest grows old. Try gapCrossingM = ${NARROW_M}.`),
  ];
}

/** The cells in short runs without fuel that have fuel at both ends, along the rows. */
function narrowGapCells({ grid: { rows, cols, cellWidth }, values }: Raster): number {
  const widest = Math.max(2, Math.floor(NARROW_M / cellWidth + 1e-6));
  let count = 0;
  for (let row = 0; row < rows; row++) count += inRow(values.subarray(row * cols, (row + 1) * cols), widest);
  return count;
}

function inRow(fuel: ArrayLike<number>, widest: number): number {
  let count = 0;
  // The run before the first fuel starts out too wide to count.
  for (let col = 0, run = widest + 1; col < fuel.length; col++) {
    if (fuel[col] === 0) run++;
    else {
      if (run <= widest) count += run;
      run = 0;
    }
  }
  return count;
}
