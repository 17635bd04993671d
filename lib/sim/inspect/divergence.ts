// Where two runs first part. Copies of both go forward an event at a time, and after each event only what its
// module can change is compared, so the first difference names the event that made it. What no event changes
// (parameters, read-only objects, the streams' starting points) is compared once, and reported as the likely cause.
import type { WatchOptions } from "../../base/progress.ts";
import { checkOptions } from "../../base/options.ts";
import { isRaster } from "../../space/raster.ts";
import { isTable, tableColumns } from "../../base/table.ts";
import { describeValue, type Named } from "../../base/values.ts";
import { writtenBy } from "../module/module.ts";
import { silentCopy } from "../saving/resume.ts";
import { type EventInfo, eventInfo } from "../run/run_options.ts";
import { EventLoop } from "../run/runner.ts";
import { runOf, type Simulation } from "../simulation.ts";
import { readOnlyObjects, viewOf, waitingEventsOf } from "../saving/snapshot.ts";
import { describeTime } from "../run/time.ts";
import type { Run } from "../run/environment.ts";
import { Stopwatch } from "../run/stopwatch.ts";
import { FILES } from "../files/file_events.ts";

/** The first difference between two runs. */
export interface Divergence {
  /** The event after which they differ; null if they differed from the outset. */
  readonly event: EventInfo | null;
  /** The shared object that differs; null for a state, a stream, the queue or the end. */
  readonly object: string | null;
  /** The place, such as `objects.lastBurnYear.values[5120]`. */
  readonly path: string;
  /** In a raster, the first cell that differs; in an object that is a typed array, the first index. Otherwise null. */
  readonly cell: number | null;
  /** What each run has there. */
  readonly values: readonly [unknown, unknown];
  /** The parameters, read-only objects and streams that differed from the outset: the likely causes. */
  readonly causes: readonly string[];
  /** All this in a sentence. */
  readonly message: string;
}

interface Difference {
  path: (string | number)[];
  values: [unknown, unknown];
  cell?: number;
  cols?: number;
}

/**
 * Runs copies of two simulations side by side, and finds the first event after which they differ. Gives
 * undefined if they are alike to the end. The simulations themselves stay where they are.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createSimulation, defineModule, z } from "fireweed";
 * const growth = defineModule({
 *   name: "growth",
 *   params: { rate: z.number().default(1) },
 *   outputs: { height: z.number() },
 *   events: { init: ({ outputs, params }) => outputs.height = params.rate },
 * });
 * const sim = await createSimulation({ times: { start: 0, end: 1 }, modules: [growth] });
 * const found = await firstDivergence(sim, sim.fork({ params: { growth: { rate: 2 } } }));
 * equal(found?.object, "height");
 * ```
 */
export async function firstDivergence(
  first: Pick<Simulation, "digest">,
  second: Pick<Simulation, "digest">,
  options: WatchOptions = {},
): Promise<Divergence | undefined> {
  checkOptions("compare the simulations", options, ["signal", "onProgress"]);
  const runs = [first, second].map((sim) => {
    const run = runOf(sim, "compare the simulations");
    return silentCopy(run, viewOf(run));
  });
  const given = givenDifferences(runs);
  const causes = [...given.keys()];
  const atOutset = changedBy(runs, undefined, causes);
  if (atOutset) return divergence(runs[0], null, atOutset, causes);
  const later = await runUntilDifferent(runs, causes, options);
  const [inGiven] = given.values();
  return later ?? (inGiven && divergence(runs[0], null, inGiven, causes));
}

async function runUntilDifferent(
  runs: Run[],
  causes: string[],
  { signal, onProgress }: WatchOptions,
): Promise<Divergence | undefined> {
  const loops = runs.map((run) => new EventLoop(run));
  const { record } = runs[0], from = record.time, stopwatch = new Stopwatch();
  for (;;) {
    const events = [await loops[0].run({ signal }, 1), await loops[1].run({ signal }, 1)];
    const event = events[0] ?? events[1];
    if (!event) return undefined;
    const oneHasEnded = events.includes(undefined);
    const found = oneHasEnded
      ? differenceAt(runs, ["times"])
      : changedBy(runs, event.module === FILES ? undefined : event.module, causes);
    if (found) return divergence(runs[0], eventInfo(event), found, causes);
    stopwatch.lap();
    if (!stopwatch.isTurnOver) continue;
    onProgress?.({ done: record.time - from, total: record.times.end - from });
    await stopwatch.giveWay();
  }
}

