// A figure as plotly must be given it. Users change figures after making them, so every way out passes here.
import { InputError } from "../base/errors.ts";
import type { Figure, Layout, Trace } from "./figure.ts";
import { plainJson } from "./text.ts";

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

type Content = { data: readonly Trace[]; layout?: Layout; frames?: Figure["frames"] };

/** A checked copy in plain JSON. */
export function plotlyFigure(content: Content): Figure {
  checkFigure(content);
  const figure = JSON.parse(
    plainJson({ data: content.data, layout: content.layout ?? {}, frames: content.frames }),
  );
  // Plotly drops a title that is given as a string, without a word.
  for (const part of [figure.layout, ...Object.values(figure.layout)]) {
    if (typeof part?.title === "string") part.title = { text: part.title };
  }
  return figure;
}

function checkFigure(figure: Content): void {
  if (!Array.isArray(figure?.data) || figure.data.some((trace) => !trace || typeof trace !== "object")) {
    throw new InputError("Cannot draw a figure: expected { data, layout }, where data is a list of traces");
  }
  for (const { type = "scatter" } of figure.data) {
    if (TRACE_TYPES.includes(type)) continue;
    throw new InputError(`Cannot draw a trace of type "${type}": expected one of ${TRACE_TYPES.join(", ")}`);
  }
}
