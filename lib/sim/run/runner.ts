import { setImmediate } from "node:timers/promises";
import { InputError, messageOf } from "../../base/errors.ts";
import { ModuleInstance } from "./module_instance.ts";
import { RunCache } from "../saving/caching.ts";
import { FileEvents, FILES } from "../files/file_events.ts";
import { Checkpointer, type RecoveryPoint } from "../saving/checkpointer.ts";
import type { FullModule } from "../module/module.ts";
import { dequeue, enqueue, type QueuedEvent } from "./queue.ts";
import { describeEvent, type RunRecord } from "./record.ts";
import { eventInfo, passes, type RunOptions } from "./run_options.ts";
import { endlessInstant, MAX_AT_ONE_INSTANT } from "./scheduler.ts";
import { isOptional } from "../module/schemas.ts";
import type { Run } from "../saving/snapshot.ts";
import type { RunEnvironment } from "./environment.ts";

/** How long events may keep the thread before timers, signals and progress get a turn. */
const TURN_MS = 25;

/** While events of one kind take under so long between them, the clock is read once for so many. */
const TINY_MS = 0.02, TIMED_TOGETHER = 8;

/** Whoever carries out an event. */
type Performer = Pick<ModuleInstance, "begin" | "end" | "describe">;

/** Carries a run's record forward, event by event. */
export class EventLoop {
  readonly #modules: readonly FullModule[];
  readonly #record: RunRecord;
  readonly #environment: RunEnvironment;
  readonly #instances: Map<string, ModuleInstance>;
  readonly #fileEvents: FileEvents;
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
    this.#modules = modules;
    this.#record = record;
    this.#environment = environment;
    this.#cache = environment.cache && new RunCache(run, environment.cache);
    this.#checkpointer = environment.checkpoints && new Checkpointer(run, environment.checkpoints);
    this.#instances = ModuleInstance.forModules(modules, record, this.#cache?.watched ?? environment);
    this.#fileEvents = new FileEvents(modules, record, environment, () => this.objectsChanged());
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
    if (this.#failure) {
      throw new InputError(
        `Cannot run on, as an event was left half done; ${
          this.#checkpointer ? "mend the module and call recover({ modules })" : "create the simulation again"
        }. ${this.#failure.message}`,
        { cause: this.#failure },
      );
    }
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
    if (this.#failure) {
      throw new InputError(`Cannot ${action}, as an event was left half done. ${this.#failure.message}`, {
        cause: this.#failure,
      });
    }
    if (this.#current) throw new InputError(`Cannot ${action} in the middle of an event; await run() first`);
  }

  /** Notes that the user holds an object. Between steps she may change it; while events run she only looks. */
  objectExposed(): void {
    if (!this.#running) this.#checkpointer?.outdate();
  }

  /** Tells the modules that an object was replaced from outside, which may happen in the middle of a run. */
  objectsChanged(): void {
    for (const instance of this.#instances.values()) instance.outdateDerived();
  }

  async #loop(options: RunOptions, limit: number): Promise<QueuedEvent | undefined> {
    const { until = Infinity, signal = new AbortController().signal, events, onEvent, onProgress } = options;
    const record = this.#record;
    const { queue, held, conditional, time: from } = record;
    const { history, plotter: { deliveries } } = this.#environment;
    const checkpointer = this.#checkpointer;
    const stop = (): number => Math.min(until, record.times.end);
    const report = (): void => onProgress?.({ done: record.time - from, total: stop() - from });
    for (const instance of this.#instances.values()) instance.resume(signal);
    signal.throwIfAborted();

    // One reading of the clock ends an event and starts the next: a reading costs as much as a small event.
    let clock = performance.now();
    let turnEnd = clock + TURN_MS;
    let untimed = 0;
    const plain = !events && !onEvent && !checkpointer && limit === Infinity;
    for (let done = 1; queue.length > 0 && queue[0].time <= stop(); done++) {
      if (events) {
        if (!passes(queue[0], events)) {
          held.push(dequeue(queue));
          continue;
        }
        if (held.length > 0 && !this.#outOfOrder) this.#warnOfOvertaking(held[0], queue[0]);
      }
      if (onEvent) {
        await onEvent(eventInfo(queue[0]));
        clock = performance.now();
        if (queue[0].time > stop()) break;
      }
      if (checkpointer) {
        const writing = checkpointer.before(queue[0].time, events);
        if (writing) await writing;
      }
      options.signal?.throwIfAborted();
      const event = dequeue(queue);
      this.#current = event;
      const pending = this.#perform(event, signal);
      if (pending) await pending;
      if (conditional.length > 0) this.#testConditions();
      this.#current = undefined;
      if (checkpointer) checkpointer.recoveryPoint!.events++;
      // Tiny events of one kind are timed together, which takes a third off their cost.
      const next = queue[0];
      const repeats = next?.name === event.name && next.module === event.module && next.time <= stop();
      if (untimed-- > 0 && repeats && deliveries.length === 0) {
        history.add(event, 0);
        continue;
      }
      const started = clock;
      history.add(event, (clock = performance.now()) - started);
      untimed = plain && repeats && clock - started < TINY_MS ? TIMED_TOGETHER - 1 : 0;
      while (deliveries.length > 0) {
        await deliveries.shift()!();
        clock = performance.now();
      }
      if (done >= limit) return event;
      if (clock >= turnEnd) {
        report();
        await setImmediate();
        turnEnd = (clock = performance.now()) + TURN_MS;
      }
    }
    this.#advance(stop());
    report();
    if (record.time === record.times.end && held.length === 0) this.#checkOutputs();
  }

  /** Gives a promise only if the handler does, so that a synchronous one pays for no await. */
  #perform(event: QueuedEvent, signal: AbortSignal): Promise<void> | void {
    const performer: Performer = event.module === FILES
      ? this.#fileEvents
      : this.#instances.get(event.module)!;
    let result;
    try {
      this.#advance(event.time);
      if (event.id >= this.#instant.firstId && ++this.#instant.count > MAX_AT_ONE_INSTANT) {
        throw endlessInstant();
      }
      result =
        (this.#cache?.covers(event) ? this.#beginCached(performer, event, signal) : performer.begin(event)) as
          | PromiseLike<unknown>
          | undefined;
    } catch (error) {
      this.#fail(performer, event, error, signal);
    }
    if (typeof result !== "object" || typeof result?.then !== "function") return performer.end();
    return Promise.resolve(result).then(
      () => performer.end(),
      (error) => this.#fail(performer, event, error, signal),
    );
  }

  #beginCached(performer: Performer, event: QueuedEvent, signal: AbortSignal): Promise<void> {
    return this.#cache!.event(event, signal, () => performer.begin(event));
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
    const { module, name: event, time } = held;
    const message = `the events filter passed over this event, and ${next.module}'s "${next.name}" goes ` +
      "before it. From here on results can differ from an unfiltered run's, even if you go on without the " +
      "filter; to keep a run whole, filter a fork() of it";
    this.#environment.log(
      { level: "warn", module, event, time, replicate: this.#record.replicate, message },
      describeEvent(this.#record, held),
    );
  }

  /** The clock goes back to the first event that a filter held, so that none is ever in the past. */
  #returnHeldEvents(): void {
    const { held, queue } = this.#record;
    if (held.length === 0) return;
    for (const event of held.splice(0)) enqueue(queue, event);
    this.#advance(Math.min(this.#record.time, queue[0].time));
  }

  #checkOutputs(): void {
    const problems = this.#modules.flatMap(({ name: module, outputs }) =>
      Object.keys(outputs).filter((name) => !(name in this.#record.objects) && !isOptional(outputs[name]))
        .map((name) => `${module} never set its output "${name}"; set it in init, or declare it .optional()`)
    );
    if (problems.length > 0) {
      throw new InputError("The run reached its end without all its outputs", { problems });
    }
  }

  #fail(performer: Performer, event: QueuedEvent, cause: unknown, signal: AbortSignal): never {
    performer.end();
    this.#failure = located(performer.describe(event), cause);
    const stopped = signal.aborted && (cause === signal.reason || (cause as Error)?.name === "AbortError");
    throw stopped ? signal.reason : this.#failure;
  }
}

function located(place: string, cause: unknown): Error {
  const Failure = cause instanceof InputError ? InputError : Error;
  return new Failure(`In ${place}: ${messageOf(cause)}`, { cause });
}
