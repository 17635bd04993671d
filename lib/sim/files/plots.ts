import { join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { currentKernel } from "../../notebook/kernel.ts";
import { choiceProblems, numberProblems, optionsOf } from "../../base/options.ts";
import { createFigure, type Figure, figureBundle } from "../../plot/figure.ts";
import { saveFigure } from "../../plot/save.ts";
import { describeValue } from "../../base/values.ts";
import { copyData } from "../saving/data.ts";
import { stampedName } from "./paths.ts";
import type { RunRecord } from "../run/record.ts";

/**
 * Offers a plot; the run's `plots` option decides whether it is made and where it goes. Give `data` as a
 * function if it takes work: neither that nor `draw` is called for a plot that is not wanted. So neither
 * may change anything, or draw from `random`.
 */
export type PlotFunction = <Data>(
  name: string,
  data: Data | (() => Data),
  draw: (data: Data) => Figure,
) => void;

/** Which of the modules' plots are made, and where they go. */
export interface PlotOptions {
  /**
   * `screen` is the notebook cell, and the default there; elsewhere the default is `off`. `files` go under
   * `paths.outputs`. `figures` and `data` are kept in `sim.plots`.
   */
  to?: "screen" | "files" | "figures" | "data" | "off";
  /** No plots before this time, in the run's unit. By default the start. */
  from?: number;
  /** Of each plot, only the first in each period this long. By default all; on the screen, first and end. */
  every?: number;
  /** The format of files; `png` by default. */
  format?: "png" | "svg" | "html";
}

/** A plot that a run has made. It has a `figure`, `data` or a `file`, as `plots.to` asked. */
export interface Plot {
  /** Who offered it. */
  readonly module: string;
  /** The name that the module gave it. */
  readonly name: string;
  /** When, in the run's unit. */
  readonly time: number;
  /** The figure. */
  readonly figure?: Figure;
  /** A copy of what it would be drawn from. */
  readonly data?: unknown;
  /** Where it was saved. */
  readonly file?: string;
}

/** The `plots` option, checked. Adds what is wrong with it to `problems`. */
export function resolvePlotOptions(given: unknown, problems: string[]): PlotOptions {
  const options = optionsOf<PlotOptions>("plots", given, ["to", "from", "every", "format"], problems);
  const { to = currentKernel() ? "screen" : "off", from, every, format = "png" } = options;
  problems.push(
    ...choiceProblems("plots.to", to, ["screen", "files", "figures", "data", "off"]),
    ...choiceProblems("plots.format", format, ["png", "svg", "html"]),
    ...numberProblems("plots.from", from),
    ...numberProblems("plots.every", every, "positive"),
  );
  if (to === "screen" && !currentKernel()) {
    problems.push('plots.to is "screen", which needs a notebook; choose "files" or "figures"');
  }
  return { to, from, every, format };
}

/** Makes the plots that are wanted, and sends them where they go. */
export class Plotter {
  /** What has been made, but for what went to the screen. */
  readonly plots: Plot[] = [];
  /** Showing and saving, which must wait until the event has ended. */
  readonly deliveries: (() => Promise<void>)[] = [];
  readonly #options: PlotOptions;
  readonly #record: RunRecord;
  readonly #folder: string;
  /** The period in which each plot was last made. */
  readonly #periods = new Map<string, number>();

  constructor(options: PlotOptions, record: RunRecord, folder: string) {
    this.#options = options;
    this.#record = record;
    this.#folder = folder;
  }

  /** Whether any plot may be wanted. */
  get isOn(): boolean {
    return this.#options.to !== "off";
  }

  /** The `plot` of one module's events. */
  plotFor(module: string): PlotFunction {
    const { to } = this.#options;
    if (to === "off") return () => {};
    return <Data>(name: string, source: Data | (() => Data), draw: (data: Data) => Figure) => {
      if (typeof name !== "string" || typeof draw !== "function") {
        throw new InputError(`Cannot plot ${describeValue(name)}: expected plot(name, data, draw)`);
      }
      if (!this.#isDue(`${module} ${name}`)) return;
      const data = typeof source === "function" ? (source as () => Data)() : source;
      const plot = { module, name, time: this.#record.time };
      if (to === "data") this.plots.push({ ...plot, data: copyData(data) });
      else this.#deliver(plot, createFigure(draw(data)));
    };
  }

  #isDue(key: string): boolean {
    const { time, times } = this.#record;
    const { to, from = times.start, every = to === "screen" ? times.end - from : 0 } = this.#options;
    if (time < from) return false;
    if (!(every > 0)) return true;
    const period = Math.floor((time - from) / every + 1e-9);
    if (this.#periods.get(key) === period) return false;
    this.#periods.set(key, period);
    return true;
  }

  #deliver(plot: Plot, figure: Figure): void {
    const { to, format } = this.#options;
    if (to === "figures") this.plots.push({ ...plot, figure });
    else if (to === "screen") {
      this.deliveries.push(async () => currentKernel()!.send(await figureBundle(figure)));
    } else {
      const name = `${plot.module}_${plot.name}`.replace(/[^\p{L}\p{N}_.-]+/gu, "-");
      const stem = join(this.#folder, "figures", stampedName(name, plot.time, this.#record.times));
      this.deliveries.push(async () => {
        let file = `${stem}.${format}`;
        for (let n = 2; this.plots.some((other) => other.file === file); n++) file = `${stem}_${n}.${format}`;
        await saveFigure(file, figure);
        this.plots.push({ ...plot, file });
      });
    }
  }
}
