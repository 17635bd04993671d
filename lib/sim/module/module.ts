import { InputError, suggestName } from "../../base/errors.ts";
import { choiceProblems, optionsOf } from "../../base/options.ts";
import { witnessFile } from "../../store/code.ts";
import { describeValue, isPlainObject, type Named } from "../../base/values.ts";
import type {
  BuildContext,
  CheckContext,
  ConditionContext,
  DefaultContext,
  EventContext,
} from "./context.ts";
import { resolveParams } from "./params.ts";
import type { Schemas, Values } from "./schemas.ts";
import { type TimeUnit, unitProblems } from "../run/time.ts";

/** No declarations. */
type None = Record<never, never>;

/** The names of the modules that a module starts after, and before. */
export interface OrderHints {
  /** Those whose `init` comes first. */
  readonly after?: readonly string[];
  /** Those whose `init` comes later. */
  readonly before?: readonly string[];
}

/** What `defineModule` takes: a module's declarations and its code. */
export interface ModuleDefinition<
  Name extends string = string,
  Params extends Schemas = Schemas,
  Inputs extends Schemas = Schemas,
  Outputs extends Schemas = Schemas,
  Updates extends Schemas = Schemas,
  State extends Schemas = Schemas,
  Derived = Named,
> {
  /** Names the module in `params` and in messages, and decides its random stream. */
  name: Name;
  /** What the module does, in a sentence or two. */
  description?: string;
  /** The version of the module's code. */
  version?: string;
  /** Who wrote the module. */
  authors?: readonly string[];
  /** What to cite when the module is used. */
  citation?: string;
  /** Words to find it by. */
  keywords?: readonly string[];
  /** `import.meta.url` of the file that exports the module, so that workers can load it. */
  url?: string;
  /** For the cache: the functions that handlers call and the values that they capture, in a list or a record. */
  uses?: unknown;
  /** The unit of every time that the module sees or gives; by default that of the run. */
  timeUnit?: TimeUnit;
  /** Modules whose `init` must come before or after this one's, whatever the data flow. Absent ones are ignored. */
  order?: OrderHints;
  /** Settings that stay fixed during a run. */
  params?: Params;
  /** Objects that the module only reads. */
  inputs?: Inputs;
  /** Objects that the module makes. */
  outputs?: Outputs;
  /** Objects that exist before the module acts, and that it changes. */
  updates?: Updates;
  /** What the module remembers between events. */
  state?: State;
  /** Raise it when the state changes its form or meaning, and give `migrate`. 1 by default. */
  stateVersion?: number;
  /** Brings what was saved under an earlier `stateVersion` up to date. Parameters stay unless it gives them. */
  migrate?: (
    saved: { stateVersion: number; state: Named; params: Named },
  ) => { state: Named; params?: Named };
  /** Makers of the inputs and updates that nobody else supplies, called in the order written. */
  defaults?: {
    [Key in keyof (Inputs & Updates)]?: (context: DefaultContext<Params, Inputs & Updates>) =>
      | Values<Inputs & Updates>[Key]
      | undefined
      | Promise<Values<Inputs & Updates>[Key] | undefined>;
  };
  /** Lists what is wrong with a set-up, after defaults have been made. */
  check?: (context: CheckContext<Params, Inputs & Updates>) => readonly string[];
  /**
   * Look-up tables and buffers that are no part of the run's data. Each is built when first read, and again
   * once an object named in `from` may have changed. Write `derived` above `events`, for its types to flow.
   */
  derived?: {
    [Key in keyof Derived]: {
      from: readonly (keyof Inputs | keyof Updates)[];
      build: (context: BuildContext<Params, Inputs, Updates>) => Derived[Key];
      /**
       * Gives the value brought up to date, or undefined to have it built again. `changes` has an entry for each
       * object that changed: the cells of a raster that differ, or "all" if more than its cells may have.
       */
      update?: (
        value: NoInfer<Derived[Key]>,
        changes: { readonly [Source in keyof Inputs | keyof Updates]?: Int32Array | "all" },
        context: BuildContext<Params, Inputs, Updates>,
      ) => NoInfer<Derived[Key]> | undefined;
    };
  };
  /** Tests that `schedule(event, { when })` can wait for. */
  conditions?: Record<
    string,
    (context: ConditionContext<EventContext<Params, Inputs, Outputs, Updates, State>>) => boolean
  >;
  /** A handler for each event. `init` happens by itself at the start; the others must be scheduled. */
  events: Record<
    string,
    (context: EventContext<Params, Inputs, Outputs, Updates, State, Derived>) => unknown
  >;
}

