// The options that all maps have, still or moving, and their checks.
import { InputError, refuse } from "../base/errors.ts";
import { unknownOptions } from "../base/options.ts";
import type { Vector } from "../space/gis/vector.ts";
import { isRaster, type Raster, rasterProblems } from "../space/raster.ts";
import { type Overlay, overlayProblems } from "./overlay.ts";

/** How `plotRaster` draws. Its texts are shown as they are. */
export interface PlotRasterOptions {
  /** The figure's title. */
  title?: string;
  /** The legend's heading, such as the unit. */
  legend?: string;
  /** Whether values are classes. By default they are if the raster has labels. */
  categorical?: boolean;
  /** Colours as `#rrggbb`: a scale from low to high, or one for each class in order of value. */
  palette?: readonly string[];
  /** The values at the ends of the scale; those beyond take the end's colour. By default the extremes. */
  range?: readonly [number, number];
  /** How values are written, as a [d3 format](https://d3js.org/d3-format) such as `.1%`. */
  format?: string;
  /** Polygons, lines and points to draw on top, in order. Those in another CRS are projected onto the map. */
  overlays?: readonly (Vector | Overlay)[];
  /** Whether to draw a scale bar under the map, whose grid must then be in metres. */
  scaleBar?: boolean;
}

const OPTIONS = ["title", "legend", "categorical", "palette", "range", "format", "overlays", "scaleBar"];

/** Refuses what cannot be drawn. `more` names the options that the caller adds to those of a map. */
export function checkMaps(rasters: readonly Raster[], options: PlotRasterOptions, more: string[] = []): void {
  if (!rasters.every(isRaster)) {
    throw new InputError("Cannot draw a map: expected a raster, { grid, values, noData }");
  }
  const problems = [...rasters.flatMap(rasterProblems), ...overlayProblems(options?.overlays)];
  problems.push(...unknownOptions(options, [...OPTIONS, ...more]));
  const { range, palette } = options ?? {};
  if (range && !(range.length === 2 && range.every(Number.isFinite) && range[0] < range[1])) {
    problems.push(`range must be two finite numbers, the lower first, got ${range}`);
  }
  if (palette && !(Array.isArray(palette) && palette.length > 0 && palette.length < 256)) {
    problems.push("palette must be a list of 1 to 255 colours, such as palettes.fire");
  }
  refuse("Cannot draw a map", problems);
}
