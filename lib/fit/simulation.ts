// Pattern-oriented modelling: a simulation and a score of its finished run, made into an objective.
import { InputError, refuse, suggestName } from "../base/errors.ts";
import { optionsOf } from "../base/options.ts";
import { importJobFile, jobProblems } from "../parallel/job.ts";
import { copyData } from "../sim/saving/data.ts";
import { expandGroups, type ModuleList } from "../sim/module/group.ts";
import type { Module } from "../sim/module/module.ts";
import { SET_UP } from "../sim/setup/setup.ts";
import { createSimulation, type Simulation, type SimulationOptions } from "../sim/simulation.ts";
import { describeValue, isPlainObject, type Named } from "../base/values.ts";
import { differentialEvolution, type Fit } from "./differential_evolution.ts";
import { CANNOT_START, type ObjectiveContext, resolveSettings, type SearchOptions } from "./options.ts";

/** The options of `createSimulation` that a model may have. The others would have all its runs write one file. */
const MODEL_OPTIONS = [...SET_UP, "modules", "paths", "inputs", "readers", "log"] as const;

/** A simulation's set-up, and how to judge a run of it. The search supplies the seeds. */
export interface ScoredModel<Modules extends ModuleList = readonly Module[]>
  extends Pick<SimulationOptions<Modules>, typeof MODEL_OPTIONS[number]> {
  /** How far a finished run is from the patterns that it should show. Lower is better. */
  score(sim: Simulation<Modules>): number | Promise<number>;
}

/** What `fitSimulation` takes. */
export interface FitSimulationOptions<
  Modules extends ModuleList = readonly Module[],
  Name extends string = string,
> extends Omit<SearchOptions<Record<NoInfer<Name>, number>>, "queue"> {
  /** The model; or, so that workers can run it, the file that exports it and the name that it has there. */
  model: ScoredModel<Modules> | ModelFile;
  /** The least values, by `"module.parameter"`. A part of one is named as in `"landMine.sizeCutoffs.0"`. */
  lower: Record<Name, number>;
  /** The greatest values. */
  upper: Record<NoInfer<Name>, number>;
}

interface ModelFile {
  url: string | URL;
  name: string;
}

type Values = Record<string, number>;
type Params = Record<string, Named>;

/** The parameters that take only whole numbers, which are rounded before use. */
type Whole = readonly string[];

/**
 * Fits parameters of any simulation, so that its finished runs score as low as they can. Beside the fit it
 * gives `params`: the model's own with the best values put in, ready for `createSimulation`.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { defineModule, z } from "fireweed";
 * const tree = defineModule({
 *   name: "tree",
 *   params: { growth: z.number().default(1) },
 *   outputs: { height: z.number() },
 *   events: { init: ({ outputs, params, random }) => outputs.height = 10 * params.growth + random.normal() },
 * });
 * const { best } = await fitSimulation({
 *   model: { times: { start: 0, end: 1 }, modules: [tree], score: (sim) => Math.abs(sim.objects.height - 30) },
 *   lower: { "tree.growth": 0 },
 *   upper: { "tree.growth": 10 },
 *   generations: 15,
 * });
 * ok(Math.abs(best["tree.growth"] - 3) < 0.3);
 * ```
 */
export function fitSimulation<const Modules extends ModuleList, Name extends string>(
  options: FitSimulationOptions<Modules, Name>,
): Promise<Fit<Record<Name, number>> & { params: NonNullable<SimulationOptions<Modules>["params"]> }>;
export async function fitSimulation(
  options: FitSimulationOptions,
): Promise<Fit<Values> & { params: object }> {
  if (!isPlainObject(options?.model) || !isPlainObject(options.lower)) {
    throw new InputError(
      `${CANNOT_START}: expected { model, lower, upper }, with bounds such as { "module.parameter": 0 }`,
    );
  }
  const { model: given, ...search } = options;
  if ("queue" in search && search.queue !== undefined) {
    throw new InputError(`${CANNOT_START}: fitSimulation runs on threads; for a queue, see queueObjective`);
  }
  resolveSettings({ ...search, objective: () => 0 });
  if ("url" in given) refuse(CANNOT_START, jobProblems("model", given, ["url", "name"]));
  const file = "url" in given ? { url: String(given.url), name: String(given.name) } : undefined;
  const model = file ? await importModel(file) : given as ScoredModel;
  const whole = await checkModel(model, search.lower, search.upper);
  const objective = file
    ? { url: import.meta.url, name: "scoreModelFile", shared: { ...file, whole } }
    : (point: Values, context: ObjectiveContext) => scoreModel(model, rounded(point, whole), context);
  const fit = await differentialEvolution({ ...search, objective });
  const best = rounded(fit.best, whole);
  return { ...fit, best, params: paramsAt(model, best) };
}

