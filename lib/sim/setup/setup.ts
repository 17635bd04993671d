import { InputError } from "../../base/errors.ts";
import { byName, unknownOptions } from "../../base/options.ts";
import { createRandom } from "../../random/random.ts";
import { describeValue, isPlainObject, type Named } from "../../base/values.ts";
import { finishTransfer, queueTransfers } from "../files/file_events.ts";
import { copyData, mapValues } from "../saving/data.ts";
import { expandGroups } from "../module/group.ts";
import { type FullModule, unknownEvents } from "../module/module.ts";
import { orderModules } from "./order.ts";
import { resolveAllParams } from "./params.ts";
import { mainName, queueOwnEvent, type RunRecord } from "../run/record.ts";
import { defaultOf, isOptional } from "../module/schemas.ts";
import { DefaultMaker } from "./defaults.ts";
import { Supply } from "./supply.ts";
import { createEnvironment, ENVIRONMENT_OPTIONS, resolveSetting, type Run } from "../run/environment.ts";
import { resolveSynonyms, withMainNames } from "./synonyms.ts";
import { resolveTimes, type Times, timesIn } from "../run/time.ts";
import { planTransfers, warnOfOverwrites } from "../files/transfers.ts";

/** The options of `createSimulation` that are plain data and name no file. */
export const SET_UP = ["times", "order", "params", "globals", "objects", "synonyms", "eventSeeds"] as const;

const OPTIONS = [...SET_UP, "modules", "seed", "replicate", "inputs", "outputs", ...ENVIRONMENT_OPTIONS];
const HEADING = "Cannot set up the simulation";

/** As in SpaDES. Inits are queued first, so only an event with a priority below 1 can overtake one. */
const INIT_PRIORITY = 1;

/** Checks the options of `createSimulation`, and gives the modules in order and the run at its start. */
export async function setUp(options: unknown): Promise<Run> {
  if (!isPlainObject(options)) {
    throw new InputError(`${HEADING}: expected { times, modules, … }, got ${describeValue(options)}`);
  }
  const problems = unknownOptions(options, OPTIONS);
  const listed = listModules(options.modules, problems);
  const synonyms = resolveSynonyms(options.synonyms, listed, problems);
  const modules = orderModules(
    listed.map((module) => withMainNames(module, synonyms)),
    options.order,
    problems,
  );
  const times = resolveTimes(options.times as Times, modules, problems);
  const params = resolveAllParams(modules, options, problems);
  const { seed, replicate } = resolveSeed(options, problems);
  const eventSeeds = resolveEventSeeds(options.eventSeeds, modules, problems);
  problems.push(...rivalOutputs(modules));
  const setting = resolveSetting(options, modules, problems);
  const ground = { modules, synonyms, paths: setting.paths, formats: setting.formats };
  const transfers = times ? planTransfers(options, { ...ground, times }, problems) : [];
  const loads = transfers.filter(({ action }) => action === "load");
  const supply = new Supply({ ...ground, params, times, seed, replicate, loads, problems });
  for (const [name, value] of Object.entries(byName("objects", options.objects, problems))) {
    supply.take(mainName(synonyms, name), value, { source: "user", from: null });
  }
  for (const load of loads) await supply.load(load);
  await new DefaultMaker(supply).makeAll();
  for (const module of modules) await supply.check(module);
  if (problems.length > 0 || !times) throw new InputError(HEADING, { problems: [...new Set(problems)] });

  const byModule = Object.fromEntries(modules.map((module) => [module.name, module]));
  const record: RunRecord = {
    seed,
    replicate,
    times: Object.freeze(times),
    firstTimes: times,
    time: times.start,
    params,
    objects: supply.objects,
    states: mapValues(byModule, ({ state }) => mapValues(state, (schema) => copyData(defaultOf(schema)))),
    streams: mapValues(byModule, ({ name }) => createRandom(seed, replicate, name).state),
    eventSeeds,
    synonyms,
    origins: supply.origins,
    transfers,
    files: [],
    queue: [],
    conditional: [],
    held: [],
    nextId: 1,
  };
  queueFirstEvents(modules, record);
  warnOfOverwrites(record, setting.log);
  return { modules, record, environment: createEnvironment(record, setting) };
}

function queueFirstEvents(modules: FullModule[], record: RunRecord): void {
  const { time, times, transfers } = record;
  for (const module of modules.filter(({ events }) => "init" in events)) {
    const moduleTime = timesIn(times, module.timeUnit).start;
    queueOwnEvent(record, { time, moduleTime, priority: INIT_PRIORITY, module: module.name, name: "init" });
  }
  // The files that are due at the start have been loaded, for defaults and checks to see.
  for (const load of transfers.filter((one) => one.action === "load" && one.time === time)) {
    finishTransfer(record, load, "loaded");
  }
  queueTransfers(record, "save");
  queueTransfers(record, "load");
}

/** Nothing else can be checked without the modules, so a problem with them ends the set-up. */
function listModules(given: unknown, problems: string[]): FullModule[] {
  const found: string[] = [];
  const modules: FullModule[] = [];
  for (const module of expandGroups(given, found)) {
    if (modules.some(({ name }) => name === module.name)) {
      problems.push(`two modules are named "${module.name}"; list it once, or rename one`);
    } else modules.push(module);
  }
  if (found.length > 0) throw new InputError(HEADING, { problems: [...problems, ...found] });
  return modules;
}

function resolveEventSeeds(
  given: unknown,
  modules: FullModule[],
  problems: string[],
): RunRecord["eventSeeds"] {
  return mapValues(byName("eventSeeds", given, problems), (own, name) => {
    const seeds = byName(`eventSeeds.${name}`, own, problems);
    problems.push(...unknownEvents("eventSeeds", modules, name, Object.keys(seeds)));
    for (const event in seeds) problems.push(...seedProblems(`eventSeeds.${name}.${event}`, seeds[event]));
    return { ...seeds } as Record<string, number | string>;
  });
}

function seedProblems(label: string, seed: unknown): string[] {
  if (typeof seed === "string" || Number.isFinite(seed)) return [];
  return [`${label} must be a number or text, got ${describeValue(seed)}`];
}

/** A bad seed or replicate is replaced by 1, so that the rest of the set-up can still be checked. */
export function resolveSeed(options: Named, problems: string[]): Pick<RunRecord, "seed" | "replicate"> {
  let { seed = 1, replicate = 1 } = options;
  const found = seedProblems("seed", seed);
  if (found.length > 0) seed = 1;
  problems.push(...found);
  if (!Number.isSafeInteger(replicate) || (replicate as number) < 1) {
    problems.push(`replicate must be a whole number from 1, got ${describeValue(replicate)}`);
    replicate = 1;
  }
  return { seed: seed as number | string, replicate: replicate as number };
}

/** Two modules that must both make one object would overwrite each other in silence. */
function* rivalOutputs(modules: FullModule[]): Generator<string> {
  const makers = new Map<string, string>();
  for (const module of modules) {
    for (const [name, schema] of Object.entries(module.outputs)) {
      if (isOptional(schema)) continue;
      if (!makers.has(name)) makers.set(name, module.name);
      else {
        yield `${makers.get(name)} and ${module.name} both have the output "${name}"; ` +
          "leave one out, or let one declare it in updates";
      }
    }
  }
}
