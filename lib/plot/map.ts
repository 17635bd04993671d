import { InputError } from "../base/errors.ts";
import type { Grid } from "../space/grid.ts";
import { isRaster, type Raster } from "../space/raster.ts";
import { type Colouring, colouringOf, legendEntry, picture } from "./colouring.ts";
import { createFigure, type Figure, type Layout, type Trace } from "./figure.ts";
import { withCells } from "./map_cells.ts";
import { checkMaps, type PlotRasterOptions } from "./map_options.ts";
import { overlayTraces } from "./overlay.ts";
import { scaleBar } from "./scale_bar.ts";
import { plainLabel } from "./text.ts";

/** How `plotRasters` draws. */
export interface PlotRastersOptions extends PlotRasterOptions {
  /** Whether all maps share their colours, so that they can be compared. True by default. */
  oneLegend?: boolean;
  /** Maps in a row. By default up to three with one legend, and two otherwise. */
  columns?: number;
}

/** The most cells along a side of the picture, and of the lattice that answers the pointer. */
const PICTURE_SIDE = 600;
const POINTER_SIDE = 120;

const MAX_MAPS = 36;
/** The height of a scale bar with its label, in pixels. */
const SCALE_BAR_ROOM = 28;

export const ON_PAPER = { showarrow: false, xref: "paper", yref: "paper" };
export const FROM_BOTTOM_LEFT = { xanchor: "left", yanchor: "bottom" };
const FRAMED = { showgrid: false, mirror: true, constrain: "domain", nticks: 6 };
const COORDINATES = { tickformat: ",~f", hoverformat: ",.7~r", tickfont: { size: 10, color: "#66717c" } };
/** Without any trace plotly would not draw the axes that place a picture. */
const ANCHOR_TRACE: Trace = { ...legendEntry({}), showlegend: false };
const BESIDE_MAP = { orientation: "v", x: 1.02, y: 1, yanchor: "top" };

/**
 * Draws a raster as a map in true proportions, with a legend, and with missing cells left clear. The axes
 * are in the grid's coordinates. Past 600 cells a side, every second (or third, …) cell is shown; saved as a
 * page, it shows every cell once it is zoomed.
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
  const figure = createFigure({
    data: [...colouring.pointers(raster, POINTER_SIDE), ...mapTraces(raster.grid, colouring, options)],
    layout: {
      ...mapLayout(raster.grid, colouring, options),
      images: [mapImage(raster, colouring, PICTURE_SIDE)],
    },
  });
  return withCells(figure, [{ raster, colouring }]);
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
  const rowHeight = heading + mapHeight + (options.scaleBar ? SCALE_BAR_ROOM : 0);
  const height = Math.ceil(rasters.length / columns) * rowHeight;
  const shared = oneLegend ? colouringOf(rasters, options) : undefined;
  const [data, images, annotations]: [Trace[], object[], object[]] = [[], [], []];
  const layout: Layout = {
    ...title !== undefined && { title: plainLabel(title) },
    height: height + margin.t + margin.b,
    showlegend: true,
    margin,
    images,
    annotations,
    ...options.scaleBar && { shapes: rasters.map(({ grid }, i) => scaleBar(grid, 6, i === 0 ? "" : i + 1)) },
  };
  const maps = rasters.map((raster) => ({ raster, colouring: shared ?? colouringOf([raster], options) }));
  maps.forEach(({ raster, colouring }, i) => {
    const n = i === 0 ? "" : i + 1;
    const [x, y] = [`x${n}`, `y${n}`];
    const left = i % columns / columns;
    const top = 1 - (Math.floor(i / columns) * rowHeight + heading) / height;
    const [right, bottom] = [left + mapWidth / width, Math.max(top - mapHeight / height, 0)];
    const { xaxis, yaxis } = mapAxes(raster.grid);
    const bare = { showticklabels: false, ticks: "", automargin: false };
    const across = { domain: [left, right], anchor: y, constraintoward: "left" };
    const down = { domain: [bottom, top], anchor: x, scaleanchor: x, constraintoward: "top" };
    layout[`xaxis${n}`] = { ...xaxis, ...bare, ...across };
    layout[`yaxis${n}`] = { ...yaxis, ...bare, ...down };
    const legend = oneLegend ? "legend" : `legend${n}`;
    const place = oneLegend ? { x: 1, y: 1 - heading / height } : { x: right, y: top };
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
      ANCHOR_TRACE,
    ];
    data.push(...traces.map((trace) => ({ ...trace, xaxis: x, yaxis: y, legend })));
    images.push({ ...mapImage(raster, colouring, Math.ceil(PICTURE_SIDE / columns)), xref: x, yref: y });
    annotations.push({ text: plainLabel(names[i]), ...ON_PAPER, x: left, y: top, ...FROM_BOTTOM_LEFT });
  });
  return withCells(createFigure({ data, layout }), maps);
}

/** A single map's legend and overlays. */
export function mapTraces(grid: Grid, colouring: Colouring, { overlays }: PlotRasterOptions): Trace[] {
  const drawn = overlayTraces(grid, overlays);
  // Named overlays are listed above a colour bar.
  const listed = drawn.filter((trace) => trace.showlegend).length;
  const traces = [...colouring.legend(listed > 0 ? { y: 0, yanchor: "bottom", len: 0.65 } : {}), ...drawn];
  return traces.length > 0 ? traces : [ANCHOR_TRACE];
}

