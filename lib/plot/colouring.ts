/** How a raster's values become a picture, a legend and answers to the pointer. */
import { InputError } from "../base/errors.ts";
import { cellCentre, type Grid } from "../space/grid.ts";
import { hasValue, type Raster } from "../space/raster.ts";
import { colourScale } from "./figure.ts";
import type { PlotRasterOptions as ColourOptions } from "./map_options.ts";
import { blend, palettes, parseColour } from "./palettes.ts";
import { packed, type Trace } from "./plotly_figure.ts";
import { pngUrl } from "./pixels/png.ts";
import { plainLabel } from "./text.ts";

const SHADES = 64;
const MAX_CLASSES = 10_000;
const MAX_LEGEND_ENTRIES = 24;

/** The `meta` of the traces that only answer the pointer. */
export const POINTER = "pointer";
const UNSEEN = { meta: POINTER, opacity: 0 };
const UNSEEN_CELLS = { type: "heatmap", ...UNSEEN, showscale: false, hoverongaps: false };
const UNSEEN_POINTS = { type: "scatter", mode: "none", ...UNSEEN, showlegend: false };
const COLOUR_BAR = { thickness: 14, len: 0.7, y: 1, yanchor: "top", outlinewidth: 0, exponentformat: "none" };

/** The colours of one or more rasters. */
export interface Colouring {
  categorical: boolean;
  colours: number[][];
  indexOf(value: number): number;
  /** What the pointer says of a value, as a plotly template in which it is `z`. */
  label(value: number): string;
  /** Unseen traces that give the value under the pointer, on a lattice of at most `side` cells a side. */
  pointers(raster: Raster, side: number): Trace[];
  /** The traces that explain the colours. `place` moves a colour bar. */
  legend(place?: object): Trace[];
}

/** One colouring for all these rasters. */
export function colouringOf(rasters: readonly Raster[], options: ColourOptions): Colouring {
  const { categorical = rasters.every((raster) => raster.labels !== undefined) } = options;
  return categorical ? byClass(rasters, options) : byAmount(rasters, options);
}

/** Cuts the grid into equal blocks, at most `side` along either edge, and takes the middle cell of each. */
function lattice(grid: Grid, side: number): { rows: number; cols: number; cells: Int32Array } {
  const step = Math.ceil(Math.max(grid.rows, grid.cols) / side);
  const [rows, cols] = [Math.ceil(grid.rows / step), Math.ceil(grid.cols / step)];
  const cells = new Int32Array(rows * cols);
  for (let row = 0; row < rows; row++) {
    const first = Math.floor((row + 0.5) * grid.rows / rows) * grid.cols;
    for (let col = 0; col < cols; col++) {
      cells[row * cols + col] = first + Math.floor((col + 0.5) * grid.cols / cols);
    }
  }
  return { rows, cols, cells };
}

/** The rest of a pointer's answer. One from a lattice that skips cells must not pass for that of the cell under it. */
function whereRead({ rows, cols }: Grid, side: number): string {
  const isThinned = Math.max(rows, cols) > side;
  return `<br>at %{x}, %{y}${isThinned ? "<br>(the nearest sampled cell)" : ""}<extra></extra>`;
}

/** The map as a PNG, which is many times smaller than its values. Small maps are enlarged to stay sharp. */
export function picture(raster: Raster, colouring: Colouring, side: number): string {
  const { rows, cols, cells } = lattice(raster.grid, side);
  const zoom = Math.floor(side / Math.max(rows, cols));
  const width = cols * zoom;
  const pixels = new Uint8Array(width * rows * zoom);
  cells.forEach((cell, i) => {
    if (!hasValue(raster, cell)) return;
    const colour = 1 + colouring.indexOf(raster.values[cell]);
    const corner = (Math.floor(i / cols) * width + i % cols) * zoom;
    for (let line = 0; line < zoom; line++) {
      for (let x = 0; x < zoom; x++) pixels[corner + line * width + x] = colour;
    }
  });
  return pngUrl(width, rows * zoom, pixels, colouring.colours);
}

function byAmount(rasters: readonly Raster[], options: ColourOptions): Colouring {
  const { palette = palettes.viridis, legend = "", format } = options;
  const [least, most] = extremes(rasters);
  const [low, high] = options.range ?? (least < most ? [least, most] : [least - 0.5, least + 0.5]);
  const stops = palette.map(parseColour);
  const label = `%{z:${format ?? ",.6~g"}} ${plainLabel(legend)}`;
  const pointers = (raster: Raster, side: number): Trace[] => {
    const { grid, values } = raster;
    const { rows, cols, cells } = lattice(grid, side);
    const z = Array.from(cells, (cell) => hasValue(raster, cell) ? values[cell] : NaN);
    return [{
      ...UNSEEN_CELLS,
      x: packed(Array.from({ length: cols }, (_, col) => cellCentre(grid, cells[col]).x), "f8"),
      y: packed(Array.from({ length: rows }, (_, row) => cellCentre(grid, cells[row * cols]).y), "f8"),
      z: { ...packed(z, "f4"), shape: `${rows},${cols}` },
      hovertemplate: label + whereRead(grid, side),
    }];
  };
  const colorbar = {
    ...COLOUR_BAR,
    // The empty line keeps the heading clear of the top label.
    title: { text: legend && `${plainLabel(legend)}<br>&nbsp;`, font: { size: 12 } },
    tickformat: format,
    ...(least < low || most > high) && endTicks(low, high),
    ...least < low && { tickprefix: "≤ ", showtickprefix: "first" },
    ...most > high && { ticksuffix: "+", showticksuffix: "last" },
  };
  const scale = { color: [low], cmin: low, cmax: high, colorscale: colourScale(palette) };
  const marker = (place?: object): object => ({ ...scale, colorbar: { ...colorbar, ...place } });
  return {
    categorical: false,
    colours: Array.from({ length: SHADES }, (_, shade) => blend(stops, shade / (SHADES - 1))),
    indexOf: (value) => Math.round((SHADES - 1) * Math.min(Math.max((value - low) / (high - low), 0), 1)),
    label: () => label,
    pointers,
    legend: (place) => [{ ...legendEntry(marker(place)), showlegend: false }],
  };
}

