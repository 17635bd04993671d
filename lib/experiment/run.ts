// Carries a prepared experiment out, on threads, on a queue's workers or in this thread, and folds its runs.
// They go replicate by replicate, so that whenever an experiment stops, its scenarios have had the same ones.
import { InputError } from "../base/errors.ts";
import type { Progress, WatchOptions } from "../base/progress.ts";
import type { Job, JobContext, LocalJob } from "../parallel/job.ts";
import { type KeepOptions, keptFileName, type KeyOf } from "../parallel/keep.ts";
import { dataDigester } from "../parallel/pack.ts";
import { type PoolOptions, startPool, threadCount } from "../parallel/pool.ts";
import { codeDigest } from "../store/code.ts";
import { builtInName, editedError, loadedDigest, type ModuleSource, sourceOf } from "./exports.ts";
import { JOB_URL, type SharedWithQueue, type SharedWithThreads } from "./job.ts";
import { carryOut, describeRun, type Outcome, type Plan, type RunId } from "./plan.ts";
import { CANNOT_START, prepare, type Prepared } from "./prepare.ts";
import { printNotice } from "../notebook/kernel.ts";

/** A finished run, as a fold gets it. */
export interface ExperimentRun<Result = Record<string, unknown>> {
  /** Its scenario's name, if scenarios were given. */
  readonly scenario?: string;
  /** Its point of the grid, by `"module.parameter"`, as the table would show it. */
  readonly point: Readonly<Record<string, unknown>>;
  /** Its replicate. */
  readonly replicate: number;
  /** What `measure` gave. */
  readonly result: Result;
}

/** A finished run, as Fireweed's own folds get it. */
export interface FullRun<Result = Record<string, unknown>> extends ExperimentRun<Result> {
  /** What messages call it. */
  readonly name: string;
  /** The first warning of each module. */
  readonly warnings: Readonly<Record<string, string>>;
}

/** Sums runs up as they come: by replicate, within that by scenario, and within that by the grid. */
export interface Fold<Total, Result = Record<string, unknown>> {
  /** The total before the first run. */
  start: Total;
  /** The total with one more run. */
  add(total: Total, run: ExperimentRun<Result>): Total | Promise<Total>;
  /** Asked after each whole replicate. True ends the experiment there, on any number of workers. */
  enough?(total: Total): boolean | Promise<boolean>;
}

/** A fold that is also told each run's name and warnings. */
export interface FullFold<Total, Result = Record<string, unknown>> extends Omit<Fold<Total>, "add"> {
  add(total: Total, run: FullRun<Result>): Total | Promise<Total>;
}

/** Where an experiment runs. Progress counts runs, and leaves out those that were taken up. */
export interface ExperimentRunOptions extends PoolOptions, WatchOptions {
  keep?: KeepOptions;
  /** Called once the threads or the queue have been accepted, before the first run. */
  onReady?: () => unknown;
}

/** An experiment that has been checked. */
export interface PreparedExperiment {
  /** Scenarios times replicates. */
  readonly runs: number;
  /** Why its runs can neither go to threads nor be kept; empty if they can. */
  readonly whyOnlyHere: readonly string[];
  /** The names of the files in which its runs are kept. */
  keptFiles(): string[];
  run<Total, Result = Record<string, unknown>>(
    fold: FullFold<Total, Result>,
    options?: ExperimentRunOptions,
  ): Promise<Total>;
}

/** An experiment, with the places from which threads can load its modules. */
interface Located extends Prepared, Omit<PreparedExperiment, "run" | "keptFiles"> {
  /** Worked out when first needed. */
  keyOf?: KeyOf;
  readonly sources: ModuleSource[];
}

/** Checks the options of `runExperiment` and sets each scenario up once. An error lists the bare problems. */
export async function prepareExperiment(options: object): Promise<PreparedExperiment> {
  const prepared = await prepare(options);
  const { code, measureFile, plan, replicates } = prepared;
  const found = await Promise.all(code.modules.map(sourceOf));
  const whyOnlyHere = found.filter((source) => typeof source === "string");
  if (code.measure && !measureFile) {
    whyOnlyHere.push("measure is a function (list objects, or export it from a file and give { url, name })");
  }
  const runs = plan.scenarios.length * replicates.length;
  const experiment: Located = { ...prepared, runs, whyOnlyHere, sources: found as ModuleSource[] };
  const keptFiles = (): string[] =>
    [...runIds(experiment)].map(experiment.keyOf ??= keysOf(experiment)).map(keptFileName);
  return { runs, whyOnlyHere, keptFiles, run: (fold, where = {}) => foldRuns(experiment, fold, where) };
}

