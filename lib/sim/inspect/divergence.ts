/** Where two runs first part. */
import type { WatchOptions } from "../../base/progress.ts";
import { setImmediate } from "node:timers/promises";
import { checkOptions } from "../../base/options.ts";
import { isRaster } from "../../space/raster.ts";
import { isTable, tableColumns } from "../../base/table.ts";
import { describeValue, type Named } from "../../base/values.ts";
import { writtenBy } from "../module/module.ts";
import { silentCopy } from "../saving/resume.ts";
import { type EventInfo, eventInfo } from "../run/run_options.ts";
import { EventLoop } from "../run/runner.ts";
import { runOf, type Simulation } from "../simulation.ts";
import { readOnlyObjects, type Run, substanceOf, viewOf } from "../saving/snapshot.ts";
import { describeTime } from "../run/time.ts";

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
  const { signal, onProgress } = options;
  const runs = [first, second].map((sim) => {
    const run = runOf(sim, "compare the simulations");
    return silentCopy(run, viewOf(run));
  });
  const [a, b] = runs;
  const compare = (pick: (run: Run) => unknown): Difference | undefined => differenceOf(pick(a), pick(b));
  const constant = runs.flatMap(readOnlyObjects);
  const places = new Map(
    runs.flatMap(({ record: { params, streams } }) => [
      ...constant.map((name) => ["objects", name]),
      ...Object.entries(params).flatMap(([module, own]) =>
        Object.keys(own).map((key) => ["params", module, key])
      ),
      ...Object.keys(streams).map((module) => ["streams", module]),
    ]).map((path) => [path.join("."), path]),
  );
  const given = [...places].flatMap(([label, path]) => {
    const found = compare(({ record }) =>
      path.reduce((part: unknown, key) => (part as Named)?.[key], record)
    );
    return found ? [{ label, ...found, path: [...path, ...found.path] }] : [];
  });
  const causes = given.map(({ label }) => label);

  /** What the named modules can change. Streams that never agreed say nothing. */
  const reach = (names: string[]) => ({ record }: Run): Named => {
    const written = runs.flatMap(({ modules }) => modules.filter(({ name }) => names.includes(name)))
      .flatMap((module) => Object.keys(writtenBy(module)));
    // Maps first: a cell says more than a row of a table does.
    written.sort((x, y) => Number(isRaster(a.record.objects[y])) - Number(isRaster(a.record.objects[x])));
    const pick = (from: Named, keys: string[]): Named =>
      Object.fromEntries(keys.map((key) => [key, from[key]]));
    const { queue, conditional } = substanceOf(record);
    return {
      objects: pick(record.objects, written),
      states: pick(record.states, names),
      streams: pick(record.streams, names.filter((name) => !causes.includes(`streams.${name}`))),
      queue,
      conditional,
    };
  };
  const all = runs.flatMap(({ modules }) => modules.map(({ name }) => name));
  const atOutset = compare(reach(all));
  if (atOutset) return divergence(a, null, atOutset, causes);

  const runners = runs.map((run) => new EventLoop(run));
  const from = a.record.time;
  for (let turnEnd = performance.now() + 25;;) {
    const events = [await runners[0].run({ signal }, 1), await runners[1].run({ signal }, 1)];
    const event = events[0] ?? events[1];
    if (!event) return given.length > 0 ? divergence(a, null, given[0], causes) : undefined;
    const found = events[0] && events[1]
      ? compare(reach(all.includes(event.module) ? [event.module] : all))
      : compare(({ record }) => ({ times: record.times }));
    if (found) return divergence(a, eventInfo(event), found, causes);
    if (performance.now() < turnEnd) continue;
    onProgress?.({ done: a.record.time - from, total: a.record.times.end - from });
    await setImmediate();
    turnEnd = performance.now() + 25;
  }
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
