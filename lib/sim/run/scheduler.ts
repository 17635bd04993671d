import { InputError, messageOf, suggestName } from "../../base/errors.ts";
import { unknownOptions } from "../../base/options.ts";
import { counted, describeValue } from "../../base/values.ts";
import type { ScheduleOptions } from "../module/context.ts";
import { copyData } from "../saving/data.ts";
import type { FullModule } from "../module/module.ts";
import { dequeue, enqueue, type QueuedEvent } from "./queue.ts";
import type { RunRecord } from "./record.ts";
import { addTime, convertTime, type TimeUnit, unitProblems } from "./time.ts";

const DEFAULT_PRIORITY = 5;
const OPTIONS = ["after", "at", "priority", "data", "module", "unit", "when", "from", "until"];

/** The most events that may be both scheduled and carried out without the clock moving on. */
export const MAX_AT_ONE_INSTANT = 1_000_000;

/** A module, as one who schedules its events sees it. */
interface Target {
  readonly name: string;
  readonly unit: TimeUnit;
  readonly events: ReadonlySet<string>;
}

/** One module's hand on the queue. Each `now` is the time of its current event, in its own unit. */
export class Scheduler {
  readonly #record: RunRecord;
  readonly #own: Target;
  readonly #targets: Map<string, Target>;
  readonly #conditions: string[];
  /** Whether any module counts in another unit than the run. */
  readonly #mixed: boolean;
  /** How many events the module has scheduled for one time while it was that time. */
  readonly #instant = { time: NaN, count: 0 };

  constructor(module: FullModule, modules: readonly FullModule[], record: RunRecord) {
    const { unit } = record.times;
    this.#record = record;
    this.#targets = new Map(modules.map(({ name, timeUnit = unit, events }) => [
      name,
      { name, unit: timeUnit, events: new Set(Object.keys(events)) },
    ]));
    this.#own = this.#targets.get(module.name)!;
    this.#conditions = Object.keys(module.conditions);
    this.#mixed = [...this.#targets.values()].some((target) => target.unit !== unit);
  }

  schedule(name: string, options: ScheduleOptions, now: number): number {
    const target = options?.module === undefined ? this.#own : this.#target(name, options.module);
    if (!target.events.has(name)) refuse(name, `no such event; ${suggestName(String(name), target.events)}`);
    checkOptions(name, options);
    const { priority = DEFAULT_PRIORITY, when } = options;
    const data = options.data === undefined ? undefined : copyEventData(name, options.data);
    const record = this.#record;
    const { unit, name: scheduler } = this.#own;
    if (when !== undefined) {
      if (!this.#conditions.includes(when)) {
        refuse(name, `no condition ${describeValue(when)}; ${suggestName(String(when), this.#conditions)}`);
      }
      const event = { id: record.nextId++, priority, module: target.name, name, data, scheduler };
      record.conditional.push({ ...event, when, ...this.#window(name, options, now) });
      return event.id;
    }
    const ownTime = this.#ownTime(name, options, now);
    const time = this.runTime(ownTime, now);
    if (time === record.time) this.#countForNow();
    const moduleTime = target.unit === unit ? ownTime : convertTime(ownTime, unit, target.unit);
    const id = record.nextId++;
    enqueue(record.queue, { id, time, moduleTime, priority, module: target.name, name, data, scheduler });
    return id;
  }

  /** Queues, for now, a conditional event whose condition has come true. */
  release({ id, priority, module, name, data, scheduler }: RunRecord["conditional"][number]): void {
    const record = this.#record;
    const { time, times } = record;
    const moduleTime = convertTime(time, times.unit, this.#targets.get(module)!.unit);
    const event = { id: record.nextId++, time, moduleTime, priority, module, name, data, scheduler };
    enqueue(record.queue, { ...event, firstId: id });
  }

  cancel(id: number): boolean {
    if (typeof id !== "number") {
      throw new InputError(`Cannot cancel ${describeValue(id)}: expected the id that schedule returned`);
    }
    const { queue, held, conditional } = this.#record;
    const matches = (event: Pick<QueuedEvent, "id" | "firstId" | "scheduler">): boolean =>
      (event.firstId ?? event.id) === id && event.scheduler === this.#own.name;
    for (const events of [queue, held, conditional]) {
      const index = events.findIndex(matches);
      if (index < 0) continue;
      if (events === queue) dequeue(queue, index);
      else events.splice(index, 1);
      return true;
    }
    return false;
  }

  /** A time of the module's in the run's unit. Rounding must neither move "now" nor turn the clock back. */
  runTime(ownTime: number, now: number): number {
    const { time, times } = this.#record;
    if (ownTime === now) return time;
    return Math.max(time, this.#mixed ? convertTime(ownTime, this.#own.unit, times.unit) : ownTime);
  }

  /** The loop counts events as they happen, but ones that each schedule many would fill the memory first. */
  #countForNow(): void {
    const instant = this.#instant, { time } = this.#record;
    if (instant.time !== time) Object.assign(instant, { time, count: 0 });
    if (++instant.count > MAX_AT_ONE_INSTANT) throw endlessInstant();
  }

  #target(name: string, module: string): Target {
    return this.#targets.get(module) ??
      refuse(
        name,
        `no module ${describeValue(module)}; ${suggestName(String(module), this.#targets.keys())}`,
      );
  }

  #ownTime(name: string, { after, at, unit }: ScheduleOptions, now: number): number {
    const given = this.#inOwnUnit(name, after === undefined ? at! : after, unit);
    const time = after === undefined ? given : addTime(now, given);
    if (time < now) refuse(name, `${this.#own.unit} ${time} is in the past`);
    return time;
  }

  #window(
    name: string,
    { from, until, unit }: ScheduleOptions,
    now: number,
  ): { from: number; until: number } {
    const opens = from === undefined ? now : Math.max(now, this.#inOwnUnit(name, from, unit));
    if (until === undefined) return { from: this.runTime(opens, now), until: Infinity };
    const closes = this.#inOwnUnit(name, until, unit);
    if (closes < opens) refuse(name, `until (${until}) is in the past, or before from`);
    return { from: this.runTime(opens, now), until: this.runTime(closes, now) };
  }

  #inOwnUnit(name: string, time: number, unit: TimeUnit | undefined): number {
    if (!Number.isFinite(time)) refuse(name, `the time must be a number, got ${describeValue(time)}`);
    if (unit === undefined) return time;
    for (const problem of unitProblems("unit", unit)) refuse(name, problem);
    return convertTime(time, unit, this.#own.unit);
  }
}

