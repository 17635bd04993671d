// A figure as plotly must be given it. Users change figures after making them, so every way out passes here.
import { Buffer } from "node:buffer";
import { InputError } from "../base/errors.ts";

/** One series, with [plotly's attributes](https://plotly.com/javascript/reference/). */
export interface Trace {
  /** How it is drawn; `scatter` (points or lines) by default. */
  type?: string;
  /** Its name in the legend. */
  name?: string;
  /** Any other of plotly's attributes. */
  [attribute: string]: unknown;
}

/** Titles, axes and size, with [plotly's attributes](https://plotly.com/javascript/reference/layout/). */
export interface Layout {
  /** In pixels. By default a figure fills its page or cell, and a picture of it is 760 wide. */
  width?: number;
  /** In pixels; 420 by default. */
  height?: number;
  /** Any other of plotly's attributes. */
  [attribute: string]: unknown;
}

/** A figure as plain plotly.js data. */
export interface Figure {
  /** Its series. */
  data: Trace[];
  /** Its titles, axes and size. */
  layout: Layout;
  /** For an animation, what each of its frames changes in the layout. */
  frames?: { name: string; layout: Layout }[];
}

/** What plotly's cartesian bundle draws. It would draw any other type as a scatter, in silence. */
const TRACE_TYPES = [
  "scatter",
  "bar",
  "box",
  "violin",
  "histogram",
  "histogram2d",
  "histogram2dcontour",
  "heatmap",
  "contour",
  "image",
  "pie",
  "scatterternary",
];

/** A checked copy in plain JSON. */
export function plotlyFigure(content: { data: readonly Trace[] } & Partial<Omit<Figure, "data">>): Figure {
  const { data, layout, frames } = content ?? {};
  if (!Array.isArray(data) || data.some((trace) => !trace || typeof trace !== "object")) {
    throw new InputError("Cannot draw a figure: expected { data, layout }, where data is a list of traces");
  }
  for (const { type = "scatter" } of data) {
    if (TRACE_TYPES.includes(type)) continue;
    throw new InputError(`Cannot draw a trace of type "${type}": expected one of ${TRACE_TYPES.join(", ")}`);
  }
  const figure = JSON.parse(JSON.stringify({ data, layout: layout ?? {}, frames }, typedAsList));
  // Plotly drops a title that is given as a string, without a word.
  for (const part of [figure.layout, ...Object.values(figure.layout)]) {
    if (typeof part?.title === "string") part.title = { text: part.title };
  }
  return figure;
}

/** Numbers in plotly's binary form. A notebook file would give each number of a list a line of its own. */
export function packed(numbers: number[], dtype: "f4" | "f8"): { dtype: string; bdata: string } {
  const array = dtype === "f4" ? Float32Array.from(numbers) : Float64Array.from(numbers);
  return { dtype, bdata: Buffer.from(array.buffer).toString("base64") };
}

/** JSON would make a typed array an object with numbered keys. */
function typedAsList(_key: string, item: unknown): unknown {
  return ArrayBuffer.isView(item) ? Array.from(item as Float64Array, Number) : item;
}
