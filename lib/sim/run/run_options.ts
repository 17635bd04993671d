import { InputError, suggestName } from "../../base/errors.ts";
import { unknownOptions, watchProblems } from "../../base/options.ts";
import type { WatchOptions } from "../../base/progress.ts";
import { describeValue, isPlainObject } from "../../base/values.ts";
import { FILES } from "../files/file_events.ts";
import type { FullModule } from "../module/module.ts";
import type { QueuedEvent } from "./queue.ts";
import type { RunRecord } from "./record.ts";

/** An event, as those who watch a run see it. */
export interface EventInfo {
  /** In the run's unit. */
  readonly time: number;
  /** Whose event it is; `(files)` for loading and saving. */
  readonly module: string;
  /** Its name. */
  readonly event: string;
  /** Its place among the events of that time. */
  readonly priority: number;
}

/** What `run` takes. Progress is in the run's unit of time, counted from where this call began. */
export interface RunOptions extends WatchOptions {
  /** Pause after the events of this time. By default the run goes to its end. */
  until?: number;
  /** Carry out only the events of these names, or of these for the modules named. The others keep waiting. */
  events?: readonly string[] | Readonly<Record<string, readonly string[]>>;
  /** Called before each event, and awaited if it gives a promise. If it throws, the run pauses there. */
  onEvent?: (event: EventInfo) => unknown;
}

const OPTIONS = ["until", "events", "onEvent", "signal", "onProgress"];

/** An event for those who watch. */
export function eventInfo({ time, module, name, priority }: QueuedEvent): EventInfo {
  return { time, module, event: name, priority };
}

/** Whether the `events` option lets an event happen. */
export function passes({ module, name }: QueuedEvent, filter: NonNullable<RunOptions["events"]>): boolean {
  const names = Array.isArray(filter) ? filter : (filter as Record<string, string[] | undefined>)[module];
  return names?.includes(name) ?? true;
}

/** Refuses options that `run` cannot follow. */
export function checkRunOptions(
  options: unknown,
  modules: readonly FullModule[],
  { time, times }: RunRecord,
): void {
  if (!isPlainObject(options)) {
    refuse(`expected options such as { until: 50 }, got ${describeValue(options)}`);
  }
  for (const problem of unknownOptions(options, OPTIONS)) refuse(problem);
  for (const problem of watchProblems(options, ["onEvent", "onProgress"])) refuse(problem);
  const { until = time, events } = options;
  if (!(typeof until === "number" && until >= time && until <= times.end)) {
    const expected = `a time from now (${time}) to the end (${times.end})`;
    throw new InputError(`Cannot run until ${describeValue(until)}: expected ${expected}`);
  }
  if (events !== undefined) checkFilter(events, modules);
}

function checkFilter(filter: unknown, modules: readonly FullModule[]): void {
  const known = new Map(modules.map(({ name, events }) => [name, Object.keys(events)]));
  known.set(FILES, ["load", "save"]);
  function checkNames(label: string, names: unknown, events: string[]): void {
    if (!Array.isArray(names)) refuse(`${label} must be a list of event names, got ${describeValue(names)}`);
    for (const name of names.filter((name) => name !== "init" && !events.includes(name))) {
      refuse(`${label} names "${name}", which is no event; ${suggestName(String(name), new Set(events))}`);
    }
  }
  if (!isPlainObject(filter)) return checkNames("events", filter, [...known.values()].flat());
  for (const [module, names] of Object.entries(filter)) {
    if (!known.has(module)) {
      refuse(`events names "${module}", which is no module; ${suggestName(module, known.keys())}`);
    }
    checkNames(`events.${module}`, names, known.get(module)!);
  }
}

function refuse(reason: string): never {
  throw new InputError(`Cannot run: ${reason}`);
}
