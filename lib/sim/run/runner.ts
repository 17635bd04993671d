// The event loop: take the earliest event from the queue, move the clock to it, call its handler, and repeat. That
// is `#loop`. The rest of the file is what may come between two events (filters, checkpoints, conditions, plots,
// progress), and the care that an event which fails leaves a run that says so and cannot go on.
import { InputError, messageOf } from "../../base/errors.ts";
import { transferFiles } from "../files/file_events.ts";
import { isOptional } from "../module/schemas.ts";
import { RunCache } from "../saving/caching.ts";
import { Checkpointer, type RecoveryPoint } from "../saving/checkpointer.ts";
import type { DerivedValue } from "./derived.ts";
import { type Run, warnAbout } from "./environment.ts";
import { ModuleInstance } from "./module_instance.ts";
import { dequeue, enqueue, type QueuedEvent } from "./queue.ts";
import { describeEvent, type RunRecord } from "./record.ts";
import { eventInfo, passes, type RunOptions } from "./run_options.ts";
import { endlessInstant, MAX_AT_ONE_INSTANT } from "./scheduler.ts";
import { Stopwatch } from "./stopwatch.ts";

/** Carries a run's record forward, event by event. */
export class EventLoop {
  readonly #run: Run;
  readonly #record: RunRecord;
  /** By name. The events that load and save files belong to none. */
  readonly #instances = new Map<string, ModuleInstance>();
  readonly #derivedValues: DerivedValue[] = [];
  readonly #cache: RunCache | undefined;
  readonly #checkpointer: Checkpointer | undefined;
  #running = false;
  /** Whether a filter has let an event happen before an earlier one. */
  #outOfOrder = false;
  /** The event that has begun and not ended. */
  #current: QueuedEvent | undefined;
  /** The error of an event that ended half way, after which the record cannot be trusted. */
  #failure: Error | undefined;
  /** The first id given out at the present time, and how many events from that id on have happened. */
  readonly #instant = { firstId: 0, count: 0 };

