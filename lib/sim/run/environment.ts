import { describeValue, type Named } from "../../base/values.ts";
import { Formats } from "../files/formats.ts";
import { History } from "../inspect/history.ts";
import {
  type CheckpointOptions,
  resolveCache,
  resolveCheckpoints,
  type SimulationCache,
} from "../saving/options.ts";
import { createLogSink, type LogSink } from "../files/log.ts";
import type { FullModule } from "../module/module.ts";
import { type Paths, resolvePaths } from "../files/paths.ts";
import { type PlotFunction, type PlotOptions, Plotter, resolvePlotOptions } from "../files/plots.ts";
import type { QueuedEvent } from "./queue.ts";
import { describeEvent, type RunRecord } from "./record.ts";

/** A run's code, data and environment. */
export interface Run {
  readonly modules: readonly FullModule[];
  readonly record: RunRecord;
  readonly environment: RunEnvironment;
}

/** What stands beside a run's record: where it is carried out and who watches. */
export interface RunEnvironment {
  /** The options that it was made from, for a fork to inherit. */
  readonly options: Named;
  readonly paths: Paths;
  readonly formats: Formats;
  readonly history: History;
  readonly log: LogSink;
  readonly plotter: Plotter;
  readonly plotFor: (module: string) => PlotFunction;
  readonly cache: SimulationCache | undefined;
  readonly checkpoints: CheckpointOptions | undefined;
  /** How often the user has set an object or the end. */
  readonly edits: { count: number };
  /** How many forks have been given a numbered folder under `paths.outputs`. */
  readonly forks: { count: number };
  /** Whether the run is only a copy, made to be looked into, which saves no outputs. */
  readonly silent?: boolean;
}

/** The options that decide a run's environment. */
export const ENVIRONMENT_OPTIONS = [
  "paths",
  "readers",
  "writers",
  "log",
  "plots",
  "keepCompleted",
  "cache",
  "checkpoints",
] as const;

/** The environment, as far as they can be made before the record. */
export type Setting = Omit<RunEnvironment, "plotter" | "plotFor" | "edits" | "forks"> & {
  readonly plots: PlotOptions;
};

/** Checks the `ENVIRONMENT_OPTIONS` among some options, and adds what is wrong to `problems`. */
export function resolveSetting(options: Named, modules: readonly FullModule[], problems: string[]): Setting {
  const paths = resolvePaths(options.paths, problems);
  return {
    options: { ...Object.fromEntries(ENVIRONMENT_OPTIONS.map((key) => [key, options[key]])), paths },
    paths,
    formats: new Formats(options.readers, options.writers, problems),
    log: createLogSink(options.log, paths.outputs, problems),
    plots: resolvePlotOptions(options.plots, problems),
    history: createHistory(options.keepCompleted, problems),
    cache: resolveCache(options.cache, modules, problems),
    checkpoints: resolveCheckpoints(options.checkpoints, problems),
  };
}

/** The environment of a record. */
export function createEnvironment(record: RunRecord, { plots, ...setting }: Setting): RunEnvironment {
  const plotter = new Plotter(plots, record, setting.paths.outputs);
  return {
    ...setting,
    plotter,
    plotFor: (module) => plotter.plotFor(module),
    edits: { count: 0 },
    forks: { count: 0 },
  };
}

/** Logs a warning of the engine's own about an event. */
export function warnAbout({ record, environment }: Run, event: QueuedEvent, message: string): void {
  const { module, name, time } = event, { replicate } = record;
  environment.log(
    { level: "warn", module, event: name, time, replicate, message },
    describeEvent(record, event),
  );
}

function createHistory(keepCompleted: unknown = 10_000, problems: string[]): History {
  const capacity = keepCompleted as number;
  if (capacity !== Infinity && !(Number.isInteger(capacity) && capacity >= 0)) {
    problems.push(`keepCompleted must be a whole number from 0, got ${describeValue(capacity)}`);
  }
  return new History(capacity);
}