/** A module, ready for `createSimulation`. It holds no data, so any number of runs can share it. */
export interface Module<
  Name extends string = string,
  Params extends Schemas = Schemas,
  Inputs extends Schemas = Schemas,
  Outputs extends Schemas = Schemas,
  Updates extends Schemas = Schemas,
> {
  /** Its key in a simulation's `params`. */
  readonly name: Name;
  /** What it does. */
  readonly description?: string;
  /** The version of its code. */
  readonly version?: string;
  /** Who wrote it. */
  readonly authors?: readonly string[];
  /** What to cite when it is used. */
  readonly citation?: string;
  /** Words to find it by. */
  readonly keywords?: readonly string[];
  /** The file that exports it. */
  readonly url?: string;
  /** The unit of its times. */
  readonly timeUnit?: TimeUnit;
  /** The modules that it starts after, and before. */
  readonly order?: OrderHints;
  /** The declarations of its parameters. */
  readonly params: Params;
  /** The declarations of the objects that it reads. */
  readonly inputs: Inputs;
  /** The declarations of the objects that it makes. */
  readonly outputs: Outputs;
  /** The declarations of the objects that it changes. */
  readonly updates: Updates;
  /** Checks parameters alone and fills in their defaults. Throws an `InputError` that lists all problems. */
  resolveParams(given?: unknown): Values<Params>;
}

const DECLARATIONS = ["params", "inputs", "outputs", "updates", "state"] as const;
const SECTIONS = [...DECLARATIONS, "defaults", "derived", "conditions", "events"] as const;
const TEXTS = ["description", "version", "citation", "url"] as const;
const LISTS = ["authors", "keywords"] as const;
const OTHERS = ["timeUnit", "order", "check", "stateVersion", "migrate", "uses"];
const KEYS = ["name", ...TEXTS, ...LISTS, ...OTHERS, ...SECTIONS];

/** A module as the engine sees it: with its code, and with every section present. */
export type FullModule =
  & Module
  & Pick<ModuleDefinition, "check" | "stateVersion" | "migrate" | "uses">
  & Required<Pick<ModuleDefinition, "state" | "defaults" | "derived" | "conditions" | "events">>
  & {
    /** What its code calls the objects that a run keeps under another name. */
    readonly ownNames?: ReadonlyMap<string, string>;
  };

/**
 * Defines a module: what it needs, what it makes and what it does at each event.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { z } from "fireweed";
 * const counter = defineModule({
 *   name: "counter",
 *   params: { step: z.number().positive().default(1) },
 *   outputs: { total: z.number() },
 *   events: {
 *     init({ outputs, params }) {
 *       outputs.total = params.step;
 *     },
 *   },
 * });
 * equal(counter.resolveParams().step, 1);
 * ```
 */
export function defineModule<
  Name extends string,
  Params extends Schemas = None,
  Inputs extends Schemas = None,
  Outputs extends Schemas = None,
  Updates extends Schemas = None,
  State extends Schemas = None,
  Derived = None,
>(
  definition: ModuleDefinition<Name, Params, Inputs, Outputs, Updates, State, Derived>,
): Module<Name, Params, Inputs, Outputs, Updates>;
export function defineModule(definition: ModuleDefinition): Module {
  if (!isPlainObject(definition as unknown)) {
    throw new InputError(`Cannot define a module: expected a definition, got ${describeValue(definition)}`);
  }
  const sections = SECTIONS.map((section) => {
    const entries = definition[section];
    return [section, Object.freeze(isPlainObject(entries) ? { ...entries } : {})];
  });
  const module: FullModule = Object.freeze({
    ...definition,
    ...Object.fromEntries(sections),
    resolveParams: (given?: unknown) => resolveParams(module.name, module.params, given),
  });
  const problems = [...formProblems(definition), ...declarationProblems(module), ...codeProblems(module)];
  if (problems.length > 0) {
    throw new InputError(`Cannot define the module ${describeValue(module.name)}`, { problems });
  }
  witnessFile(module.url);
  return module;
}

/** Whether a value was made by `defineModule`, perhaps by another copy of this library. */
export function isModule(value: unknown): value is FullModule {
  return isPlainObject(value) && typeof value.resolveParams === "function" && isPlainObject(value.events);
}

/** The declarations of the objects that must exist before a module acts. */
export function neededBy(module: Module): Schemas {
  return { ...module.inputs, ...module.updates };
}

/** The declarations of the objects that a module may change. */
export function writtenBy(module: Module): Schemas {
  return { ...module.outputs, ...module.updates };
}

/** The declarations of all a module's objects. */
export function declaredBy(module: Module): Schemas {
  return { ...module.inputs, ...module.outputs, ...module.updates };
}

