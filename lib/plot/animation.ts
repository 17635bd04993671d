import { InputError, refuse } from "../base/errors.ts";
import { gridMismatch } from "../space/grid.ts";
import { isRaster, type Raster } from "../space/raster.ts";
import { type Colouring, colouringOf, extremes } from "./colouring.ts";
import { createFigure, type Figure } from "./figure.ts";
import { FRAME_MS } from "./image.ts";
import { FROM_BOTTOM_LEFT, mapImage, mapLayout, mapTraces } from "./map.ts";
import { checkMaps, type PlotRasterOptions } from "./map_options.ts";
import { plainLabel } from "./text.ts";

/** How `animateMap` draws. */
export interface AnimateMapOptions extends PlotRasterOptions {
  /** The most frames, from 2 to 100; more are thinned evenly, keeping the first and last. 12 by default. */
  maxFrames?: number;
}

/** Half a map's detail, since every frame holds a picture. */
const PICTURE_SIDE = 300;

type Frame = { name: string; raster: Raster; colouring: Colouring };

/**
 * A map that moves, with one legend for all frames. Give a run as rasters by name, such as `"year 10"`; or a
 * fire as one raster of the time at which each cell burned, whose cells then appear in that order.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const hours = createRaster(createGrid({ rows: 3, cols: 3 }), (row, col) => Math.max(row, col));
 * deepEqual(animateMap(hours, { legend: "hour" }).frames?.map(({ name }) => name), ["0", "1", "2"]);
 * ```
 */
export function animateMap(
  source: Raster | Readonly<Record<string, Raster>>,
  options: AnimateMapOptions = {},
): Figure {
  const rasters = isRaster(source) ? [source] : Object.values(source ?? {});
  checkMaps(rasters, options, ["maxFrames"]);
  const { maxFrames = 12 } = options;
  if (!(Number.isInteger(maxFrames) && maxFrames >= 2 && maxFrames <= 100)) {
    throw new InputError(
      `Cannot animate a map: maxFrames must be a whole number from 2 to 100, got ${maxFrames}`,
    );
  }
  const colouring = colouringOf(rasters, options);
  const shown = isRaster(source)
    ? byArrival(source, colouring, maxFrames)
    : byName(source, colouring, maxFrames);
  const label = { xref: "x domain", yref: "y domain", x: 0, y: 1, ...FROM_BOTTOM_LEFT };
  const frames = shown.map(({ name, raster, colouring }) => ({
    name,
    layout: {
      images: [mapImage(raster, colouring, PICTURE_SIDE)],
      annotations: [{ ...label, showarrow: false, text: plainLabel(name) }],
    },
  }));
  const { grid } = rasters[0];
  const layout = mapLayout(grid, colouring, options);
  return createFigure({
    data: mapTraces(grid, colouring, options),
    layout: {
      ...layout,
      ...frames.at(-1)!.layout,
      height: layout.height + 40,
      margin: { l: 76, r: 160, t: options.title === undefined ? 28 : 64, b: options.scaleBar ? 98 : 70 },
      ...controls(frames.map(({ name }) => name), options.scaleBar ? 58 : 30),
    },
    frames,
  });
}

/** At most `most` whole numbers, spread evenly from 0 to `last`. */
function evenly(last: number, most: number): number[] {
  const length = Math.min(last + 1, most);
  return Array.from({ length }, (_, i) => length === 1 ? 0 : Math.round(i * last / (length - 1)));
}

function byName(stack: Readonly<Record<string, Raster>>, colouring: Colouring, most: number): Frame[] {
  const entries = Object.entries(stack ?? {});
  if (entries.length === 0) {
    throw new InputError("Cannot animate a map: expected a raster, or rasters by name");
  }
  const problems = entries.flatMap(([name, { grid }]) => {
    const mismatch = gridMismatch(grid, entries[0][1].grid);
    return mismatch ? [`"${name}" is on another grid than the first frame: ${mismatch}`] : [];
  });
  if (entries.length > 1 && entries.every(([, { values }]) => values === entries[0][1].values)) {
    problems.push(
      "every frame is the same raster; a run changes it in place, so keep structuredClone(raster)",
    );
  }
  refuse("Cannot animate a map", problems);
  const chosen = evenly(entries.length - 1, most).map((i) => entries[i]);
  return chosen.map(([name, raster]) => ({ name, raster, colouring }));
}

function byArrival(raster: Raster, colouring: Colouring, most: number): Frame[] {
  const [first, last] = extremes([raster]);
  const times = Number.isInteger(first) && Number.isInteger(last) && last - first > 1
    ? evenly(last - first, most).map((step) => first + step)
    : evenly(most - 1, most).map((i) => i === most - 1 ? last : first + i * (last - first) / (most - 1));
  const named = new Map(
    times.map((time) => [String(Number.isInteger(time) ? time : Number(time.toPrecision(6))), time]),
  );
  return [...named].map(([name, time]) => ({
    name,
    raster,
    // The place before the first colour is clear.
    colouring: { ...colouring, indexOf: (value) => value <= time ? colouring.indexOf(value) : -1 },
  }));
}

/** A button and a slider, `drop` pixels under the map. */
function controls(names: string[], drop: number): object {
  const pace = {
    mode: "immediate",
    frame: { duration: FRAME_MS, redraw: true },
    transition: { duration: 0 },
  };
  const below = { y: 0, yanchor: "top", pad: { t: drop } };
  const buttons = [{ label: "Play", method: "animate", args: [null, pace] }];
  const steps = names.map((name) => ({ label: plainLabel(name), method: "animate", args: [[name], pace] }));
  return {
    updatemenus: [{ type: "buttons", showactive: false, x: -0.02, xanchor: "right", ...below, buttons }],
    sliders: [{ active: names.length - 1, currentvalue: { visible: false }, x: 0, ...below, steps }],
  };
}
