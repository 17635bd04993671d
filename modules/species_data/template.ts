// The grid that the layers are brought onto.
import { createRaster, hasValue, InputError, maskRaster, type Raster, type Vector } from "../../lib/mod.ts";

/**
 * A map masked by the study area without reprojecting it: 1 where it has a value inside, and missing elsewhere.
 * As in LandR, zeros count as missing in a map that would otherwise have no missing cell.
 */
export function templateFrom(map: Raster, studyArea: Vector, touched: boolean): Raster {
  const cut = maskRaster(map, studyArea, { touched });
  const whole = cut.values.every((_, cell) => hasValue(cut, cell));
  const isKept = (value: number, cell: number): number => +(hasValue(cut, cell) && !(whole && value === 0));
  return createRaster(cut.grid, Uint8Array.from(cut.values, isKept), { noData: 0 });
}

/** The cells of a template that have a value and lie in the study area. */
export function cellsWanted(template: Raster, studyArea: Vector, touched: boolean): Raster {
  const cut = maskRaster(template, studyArea, { touched });
  const values = Uint8Array.from(cut.values, (_, cell) => +hasValue(cut, cell));
  if (values.includes(1)) return createRaster(cut.grid, values, { noData: 0 });
  throw new InputError(
    "rasterToMatchLarge has no cell with a value inside studyAreaLarge; check that they overlap",
  );
}
