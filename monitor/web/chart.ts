// Trends as SVG made on the server: a few kilobytes, where a plotting library would be a megabyte.
// Each chart carries its values as text, from which the page's script reads off the one under a finger.
import { html } from "hono/html";
import type { TimeAxis } from "./clock.ts";
import type { Html } from "./layout.ts";
import { fixed } from "./status_words.ts";

export interface Series {
  label: string;
  /** A class in page.css. */
  colour: "ember" | "water" | "amber" | "plum";
  /** In time order. */
  points: { time: number; value: number }[];
  /** The line breaks where points are further apart than this. */
  gapMs: number;
}

/** How a chart's values are written. */
export interface Scale {
  decimals: number;
  unit: string;
  /** Without it, the axis fits the values. */
  range?: [number, number];
}

/** What the script shows for one place on a chart. With `until` it stands for a span of time. */
interface ReadOff {
  x: number;
  time: number;
  until?: number;
  text: string;
}

const WIDTH = 320, HEIGHT = 132, LEFT = 30, RIGHT = 314, TOP = 8, BOTTOM = 110;
const MAX_POINTS = 200;
const MINUTE_MS = 60_000, HOUR_MS = 3_600_000, DAY_MS = 86_400_000;

export function chart(title: string, series: Series[], axis: TimeAxis, scale: Scale): Html {
  const ticks = valueTicks(
    scale.range ?? extent(series.flatMap(({ points }) => points.map(({ value }) => value))),
  );
  const x = across(axis), y = upward(ticks);
  const summaries = series.map((one) => summarize(one, axis));

  const lines = series.map((one, i) => {
    const runs = summaries[i];
    const trace = (run: Bin[], key: "mean" | "low" | "high"): string =>
      run.map((bin) => `${x(bin.time)} ${y(bin[key])}`).join(" ");
    // A lone point is drawn as a ring, since it makes no line.
    const line = runs.map((run) => `M${trace(run, "mean")}${run.length === 1 ? "m-1 0a1 1 0 1 1 0 .1" : ""}`);
    const band = runs.filter((run) => run.some((bin) => bin.high > bin.low))
      .map((run) => `M${trace(run, "high")} ${trace(run.toReversed(), "low")}z`);
    // deno-fmt-ignore
    return html`<g class="${one.colour}"><path class="range" d="${band.join("")}"/><path d="${line.join("")}"/></g>`;
  });
  // The series of one chart are measured together, so they have the same bins.
  const bins = summaries.map((runs) => runs.flat());
  const write = (value: number): string => fixed(value, scale.decimals);
  const readOffs = bins[0].map(({ time, first, last, low, high, count }, i) => {
    const spread = count > 1 && series.length === 1 ? ` (${write(low)} to ${write(high)})` : "";
    const text = bins.map((all) => write(all[i].mean) + scale.unit).join(", ") + spread;
    return { x: x(time), time: first, until: count > 1 ? last : undefined, text };
  });
  // deno-fmt-ignore
  const legend = series.length > 1 &&
    html`<p class="legend">${series.map(({ colour, label }) => html`<span class="${colour}">${label}</span>`)}</p>`;
  return frame(title, axis, ticks, html`${lines}`, readOffs, html`${legend}`);
}

/** Rain as bars, each the total of a round span of local time. `hours` are dated by their ends. */
export function rainChart(hours: Series["points"], axis: TimeAxis): Html {
  const { from, to, offsetMs = 0 } = axis, days = (to - from) / DAY_MS;
  const [width, span] = days <= 1
    ? [HOUR_MS, "an hour"]
    : days <= 7
    ? [6 * HOUR_MS, "in 6 hours"]
    : days <= 60
    ? [DAY_MS, "a day"]
    : [7 * DAY_MS, "a week"];
  const bars = new Map<number, { start: number; end: number; mm: number }>();
  for (const { time, value } of hours) {
    const key = Math.floor((time - HOUR_MS + offsetMs) / width);
    const { start = time - HOUR_MS, mm = 0 } = bars.get(key) ?? {};
    bars.set(key, { start, end: time, mm: mm + value });
  }
  const totals = [...bars.values()];
  const ticks = valueTicks([0, Math.max(2, ...totals.map(({ mm }) => mm))]);
  const x = (time: number): number => Math.max(LEFT, across(axis)(time)), y = upward(ticks);
  // A dry span is a flat bar, so that it differs from one that is not known.
  const outline = totals.map(({ start, end, mm }) => `M${x(start)} ${BOTTOM}V${y(mm)}H${x(end)}V${BOTTOM}z`);
  const readOffs = totals.map(({ start, end, mm }) => (
    { x: x((start + end) / 2), time: start, until: end, text: fixed(mm, 1, " mm") }
  ));
  const drawing = html`
    <g class="water">
      <path class="bars" d="${outline.join("")}" />
    </g>
  `;
  return frame(`Rain, mm ${span}`, axis, ticks, drawing, readOffs);
}

