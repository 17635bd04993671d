/** Fits a snapshot to modules, which may have been mended since, and makes the changes that a fork asks for. */
import { z } from "zod";
import { InputError, messageOf } from "../../base/errors.ts";
import { byName } from "../../base/options.ts";
import { createRandom } from "../../random/random.ts";
import { describeValue, isPlainObject, type Named } from "../../base/values.ts";
import { copyData, freezeData, mapValues } from "./data.ts";
import { expandGroups } from "../module/group.ts";
import { declaredBy, type FullModule, neededBy } from "../module/module.ts";
import { adopt, declarationsOf, gridProblemsOf, objectProblems } from "../setup/objects.ts";
import { resolveParams } from "../module/params.ts";
import { resolveAllParams } from "../setup/params.ts";
import { mainName, type RunRecord } from "../run/record.ts";
import { schemaProblems } from "../../base/schema_problems.ts";
import { defaultOf, isOptional } from "../module/schemas.ts";
import { resolveSeed } from "../setup/setup.ts";
import type { RunSnapshot, SavedModule } from "./snapshot.ts";
import { withMainNames } from "../setup/synonyms.ts";
import { checkContext } from "../run/views.ts";

/** The options that change a run as it is taken up again. */
export const CHANGES = ["params", "objects", "seed", "replicate"] as const;

/** The user's modules in the snapshot's order, or undefined if they are not the ones that it was made with. */
export function matchModules(
  snapshot: RunSnapshot,
  given: unknown,
  problems: string[],
): FullModule[] | undefined {
  const found: string[] = [];
  const listed = expandGroups(given, found);
  const saved = snapshot.modules.map(({ name }) => name);
  const names = listed.map(({ name }) => name);
  if (found.length === 0) {
    for (const name of saved.filter((name) => !names.includes(name))) {
      found.push(`the run has the module "${name}", which is not in modules; add it`);
    }
    for (const [i, name] of names.entries()) {
      if (!saved.includes(name)) {
        found.push(`"${name}" is not one of the run's modules (${saved.join(", ")}); leave it out`);
      } else if (names.indexOf(name) < i) found.push(`two modules are named "${name}"; list it once`);
    }
  }
  problems.push(...found);
  if (found.length > 0) return undefined;
  return saved.map((name) => withMainNames(listed[names.indexOf(name)], snapshot.record.synonyms));
}

/** The snapshot's record with every module's state and parameters migrated to the module's present form. */
export function migrateRecord(
  snapshot: RunSnapshot,
  modules: readonly FullModule[],
  problems: string[],
): RunRecord {
  const { record } = snapshot;
  const states = { ...record.states };
  const params = { ...record.params };
  for (const [i, module] of modules.entries()) {
    const found: string[] = [];
    const { name } = module;
    const own = migrate(module, snapshot.modules[i], { state: states[name], params: params[name] }, found);
    if (own) {
      [states[name], params[name]] = [own.state, own.params];
      found.push(...leftovers(module, own));
    }
    found.push(...eventProblems(module, snapshot.modules[i], record));
    problems.push(...found.map((problem) => `${name}: ${problem}`));
  }
  for (const [name, value] of Object.entries(record.objects)) {
    if (declarationsOf(modules, name).length > 0) {
      problems.push(...objectProblems(modules, name, value, ", as saved"));
    }
  }
  return { ...record, states, params };
}

type Own = Record<"state" | "params", Named>;

function migrate(module: FullModule, saved: SavedModule, own: Own, problems: string[]): Own | undefined {
  const { stateVersion = 1 } = module;
  const versions = `its state was saved in version ${saved.stateVersion} and the module has ${stateVersion}`;
  let { state, params } = own;
  if (saved.stateVersion > stateVersion) return void problems.push(`${versions}; use the newer module`);
  if (saved.stateVersion < stateVersion) {
    if (!module.migrate) return void problems.push(`${versions}; give the module a migrate function`);
    try {
      const result = module.migrate({ stateVersion: saved.stateVersion, state, params: copyData(params) });
      if (!isPlainObject(result) || !isPlainObject(result.state)) {
        return void problems.push(`migrate must return { state }, got ${describeValue(result)}`);
      }
      [state, params] = [{ ...result.state }, result.params ?? params];
    } catch (error) {
      return void problems.push(`${versions}, but migrate failed: ${messageOf(error)}`);
    }
  }
  for (const [name, schema] of Object.entries(module.state)) {
    if (!saved.state.includes(name) && !(name in state)) state[name] = copyData(defaultOf(schema));
  }
  return { state, params };
}

/** What a module has kept that its declarations no longer allow. */
function* leftovers(module: FullModule, own: Own): Generator<string> {
  const advice = "raise the module's stateVersion and give it a migrate function";
  for (const [section, kind] of [["state", "state"], ["params", "parameter"]] as const) {
    for (const [name, value] of Object.entries(own[section])) {
      if (value === undefined) continue;
      const label = `the saved ${kind} "${name}"`;
      if (!Object.hasOwn(module[section], name)) yield `${label} is no longer declared; ${advice}`;
      else if (section === "state" || !isOutputOf(module.params[name], value)) {
        yield* schemaProblems(label, module[section][name], value).map((problem) => `${problem}; ${advice}`);
      }
    }
  }
}

/** A saved parameter has been parsed already, and what a transform gave cannot be checked. */
function isOutputOf(schema: z.ZodType, value: unknown): boolean {
  try {
    return z.safeEncode(schema, value).success;
  } catch {
    return true;
  }
}