/** The objective that workers run. */
export async function scoreModelFile(
  point: Values,
  context: ObjectiveContext<ModelFile & { whole: Whole }>,
): Promise<number> {
  return scoreModel(await importModel(context.shared), rounded(point, context.shared.whole), context);
}

async function scoreModel(model: ScoredModel, point: Values, context: ObjectiveContext): Promise<number> {
  const sim = await setUp(model, point, context.random.uint32());
  await sim.run({ signal: context.signal });
  return model.score(sim);
}

function setUp(model: ScoredModel, point: Values, seed: number): Promise<Simulation> {
  const { score: _, ...options } = model;
  return createSimulation({ ...options, seed, params: paramsAt(model, point), plots: { to: "off" } });
}

async function importModel({ url, name }: ModelFile): Promise<ScoredModel> {
  const exports = await importJobFile(String(url), `the model "${name}"`);
  if (isPlainObject(exports[name])) return exports[name] as unknown as ScoredModel;
  throw new InputError(`${url} exports no model "${name}"; ${suggestName(name, Object.keys(exports))}`);
}

/** Sets the model up at both ends of its bounds, so that a mistake shows now and not in generation 50. */
async function checkModel(model: ScoredModel, lower: Values, upper: Values): Promise<Whole> {
  const problems: string[] = [];
  optionsOf<ScoredModel>("model", model, [...MODEL_OPTIONS, "score"], problems);
  if (typeof model.score !== "function") {
    problems.push(`model.score must be a function of a finished run, got ${describeValue(model.score)}`);
  }
  const modules = expandGroups(model.modules, problems);
  refuse(CANNOT_START, problems);

  const whole: string[] = [];
  for (const path of Object.keys(lower)) {
    const { module, keys: [name = ""] } = locate(modules, path);
    if (!module || !Object.hasOwn(module.params, name)) {
      const known = modules.flatMap((each) => Object.keys(each.params).map((key) => `${each.name}.${key}`));
      problems.push(`there is no parameter "${path}"; ${suggestName(path, known)}`);
      continue;
    }
    const value = paramsAt(model, { ...lower, [path]: Math.floor(lower[path]) + 0.5 })[module.name][name];
    const issues = module.params[name].safeParse(value).error?.issues ?? [];
    if (issues.some((issue) => issue.code === "invalid_type" && issue.expected === "int")) whole.push(path);
  }
  refuse(CANNOT_START, problems);
  for (const [which, point, other] of [["lower", lower, upper], ["upper", upper, lower]] as const) {
    // A search does not land on a bound, so 0 may bound a parameter that must be positive.
    const inside = Object.keys(point).filter((path) => !whole.includes(path))
      .map((path) => [path, point[path] + 1e-12 * (other[path] - point[path])]);
    await setUp(model, { ...point, ...Object.fromEntries(inside) }, 1).catch(() => setUp(model, point, 1))
      .catch((cause) => {
        if (!(cause instanceof InputError)) throw cause;
        throw new InputError(`${CANNOT_START} with its ${which} bounds`, { problems: cause.problems, cause });
      });
  }
  return whole;
}

function rounded(point: Values, whole: Whole): Values {
  return { ...point, ...Object.fromEntries(whole.map((path) => [path, Math.round(point[path])])) };
}

/** The module that a path names, and the keys within its parameters. A module's name may hold dots itself. */
function locate(modules: readonly Module[], path: string): { module?: Module; keys: string[] } {
  const [module] = modules.filter(({ name }) => path.startsWith(`${name}.`)).sort((a, b) =>
    b.name.length - a.name.length
  );
  return { module, keys: module ? path.slice(module.name.length + 1).split(".") : [] };
}

/** The model's parameters with a point's values put in. */
function paramsAt(model: ScoredModel, point: Values): Params {
  const params = copyData(model.params ?? {}) as Params;
  const modules = expandGroups(model.modules, []);
  for (const [path, value] of Object.entries(point)) {
    const { module, keys } = locate(modules, path);
    if (!module) continue; // `checkModel` reports it.
    let holder = params[module.name] ??= {};
    if (keys.length > 1 && holder[keys[0]] === undefined) {
      const global = (model.globals as Named | undefined)?.[keys[0]];
      holder[keys[0]] = copyData(global ?? module.params[keys[0]]?.safeParse(undefined).data);
    }
    for (const [i, key] of keys.slice(0, -1).entries()) {
      holder = holder[key] as Named;
      if (typeof holder === "object" && holder !== null && Object.hasOwn(holder, keys[i + 1])) continue;
      const part = `${key}, which is ${describeValue(holder)}`;
      throw new InputError(`${CANNOT_START}: "${path}" names no part of ${part}; lists count from 0`);
    }
    holder[keys.at(-1)!] = value;
  }
  return params;
}
