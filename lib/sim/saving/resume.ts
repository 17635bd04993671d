/** The ways to take up a run again: from a snapshot with any modules that fit it, or as a fork. */
import { existsSync } from "node:fs";
import { isAbsolute, join, normalize, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { optionsOf } from "../../base/options.ts";
import { isPlainObject, type Named } from "../../base/values.ts";
import { FILES, queueTransfers } from "../files/file_events.ts";
import type { FullModule } from "../module/module.ts";
import type { RunRecord } from "../run/record.ts";
import { applyChanges, CHANGES, matchModules, migrateRecord } from "./restore.ts";
import { EventLoop } from "../run/runner.ts";
import { copySnapshot, readOnlyObjects, type RunSnapshot, viewOf } from "./snapshot.ts";
import {
  createEnvironment,
  ENVIRONMENT_OPTIONS,
  resolveSetting,
  type Run,
  type Setting,
} from "../run/environment.ts";
import { planTransfers, warnOfOverwrites } from "../files/transfers.ts";

const FORK_OPTIONS = [...CHANGES, "outputs", ...ENVIRONMENT_OPTIONS];

/** The run that a snapshot holds. It takes over the snapshot's memory. `inherited` are default options. */
export function resumeRun(
  snapshot: RunSnapshot,
  given: unknown,
  heading: string,
  inherited: Named = {},
): Run {
  const problems: string[] = [];
  const options = optionsOf<Named>("the set-up", given, ["modules", ...FORK_OPTIONS], problems);
  const modules = matchModules(snapshot, options.modules, problems);
  if (!modules) throw new InputError(heading, { problems });
  const record = migrateRecord(snapshot, modules, problems);
  return assemble(modules, record, mergeOptions(inherited, options), heading, problems);
}

/** An independent copy of a run, with changes. */
export function forkRun(run: Run, given: unknown): Run {
  const problems: string[] = [];
  const options = optionsOf<Named>("fork", given, FORK_OPTIONS, problems);
  const { record } = copySnapshot(viewOf(run), "fork the simulation");
  const heading = "Cannot fork the simulation";
  // Two runs must not take turns at replacing one file.
  const { checkpoints, paths, forks } = run.environment;
  const inherited = {
    ...run.environment.options,
    paths: { ...paths, outputs: join(paths.outputs, `fork-${forks.count + 1}`) },
    checkpoints: checkpoints && { every: checkpoints.every },
  };
  for (const { action, file } of options.outputs === undefined ? record.transfers : []) {
    if (action === "load" || !(isAbsolute(file) || /^\.\.[\\/]/.test(normalize(file)))) continue;
    problems.push(`both runs would save "${file}", which is outside paths.outputs; give the fork outputs`);
  }
  const fork = assemble(run.modules, record, mergeOptions(inherited, options), heading, problems);
  if (fork.environment.paths.outputs === inherited.paths.outputs) forks.count++;
  return fork;
}

/** A run with the modules of another, from a snapshot that it leaves alone. It logs, plots and saves nothing. */
export function silentCopy(run: Run, snapshot: RunSnapshot): Run {
  const { modules, environment: { options: { paths, readers } } } = run;
  const shared = readOnlyObjects({ modules, record: snapshot.record });
  const { record } = copySnapshot(snapshot, "copy the simulation", shared);
  const quiet = { paths, readers, log: { level: "off" }, plots: { to: "off" }, keepCompleted: 0 };
  return {
    modules,
    record,
    environment: { ...createEnvironment(record, resolveSetting(quiet, modules, [])), silent: true },
  };
}

/** A failed run as it was just before the event that failed, with mended modules. */
export async function recoverRun(run: Run, loop: EventLoop, given: unknown): Promise<Run> {
  const heading = "Cannot recover the simulation";
  const { failedEvent, recoveryPoint } = loop;
  if (!failedEvent) throw new InputError(`${heading}: no event has failed; use run() or fork()`);
  if (!recoveryPoint) {
    throw new InputError(`${heading}: it keeps no checkpoints; set it up with checkpoints: { every: … }`);
  }
  const replay = silentCopy(run, recoveryPoint.snapshot);
  if (recoveryPoint.events > 0) {
    await new EventLoop(replay).run({ events: recoveryPoint.filter }, recoveryPoint.events);
  }
  const { id, time, module, name } = failedEvent;
  const again = replay.record.queue.find((event) => event.id === id);
  if (again?.time !== time || again.module !== module || again.name !== name) {
    throw new InputError(
      `${heading}: the events since the last checkpoint went otherwise when repeated, so a module keeps ` +
        "something outside its state, or draws from another source than its stream",
    );
  }
  return resumeRun(viewOf(replay), given, heading, run.environment.options);
}

function mergeOptions(inherited: Named, options: Named): Named {
  const given = (all: Named): Named =>
    Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
  const { paths = {} } = options;
  return {
    ...inherited,
    ...options,
    paths: isPlainObject(paths) ? { ...inherited.paths as Named, ...given(paths) } : paths,
  };
}

function assemble(
  modules: readonly FullModule[],
  before: RunRecord,
  options: Named,
  heading: string,
  problems: string[],
): Run {
  let record = applyChanges(before, modules, options, problems);
  const setting = resolveSetting(options, modules, problems);
  if (options.outputs !== undefined) {
    record = withOutputs(record, options.outputs, modules, setting, problems);
  }
  problems.push(...transferProblems(record, setting));
  if (problems.length > 0) throw new InputError(heading, { problems: [...new Set(problems)] });
  if (options.outputs !== undefined) warnOfOverwrites(record, setting.log);
  return { modules, record, environment: createEnvironment(record, setting) };
}

/** A record whose saves to come are these, planned as for a run that starts now. */
function withOutputs(
  before: RunRecord,
  outputs: unknown,
  modules: readonly FullModule[],
  { paths, formats }: Setting,
  problems: string[],
): RunRecord {
  const { synonyms, transfers, queue, time } = before;
  const times = { ...before.times, start: time };
  const saves = planTransfers({ outputs }, { modules, synonyms, times, paths, formats }, problems);
  const record = {
    ...before,
    transfers: [...transfers.filter(({ action }) => action === "load"), ...saves],
    // A snapshot's queue is sorted, so it is still a heap with an event left out.
    queue: queue.filter(({ module, name }) => module !== FILES || name !== "save"),
  };
  queueTransfers(record, "save");
  return record;
}

/** Readers, writers and the files still to load are not part of a snapshot, so they must be found again. */
function transferProblems({ transfers, times }: RunRecord, { formats, paths }: Setting): string[] {
  return transfers.flatMap(({ action, file, time }) => {
    if (action === "save") return /\.[^./\\]+$/.test(file) ? formats.problems("writers", file) : [];
    if (time > times.end) return [];
    const path = resolve(paths.inputs, file);
    if (existsSync(path)) return formats.problems("readers", file);
    return [`the run is still to load ${path}, which does not exist; give paths.inputs`];
  });
}