function eventProblems(module: FullModule, saved: SavedModule, record: RunRecord): Set<string> {
  const { timeUnit = record.times.unit, name, events, conditions } = module;
  const problems = new Set<string>();
  if (timeUnit !== saved.timeUnit) {
    problems.add(`its timeUnit was "${saved.timeUnit}" and is now "${timeUnit}"; put it back`);
  }
  const waiting = [...record.queue, ...record.conditional].filter((event) => event.module === name);
  for (const event of [...waiting.map(({ name }) => name), ...Object.keys(record.eventSeeds[name] ?? {})]) {
    if (!Object.hasOwn(events, event)) problems.add(`the run needs its event "${event}", which it lacks`);
  }
  for (const { when } of record.conditional.filter(({ scheduler }) => scheduler === name)) {
    if (!Object.hasOwn(conditions, when)) {
      problems.add(`the run needs its condition "${when}", which it lacks`);
    }
  }
  return problems;
}

/** A record with the `CHANGES` among the options made and checked. It takes over the given record's data. */
export function applyChanges(
  before: RunRecord,
  modules: readonly FullModule[],
  options: Named,
  problems: string[],
): RunRecord {
  const count = problems.length;
  const given = byName("objects", options.objects, problems);
  const objects = { ...before.objects };
  const origins = { ...before.origins };
  const replaced = Object.keys(given).map((name) => mainName(before.synonyms, name));
  for (const [i, value] of Object.values(given).entries()) {
    const name = replaced[i];
    const found = objectProblems(modules, name, value);
    if (replaced.indexOf(name) < i) found.push(`object "${name}" is given twice; keep one`);
    problems.push(...found);
    if (found.length > 0) continue;
    if (value === undefined) delete objects[name];
    else objects[name] = adopt(modules, name, value);
    origins[name] = value === undefined ? [] : [{ source: "user", from: null }];
  }
  const { seed, replicate } = resolveSeed(
    { seed: options.seed ?? before.seed, replicate: options.replicate ?? before.replicate },
    problems,
  );
  const afresh = options.seed !== undefined || options.replicate !== undefined;
  const record: RunRecord = {
    ...before,
    times: Object.freeze(before.times),
    synonyms: Object.freeze(before.synonyms),
    params: changedParams(before, modules, options.params, problems),
    objects,
    origins,
    seed,
    replicate,
    streams: afresh ? freshStreams({ ...before, seed, replicate }) : before.streams,
  };
  problems.push(...missingObjects(modules, record));
  if (problems.length > count) return record;
  for (const module of modules) {
    const touched = replaced.some((name) => name in declaredBy(module)) ||
      Object.hasOwn(options.params ?? {}, module.name);
    if (touched) problems.push(...newProblems(module, before, record));
  }
  return record;
}

/**
 * Before any event they are those of a new run. Later they also depend on the time, or a fork with the seed
 * and replicate of its original would draw the numbers of the spin-up over again.
 */
function freshStreams({ seed, replicate, streams, time, times, queue }: RunRecord): RunRecord["streams"] {
  return mapValues(streams, (_, module) => {
    const unstarted = time === times.start &&
      (queue.some((event) => event.module === module && event.name === "init") || queue.length === 0);
    return createRandom(seed, replicate, module, ...unstarted ? [] : ["fork", time]).state;
  });
}

function changedParams(
  { params }: RunRecord,
  modules: readonly FullModule[],
  given: unknown,
  problems: string[],
): RunRecord["params"] {
  const keeping = modules.map((module) => ({
    ...module,
    resolveParams(own: unknown): Named {
      if (!isPlainObject(own)) return module.resolveParams(own);
      const kept = Object.entries(params[module.name])
        .filter(([name, value]) => value !== undefined && !Object.hasOwn(own, name) && name in module.params);
      const parsed = Object.fromEntries(kept);
      const declared = mapValues(module.params, (schema, name) => name in parsed ? z.unknown() : schema);
      return resolveParams(module.name, declared, { ...parsed, ...own });
    },
  }));
  return freezeData(resolveAllParams(keeping, { params: given }, problems));
}

function* missingObjects(modules: readonly FullModule[], record: RunRecord): Generator<string> {
  for (const module of modules) {
    for (const [name, schema] of Object.entries(neededBy(module))) {
      const coming = record.transfers.some(({ action, object }) => action === "load" && object === name) ||
        modules.some((other) => name in other.outputs);
      if (name in record.objects || coming || isOptional(schema)) continue;
      yield `${declarationsOf([module], name)[0].label} is missing; give it in objects`;
    }
  }
}

/**
 * What a module's `check` finds in the changed run, taken as one that starts now. A check is written for a
 * set-up and may find fault with a run that is under way, so what it also says of the original is dropped.
 */
function newProblems(module: FullModule, before: RunRecord, after: RunRecord): string[] {
  function check({ params, objects, times, time }: RunRecord): string[] {
    try {
      const context = checkContext(module, params[module.name], objects, { ...times, start: time });
      const found = module.check?.(context);
      return [found ?? []].flat();
    } catch (error) {
      return error instanceof InputError ? [...error.problems] : [`the check failed: ${messageOf(error)}`];
    }
  }
  const grids = gridProblemsOf(module, after.objects);
  if (grids.length > 0) return grids;
  const found = check(after);
  const known = found.length > 0 ? check(before) : [];
  return found.filter((problem) => !known.includes(problem)).map((problem) =>
    `${module.name}: ${typeof problem === "string" ? problem : `check gave ${describeValue(problem)}`}`
  );
}