/** What is wrong where an option names a module and some of its events. */
export function unknownEvents(
  option: string,
  modules: readonly FullModule[],
  name: string,
  events: string[],
): string[] {
  const module = modules.find((other) => other.name === name);
  if (!module) return choiceProblems(`a module in ${option}`, name, modules.map((other) => other.name));
  const known = Object.keys(module.events);
  return events.flatMap((event) => choiceProblems(`an event in ${option}.${name}`, event, known));
}

const NAME = /^\p{L}[\p{L}\p{N}_.-]*$/u;

function nameProblems(label: string, name: unknown): string[] {
  if (typeof name !== "string" || !NAME.test(name)) {
    return [`${label} must be a letter followed by letters, digits, _, - or ., got ${describeValue(name)}`];
  }
  return name in Object.prototype ? [`${label} cannot be "${name}", which JavaScript uses itself`] : [];
}

function textListProblems(label: string, list: unknown = []): string[] {
  if (Array.isArray(list) && list.every((item) => typeof item === "string")) return [];
  return [`${label} must be a list of texts, got ${describeValue(list)}`];
}

function* formProblems(definition: ModuleDefinition): Generator<string> {
  yield* nameProblems("name", definition.name);
  yield* unitProblems("timeUnit", definition.timeUnit);
  for (const key of TEXTS) {
    if (definition[key] === undefined || typeof definition[key] === "string") continue;
    yield `${key} must be text, got ${describeValue(definition[key])}`;
  }
  const { stateVersion = 1 } = definition;
  if (!(Number.isSafeInteger(stateVersion) && stateVersion >= 1)) {
    yield `stateVersion must be a whole number from 1, got ${describeValue(stateVersion)}`;
  }
  const problems: string[] = [];
  optionsOf<Named>("a module", definition, KEYS, problems);
  const { after, before } = optionsOf<OrderHints>("order", definition.order, ["after", "before"], problems);
  yield* problems;
  yield* textListProblems("order.after", after);
  yield* textListProblems("order.before", before);
  for (const key of LISTS) yield* textListProblems(key, definition[key]);
  for (const section of SECTIONS) {
    const value = definition[section];
    if (isPlainObject(value) || (value === undefined && section !== "events")) continue;
    yield `${section} must be a record of names, as in { name: … }, got ${describeValue(value)}`;
  }
}

function* declarationProblems(module: FullModule): Generator<string> {
  for (const section of DECLARATIONS) {
    for (const [name, schema] of Object.entries(module[section])) {
      yield* nameProblems(`a name in ${section}`, name);
      if (typeof schema?.safeParse !== "function") {
        yield `${section}.${name} must be a schema such as z.number(), got ${describeValue(schema)}`;
      }
    }
  }
  const names = [module.inputs, module.outputs, module.updates].flatMap(Object.keys);
  for (const name of new Set(names.filter((name, i) => names.indexOf(name) !== i))) {
    yield `"${name}" is declared twice; an object that is both read and changed belongs in updates alone`;
  }
}

function* codeProblems(module: FullModule): Generator<string> {
  const needed = Object.keys(neededBy(module));
  function* expectFunction(label: string, value: unknown): Generator<string> {
    if (typeof value !== "function") yield `${label} must be a function, got ${describeValue(value)}`;
  }
  function* expectNeeded(label: string, name: string): Generator<string> {
    if (needed.includes(name)) return;
    yield `${label} names "${name}", which is not among the inputs and updates; ${suggestName(name, needed)}`;
  }
  if (module.check !== undefined) yield* expectFunction("check", module.check);
  if (module.migrate !== undefined) yield* expectFunction("migrate", module.migrate);
  for (const [name, handler] of Object.entries(module.events)) {
    yield* expectFunction(`events.${name}`, handler);
    if (/GeneratorFunction/.test(handler?.constructor?.name)) {
      yield `events.${name} is a generator, whose body would never run; schedule an event in place of each yield`;
    }
  }
  for (const [name, test] of Object.entries(module.conditions)) {
    yield* expectFunction(`conditions.${name}`, test);
  }
  if (Object.keys(module.events).length > 0 && !("init" in module.events)) {
    yield "events has no init, so none of them would ever happen; add one that schedules the first";
  }
  for (const [name, make] of Object.entries(module.defaults)) {
    yield* expectNeeded("defaults", name);
    yield* expectFunction(`defaults.${name}`, make);
  }
  for (const [name, recipe] of Object.entries(module.derived)) {
    yield* expectFunction(`derived.${name}.build`, recipe?.build);
    if (recipe?.update !== undefined) yield* expectFunction(`derived.${name}.update`, recipe.update);
    if (!Array.isArray(recipe?.from)) {
      yield `derived.${name}.from must list the objects that it is built from`;
    } else for (const source of recipe.from) yield* expectNeeded(`derived.${name}.from`, source);
  }
}
