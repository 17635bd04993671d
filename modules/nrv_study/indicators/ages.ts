// The maps of age that indicators read, from the years that a run keeps.
import { createRaster, type Raster } from "../../../lib/mod.ts";

/** The year in which each of some cells last burned or was cut, whichever is later. */
export function standOrigins(cells: Int32Array, lastBurnYear: Raster, lastCutYear?: Raster): Raster {
  if (!lastCutYear) return lastBurnYear;
  const years = lastBurnYear.values.slice(), { values: cut, noData } = lastCutYear;
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i];
    if (cut[cell] > years[cell] && cut[cell] !== noData) years[cell] = cut[cell];
  }
  return { ...lastBurnYear, values: years };
}

/** A map that has no ages yet. */
export function blankAges({ grid }: Raster): Raster<Float32Array> {
  return createRaster(grid, new Float32Array(grid.rows * grid.cols).fill(NaN), { noData: NaN });
}

/** Writes into `ages` the whole years from a map of years until `year`, in some cells. */
export function yearsSince(cells: Int32Array, { values }: Raster, year: number, ages: Raster): Raster {
  const written = ages.values;
  for (let i = 0; i < cells.length; i++) written[cells[i]] = Math.floor(year - values[cells[i]]);
  return { ...ages };
}
