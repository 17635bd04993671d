import { Buffer } from "node:buffer";
import { checkOptions } from "../base/options.ts";
import { type Bundle, DISPLAY } from "../notebook/kernel.ts";
import { figurePng } from "./image.ts";
import { passCells } from "./map_cells.ts";
import { palettes } from "./palettes.ts";
import { type Figure, type Layout, plotlyFigure, type Trace } from "./plotly_figure.ts";
import { labelText } from "./text.ts";

export type { Figure, Layout, Trace };

const AXIS = {
  gridcolor: "#e9ecef",
  linecolor: "#aab2ba",
  tickcolor: "#aab2ba",
  showline: true,
  ticks: "outside",
  ticklen: 4,
  zeroline: false,
  automargin: true,
  exponentformat: "none",
  title: { standoff: 10, font: { size: 12 } },
};

const HOUSE_STYLE = {
  font: { family: "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif", size: 12, color: "#25303a" },
  title: {
    x: 0,
    xanchor: "left",
    y: 1,
    yanchor: "top",
    pad: { t: 14, l: 8 },
    font: { size: 15, weight: 600 },
  },
  colorway: palettes.categories,
  colorscale: { sequential: colourScale(palettes.viridis), diverging: colourScale(palettes.diverging) },
  paper_bgcolor: "#ffffff",
  plot_bgcolor: "#ffffff",
  margin: { l: 76, r: 24, t: 72, b: 56 },
  legend: { orientation: "h", x: 0, xanchor: "left", y: 1.01, yanchor: "bottom" },
  hovermode: "closest",
  hoverlabel: { namelength: -1 },
  xaxis: AXIS, // It often holds years, so four digits stay together.
  yaxis: { ...AXIS, separatethousands: true },
};

/** Evenly spaced colours as plotly's `colorscale`. */
export function colourScale(colours: readonly string[]): [number, string][] {
  const stops = colours.length > 1 ? colours : [colours[0], colours[0]];
  return stops.map((colour, i) => [i / (stops.length - 1), colour]);
}

/**
 * Makes a figure in Fireweed's style from plotly.js traces and a layout, which are copied. A notebook cell
 * that ends in a figure shows it. Labels are in plotly's markup: see `plainLabel`.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * const figure = createFigure({
 *   data: [{ type: "bar", x: ["young", "old"], y: new Float32Array([30, 70]) }],
 *   layout: { title: "Age classes", yaxis: { title: "Share of forest (%)" } },
 * });
 * deepEqual(figure.data[0].y, [30, 70]);
 * ```
 */
export function createFigure(
  content: { data: readonly Trace[]; layout?: Layout; frames?: Figure["frames"] },
): Figure {
  const { data, layout, frames } = plotlyFigure(content);
  checkOptions("draw a figure", content, ["data", "layout", "frames"]);
  const figure = {
    data,
    layout: { height: 420, template: structuredClone({ layout: HOUSE_STYLE }), ...layout },
    ...frames && { frames },
  };
  passCells(content.layout, layout);
  return Object.defineProperty(figure, DISPLAY, { value: () => figureBundle(figure) });
}

/** A figure's title as plain words. */
export function figureTitle(figure: Figure): string {
  const title = figure.layout?.title as string | { text?: string } | undefined;
  return labelText(String((typeof title === "string" ? title : title?.text) ?? "Figure"));
}

/** A notebook's front end picks the richest of these that it can show. */
export async function figureBundle(figure: Figure): Promise<Bundle> {
  return {
    "application/vnd.plotly.v1+json": plotlyFigure(figure),
    "image/png": Buffer.from(await figurePng(figure, "notebook")).toString("base64"),
    "text/plain": figureTitle(figure),
  };
}