/** A single map's title, size, axes and legend. */
export function mapLayout(
  grid: Grid,
  colouring: Colouring,
  options: PlotRasterOptions,
): Layout & { height: number } {
  const { title, overlays = [] } = options, room = options.scaleBar ? SCALE_BAR_ROOM : 0;
  return {
    ...title !== undefined && { title: plainLabel(title) },
    height: 100 + room + Math.round(Math.min(Math.max(520 * proportion(grid), 240), 540)),
    margin: { l: 76, r: 160, t: title === undefined ? 20 : 48, b: 40 + room },
    ...options.scaleBar && { shapes: [scaleBar(grid, 30)] },
    ...mapAxes(grid),
    // Otherwise a trace that the user adds would be listed on top of the colour bar.
    showlegend: colouring.categorical || overlays.some((overlay) => "name" in overlay),
    legend: legendLayout(colouring, options),
  };
}

/** A raster's picture, in its place on the axes. */
export function mapImage(raster: Raster, colouring: Colouring, side: number): object {
  const { rows, cols, west, north, cellWidth, cellHeight } = raster.grid;
  const corner = { xref: "x", yref: "y", x: west, y: north };
  const size = { sizex: cols * cellWidth, sizey: rows * cellHeight, sizing: "stretch" };
  return { source: picture(raster, colouring, side), ...corner, ...size, layer: "below" };
}

function proportion({ rows, cols, cellWidth, cellHeight }: Grid): number {
  return rows * cellHeight / (cols * cellWidth);
}

/** Axes that frame a grid in true proportions. */
export function mapAxes(
  { rows, cols, west, north, cellWidth, cellHeight }: Grid,
): { xaxis: object; yaxis: object } {
  const axis = { ...FRAMED, ...COORDINATES };
  return {
    xaxis: { ...axis, range: [west, west + cols * cellWidth] },
    yaxis: { ...axis, range: [north - rows * cellHeight, north], scaleanchor: "x" },
  };
}

function legendLayout({ categorical }: Colouring, { legend = "" }: PlotRasterOptions): object {
  return {
    ...BESIDE_MAP,
    itemclick: false,
    itemdoubleclick: false,
    bgcolor: "rgba(0,0,0,0)",
    title: { text: categorical ? plainLabel(legend) : "", font: { size: 12 } },
  };
}
