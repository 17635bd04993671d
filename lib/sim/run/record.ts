import type { Named } from "../../base/values.ts";
import { type ConditionalEvent, enqueue, type Queue, type QueuedEvent } from "./queue.ts";
import { convertTime, describeTime, type Times, type TimeUnit } from "./time.ts";

/** Where an object came from, other than a module's events. `from` is the file, or the default's module. */
export interface Origin {
  readonly source: "user" | "file" | "default";
  readonly from: string | null;
}

/** A file that the run has met, named relative to its folder. `module` is the one that registered it. */
export interface FileEntry {
  readonly time: number;
  readonly object: string | null;
  readonly file: string;
  readonly status: "loaded" | "saved" | "absent" | "registered";
  readonly module: string | null;
}

/** One load or save that is still to come, as the run's record keeps it. */
export interface Transfer {
  readonly action: "load" | "save";
  readonly object: string;
  readonly file: string;
  time: number;
  readonly every: number | undefined;
  readonly priority: number;
  readonly options: Named;
}

/** For each other name of an object, the name under which the run keeps it. */
export type Synonyms = Readonly<Record<string, string>>;

/** The name under which the run keeps an object. */
export function mainName(synonyms: Synonyms, name: string): string {
  return Object.hasOwn(synonyms, name) ? synonyms[name] : name;
}

/** All that a run is, as plain data. With the modules' code it decides everything that happens next. */
export interface RunRecord {
  readonly seed: number | string;
  readonly replicate: number;
  times: Required<Times>;
  /** The times as they were at set-up, which decide how file names are padded. */
  readonly firstTimes: Required<Times>;
  /** Now, in the run's unit. */
  time: number;
  /** By module. */
  readonly params: Readonly<Record<string, Named>>;
  /** The objects that modules share. One that has no value yet is absent. */
  readonly objects: Named;
  /** By module. */
  readonly states: Readonly<Record<string, Named>>;
  /** By module: the state of its random stream. */
  readonly streams: Readonly<Record<string, Int32Array>>;
  /** By module, then event: the seed that the event draws from each time, in place of the stream. */
  readonly eventSeeds: Readonly<Record<string, Readonly<Record<string, number | string>>>>;
  readonly synonyms: Synonyms;
  /** By object. */
  readonly origins: Readonly<Record<string, readonly Origin[] | undefined>>;
  /** The loads and saves that are still to come. */
  readonly transfers: Transfer[];
  readonly files: FileEntry[];
  readonly queue: Queue;
  /** In the order of scheduling. */
  readonly conditional: ConditionalEvent[];
  /** Events that the filter of the present `run` has passed over. They return to the queue when it ends. */
  readonly held: QueuedEvent[];
  /** The id of the next event to be scheduled. */
  nextId: number;
}

/** Queues an event that no handler scheduled, and that so counts as its own module's. */
export function queueOwnEvent(
  record: RunRecord,
  { time, moduleTime, priority, module, name }: Omit<QueuedEvent, "id" | "data" | "scheduler">,
): void {
  const id = record.nextId++;
  enqueue(record.queue, { id, time, moduleTime, priority, module, name, data: undefined, scheduler: module });
}

/** Names an event for a message: its module, name, time and replicate. */
export function describeEvent(
  record: RunRecord,
  event: QueuedEvent,
  unit: TimeUnit = record.times.unit,
): string {
  const time = describeTime(convertTime(event.time, record.times.unit, unit), unit);
  return `${event.module}, event "${event.name}", ${time}, replicate ${record.replicate}`;
}
