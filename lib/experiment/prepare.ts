// Checks an experiment's options, and sets each scenario up once, so that no mistake waits for its turn.
import { InputError, refuse, suggestName } from "../base/errors.ts";
import { numberProblems, optionsOf, watchProblems } from "../base/options.ts";
import { importJob, jobProblems } from "../parallel/job.ts";
import { expandGroups } from "../sim/module/group.ts";
import { declaredBy, type FullModule } from "../sim/module/module.ts";
import { resolveSeed, SET_UP } from "../sim/setup/setup.ts";
import { runOf, snapshotOf } from "../sim/simulation.ts";
import type { RunSnapshot } from "../sim/saving/snapshot.ts";
import { withMainNames } from "../sim/setup/synonyms.ts";
import { describeValue, isPlainObject, type Named } from "../base/values.ts";
import type { Export } from "./exports.ts";
import { type Code, type Plan, startRun } from "./plan.ts";
import { type Combination, combine } from "./scenarios.ts";

/** An experiment that is ready to run. */
export interface Prepared {
  readonly plan: Plan;
  readonly code: Code;
  /** Where the measuring function is, if it was given by file. */
  readonly measureFile?: Export;
  /** For each of the plan's scenarios, its values in the table's first columns. */
  readonly columns: readonly Readonly<Named>[];
  readonly replicates: readonly number[];
}

interface Base {
  modules: readonly FullModule[];
  seed?: unknown;
  setUp?: Named;
  snapshot?: RunSnapshot;
}

export const CANNOT_START = "Cannot start the experiment";

const OPTIONS = [
  ...["base", "scenarios", "grid", "replicates", "seed", "until", "measure", "fold"],
  ...["workers", "queue", "keep", "signal", "onProgress", "onNotice"],
];
const BASE_OPTIONS = ["modules", "seed", ...SET_UP];
const MAX_RUNS = 1_000_000;

export async function prepare(given: unknown): Promise<Prepared> {
  const problems: string[] = [];
  const options = optionsOf<Named>("an experiment", given, OPTIONS, problems);
  const until = options.until as number | undefined;
  const base = baseOf(options.base, until, problems);
  const combinations = combine(options, base.modules, problems);
  const replicates = replicatesOf(options.replicates, problems);
  const { seed } = resolveSeed({ seed: options.seed ?? base.seed }, problems);
  const { collect = [], measure, measureFile } = await measureOf(options.measure, problems);
  problems.push(...numberProblems("until", until), ...foldProblems(options.fold));
  problems.push(...watchProblems(options, ["onProgress", "onNotice"]));
  if (options.keep !== undefined && (typeof options.keep !== "string" || options.keep === "")) {
    problems.push(`keep must name a folder, got ${describeValue(options.keep)}`);
  }
  if (combinations.length * replicates.length > MAX_RUNS) {
    problems.push(`it has ${combinations.length * replicates.length} runs, and the limit is ${MAX_RUNS}`);
  }
  refuse(CANNOT_START, problems);

  const modules = [...new Set(combinations.flatMap((each) => each.modules))];
  const scenarios = combinations.map((each) => ({
    label: each.label,
    modules: each.modules.map((module) => modules.indexOf(module)),
    options: base.setUp ? setUpOf(base, each) : { params: each.params, objects: each.objects },
  }));
  const plan: Plan = { snapshot: base.snapshot, scenarios, seed, until, collect };
  const code = { modules, measure };
  problems.push(...await scenarioProblems(plan, code, replicates[0], options.signal as AbortSignal));
  refuse(CANNOT_START, problems);
  return { plan, code, measureFile, replicates, columns: combinations.map(({ columns }) => columns) };
}

function baseOf(given: unknown, until: number | undefined, problems: string[]): Base {
  if (isPlainObject(given) && typeof given.fork === "function") {
    const modules = runOf(given, "start the experiment").modules.map(withOwnNames);
    const snapshot = snapshotOf(given);
    const { time, times, transfers, seed, queue } = snapshot.record;
    const end = until ?? times.end;
    if (end < time || (end === time && !queue.some((event) => event.time === time))) {
      problems.push(`the simulation is at ${time} and its runs would end at ${end}; give a later until`);
    }
    for (const { file } of transfers.filter(({ action, time }) => action === "load" && time <= end)) {
      problems.push(`the simulation is still to load ${file}, but an experiment's runs read no files`);
    }
    return { modules, snapshot, seed };
  }
  if (!isPlainObject(given)) {
    problems.push(
      `base must be a simulation, or a set-up like { times, modules }, got ${describeValue(given)}`,
    );
    return { modules: [] };
  }
  const { modules, seed, ...setUp } = optionsOf<Named>("base", given, BASE_OPTIONS, problems);
  return { modules: expandGroups(modules, problems), seed, setUp };
}

