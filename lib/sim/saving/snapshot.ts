/** A paused run as plain data, which is what a checkpoint, a fork and a worker's copy are made from. */
import { cloneData } from "../../store/container.ts";
import { digest } from "../../store/digest.ts";
import { memoryIn, refuseOverlaps } from "../../store/sharing.ts";
import type { Named } from "../../base/values.ts";
import { version } from "../../base/version.ts";
import { writtenBy } from "../module/module.ts";
import { inOrder } from "../run/queue.ts";
import type { RunRecord } from "../run/record.ts";
import type { Run } from "../run/environment.ts";
import type { TimeUnit } from "../run/time.ts";

/** What a snapshot knows of a module: enough to tell whether another version can take its place. */
export interface SavedModule {
  readonly name: string;
  readonly stateVersion: number;
  readonly timeUnit: TimeUnit;
  /** The names that its state declared. */
  readonly state: readonly string[];
}

/** A run between two events. */
export interface RunSnapshot {
  /** The version of Fireweed that made it. */
  readonly fireweed: string;
  /** In the order of their `init` events. */
  readonly modules: readonly SavedModule[];
  readonly record: RunRecord;
}

/** A run as it stands. It shares the run's memory, so copy or store it before the run goes on. */
export function viewOf(run: Omit<Run, "environment">): RunSnapshot {
  const { modules, record } = run;
  const { objects, states } = record;
  refuseOverlaps({ objects, states }, "copy the simulation", "sim", memoryIn(constantsOf(run)));
  // A sorted list is a heap too, and does not depend on the order in which events came and went.
  const queue = inOrder([...record.queue, ...record.held]);
  const time = record.held.length > 0 ? Math.min(record.time, queue[0].time) : record.time;
  return {
    fireweed: version,
    modules: modules.map(({ name, stateVersion = 1, timeUnit = record.times.unit, state }) => (
      { name, stateVersion, timeUnit, state: Object.keys(state) }
    )),
    record: { ...record, time, queue, held: [] },
  };
}

/** A copy of a snapshot. It shares with it only the objects that `shared` names. */
export function copySnapshot(
  snapshot: RunSnapshot,
  action: string,
  shared: readonly string[] = [],
): RunSnapshot {
  const { objects } = snapshot.record;
  const kept = shared.filter((name) => Object.hasOwn(objects, name));
  const own: Named = { ...objects, ...Object.fromEntries(kept.map((name) => [name, null])) };
  const record = cloneData({ ...snapshot.record, objects: own }, action, "sim");
  for (const name of kept) record.objects[name] = objects[name];
  return { ...snapshot, record };
}

/** The names of the objects that no module changes. */
export function readOnlyObjects({ modules, record }: Omit<Run, "environment">): string[] {
  const written = new Set(modules.flatMap((module) => Object.keys(writtenBy(module))));
  return Object.keys(record.objects).filter((name) => !written.has(name));
}

/** The values that no event changes. */
export function constantsOf(run: Omit<Run, "environment">): unknown[] {
  return [run.record.params, ...readOnlyObjects(run).map((name) => run.record.objects[name])];
}

/** The waiting events, as far as two runs must share them to count as equal: by their order, not by their ids. */
export function waitingEventsOf({ queue, held, conditional }: RunRecord): Named {
  return {
    queue: inOrder([...queue, ...held]).map(({ time, priority, module, name, data }) => (
      { time, priority, module, name, data }
    )),
    conditional: conditional.map(({ id: _, ...event }) => event),
  };
}

/** The fingerprint of a run. */
export function digestOf(record: RunRecord): string {
  const { objects, states, streams } = record;
  return digest({ objects, states, streams, ...waitingEventsOf(record) });
}
