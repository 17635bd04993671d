// An experiment as plain data, and how one run of it is carried out. Code is handed in beside the data.
import { InputError, messageOf } from "../base/errors.ts";
import type { WatchOptions } from "../base/progress.ts";
import { FILES } from "../sim/files/file_events.ts";
import type { LogEntry } from "../sim/files/log.ts";
import type { Module } from "../sim/module/module.ts";
import { SET_UP } from "../sim/setup/setup.ts";
import {
  createSimulation,
  fromSnapshot,
  type LoadOptions,
  type Simulation,
  type SimulationOptions,
} from "../sim/simulation.ts";
import type { RunSnapshot } from "../sim/saving/snapshot.ts";
import type { Named } from "../base/values.ts";

/** One scenario: a whole set-up, or the changes to the snapshot. */
export interface PlannedScenario {
  readonly label: string;
  /** Places in the list of the experiment's modules. */
  readonly modules: readonly number[];
  readonly options: Named;
}

/** All the data that decide an experiment's runs. */
export interface Plan {
  readonly snapshot?: RunSnapshot;
  readonly scenarios: readonly PlannedScenario[];
  readonly seed: number | string;
  readonly until?: number;
  /** The objects to hand back, unless a function measures the run. */
  readonly collect: readonly string[];
}

/** All the code of an experiment. */
export interface Code {
  readonly modules: readonly Module[];
  readonly measure?: (sim: Simulation) => unknown;
}

/** Names a run: a place in the plan's scenarios, and a replicate. */
export type RunId = readonly [scenario: number, replicate: number];

/** What a run hands back. */
export interface Outcome {
  readonly result: unknown;
  /** The first warning of each module. */
  readonly warnings: Record<string, string>;
}

/** Sets a run up. It reads and writes no file, whatever the plan holds, for a plan may come from a queue. */
export async function startRun(
  plan: Plan,
  code: Code,
  [index, replicate]: RunId,
  onWarning: (entry: LogEntry) => void = () => {},
): Promise<Simulation> {
  const { snapshot, seed, until, scenarios: { [index]: scenario } } = plan;
  const options = {
    ...Object.fromEntries(Object.entries(scenario.options).filter(([key]) => SET_UP.some((k) => k === key))),
    modules: scenario.modules.map((place) => code.modules[place]),
    seed,
    replicate,
    log: { level: "warn", to: onWarning },
    plots: { to: "off" },
    keepCompleted: 0,
  };
  const sim = snapshot
    ? fromSnapshot(withoutFiles(snapshot), options as LoadOptions)
    : await createSimulation(options as unknown as SimulationOptions);
  if (until !== undefined) sim.setEnd(until);
  return sim;
}

function withoutFiles(snapshot: RunSnapshot): RunSnapshot {
  const queue = snapshot.record.queue.filter(({ module }) => module !== FILES);
  return { ...snapshot, record: { ...snapshot.record, transfers: [], queue, held: [] } };
}

/** Carries a run out and measures it. An error says which run it was. */
export async function carryOut(plan: Plan, code: Code, id: RunId, watch: WatchOptions): Promise<Outcome> {
  const warnings: Record<string, string> = {};
  try {
    const sim = await startRun(plan, code, id, ({ module, message }) => warnings[module] ??= message);
    await sim.run({ signal: watch.signal, onProgress: watch.onProgress });
    const objects = sim.objects as Named;
    const result = code.measure
      ? await code.measure(sim)
      : Object.fromEntries(plan.collect.map((name) => [name, objects[name]]));
    return { result, warnings };
  } catch (cause) {
    watch.signal?.throwIfAborted();
    const message = `The experiment stopped at ${describeRun(plan, id)}: ${messageOf(cause)}`;
    throw cause instanceof InputError ? new InputError(message, { cause }) : new Error(message, { cause });
  }
}

/** A run's name in messages. */
export function describeRun({ scenarios }: Plan, [index, replicate]: RunId): string {
  const { label } = scenarios[index];
  return `${label}${label && ", "}replicate ${replicate}`;
}
