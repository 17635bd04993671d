import { InputError } from "../base/errors.ts";
import { unknownOptions } from "../base/options.ts";
import type { Vector } from "../space/gis/vector.ts";
import type { Grid } from "../space/grid.ts";
import { isRaster, type Raster, rasterProblems } from "../space/raster.ts";
import { type Colouring, colouringOf, legendEntry, picture } from "./colouring.ts";
import { createFigure, type Figure, type Layout, type Trace } from "./figure.ts";
import { type Overlay, overlayProblems, overlayTraces } from "./overlay.ts";
import { plainLabel } from "./text.ts";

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
}

/** How `plotRasters` draws. */
export interface PlotRastersOptions extends PlotRasterOptions {
  /** Whether all maps share their colours, so that they can be compared. True by default. */
  oneLegend?: boolean;
  /** Maps in a row. By default up to three with one legend, and two otherwise. */
  columns?: number;
}

const OPTIONS = ["title", "legend", "categorical", "palette", "range", "format", "overlays"];

/** The most cells along a side of the picture, and of the lattice that answers the pointer. */
const PICTURE_SIDE = 600;
const POINTER_SIDE = 120;

const MAX_MAPS = 36;

/**
 * Draws a raster as a map in true proportions, with a legend, and with missing cells left clear. The axes
 * are in the grid's coordinates. Past 600 cells a side, every second (or third, …) cell is shown.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const ages = createRaster(createGrid({ rows: 20, cols: 30, cellSize: 250 }), (row, col) => row + col);
 * const map = plotRaster(ages, { title: "Stand age", legend: "years" });
 * deepEqual(map.layout.title, { text: "Stand age" });
 * ```
 */
export function plotRaster(raster: Raster, options: PlotRasterOptions = {}): Figure {
  checkMaps([raster], options);
  const colouring = colouringOf([raster], options);
  return createFigure({
    data: [...colouring.pointers(raster, POINTER_SIDE), ...mapTraces(raster.grid, colouring, options)],
    layout: {
      ...mapLayout(raster.grid, colouring, options),
      images: [mapImage(raster, colouring, PICTURE_SIDE)],
    },
  });
}

/**
 * Draws rasters side by side, each under its name and in true proportions.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const grid = createGrid({ rows: 20, cols: 30, cellSize: 250 });
 * const ages = { before: createRaster(grid, 80), after: createRaster(grid, (row) => row < 5 ? 0 : 81) };
 * equal((plotRasters(ages, { legend: "years" }).layout.images as unknown[]).length, 2);
 * ```
 */
export function plotRasters(
  stack: Readonly<Record<string, Raster>>,
  options: PlotRastersOptions = {},
): Figure {
  const [names, rasters] = [Object.keys(stack ?? {}), Object.values(stack ?? {})];
  if (isRaster(stack) || rasters.length === 0 || rasters.length > MAX_MAPS) {
    const found = isRaster(stack) ? "one without a name" : rasters.length;
    throw new InputError(
      `Cannot draw maps: expected 1 to ${MAX_MAPS} rasters by name, as in { before, after }, got ${found}`,
    );
  }
  checkMaps(rasters, options, ["oneLegend", "columns"]);
  const { title, oneLegend = true } = options;
  const { columns = Math.min(rasters.length, oneLegend && rasters.length !== 4 ? 3 : 2) } = options;
  if (!(Number.isInteger(columns) && columns >= 1 && columns <= 6)) {
    throw new InputError(`Cannot draw maps: columns must be a whole number from 1 to 6, got ${columns}`);
  }
  // In pixels, for a figure of the default width.
  const margin = { l: 12, r: oneLegend ? 150 : 0, t: title === undefined ? 8 : 44, b: 8 };
  const [width, heading, gap] = [760 - margin.l - margin.r, 28, oneLegend ? 12 : 120];
  const mapWidth = Math.max(width / columns - gap, 20);
  const tallest = Math.max(...rasters.map(({ grid }) => proportion(grid)));
  const mapHeight = Math.round(Math.min(Math.max(mapWidth * tallest, 140), 440));
  const height = Math.ceil(rasters.length / columns) * (mapHeight + heading);
  const shared = oneLegend ? colouringOf(rasters, options) : undefined;
  const [data, images, annotations]: [Trace[], object[], object[]] = [[], [], []];
  const layout: Layout = {
    ...title !== undefined && { title: plainLabel(title) },
    height: height + margin.t + margin.b,
    showlegend: true,
    margin,
    images,
    annotations,
  };
  rasters.forEach((raster, i) => {
    const n = i === 0 ? "" : i + 1;
    const [left, top] = [
      i % columns / columns,
      1 - (Math.floor(i / columns) * (mapHeight + heading) + heading) / height,
    ];
    const [right, bottom] = [left + mapWidth / width, Math.max(top - mapHeight / height, 0)];
    const { xaxis, yaxis } = mapAxes(raster.grid);
    const bare = { showticklabels: false, ticks: "", automargin: false };
    layout[`xaxis${n}`] = {
      ...xaxis,
      ...bare,
      domain: [left, right],
      anchor: `y${n}`,
      constraintoward: "left",
    };
    layout[`yaxis${n}`] = {
      ...yaxis,
      ...bare,
      domain: [bottom, top],
      anchor: `x${n}`,
      scaleanchor: `x${n}`,
      constraintoward: "top",
    };
    const legend = oneLegend ? "legend" : `legend${n}`;
    const place = oneLegend ? { x: 1, y: 1 - heading / height } : { x: right, y: top };
    const colouring = shared ?? colouringOf([raster], options);
    layout[legend] = {
      ...legendLayout(colouring, options),
      ...place,
      xanchor: "left",
      ...!oneLegend && { font: { size: 10 } },
    };
    const traces = [
      ...colouring.pointers(raster, Math.ceil(POINTER_SIDE / Math.max(columns, Math.sqrt(rasters.length)))),
      ...!oneLegend || i === 0 ? colouring.legend({ ...place, len: mapHeight / height, ypad: 0 }) : [],
      ...overlayTraces(raster.grid, options.overlays).map((trace) =>
        i === 0 && colouring.categorical ? trace : { ...trace, showlegend: false }
      ),
      anchorTrace(),
    ];
    data.push(...traces.map((trace) => ({ ...trace, xaxis: `x${n}`, yaxis: `y${n}`, legend })));
    images.push({
      ...mapImage(raster, colouring, Math.ceil(PICTURE_SIDE / columns)),
      xref: `x${n}`,
      yref: `y${n}`,
    });
    annotations.push({
      ...{ text: plainLabel(names[i]), showarrow: false, xref: "paper", yref: "paper" },
      ...{ x: left, y: top, xanchor: "left", yanchor: "bottom" },
    });
  });
  return createFigure({ data, layout });
}

