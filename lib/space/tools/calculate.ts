import { InputError } from "../../base/errors.ts";
import { describeValue } from "../../base/values.ts";
import { CallProblems } from "../checks.ts";
import { createRaster, type Raster } from "../raster.ts";
import { cellsAsDoubles } from "./cells.ts";

/**
 * Works out a map cell by cell from one or several rasters on one grid. `formula` gets a value of each, in their
 * order, and returns a number, true or false for 1 or 0, or null or NaN for a missing cell. The result is in
 * doubles, so no value wraps.
 *
 * A cell that is missing in any raster is missing in the result. With `includeMissing`, `formula` is asked about
 * those too, and gets NaN for each missing value.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const grid = createGrid({ rows: 1, cols: 3 });
 * const age = createRaster(grid, Uint8Array.of(200, 90, 255), { noData: 255 }), added = createRaster(grid, 100);
 * deepEqual([...calculateRaster([age, added], (age, added) => age + added).values], [300, 190, NaN]);
 * ```
 */
export function calculateRaster(
  rasters: Raster | readonly Raster[],
  formula: (...values: number[]) => number | boolean | null,
  options: { includeMissing?: boolean } = {},
): Raster<Float64Array> {
  const check = new CallProblems("calculate a raster").options(options, ["includeMissing"]);
  const list: Raster[] = Array.isArray(rasters) ? rasters : [rasters];
  check.raster("raster 1", list[0]);
  // A grid without a CRS matches any, so one that has a CRS is the measure of the others.
  const { grid } = list.find((raster) => raster?.grid?.crs) ?? list[0];
  list.forEach((raster, i) => check.raster(`raster ${i + 1}`, raster, grid));
  check.that(typeof formula === "function", "formula must be a function, such as (a, b) => a + b");
  check.that(
    !(formula?.length > list.length),
    `formula takes ${formula?.length} values, but gets one for each raster, which makes ${list.length}`,
  );
  check.oneOf("includeMissing", options.includeMissing, [undefined, true, false]);
  check.finish();

  const results = new Float64Array(grid.rows * grid.cols).fill(NaN), given = list.map(() => NaN);
  for (let first = 0; first < results.length; first += BLOCK_CELLS) {
    const blocks = list.map((raster) =>
      cellsAsDoubles({ ...raster, values: raster.values.subarray(first, first + BLOCK_CELLS) })
    );
    for (let place = 0; place < blocks[0].length; place++) {
      let isMissing = false;
      for (let i = 0; i < blocks.length; i++) {
        given[i] = blocks[i][place];
        isMissing ||= Number.isNaN(given[i]);
      }
      if (!isMissing || options.includeMissing) results[first + place] = asNumber(formula(...given), given);
    }
  }
  return createRaster(grid, results, { noData: NaN });
}

/** Cells are turned into doubles this many at a time, so that many rasters need no more memory than one. */
const BLOCK_CELLS = 16_384;

function asNumber(answer: unknown, given: readonly number[]): number {
  if (typeof answer === "number") return answer;
  if (typeof answer === "boolean") return +answer;
  if (answer === null) return NaN;
  throw new InputError(
    "Cannot calculate a raster: formula must return a number, true, false, or null for a missing cell, but " +
      `for ${given.join(", ")} it gave ${describeValue(answer)}`,
  );
}