/** Even ticks that include both ends of a scale, where it must say that values go beyond. */
function endTicks(low: number, high: number): object {
  const digits = (step: number): number => step.toExponential(9).replace(/\.?0*e.*/, "").length;
  // A scale around zero needs a tick there.
  const steps = (low === -high ? [4, 6, 2] : [4, 5, 3, 6, 2]).map((parts) => (high - low) / parts);
  return { tickmode: "linear", tick0: low, dtick: steps.sort((a, b) => digits(a) - digits(b))[0] };
}

function byClass(rasters: readonly Raster[], { palette = palettes.categories }: ColourOptions): Colouring {
  const present = new Set<number>();
  for (const raster of rasters) addClasses(raster, present);
  const labels = sharedLabels(rasters);
  // Labelled classes that are absent keep their colour, so that two maps of one legend agree.
  const classes = [...new Set([...present, ...Object.keys(labels).map(Number)])]
    .sort((a, b) => a - b);
  const colourOf = new Map(classes.map((value, i) => [value, i % palette.length]));
  const nameOf = (value: number): string => plainLabel(labels[value] ?? String(value));
  const pointers = (raster: Raster, side: number): Trace[] => {
    const points = new Map<number, { x: number; y: number }[]>();
    for (const cell of lattice(raster.grid, side).cells) {
      const value = hasValue(raster, cell) ? raster.values[cell] : NaN;
      if (!points.has(value)) points.set(value, []);
      points.get(value)!.push(cellCentre(raster.grid, cell));
    }
    return [...points].map(([value, centres]) => ({
      ...UNSEEN_POINTS,
      x: packed(centres.map(({ x }) => x), "f4"),
      y: packed(centres.map(({ y }) => y), "f4"),
      // Missing cells have silent points, or their neighbours would answer for them.
      ...Number.isNaN(value)
        ? { hoverinfo: "none" }
        : { hovertemplate: nameOf(value) + whereRead(raster.grid, side) },
    }));
  };
  const listed = classes.filter((value) => present.has(value));
  const entries: Trace[] = listed.slice(0, MAX_LEGEND_ENTRIES).map((value) => ({
    ...legendEntry({ symbol: "square", size: 13, color: palette[colourOf.get(value)!] }),
    name: nameOf(value),
  }));
  const unlisted = listed.length - entries.length;
  if (unlisted > 0) entries.push({ ...legendEntry({ opacity: 0 }), name: `and ${unlisted} more` });
  return {
    categorical: true,
    colours: palette.map(parseColour),
    indexOf: (value) => colourOf.get(value)!,
    label: nameOf,
    pointers,
    legend: () => entries,
  };
}

function sharedLabels(rasters: readonly Raster[]): Record<string, string> {
  const labels: Record<string, string> = {};
  for (const [value, label] of rasters.flatMap((raster) => Object.entries(raster.labels ?? {}))) {
    if ((labels[value] ??= label) === label) continue;
    throw new InputError(
      `Cannot draw maps with one legend: ${value} means "${labels[value]}" in one and "${label}" in another`,
    );
  }
  return labels;
}

/** A trace that draws nothing but its place in the legend. */
export function legendEntry(marker: object): Trace {
  return { type: "scatter", mode: "markers", x: [null], y: [null], hoverinfo: "skip", marker };
}

/** The least and greatest finite values, or zeros if there are none. */
export function extremes(rasters: readonly Raster[]): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const { values, noData } of rasters) {
    for (let cell = 0; cell < values.length; cell++) {
      const value = values[cell];
      if (value === noData || !Number.isFinite(value)) continue;
      if (value < least) least = value;
      if (value > most) most = value;
    }
  }
  return least <= most ? [least, most] : [0, 0];
}

function addClasses({ values, noData }: Raster, classes: Set<number>): void {
  let last = NaN;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value === last || value === noData || Number.isNaN(value)) continue;
    if (classes.add(last = value).size > MAX_CLASSES) {
      throw new InputError(
        `Cannot draw a map of more than ${MAX_CLASSES} classes; pass { categorical: false } to draw amounts`,
      );
    }
  }
}
