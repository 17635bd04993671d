/** What a cell shows for rasters and vectors: a map, under a title that says what it is a map of. */
import { escapeHtml } from "../base/html.ts";
import { counted } from "../base/values.ts";
import type { Bundle } from "../notebook/kernel.ts";
import { createFigure, figureBundle } from "../plot/figure.ts";
import { FROM_BOTTOM_LEFT, mapAxes, ON_PAPER, plotRaster, plotRasters } from "../plot/map.ts";
import { overlayTraces } from "../plot/overlay.ts";
import { plainLabel } from "../plot/text.ts";
import { crsUnit } from "../space/crs.ts";
import { boundsOfShapes } from "../space/gis/bounds.ts";
import type { Vector } from "../space/gis/vector.ts";
import { createGrid, type Grid } from "../space/grid.ts";
import type { Raster } from "../space/raster.ts";
import { cellText, type Summary, summaryBundle } from "./summary.ts";

/** A CRS without a code is a long text, of which a title has room for the start. */
const MAX_CRS = 20;
/** The room around a vector's shapes, as a share of their extent. */
const MARGIN = 0.04;

function crsText(crs: string | null): string {
  if (crs === null) return "no CRS";
  return crs.length > MAX_CRS ? `${crs.slice(0, MAX_CRS).split(" ")[0]} …` : crs;
}

/** A grid's size, cell size and CRS. */
export function gridText({ rows, cols, cellWidth, cellHeight, crs }: Grid): string {
  const side = [...new Set([cellWidth, cellHeight].map(cellText))].join(" × ");
  const unit = crs === null ? undefined : crsUnit(crs);
  const cell = unit ? `${side} ${unit}` : `size ${side}`;
  return `${counted(rows, "row")} × ${counted(cols, "column")}, cells of ${cell}, ${crsText(crs)}`;
}

export function rasterBundle(raster: Raster): Promise<Bundle> {
  return figureBundle(plotRaster(raster, { title: gridText(raster.grid) }));
}

/** Maps side by side, and under them a summary of what else the value holds. */
export async function stackBundle(stack: Record<string, Raster>, rest?: Summary): Promise<Bundle> {
  const grids = new Set(Object.values(stack).map(({ grid }) => gridText(grid)));
  const title = grids.size === 1 ? [...grids][0] : `Maps on ${grids.size} different grids`;
  const maps = await figureBundle(plotRasters(stack, { title, oneLegend: false }));
  const text = `${Object.keys(stack).join(", ")}: ${title}`;
  if (!rest) return { ...maps, "text/plain": text };

  // A front end shows one form of an output, so the picture goes into the page that holds the rest.
  const summary = summaryBundle(rest);
  const picture = `<img alt="${escapeHtml(text)}" width="760" src="data:image/png;base64,${
    maps["image/png"]
  }">`;
  return { "text/html": picture + summary["text/html"], "text/plain": `${text}\n${summary["text/plain"]}` };
}

export async function vectorBundle(vector: Vector): Promise<Bundle> {
  const { features, crs } = vector;
  const fields = [...new Set(features.flatMap(({ properties }) => Object.keys(properties ?? {})))];
  const title = `${counted(features.length, "feature")}, ${crsText(crs)}`;
  const fieldText = fields.length > 0 ? cellText(`Fields: ${fields.join(", ")}`) : "No fields";
  const text = { "text/plain": `${title}\n${fieldText}` };
  const { west, south, east, north } = boundsOfShapes(features.map(({ geometry }) => geometry));
  if (!(west <= east)) return text;

  const margin = MARGIN * Math.max(east - west, north - south) || 1;
  const frame = createGrid({
    rows: 1,
    cols: 1,
    west: west - margin,
    north: north + margin,
    cellWidth: east - west + 2 * margin,
    cellHeight: north - south + 2 * margin,
  });
  const layout = {
    title: plainLabel(title),
    annotations: [{ text: plainLabel(fieldText), ...ON_PAPER, x: 0, y: 1.02, ...FROM_BOTTOM_LEFT }],
    height: 500,
    ...mapAxes(frame),
  };
  const data = overlayTraces(frame, [{ features, crs: null }]);
  return { ...await figureBundle(createFigure({ data, layout })), ...text };
}