/** The differences in what the runs were given, by a label such as `params.growth.rate`. */
function givenDifferences(runs: Run[]): Map<string, Difference> {
  const constants = runs.flatMap(readOnlyObjects).map((name) => ["objects", name]);
  const paths = runs.flatMap(({ record: { params, streams } }) => [
    ...constants,
    ...Object.keys(params).flatMap((name) => Object.keys(params[name]).map((key) => ["params", name, key])),
    ...Object.keys(streams).map((name) => ["streams", name]),
  ]);
  const differences = new Map<string, Difference>();
  for (const [label, path] of new Map(paths.map((path) => [path.join("."), path]))) {
    const found = differenceAt(runs, path);
    if (found) differences.set(label, found);
  }
  return differences;
}

/** The first difference in what a module can change, or any module if none is named. */
function changedBy(runs: Run[], only: string | undefined, causes: string[]): Difference | undefined {
  const modules = runs.flatMap((run) => run.modules).filter(({ name }) => name === (only ?? name));
  const names = new Set(modules.map(({ name }) => name));
  const written = [...new Set(modules.flatMap((module) => Object.keys(writtenBy(module))))];
  // Maps first: a cell says more than a row of a table does.
  const isMap = (name: string): number => Number(isRaster(runs[0].record.objects[name]));
  const paths = [
    ...written.sort((a, b) => isMap(b) - isMap(a)).map((name) => ["objects", name]),
    ...[...names].map((name) => ["states", name]),
    // Streams that never agreed say nothing.
    ...[...names].map((name) => ["streams", name]).filter((path) => !causes.includes(path.join("."))),
  ];
  for (const path of paths) {
    const found = differenceAt(runs, path);
    if (found) return found;
  }
  const [a, b] = runs.map(({ record }) => waitingEventsOf(record));
  return differenceOf(a, b);
}

/** The first difference at one place in the runs' records. */
function differenceAt(runs: Run[], path: string[]): Difference | undefined {
  const [a, b] = runs.map(({ record }) =>
    path.reduce((part: unknown, key) => (part as Named)?.[key], record)
  );
  const found = differenceOf(a, b);
  return found && { ...found, path: [...path, ...found.path] };
}

function divergence(run: Run, event: EventInfo | null, found: Difference, causes: string[]): Divergence {
  const { values, cell, cols } = found;
  const path = found.path.map((key) => typeof key === "number" ? `[${key}]` : `.${key}`).join("").slice(1);
  const when = event
    ? `after ${event.module}'s event "${event.event}" in ${describeTime(event.time, run.record.times.unit)}`
    : "from the outset";
  const where = cols ? ` (row ${Math.floor(cell! / cols)}, column ${cell! % cols})` : "";
  const message =
    `The runs differ ${when}: ${path}${where} is ${describeValue(values[0])} in the first and ` +
    `${describeValue(values[1])} in the second.` +
    (causes.length > 0 ? ` They were given different ${causes.join(", ")}.` : "");
  const object = found.path[0] === "objects" ? String(found.path[1]) : null;
  const onMap = cols !== undefined || (object !== null && found.path.length === 3);
  return { event, object, path, cell: onMap ? cell ?? null : null, values, causes, message };
}

function differenceOf(a: unknown, b: unknown): Difference | undefined {
  if (Object.is(a, b)) return undefined;
  const here: Difference = { path: [], values: [a, b] };
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return here;
  if (Object.prototype.toString.call(a) !== Object.prototype.toString.call(b)) return here;
  if (isTable(a) || isTable(b)) {
    return isTable(a) && isTable(b) ? differenceOf(tableColumns(a), tableColumns(b)) : here;
  }
  if (a instanceof Date) return Object.is(Number(a), Number(b)) ? undefined : here;
  if (a instanceof Map || a instanceof Set) return differenceOf([...a], [...b as Set<unknown>]);
  if (Array.isArray(a) || ArrayBuffer.isView(a)) {
    const [x, y] = [a, b] as unknown[][];
    for (let i = 0; i < Math.max(x.length, y.length); i++) {
      const found = Object.is(x[i], y[i]) ? undefined : differenceOf(x[i], y[i]);
      if (found) return { ...found, path: [i, ...found.path], ...ArrayBuffer.isView(a) && { cell: i } };
    }
    return x.length === y.length ? undefined : here;
  }
  for (const key of Object.keys({ ...a, ...b })) {
    const found = differenceOf((a as Named)[key], (b as Named)[key]);
    if (!found) continue;
    const cols = key === "values" && found.cell !== undefined && isRaster(a) ? a.grid.cols : found.cols;
    return { ...found, path: [key, ...found.path], cols };
  }
}
