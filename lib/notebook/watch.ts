/** Long work in a notebook: one progress bar, and a Stop button that leaves the kernel alive. */
import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import process from "node:process";
import { setImmediate } from "node:timers/promises";
import { escapeHtml } from "../base/html.ts";
import { duration } from "../base/words.ts";
import { currentKernel, type Kernel } from "./kernel.ts";
import { type Progress, timeLeftEstimator, type WatchOptions } from "../base/progress.ts";
import { Scratch } from "./scratch.ts";
import { STOP_EVENT, stopped } from "./stop.ts";

/** Quick work leaves no trace in the cell. */
const QUIET_MS = 1000;
const REDRAW_MS = 250;

const insideJob = new AsyncLocalStorage<boolean>();
const stopEvents: NodeJS.EventEmitter = process;
let listening = false;
/** The id of the bar that is being drawn. */
let barOnShow: string | undefined;
let lastTurn = 0;

/** How a job is named in a notebook. */
interface JobLabel {
  /** Stands beside the bar. */
  label: string;
  /** What the reader is told after Stop. By default, that running the cell again starts afresh. */
  afterStop?: string;
}

/**
 * Runs a long job so that a notebook shows its progress, unless `options` has an `onProgress`, and Stop aborts
 * its signal. Outside a notebook, or inside another such job, it only calls `job(options)`.
 *
 * In a notebook the job also gets `scratch`, which gives a temporary folder for finished parts. The folder is
 * the same for every call with this label. What a stopped job left there stays until a job succeeds that gave
 * `scratch` the same `key`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const sum = await watchInNotebook({ label: "Adding" }, {}, async ({ signal, onProgress }) => {
 *   let sum = 0;
 *   for (let done = 1; done <= 3; done++) {
 *     signal?.throwIfAborted();
 *     sum += await new Promise<number>((resolve) => setTimeout(resolve, 0, done));
 *     onProgress?.({ done, total: 3 });
 *   }
 *   return sum;
 * });
 * equal(sum, 6);
 * ```
 */
export function watchInNotebook<Options extends WatchOptions, Result>(
  name: JobLabel,
  options: Options,
  job: (options: Options & WatchOptions, scratch?: (key?: string) => string) => Promise<Result>,
): Promise<Result> {
  const kernel = currentKernel();
  if (!kernel || insideJob.getStore() || !isWatchable(options)) return job(options);
  return insideJob.run(true, () => watch(kernel, name, options, job));
}

/** Wrong options are left as they are, for the job to refuse in its own words. */
function isWatchable(options: WatchOptions): boolean {
  return typeof options === "object" && options !== null && !Array.isArray(options) &&
    (options.signal === undefined || options.signal instanceof AbortSignal);
}

/**
 * Under Deno's own kernel and tslab, Stop is a SIGINT, which would end the kernel. The listener stays for good,
 * since a launcher such as npx passes the same signal on a second time.
 */
export function listenForStop(): void {
  if (listening) return;
  listening = true;
  process.on("SIGINT", () => stopEvents.emit(STOP_EVENT));
  process.setMaxListeners(0); // Each running job listens.
}

async function watch<Options extends WatchOptions, Result>(
  kernel: Kernel,
  { label, afterStop = "Running the cell again starts afresh." }: JobLabel,
  options: Options,
  job: (options: Options, scratch: (key?: string) => string) => Promise<Result>,
): Promise<Result> {
  listenForStop();
  const controller = new AbortController();
  const stop = (): void => controller.abort(stopped(afterStop));
  const signal = options.signal ? AbortSignal.any([options.signal, controller.signal]) : controller.signal;
  const bar = progressBar(kernel, label);
  const onProgress = options.onProgress ?? bar.update;
  const scratch = new Scratch(label);
  if (stopEvents.listenerCount(STOP_EVENT) === 0) barOnShow = undefined; // Its job may have been broken off.
  stopEvents.on(STOP_EVENT, stop);
  try {
    const result = await job({ ...options, signal, onProgress }, (key) => scratch.folderFor(key));
    // A loop of quick jobs would otherwise never hear Stop.
    if (performance.now() - lastTurn > REDRAW_MS) {
      await setImmediate();
      lastTurn = performance.now();
    }
    controller.signal.throwIfAborted();
    scratch.release({ alone: stopEvents.listenerCount(STOP_EVENT) === 1 });
    await bar.end("done");
    return result;
  } catch (error) {
    await bar.end(signal.aborted ? "stopped" : "failed");
    throw error;
  } finally {
    stopEvents.off(STOP_EVENT, stop);
  }
}

/** One output, redrawn in place. Of jobs that run side by side, one at a time has a bar. */
function progressBar(kernel: Kernel, label: string) {
  const id = randomUUID();
  const started = performance.now();
  let due = started + QUIET_MS;
  let share = 0;
  const timeLeft = timeLeftEstimator();
  let sent: Promise<void> | undefined;
  const percent = (): string => `${Math.floor(100 * share)}%`;

  function draw(state: string, bar = ""): void {
    const text = `${label}: ${state}`;
    const place = { update: sent !== undefined, id };
    const data = { "text/html": `${bar}<small>${escapeHtml(text)}</small>`, "text/plain": text };
    // A bar that cannot be drawn is no reason to lose the work.
    sent = Promise.resolve(sent).then(() => kernel.send(data, place)).catch(() => {});
  }

  return {
    update({ done, total }: Progress): void {
      share = total > 0 ? Math.min(done / total, 1) : 0;
      const now = performance.now();
      const leftMs = timeLeft(share);
      if (now < due || (barOnShow ??= id) !== id) return;
      due = now + REDRAW_MS;
      const left = leftMs === undefined ? "" : `, about ${duration(leftMs)} left`;
      const bar = `<progress value="${share.toFixed(3)}" style="width:20em;margin-right:1em"></progress>`;
      draw(`${percent()}${left}`, bar);
    },
    async end(how: "done" | "stopped" | "failed"): Promise<void> {
      due = Infinity;
      if (barOnShow === id) barOnShow = undefined;
      if (!sent) return;
      const took = duration(performance.now() - started);
      draw(how === "done" ? `done in ${took}` : `${how} at ${percent()}, after ${took}`);
      await sent;
    },
  };
}