  constructor(run: Run) {
    const { modules, record, environment } = run;
    this.#run = run;
    this.#record = record;
    this.#cache = environment.cache && new RunCache(run, environment.cache);
    this.#checkpointer = environment.checkpoints && new Checkpointer(run, environment.checkpoints);
    const watched = { ...run, environment: this.#cache?.watched ?? environment };
    for (const module of modules) {
      this.#instances.set(module.name, new ModuleInstance(module, watched, this.#derivedValues));
    }
    this.#instant.firstId = record.nextId;
  }

  /** The event that failed, or after which a condition did. */
  get failedEvent(): QueuedEvent | undefined {
    return this.#failure && this.#current;
  }

  /** The latest copy of the run, if it keeps any. */
  get recoveryPoint(): RecoveryPoint | undefined {
    return this.#checkpointer?.recoveryPoint;
  }

  /** Carries out at most `limit` events, up to and including `until` or the end. Gives the last, if it reaches the limit. */
  async run(options: RunOptions, limit = Infinity): Promise<QueuedEvent | undefined> {
    if (this.#running) throw new InputError("Cannot run: the simulation is running; await the earlier run()");
    const remedy = this.#checkpointer
      ? "mend the module and call recover({ modules })"
      : "create the simulation again";
    this.#refuseAfterFailure("run on", `; ${remedy}`);
    this.#running = true;
    try {
      if (limit !== Infinity) return await this.#loop(options, limit);
      options.signal?.throwIfAborted();
      this.#checkpointer?.outdate();
      const loop = (): Promise<unknown> => this.#loop(options, limit);
      await (this.#cache ? this.#cache.run(options, loop) : loop());
      await this.#checkpointer?.atRest();
    } finally {
      this.#returnHeldEvents();
      this.#running = false;
    }
  }

  /** Refuses an action unless the record is whole, as it is between two events. */
  requireWhole(action: string): void {
    this.#refuseAfterFailure(action);
    if (this.#current) throw new InputError(`Cannot ${action} in the middle of an event; await run() first`);
  }

  /** Notes that the user holds an object. Between steps she may change it; while events run she only looks. */
  objectExposed(): void {
    if (!this.#running) this.#checkpointer?.outdate();
  }

  /** Notes that the user may have changed any object, which can happen in the middle of a run too. */
  objectsChanged(): void {
    for (const value of this.#derivedValues) for (const name in this.#record.objects) value.suspect(name);
  }

  async #loop(options: RunOptions, limit: number): Promise<QueuedEvent | undefined> {
    const { until = Infinity, signal = new AbortController().signal, events, onEvent, onProgress } = options;
    const record = this.#record, { queue, time: from } = record;
    const { history, plotter: { deliveries } } = this.#run.environment;
    const stop = (): number => Math.min(until, record.times.end);
    const isDue = (): boolean => queue.length > 0 && queue[0].time <= stop();
    const report = (): void => onProgress?.({ done: record.time - from, total: stop() - from });
    const isUnwatched = !events && !onEvent && !this.#checkpointer && limit === Infinity;
    this.#resume(signal);
    const stopwatch = new Stopwatch();

    // Only what gives a promise is awaited, since an await costs more than a small event.
    for (let done = 1; isDue(); done++) {
      if (events && this.#holdBack(events)) continue;
      if (onEvent) {
        await onEvent(eventInfo(queue[0]));
        stopwatch.lap();
        if (!isDue()) break;
      }
      const checkpoint = this.#checkpointer?.before(queue[0].time, events);
      if (checkpoint) await checkpoint;
      options.signal?.throwIfAborted();

      const event = this.#current = dequeue(queue);
      const handling = this.#perform(event, signal);
      if (handling) await handling;
      this.#finishEvent();

      const repeats = isUnwatched && deliveries.length === 0 && isDue() && areAlike(event, queue[0]);
      history.add(event, stopwatch.lap(repeats));
      if (deliveries.length > 0) await this.#deliverPlots(stopwatch);
      if (done >= limit) return event;
      if (stopwatch.isTurnOver) {
        report();
        await stopwatch.giveWay();
      }
    }
    this.#advance(stop());
    report();
    for (const value of this.#derivedValues) value.checkLists();
    if (record.time === record.times.end && record.held.length === 0) this.#checkOutputs();
  }

  #resume(signal: AbortSignal): void {
    for (const instance of this.#instances.values()) instance.resume(signal);
    this.objectsChanged();
    signal.throwIfAborted();
  }

  /** Sets the next event aside if a filter does not let it happen, and says whether it did. */
  #holdBack(filter: NonNullable<RunOptions["events"]>): boolean {
    const { queue, held } = this.#record;
    const isHeld = !passes(queue[0], filter);
    if (isHeld) held.push(dequeue(queue));
    else if (held.length > 0 && !this.#outOfOrder) this.#warnOfOvertaking(held[0], queue[0]);
    return isHeld;
  }

  /** Moves the clock to an event and has its effects. Gives a promise only if its handler does. */
  #perform(event: QueuedEvent, signal: AbortSignal): Promise<void> | void {
    const instance = this.#instances.get(event.module);
    let result;
    try {
      this.#advance(event.time);
      if (event.id >= this.#instant.firstId && ++this.#instant.count > MAX_AT_ONE_INSTANT) {
        throw endlessInstant();
      }
      result = this.#begin(instance, event, signal) as PromiseLike<unknown> | undefined;
    } catch (error) {
      this.#fail(event, error, signal);
    }
    if (typeof result !== "object" || typeof result?.then !== "function") return instance?.end();
    return Promise.resolve(result).then(() => instance?.end(), (error) => this.#fail(event, error, signal));
  }

  #begin(instance: ModuleInstance | undefined, event: QueuedEvent, signal: AbortSignal): unknown {
    if (!instance) {
      return transferFiles(this.#run, event).then(() => event.name === "load" && this.objectsChanged());
    }
    if (!this.#cache?.covers(event)) return instance.begin(event);
    return this.#cache.event(event, signal, instance.begin.bind(instance, event));
  }

  #finishEvent(): void {
    if (this.#record.conditional.length > 0) this.#testConditions();
    this.#current = undefined;
    if (this.#checkpointer) this.#checkpointer.recoveryPoint!.events++;
  }

  /** Shows or saves the plots that an event made. The time that takes counts for no event. */
  async #deliverPlots(stopwatch: Stopwatch): Promise<void> {
    const { deliveries } = this.#run.environment.plotter;
    while (deliveries.length > 0) await deliveries.shift()!();
    stopwatch.lap();
  }

  #advance(time: number): void {
    if (time === this.#record.time) return;
    this.#record.time = time;
    this.#instant.firstId = this.#record.nextId;
    this.#instant.count = 0;
  }

  /** Queues the conditional events that have come due, and drops those whose window has closed. */
  #testConditions(): void {
    const { conditional, time } = this.#record;
    let kept = 0;
    for (const event of conditional) {
      if (time > event.until) continue;
      const instance = this.#instances.get(event.scheduler)!;
      try {
        if (time < event.from || !instance.releaseIfDue(event)) conditional[kept++] = event;
      } catch (cause) {
        throw this.#failure = located(instance.describeCondition(event.when), cause);
      }
    }
    conditional.length = kept;
  }

  #warnOfOvertaking(held: QueuedEvent, next: QueuedEvent): void {
    this.#outOfOrder = true;
    const message = `the events filter passed over this event, and ${next.module}'s "${next.name}" goes ` +
      "before it. From here on results can differ from an unfiltered run's, even if you go on without the " +
      "filter; to keep a run whole, filter a fork() of it";
    warnAbout(this.#run, held, message);
  }

  /** The clock goes back to the first event that a filter held, so that none is ever in the past. */
  #returnHeldEvents(): void {
    const { held, queue } = this.#record;
    if (held.length === 0) return;
    for (const event of held.splice(0)) enqueue(queue, event);
    this.#advance(Math.min(this.#record.time, queue[0].time));
  }

  #checkOutputs(): void {
    const problems = this.#run.modules.flatMap(({ name: module, outputs }) =>
      Object.keys(outputs).filter((name) => !(name in this.#record.objects) && !isOptional(outputs[name]))
        .map((name) => `${module} never set its output "${name}"; set it in init, or declare it .optional()`)
    );
    if (problems.length > 0) {
      throw new InputError("The run reached its end without all its outputs", { problems });
    }
  }

  #refuseAfterFailure(action: string, advice = ""): void {
    const cause = this.#failure;
    if (!cause) return;
    throw new InputError(`Cannot ${action}, as an event was left half done${advice}. ${cause.message}`, {
      cause,
    });
  }

  #fail(event: QueuedEvent, cause: unknown, signal: AbortSignal): never {
    const instance = this.#instances.get(event.module);
    instance?.end();
    this.#failure = located(instance?.describe(event) ?? describeEvent(this.#record, event), cause);
    const stopped = signal.aborted && (cause === signal.reason || (cause as Error)?.name === "AbortError");
    throw stopped ? signal.reason : this.#failure;
  }
}

function areAlike(a: QueuedEvent, b: QueuedEvent): boolean {
  return a.name === b.name && a.module === b.module;
}

function located(place: string, cause: unknown): Error {
  const Failure = cause instanceof InputError ? InputError : Error;
  return new Failure(`In ${place}: ${messageOf(cause)}`, { cause });
}