function across({ from, to }: TimeAxis): (time: number) => number {
  return (time) => tenth(LEFT + (RIGHT - LEFT) * (time - from) / (to - from));
}

function upward(ticks: number[]): (value: number) => number {
  const [low, high] = [ticks[0], ticks.at(-1)!];
  return (value) => tenth(BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low));
}

// deno-fmt-ignore
function frame(title: string, axis: TimeAxis, ticks: number[], drawing: Html, readOffs: ReadOff[], legend = html``): Html {
  const x = across(axis), y = upward(ticks), start = Math.floor(axis.from / MINUTE_MS);
  const minute = (time?: number): number | "" => time === undefined ? "" : Math.floor(time / MINUTE_MS) - start;
  const values = readOffs.map(({ x, time, until, text }) => [x, minute(time), minute(until), text].join(";"));
  return html`<figure>
    <h2>${title}</h2>${legend}<output></output>
    <svg id="chart-${title.toLowerCase().replace(/[^a-z]+/g, "-")}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img"
      tabindex="0" aria-label="${title} over time" data-start="${start}" data-values="${values.join("|")}">
      ${ticks.map((value) => html`<line x1="${LEFT}" x2="${RIGHT}" y1="${y(value)}" y2="${y(value)}"/>
        <text x="${LEFT - 5}" y="${y(value) + 4}" text-anchor="end">${value}</text>`)}
      ${axis.ticks.map(({ time, label }) => html`<line x1="${x(time)}" x2="${x(time)}" y1="${TOP}" y2="${BOTTOM + 4}"/>
        <text x="${Math.min(x(time), WIDTH - 20)}" y="${BOTTOM + 18}" text-anchor="middle">${label}</text>`)}
      ${drawing}
      <line class="cursor" y1="${TOP}" y2="${BOTTOM}" visibility="hidden"/>
    </svg>
  </figure>`;
}

const tenth = (value: number): number => Math.round(value * 10) / 10;

export function extent(values: number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Round values that enclose a range. */
function valueTicks([low, high]: [number, number]): number[] {
  const step = [0.25, 0.5, 1, 2, 5, 10, 25, 50, 100, 250].find((step) => (high - low) / step <= 4) ??
    Math.ceil(high);
  const first = Math.floor(low / step), last = Math.max(first + 1, Math.ceil(high / step));
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

interface Bin {
  /** The mean of its points' times. */
  time: number;
  first: number;
  last: number;
  mean: number;
  low: number;
  high: number;
  count: number;
}

/** Unbroken runs of points. Too many to draw become means with their range, so that no peak is lost. */
function summarize({ points, gapMs }: Series, { from, to }: TimeAxis): Bin[][] {
  const fine = points.length > MAX_POINTS ? (to - from) / MAX_POINTS : 1;
  // Bins of whole days keep the daily cycle from beating against their edges.
  const width = to - from > 14 * DAY_MS && fine > 1 ? Math.ceil(fine / DAY_MS) * DAY_MS : fine;
  const runs: Bin[][] = [];
  let before = -Infinity;
  for (const { time, value } of points) {
    if (time - before > Math.max(gapMs, width)) runs.push([]);
    const run = runs.at(-1)!, bin = run.at(-1);
    if (bin && Math.floor((to - time) / width) === Math.floor((to - before) / width)) {
      bin.count++;
      bin.last = time;
      bin.time += (time - bin.time) / bin.count;
      bin.mean += (value - bin.mean) / bin.count;
      [bin.low, bin.high] = [Math.min(bin.low, value), Math.max(bin.high, value)];
    } else run.push({ time, first: time, last: time, mean: value, low: value, high: value, count: 1 });
    before = time;
  }
  return runs;
}
