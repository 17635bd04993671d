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

/** The whole years from a map of years until `year`, in some cells. */
export function yearsSince(cells: Int32Array, { grid, values }: Raster, year: number): Raster<Float32Array> {
  const ages = new Float32Array(values.length).fill(NaN);
  for (let i = 0; i < cells.length; i++) ages[cells[i]] = Math.floor(year - values[cells[i]]);
  return createRaster(grid, ages, { noData: NaN });
}
