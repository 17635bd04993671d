// One module at work in one run. A module is code without data, and the run's record is data without code; an
// instance joins them by making the context that the module's handlers get. The context has a view for each section
// of the declarations, which reads and writes the record, and the functions that act on the run. An instance keeps
// nothing that cannot be made again from the record, so checkpoints and forks need only that.
import { relative, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { choiceProblems } from "../../base/options.ts";
import { describeValue, type Named } from "../../base/values.ts";
import { createRandom, resumeRandom } from "../../random/random.ts";
import type { LogLevel } from "../files/log.ts";
import { madeOnUse } from "../files/paths.ts";
import type { EventContext } from "../module/context.ts";
import { type FullModule, writtenBy } from "../module/module.ts";
import { isOptional } from "../module/schemas.ts";
import { mapValues } from "../saving/data.ts";
import { objectSetter, sparingInputs } from "../setup/objects.ts";
import { DerivedValue, listedCells } from "./derived.ts";
import type { Run } from "./environment.ts";
import type { ConditionalEvent, QueuedEvent } from "./queue.ts";
import { describeEvent, mainName } from "./record.ts";
import { Scheduler } from "./scheduler.ts";
import { checkEnd, convertTime, describeTime, type Times, timesIn, type TimeUnit } from "./time.ts";
import { type Access, checkedSetter, createView, readOnlyView } from "./views.ts";

export class ModuleInstance {
  readonly #module: FullModule;
  readonly #run: Run;
  readonly #unit: TimeUnit;
  readonly #scheduler: Scheduler;
  readonly #handlers: Map<string, (context: EventContext) => unknown>;
  /** Built once and refreshed for each event. */
  readonly #context: { -readonly [Key in keyof EventContext]: EventContext[Key] };
  /** Those of all the run's modules. */
  readonly #derivedValues: DerivedValue[];
  /** The objects that this module writes and something is derived from, and the cells that this event has listed. */
  readonly #sources: { readonly name: string; lists?: Int32Array[] }[];
  /** Until the module has held a raster, list or record, it cannot have changed one in place. */
  #hasHeldObject = false;
  /** The run's times when the context's were last converted from them. */
  #times: Required<Times>;
  #event: QueuedEvent | undefined;

  /** Adds the module's derived values to `derivedValues`, which the run's instances share. */
  constructor(module: FullModule, run: Run, derivedValues: DerivedValue[]) {
    const { modules, record } = run;
    this.#module = module;
    this.#run = run;
    this.#unit = module.timeUnit ?? record.times.unit;
    this.#scheduler = new Scheduler(module, modules, record);
    this.#handlers = new Map(Object.entries(module.events));
    for (const [name, seed] of Object.entries(record.eventSeeds[module.name] ?? {})) {
      this.#handlers.set(name, (context) => module.events[name]({ ...context, random: createRandom(seed) }));
    }
    this.#derivedValues = derivedValues;
    const sources = modules.flatMap(({ derived }) => Object.values(derived)).flatMap(({ from }) => from);
    this.#sources = Object.keys(writtenBy(module)).filter((name) => sources.includes(name))
      .map((name) => ({ name }));
    this.#times = record.times;
    this.#context = this.#createContext();
  }

  /** Readies the module for a call of `run`. */
  resume(signal: AbortSignal): void {
    this.#context.signal = signal;
  }

  /** Calls an event's handler and gives what it returns. `end` must follow once that has settled. */
  begin(event: QueuedEvent): unknown {
    const context = this.#context;
    this.#event = event;
    context.time = event.moduleTime;
    context.data = event.data;
    if (this.#times !== this.#run.record.times) this.#refreshTimes();
    return this.#handlers.get(event.name)!(context);
  }

  /** Closes the event that `begin` opened, and tells the derived values what it may have changed. */
  end(): void {
    this.#event = undefined;
    for (const source of this.#sources) {
      if (!source.lists && !this.#hasHeldObject) continue;
      for (const value of this.#derivedValues) value.suspect(source.name, source.lists);
      source.lists = undefined;
    }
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
    return `${this.#module.name}, condition "${name}", ${time}, replicate ${this.#run.record.replicate}`;
  }

  /** Names one of this module's events for a message. */
  describe(event: QueuedEvent): string {
    return describeEvent(this.#run.record, event, this.#unit);
  }

  #createContext(): EventContext {
    const module = this.#module, { record, environment } = this.#run;
    const params = readOnlyView(module, "params", module.params, record.params[module.name]);
    const logAt = (level: LogLevel) => (message: string): void => this.#log(level, message);
    return {
      params,
      inputs: this.#view("inputs", (name) => ({ get: this.#reader("inputs", name) })),
      outputs: this.#view("outputs", (name) => this.#writable("outputs", name)),
      updates: this.#view("updates", (name) => this.#writable("updates", name)),
      state: this.#view("state", (name) => this.#stateAccess(name)),
      derived: this.#view("derived", (name) => this.#derivedAccess(name, params)),
      time: NaN,
      times: timesIn(record.times, this.#unit),
      replicate: record.replicate,
      random: resumeRandom(record.streams[module.name]),
      data: undefined,
      signal: new AbortController().signal,
      schedule: (name, options) =>
        this.#scheduler.schedule(name, options, this.#during("schedule").moduleTime),
      cancel: (id) => this.#during("cancel") && this.#scheduler.cancel(id),
      changed: (name, cells) => this.#listChanges(name, cells),
      setEnd: (time) => this.#setEnd(time),
      log: Object.assign(logAt("info"), { debug: logAt("debug"), warn: logAt("warn") }),
      plot: environment.plotFor(module.name),
      paths: madeOnUse(environment.paths),
      registerFile: (path) => this.#registerFile(path),
    };
  }

  #view(
    section: "inputs" | "outputs" | "updates" | "state" | "derived",
    access: (name: string) => Access,
  ): Named {
    return createView(
      this.#module,
      section,
      mapValues<unknown, Access>(this.#module[section], (_, name) => access(name)),
    );
  }

  /** Reads a shared object. One that the module needs is refused while it has no value. */
  #reader(section: "inputs" | "outputs" | "updates", name: string): () => unknown {
    const { objects } = this.#run.record;
    const mayBeAbsent = section === "outputs" || isOptional(this.#module[section][name]);
    return () => {
      const value = objects[name];
      if (value !== undefined || mayBeAbsent) return this.#held(value);
      throw new InputError(
        `"${name}" has no value yet; read it after the module that makes it has done so, ` +
          "give it in objects, or declare it .optional()",
      );
    };
  }

  /** Reads and assigns a shared object. Derived values follow an assignment at once. */
  #writable(section: "outputs" | "updates", name: string): Access {
    const { modules, record: { objects } } = this.#run;
    const checked = objectSetter(`${section}.${name}`, modules, objects, name);
    const assign = sparingInputs(checked, this.#module, modules, objects);
    const isSource = this.#sources.some((source) => source.name === name);
    return {
      get: this.#reader(section, name),
      set: (value) => {
        assign(this.#held(value));
        if (isSource) this.#derivedValues.forEach((derived) => derived.suspect(name));
      },
    };
  }

  #stateAccess(name: string): Access {
    const state = this.#run.record.states[this.#module.name];
    const declaration = { label: `state "${name}"`, schema: this.#module.state[name] };
    return {
      get: () => this.#held(state[name]),
      set: checkedSetter(`state.${name}`, [declaration], state, name),
    };
  }

  #derivedAccess(name: string, params: Named): Access {
    const value = new DerivedValue(this.#module, name, this.#run, (onRead) => {
      const watched = (section: "inputs" | "updates"): Named =>
        this.#view(section, (object) => {
          const read = this.#reader(section, object);
          return { get: () => (onRead(object), read()) };
        });
      return { params, inputs: watched("inputs"), updates: watched("updates") };
    });
    this.#derivedValues.push(value);
    return { get: () => value.read(this.#event?.id) };
  }

  #held(value: unknown): unknown {
    if (typeof value === "object") this.#hasHeldObject = true;
    return value;
  }

  #listChanges(ownName: string, cells: ArrayLike<number>): void {
    this.#during("changed");
    const { synonyms, objects } = this.#run.record;
    const name = mainName(synonyms, ownName);
    const [problem] = choiceProblems("the object in changed()", name, Object.keys(writtenBy(this.#module)));
    if (problem) throw new InputError(problem);
    const list = listedCells(cells, name, objects);
    const source = this.#sources.find((source) => source.name === name);
    if (source) (source.lists ??= []).push(list);
  }

  #log(level: LogLevel, message: string): void {
    const event = this.#during("log");
    const { record: { time, replicate }, environment: { log } } = this.#run;
    log({ level, module: event.module, event: event.name, time, replicate, message }, this.describe(event));
  }

  #registerFile(path: string): void {
    const { module } = this.#during("registerFile");
    const { record: { files, time }, environment: { paths } } = this.#run;
    const file = relative(paths.outputs, resolve(paths.outputs, path));
    files.push({ time, object: null, file, status: "registered", module });
  }

  #setEnd(time: number): void {
    const now = this.#during("setEnd").moduleTime, { record } = this.#run;
    checkEnd(time, now);
    record.times = Object.freeze({ ...record.times, end: this.#scheduler.runTime(time, now) });
    this.#refreshTimes();
  }

  #now(): number {
    const { time, times } = this.#run.record;
    return convertTime(time, times.unit, this.#unit);
  }

  #refreshTimes(): void {
    this.#times = this.#run.record.times;
    this.#context.times = timesIn(this.#times, this.#unit);
  }

  #during(action: string): QueuedEvent {
    if (this.#event) return this.#event;
    throw new InputError(
      `${this.#module.name} called ${action} after its event had ended; is an await missing?`,
    );
  }
}
