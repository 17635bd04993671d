/** Figures as SVG and PNG, without a browser: plotly draws into a simulated page, and resvg paints that. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as ResvgPackage from "@resvg/resvg-wasm";
import { InputError } from "../base/errors.ts";
import { StandInCanvas } from "./pixels/canvas.ts";
import { type SvgElement, textBox } from "./measure.ts";
import { type Figure, plotlyFigure } from "./plotly_figure.ts";
import { animatedPng } from "./pixels/png.ts";

const MAX_SIDE = 8000;
/** Every frame is held until the file is packed. */
const MAX_ANIMATION_MEGAPIXELS = 100;

/** How long each frame of an animation stays. */
export const FRAME_MS = 200;

/** The parts of the simulated window that we use. */
interface Page {
  Element: { prototype: object };
  DOMRect: new (x: number, y: number, width: number, height: number) => unknown;
  document: { createElement(name: string): unknown };
  JSON: typeof JSON;
  Plotly: { toImage(figure: unknown, options: object): Promise<string> };
  eval(source: string): void;
}

let plotly: string | undefined;
let page: Promise<Page> | undefined;
let painter: Promise<{ Resvg: typeof ResvgPackage.Resvg; fontBuffers: Uint8Array[] }> | undefined;

/** A file that an installed package ships. */
const packageFile = (name: string): Uint8Array => readFileSync(createRequire(import.meta.url).resolve(name));

/** The source of plotly's cartesian bundle. */
export function plotlySource(): string {
  return plotly ??= new TextDecoder().decode(
    packageFile("plotly.js-cartesian-dist-min/plotly-cartesian.min.js"),
  );
}

async function openPage(): Promise<Page> {
  const { Window } = await import("happy-dom");
  // The only script that this window ever runs is plotly.
  const settings = { enableJavaScriptEvaluation: true, suppressInsecureJavaScriptEnvironmentWarning: true };
  const opened = new Window({ settings }) as unknown as Page;
  Object.assign(opened.Element.prototype, {
    getBoundingClientRect(this: SvgElement) {
      return new opened.DOMRect(...textBox(this));
    },
  });
  const createElement = opened.document.createElement.bind(opened.document);
  opened.document.createElement = (name) => name === "canvas" ? new StandInCanvas() : createElement(name);
  opened.eval(plotlySource());
  return opened;
}

async function loadPainter(): NonNullable<typeof painter> {
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  await initWasm(packageFile("@resvg/resvg-wasm/index_bg.wasm"));
  const fonts = ["DejaVuSansCondensed", "DejaVuSansCondensed-Bold"];
  return { Resvg, fontBuffers: fonts.map((font) => packageFile(`dejavu-fonts-ttf/ttf/${font}.ttf`)) };
}

function pictureSize({ layout }: Figure): { width: number; height: number } {
  const { width = 760, height = 420 } = layout ?? {};
  if (![width, height].every((side) => side >= 10 && side <= MAX_SIDE)) {
    throw new InputError(
      `Cannot draw a figure of ${width} x ${height} pixels: each side must be from 10 to ${MAX_SIDE}`,
    );
  }
  return { width, height };
}

/** A figure as an SVG document. */
export async function figureSvg(given: Figure): Promise<string> {
  const figure = plotlyFigure(given);
  const { width, height } = pictureSize(figure);
  if (figure.data.some((trace) => trace.type === "image" && trace.source !== undefined)) {
    throw new InputError(
      'Cannot draw an image trace from "source" without a browser: give its "z", or use layout.images',
    );
  }
  const { Plotly, JSON: pageJson } = await (page ??= openPage());
  // Traces that exist only to answer the pointer, and controls, add nothing to a picture.
  const data = figure.data.filter((trace) => trace.opacity !== 0);
  const layout = { ...figure.layout, sliders: [], updatemenus: [] };
  const copy = pageJson.parse(JSON.stringify({ data, layout }));
  return await Plotly.toImage(copy, { format: "svg", imageDataOnly: true, width, height });
}

/**
 * A figure as a PNG file's bytes: at twice its size for print, or in few bytes for a notebook. An animation
 * is an animated PNG of its own size, which a program that cannot play it shows as the figure at rest.
 */
export async function figurePng(figure: Figure, use: "print" | "notebook"): Promise<Uint8Array> {
  const { width, height } = pictureSize(figure);
  if (use === "print" && !figure.frames?.length) {
    // Painting takes over 10 bytes a pixel, so a figure that is large already is not doubled.
    const zoom = 4 * width * height <= MAX_SIDE * MAX_SIDE ? 2 : 1;
    return await paint(figure, zoom, (picture) => picture.asPng());
  }
  if (width * height * (figure.frames?.length ?? 0) > 1e6 * MAX_ANIMATION_MEGAPIXELS) {
    throw new InputError(
      `Cannot draw ${figure.frames!.length} frames of ${width} x ${height} pixels: the limit is ` +
        `${MAX_ANIMATION_MEGAPIXELS} million pixels in all; use fewer or smaller frames, or save it as HTML`,
    );
  }
  const copyOf = ({ width, height, pixels }: Picture): Pixels => ({ width, height, pixels });
  const still = await paint(figure, 1, copyOf);
  const frames: Uint8Array[] = [];
  for (const frame of figure.frames ?? []) {
    const layout = { ...figure.layout, ...frame.layout, width, height };
    frames.push((await paint({ data: figure.data, layout }, 1, copyOf)).pixels);
  }
  return animatedPng(still.width, still.height, still.pixels, frames, FRAME_MS);
}

type Pixels = { width: number; height: number; pixels: Uint8Array };
type Picture = Pixels & { asPng(): Uint8Array };

async function paint<Result>(
  figure: Figure,
  zoom: number,
  take: (picture: Picture) => Result,
): Promise<Result> {
  const svg = await figureSvg(figure);
  const { Resvg, fontBuffers } = await (painter ??= loadPainter());
  const drawing = new Resvg(svg, {
    imageRendering: 1, // cells keep their edges and their colours
    fitTo: { mode: "zoom", value: zoom },
    font: { fontBuffers },
    ...zoom === 1 && { background: "#ffffff" },
  });
  const picture = drawing.render();
  try {
    return take(picture);
  } finally {
    picture.free();
    drawing.free();
  }
}
