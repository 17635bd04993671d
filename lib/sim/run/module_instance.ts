import { relative, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { createRandom, resumeRandom } from "../../random/random.ts";
import { describeValue, type Named } from "../../base/values.ts";
import type { EventContext } from "../module/context.ts";
import { mapValues } from "../saving/data.ts";
import type { LogLevel } from "../files/log.ts";
import type { RunEnvironment } from "./environment.ts";
import { type FullModule, writtenBy } from "../module/module.ts";
import { objectSetter, sparingInputs } from "../setup/objects.ts";
import { madeOnUse } from "../files/paths.ts";
import type { ConditionalEvent, QueuedEvent } from "./queue.ts";
import { describeEvent, type RunRecord } from "./record.ts";
import { Scheduler } from "./scheduler.ts";
import { isOptional, type Schemas } from "../module/schemas.ts";
import { convertTime, describeTime, type Times, timesIn, type TimeUnit } from "./time.ts";
import { type Access, checkedSetter, createView, readOnlyView } from "./views.ts";

/** A derived value, if it is built, and the objects that it is built from. */
interface Memo {
  readonly from: readonly string[];
  built: boolean;
  value: unknown;
  /** The objects that its builder read although `from` does not name them, as they were then. */
  readonly others: Map<string, unknown>;
  /** The id of the event in which it was last read. */
  readIn: number | undefined;
}

/** One module at work in one run. It keeps nothing that cannot be made again from the run's record. */
export class ModuleInstance {
  readonly #module: FullModule;
  readonly #record: RunRecord;
  readonly #unit: TimeUnit;
  readonly #scheduler: Scheduler;
  readonly #handlers: Map<string, (context: EventContext) => unknown>;
  /** Built once and refreshed for each event. */
  readonly #context: { -readonly [Key in keyof EventContext]: EventContext[Key] };
  readonly #memos: Memo[] = [];
  /** The derived values, of any module, that an event of this one may outdate. */
  #outdates: Memo[] = [];
  /** The run's times when the context's were last converted from them. */
  #times: Required<Times>;
  #event: QueuedEvent | undefined;

  /** An instance for each module, by name. */
  static forModules(
    modules: readonly FullModule[],
    record: RunRecord,
    environment: RunEnvironment,
  ): Map<string, ModuleInstance> {
    const instances = modules.map((module) => new ModuleInstance(module, modules, record, environment));
    const memos = instances.flatMap((instance) => instance.#memos);
    for (const instance of instances) {
      const written = writtenBy(instance.#module);
      instance.#outdates = memos.filter(({ from }) => from.some((name) => name in written));
    }
    return new Map(instances.map((instance) => [instance.#module.name, instance]));
  }

  private constructor(
    module: FullModule,
    modules: readonly FullModule[],
    record: RunRecord,
    environment: RunEnvironment,
  ) {
    this.#module = module;
    this.#record = record;
    this.#unit = module.timeUnit ?? record.times.unit;
    this.#scheduler = new Scheduler(module, modules, record);
    this.#handlers = new Map(Object.entries(module.events));
    for (const [name, seed] of Object.entries(record.eventSeeds[module.name] ?? {})) {
      this.#handlers.set(name, (context) => module.events[name]({ ...context, random: createRandom(seed) }));
    }
    this.#times = record.times;
    const logAt = (level: LogLevel) => (message: string): void => {
      const event = this.#during("log");
      const { time, replicate } = record;
      environment.log(
        { level, module: module.name, event: event.name, time, replicate, message },
        this.describe(event),
      );
    };
    this.#context = {
      ...this.#createViews(modules),
      time: NaN,
      times: timesIn(record.times, this.#unit),
      replicate: record.replicate,
      random: resumeRandom(record.streams[module.name]),
      data: undefined,
      signal: new AbortController().signal,
      schedule: (name, options) =>
        this.#scheduler.schedule(name, options, this.#during("schedule").moduleTime),
      cancel: (id) => this.#during("cancel") && this.#scheduler.cancel(id),
      setEnd: (time) => this.#setEnd(time),
      log: Object.assign(logAt("info"), { debug: logAt("debug"), warn: logAt("warn") }),
      plot: environment.plotFor(module.name),
      paths: madeOnUse(environment.paths),
      registerFile: (path) => {
        this.#during("registerFile");
        const file = relative(environment.paths.outputs, resolve(environment.paths.outputs, path));
        record.files.push({
          time: record.time,
          object: null,
          file,
          status: "registered",
          module: module.name,
        });
      },
    };
  }

  /** Readies the module for a call of `run`, before which the user may have changed any object. */
  resume(signal: AbortSignal): void {
    this.#context.signal = signal;
    this.outdateDerived();
  }

  /** Has every derived value that depends on an object built again when next read. */
  outdateDerived(): void {
    for (const memo of this.#memos) if (memo.from.length > 0) memo.built = false;
  }

  /** Calls an event's handler and gives what it returns. `end` must follow once that has settled. */
  begin(event: QueuedEvent): unknown {
    const context = this.#context;
    this.#event = event;
    context.time = event.moduleTime;
    context.data = event.data;
    if (this.#times !== this.#record.times) this.#refreshTimes();
    return this.#handlers.get(event.name)!(context);
  }

  /** Closes the event that `begin` opened. */
  end(): void {
    this.#event = undefined;
    for (const memo of this.#outdates) memo.built = false;
  }

  /** Queues a conditional event that this module scheduled, if its condition holds now. */
  releaseIfDue(event: ConditionalEvent): boolean {
    const { params, inputs, outputs, updates, state } = this.#context;
    const context = { params, inputs, outputs, updates, state, time: this.#now(), data: event.data };
    const due: unknown = this.#module.conditions[event.when](context);
    if (typeof due !== "boolean") throw new InputError(`expected true or false, got ${describeValue(due)}`);
    if (due) this.#scheduler.release(event);
    return due;
  }

  /** Names one of this module's conditions, as tested now, for a message. */
  describeCondition(name: string): string {
    const time = describeTime(this.#now(), this.#unit);
    return `${this.#module.name}, condition "${name}", ${time}, replicate ${this.#record.replicate}`;
  }

  /** Names one of this module's events for a message. */
  describe(event: QueuedEvent): string {
    return describeEvent(this.#record, event, this.#unit);
  }

  #createViews(
    modules: readonly FullModule[],
  ): Record<"params" | "inputs" | "outputs" | "updates" | "state" | "derived", Named> {
    const module = this.#module;
    const { objects, params: { [module.name]: settings }, states: { [module.name]: state } } = this.#record;
    const view = (
      section: "inputs" | "outputs" | "updates" | "state",
      access: (name: string, schema: Schemas[string]) => Access,
    ): Named =>
      createView(module, section, mapValues(module[section], (schema, name) => access(name, schema)));
    const needed = (name: string, schema: Schemas[string]): () => unknown => {
      if (isOptional(schema)) return () => objects[name];
      return () => {
        const value = objects[name];
        if (value !== undefined) return value;
        throw new InputError(
          `"${name}" has no value yet; read it after the module that makes it has done so, ` +
            "give it in objects, or declare it .optional()",
        );
      };
    };
    const setter = (section: string, name: string): Access["set"] => {
      const checked = objectSetter(`${section}.${name}`, modules, objects, name);
      const set = sparingInputs(checked, module, modules, objects);
      if (!Object.values(module.derived).some(({ from }) => from.includes(name))) return set;
      return (value) => {
        set(value);
        for (const memo of this.#memos) if (memo.from.includes(name)) memo.built = false;
      };
    };

    const params = readOnlyView(module, "params", module.params, settings);
    const inputs = view("inputs", (name, schema) => ({ get: needed(name, schema) }));
    const derived = mapValues(module.derived, ({ from, build }): Access => {
      const memo: Memo = { from, built: false, value: undefined, others: new Map(), readIn: undefined };
      this.#memos.push(memo);
      const noted = (name: string, schema: Schemas[string]): Access => ({
        get() {
          if (!from.includes(name)) memo.others.set(name, objects[name]);
          return needed(name, schema)();
        },
      });
      const sources = { params, inputs: view("inputs", noted), updates: view("updates", noted) };
      return {
        get: () => {
          // A resumed run would build it from the new object, so a straight one must too.
          if (memo.others.size > 0 && memo.readIn !== this.#event?.id) {
            for (const [name, value] of memo.others) if (!Object.is(objects[name], value)) memo.built = false;
          }
          memo.readIn = this.#event?.id;
          if (memo.built) return memo.value;
          memo.others.clear();
          memo.value = build(sources);
          memo.built = true;
          return memo.value;
        },
      };
    });
    return {
      params,
      inputs,
      outputs: view("outputs", (name) => ({ get: () => objects[name], set: setter("outputs", name) })),
      updates: view(
        "updates",
        (name, schema) => ({ get: needed(name, schema), set: setter("updates", name) }),
      ),
      state: view("state", (name, schema) => ({
        get: () => state[name],
        set: checkedSetter(`state.${name}`, [{ label: `state "${name}"`, schema }], state, name),
      })),
      derived: createView(module, "derived", derived),
    };
  }

  #setEnd(time: number): void {
    const now = this.#during("setEnd").moduleTime;
    if (!(Number.isFinite(time) && time >= now)) {
      throw new InputError(`Cannot move the end: expected a time from ${now} on, got ${describeValue(time)}`);
    }
    this.#record.times = Object.freeze({ ...this.#record.times, end: this.#scheduler.runTime(time, now) });
    this.#refreshTimes();
  }

  #now(): number {
    return convertTime(this.#record.time, this.#record.times.unit, this.#unit);
  }

  #refreshTimes(): void {
    this.#times = this.#record.times;
    this.#context.times = timesIn(this.#times, this.#unit);
  }

  #during(action: string): QueuedEvent {
    if (this.#event) return this.#event;
    throw new InputError(
      `${this.#module.name} called ${action} after its event had ended; is an await missing?`,
    );
  }
}
