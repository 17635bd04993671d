/** The `cache` and `checkpoints` options, which are checked before there is a run to keep. */
import { byName, listOf, numberProblems, optionsOf } from "../../base/options.ts";
import { describeValue } from "../../base/values.ts";
import { type CachePolicy, POLICY, policyProblems } from "../../store/cache_client.ts";
import { type FullModule, unknownEvents } from "../module/module.ts";
import { mapValues } from "./data.ts";

/** What a simulation takes from the cache in `paths.cache`, and adds to it. */
export interface SimulationCache extends CachePolicy {
  /** Every event of these modules. */
  modules?: readonly string[];
  /** These events, by module, as in `{ landMine: ["init"] }`. */
  events?: Readonly<Record<string, readonly string[]>>;
  /** Each call of `run` as a whole. */
  runs?: boolean;
}

/** The `cache` option, checked. Adds what is wrong with it to `problems`. */
export function resolveCache(
  given: unknown,
  modules: readonly FullModule[],
  problems: string[],
): SimulationCache | undefined {
  if (given === undefined) return undefined;
  const known = ["modules", "events", "runs", ...POLICY] as const;
  const options = optionsOf<SimulationCache>("cache", given, known, problems);
  const whole = listOf("cache.modules", options.modules, problems) as string[];
  problems.push(...whole.flatMap((name) => unknownEvents("cache.modules", modules, name, [])));
  const events = mapValues(byName("cache.events", options.events, problems), (list, name) => {
    const events = listOf(`cache.events.${name}`, list, problems) as string[];
    problems.push(...unknownEvents("cache.events", modules, name, events));
    return [...events];
  });
  if (options.runs !== undefined && typeof options.runs !== "boolean") {
    problems.push(`cache.runs must be true or false, got ${describeValue(options.runs)}`);
  }
  problems.push(...policyProblems(options, "cache."));
  const isIdle = !options.runs && whole.length === 0 && Object.values(events).flat().length === 0;
  if (isIdle && (options.verify || options.dryRun)) {
    problems.push("cache names no work, so nothing would be checked; give modules, events or runs");
  }
  return { ...options, modules: [...whole], events };
}

/** When a run keeps a copy of itself, for `recover` and, with a `file`, for `loadSimulation`. */
export interface CheckpointOptions {
  /** The interval, in the run's unit and counted from its start. */
  every: number;
  /** Relative to `paths.outputs`. Each checkpoint replaces the last. Without it they stay in memory. */
  file?: string;
}

/** The `checkpoints` option, checked. Adds what is wrong with it to `problems`. */
export function resolveCheckpoints(given: unknown, problems: string[]): CheckpointOptions | undefined {
  if (given === undefined) return undefined;
  const { every, file } = optionsOf<CheckpointOptions>("checkpoints", given, ["every", "file"], problems);
  if (every === undefined) problems.push("checkpoints needs every, the time from one to the next");
  problems.push(...numberProblems("checkpoints.every", every, "positive"));
  if (file !== undefined && (typeof file !== "string" || file === "")) {
    problems.push(`checkpoints.file must be a file's name, got ${describeValue(file)}`);
  }
  return { every: every!, file };
}