function refuse(name: string, reason: string): never {
  throw new InputError(`Cannot schedule "${name}": ${reason}`);
}

function checkOptions(name: string, options: ScheduleOptions): void {
  if (typeof options !== "object" || options === null) {
    refuse(name, `expected { after: … } or { at: … }, got ${describeValue(options)}`);
  }
  for (const key in options) {
    // This runs for every event, so the full check is made only once it is sure to fail.
    if (key !== "after" && key !== "at" && !OPTIONS.includes(key)) {
      refuse(name, unknownOptions(options, OPTIONS)[0]);
    }
  }
  const { after, at, when, from, until, priority = DEFAULT_PRIORITY } = options;
  if (Number(after !== undefined) + Number(at !== undefined) + Number(when !== undefined) !== 1) {
    refuse(name, "give either after or at, or else when");
  }
  if (when === undefined && (from !== undefined || until !== undefined)) {
    refuse(name, "from and until go only with when");
  }
  if (!Number.isFinite(priority)) refuse(name, `priority must be a number, got ${describeValue(priority)}`);
}

function copyEventData(event: string, data: unknown): unknown {
  try {
    return copyData(data);
  } catch (cause) {
    throw new InputError(`Cannot keep the data of "${event}": ${messageOf(cause)}`, { cause });
  }
}

/** The error for events that would never let the clock move on. */
export function endlessInstant(): InputError {
  const limit = counted(MAX_AT_ONE_INSTANT, "event");
  return new InputError(
    `over ${limit} were scheduled for the same instant without the clock moving on, which is the limit; ` +
      "does an event reschedule itself with after: 0?",
  );
}