/** Without any trace plotly would not draw the axes that place a picture. */
function anchorTrace(): Trace {
  return { ...legendEntry({}), showlegend: false };
}

/** A single map's legend and overlays. */
export function mapTraces(grid: Grid, colouring: Colouring, { overlays }: PlotRasterOptions): Trace[] {
  const drawn = overlayTraces(grid, overlays);
  // Named overlays are listed above a colour bar.
  const listed = drawn.filter((trace) => trace.showlegend).length;
  const traces = [...colouring.legend(listed > 0 ? { y: 0, yanchor: "bottom", len: 0.65 } : {}), ...drawn];
  return traces.length > 0 ? traces : [anchorTrace()];
}

/** A single map's title, size, axes and legend. */
export function mapLayout(
  grid: Grid,
  colouring: Colouring,
  options: PlotRasterOptions,
): Layout & { height: number } {
  const { title, overlays = [] } = options;
  return {
    ...title !== undefined && { title: plainLabel(title) },
    height: 100 + Math.round(Math.min(Math.max(520 * proportion(grid), 240), 540)),
    margin: { l: 76, r: 160, t: title === undefined ? 20 : 48, b: 40 },
    ...mapAxes(grid),
    // Otherwise a trace that the user adds would be listed on top of the colour bar.
    showlegend: colouring.categorical || overlays.some((overlay) => "name" in overlay),
    legend: legendLayout(colouring, options),
  };
}

/** A raster's picture, in its place on the axes. */
export function mapImage(raster: Raster, colouring: Colouring, side: number): object {
  const { rows, cols, west, north, cellWidth, cellHeight } = raster.grid;
  return {
    source: picture(raster, colouring, side),
    ...{ xref: "x", yref: "y", x: west, y: north, sizex: cols * cellWidth, sizey: rows * cellHeight },
    ...{ sizing: "stretch", layer: "below" },
  };
}

function proportion({ rows, cols, cellWidth, cellHeight }: Grid): number {
  return rows * cellHeight / (cols * cellWidth);
}

function mapAxes({ rows, cols, west, north, cellWidth, cellHeight }: Grid): { xaxis: object; yaxis: object } {
  const axis = {
    ...{ showgrid: false, mirror: true, constrain: "domain", nticks: 6 },
    ...{ tickformat: ",~f", hoverformat: ",.7~r", tickfont: { size: 10, color: "#66717c" } },
  };
  return {
    xaxis: { ...axis, range: [west, west + cols * cellWidth] },
    yaxis: { ...axis, range: [north - rows * cellHeight, north], scaleanchor: "x" },
  };
}

function legendLayout({ categorical }: Colouring, { legend = "" }: PlotRasterOptions): object {
  return {
    ...{ orientation: "v", x: 1.02, y: 1, yanchor: "top", itemclick: false, itemdoubleclick: false },
    bgcolor: "rgba(0,0,0,0)",
    title: { text: categorical ? plainLabel(legend) : "", font: { size: 12 } },
  };
}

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
  if (problems.length > 0) throw new InputError("Cannot draw a map", { problems });
}