/** A run's module as it was defined, before the run's synonyms renamed its objects. */
function withOwnNames(module: FullModule): FullModule {
  if (!module.ownNames) return module;
  const { ownNames: _, ...original } = withMainNames(module, Object.fromEntries(module.ownNames));
  return original;
}

/** The base's set-up with a scenario's changes, and without what only the modules that it drops would take. */
function setUpOf(base: Base, { modules, params, objects }: Combination): Named {
  const setUp = { ...base.setUp };
  function drop(option: string, namesOf: (module: FullModule) => string[]): void {
    if (!isPlainObject(setUp[option])) return;
    const [before, after] = [base.modules.flatMap(namesOf), modules.flatMap(namesOf)];
    const kept = Object.entries(setUp[option]).filter(([key]) =>
      after.includes(key) || !before.includes(key)
    );
    setUp[option] = Object.fromEntries(kept);
  }
  drop("params", ({ name }) => [name]);
  drop("eventSeeds", ({ name }) => [name]);
  drop("globals", (module) => Object.keys(module.params));
  drop("objects", (module) => Object.keys(declaredBy(module)));
  // What is not a record is passed on as it is, for the set-up to refuse.
  const mergeOptions = (old: unknown = {}, changes: Named): unknown =>
    isPlainObject(old) ? { ...old, ...changes } : old;
  const changed = Object.entries(params).map((
    [name, own],
  ) => [name, mergeOptions(Object(setUp.params)[name], own)]);
  return {
    ...setUp,
    params: mergeOptions(setUp.params, Object.fromEntries(changed)),
    objects: mergeOptions(setUp.objects, objects),
  };
}

function replicatesOf(given: unknown = 1, problems: string[]): number[] {
  const isReplicate = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 1;
  if (isReplicate(given) && given <= MAX_RUNS) return Array.from({ length: given }, (_, i) => i + 1);
  if (Array.isArray(given) && given.length > 0 && given.length <= MAX_RUNS && given.every(isReplicate)) {
    if (new Set(given).size < given.length) problems.push("replicates lists a replicate twice; list it once");
    return given.toSorted((a, b) => a - b);
  }
  problems.push(
    `replicates must be a count from 1 to ${MAX_RUNS}, or a list like [7, 8], got ${describeValue(given)}`,
  );
  return [];
}

async function measureOf(
  given: unknown,
  problems: string[],
): Promise<{ collect?: string[]; measure?: Code["measure"]; measureFile?: Export }> {
  if (typeof given === "function") return { measure: given as Code["measure"] };
  if (Array.isArray(given) && given.length > 0 && given.every((name) => typeof name === "string")) {
    return { collect: [...given] };
  }
  if (isPlainObject(given) && given.url !== undefined && typeof given.name === "string") {
    problems.push(...jobProblems("measure", given, ["url", "name"]));
    const measureFile = { url: String(given.url), name: given.name };
    try {
      return { measureFile, measure: await importJob(measureFile.url, given.name) as Code["measure"] };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(`measure: ${error.message}`);
      return {};
    }
  }
  problems.push(
    "measure must be a list of objects' names, a function of a finished run, or { url, name } of such a " +
      `function, got ${describeValue(given)}`,
  );
  return {};
}

function foldProblems(given: unknown): string[] {
  const problems: string[] = [];
  const { add, enough = add } = optionsOf<Named>("fold", given, ["start", "add", "enough"], problems);
  if (isPlainObject(given) && (typeof add !== "function" || typeof enough !== "function")) {
    problems.push("fold.add, and fold.enough if it is given, must be functions");
  }
  return problems;
}

/** What is wrong with the scenarios. A problem that several have is told once. */
async function scenarioProblems(
  plan: Plan,
  code: Code,
  replicate: number,
  signal?: AbortSignal,
): Promise<string[]> {
  const labels = new Map<string, string[]>();
  const synonyms = plan.snapshot?.record.synonyms;
  for (const [index, { label, modules, options }] of plan.scenarios.entries()) {
    signal?.throwIfAborted();
    const declared = modules.flatMap((place) => Object.keys(declaredBy(code.modules[place])))
      .map((name) => Object(synonyms ?? options.synonyms)[name] ?? name);
    const found = plan.collect.filter((name) => !declared.includes(name))
      .map((name) => `measure names "${name}", which is no object; ${suggestName(name, new Set(declared))}`);
    await startRun(plan, code, [index, replicate]).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      found.push(...error.problems);
    });
    for (const problem of found) labels.set(problem, [...labels.get(problem) ?? [], label]);
  }
  return [...labels].map(([problem, [first, ...others]]) => {
    if (others.length + 1 === plan.scenarios.length) return problem;
    return `${first}${others.length > 0 ? ` (and ${others.length} more)` : ""}: ${problem}`;
  });
}