async function foldRuns<Total, Result>(
  experiment: Located,
  fold: FullFold<Total, Result>,
  options: ExperimentRunOptions,
): Promise<Total> {
  const { plan, columns } = experiment;
  const ids = runIds(experiment);
  let total = fold.start;
  for await (const { result, warnings } of outcomesOf(experiment, options)) {
    const id = ids.next().value!, [index, replicate] = id;
    const { scenario, ...point } = columns[index];
    const run = { scenario, point, replicate, result, name: describeRun(plan, id), warnings };
    total = await fold.add(total, run as FullRun<Result>);
    if (total === undefined && fold.start !== undefined) {
      throw new InputError("Cannot fold the runs: fold.add returned nothing; return the new total");
    }
    if (index === columns.length - 1 && await fold.enough?.(total)) break;
  }
  return total;
}

function* runIds({ plan, replicates }: Prepared): Generator<RunId> {
  for (const replicate of replicates) for (const index of plan.scenarios.keys()) yield [index, replicate];
}

/** The outcome of each run, in the order of `runIds`. */
async function* outcomesOf(experiment: Located, options: ExperimentRunOptions): AsyncGenerator<Outcome> {
  const { workers, queue, keep, signal, onNotice } = options;
  const job = queue === undefined ? threadJob(experiment, options) : await queueJob(experiment);
  let takenUp = 0;
  const onFound: KeepOptions["onFound"] = (found) => {
    takenUp = found.kept < experiment.runs ? found.kept : 0;
    keep?.onFound?.(found);
  };
  // With what was taken up, the time left would be judged by runs that took none.
  const onProgress = options.onProgress && (({ done }: Progress): void => {
    if (done > takenUp) options.onProgress!({ done: done - takenUp, total: experiment.runs - takenUp });
  });
  const pool = await startPool<RunId, Outcome>(
    job,
    { workers, queue, onNotice },
    keep && (experiment.keyOf ??= keysOf(experiment)),
  );
  try {
    await options.onReady?.();
    const ids = keep ? [...runIds(experiment)] : runIds(experiment);
    yield* pool.map(ids, { signal, onProgress, keep: keep && { folder: keep.folder, onFound } });
  } finally {
    await pool.close();
  }
}

/** The job for threads; or for this thread alone, if some of the code is in no file. */
function threadJob(experiment: Located, options: ExperimentRunOptions): Job | LocalJob {
  const { plan, code, sources, measureFile, whyOnlyHere } = experiment;
  const { workers, keep, onNotice = printNotice } = options;
  if (whyOnlyHere.length === 0) {
    const loaded = [...code.modules, code.measure].map(loadedDigest).join();
    const shared: SharedWithThreads = { plan, modules: sources, measure: measureFile, loaded };
    return { url: JOB_URL, name: "runFromFiles", shared };
  }
  if (keep) {
    const heading = `${CANNOT_START} with keep, which cannot tell if code outside a file has changed`;
    throw new InputError(heading, { problems: whyOnlyHere });
  }
  if (threadCount(workers) > 1) {
    onNotice(`The experiment runs in this thread alone, because ${whyOnlyHere.join("; and ")}.`);
  }
  const run = (id: RunId, context: JobContext<{ plan: Plan }>): Promise<Outcome> =>
    carryOut(context.shared.plan, code, id, context);
  return { run, name: "runExperiment", shared: { plan } };
}

async function queueJob({ plan, code }: Prepared): Promise<Job> {
  const found = await Promise.all(code.modules.map(builtInName));
  const problems = code.modules.filter((_, i) => !found[i])
    .map(({ name }) => `the module "${name}" is not one of Fireweed's own fire models; use threads`);
  if (code.measure) problems.push("measure is a function; list the objects to collect, or use threads");
  if (problems.length > 0) {
    throw new InputError(`${CANNOT_START} on a queue, whose workers run no code of yours`, { problems });
  }
  const shared: SharedWithQueue = { plan, modules: found as string[] };
  return { url: JOB_URL, name: "runBuiltIn", shared };
}

/** A run is kept under its own scenario's data and code, so it outlasts changes to the other scenarios. */
function keysOf({ plan: { scenarios, ...common }, code, sources, measureFile }: Located): KeyOf {
  function keyOfCode(loaded: unknown, source?: ModuleSource): unknown {
    const exports = source ? [source, ...source.parts ?? []] : [];
    const files = codeDigest(exports.map(({ url }) => url), (url) => {
      throw editedError(url);
    });
    return [exports.map(({ name }) => name), files, loadedDigest(loaded)];
  }
  const digestOf = dataDigester();
  const commonKey = digestOf([common, keyOfCode(code.measure, measureFile)]);
  const moduleKeys = code.modules.map((module, i) => keyOfCode(module, sources[i]));
  const keys = scenarios.map(({ modules, options }) =>
    digestOf([commonKey, modules.map((place) => moduleKeys[place]), options])
  );
  return (input) => {
    const [index, replicate] = input as RunId;
    return { job: keys[index], call: replicate };
  };
}
