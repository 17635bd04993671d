// Chooses where an experiment runs: on threads, on a queue's workers, or here.
import { setImmediate } from "node:timers/promises";
import { InputError } from "../base/errors.ts";
import { changedSharedError, type Job } from "../parallel/job.ts";
import { packInput, packShared, unpack } from "../parallel/pack.ts";
import { openPool, type PoolOptions, threadCount } from "../parallel/pool.ts";
import type { Progress, WatchOptions } from "../base/progress.ts";
import { builtInName, type Export, filesDigest, loadedDigest, locate } from "./code.ts";
import { JOB_URL, type SharedWithQueue, type SharedWithThreads } from "./job.ts";
import { carryOut, type Outcome, type Plan, type RunId } from "./plan.ts";
import { CANNOT_START, type Prepared } from "./prepare.ts";

type Where = PoolOptions & WatchOptions & { keep?: string; onNotice: (message: string) => void };

/** Replicate by replicate, so that whenever an experiment stops, its scenarios have had the same ones. */
export function* runIds({ plan, replicates }: Prepared): Generator<RunId> {
  for (const replicate of replicates) for (const index of plan.scenarios.keys()) yield [index, replicate];
}

/** The outcome of each run, in the order of `runIds`. */
export async function* outcomesOf(experiment: Prepared, where: Where): AsyncGenerator<Outcome, void> {
  const { workers, queue, keep, signal, onNotice } = where;
  const threads = threadCount(workers);
  const total = experiment.plan.scenarios.length * experiment.replicates.length;
  const onProgress = where.onProgress && (({ done }: Progress) => where.onProgress!({ done, total }));
  const job = queue === undefined ? await threadJob(experiment, keep) : await queueJob(experiment);
  if (Array.isArray(job)) {
    if (keep !== undefined) {
      throw new InputError(
        `${CANNOT_START} with keep, which cannot tell if code outside a file has changed`,
        {
          problems: job,
        },
      );
    }
    if (threads > 1) onNotice(`The experiment runs in this thread alone, because ${job.join("; and ")}.`);
    return yield* runHere(experiment, { signal, onProgress });
  }
  function onFound({ kept, foreign }: { kept: number; foreign: number }): void {
    if (kept > 0) onNotice(`Taking up ${kept} of ${total} runs, which are kept in ${keep}.`);
    if (foreign > 0) onNotice(`${foreign} runs in ${keep} are from other code or data, and are not used.`);
  }
  const pool = await openPool<RunId, Outcome>(job, { workers, queue, onNotice });
  try {
    yield* keep === undefined
      ? pool.map(runIds(experiment), { signal, onProgress })
      : pool.map([...runIds(experiment)], { signal, onProgress, keep: { folder: keep, onFound } });
  } finally {
    await pool.close();
  }
}

/** The job for threads, or the reasons why there can be none. */
async function threadJob({ plan, code, measureFile }: Prepared, keep?: string): Promise<Job | string[]> {
  const found = await Promise.all(code.modules.map((module) => locate(module)));
  const reasons = code.modules.filter((_, i) => !found[i]).map(({ name, url }) =>
    `the module "${name}" ${url === undefined ? "has no url" : `is not exported by ${url}`} ` +
    "(export it from a file, with url: import.meta.url)"
  );
  if (code.measure && !measureFile) {
    reasons.push("measure is a function (list objects, or export it from a file and give { url, name })");
  }
  if (reasons.length > 0) return reasons;
  const modules = found as Export[];
  const urls = [...modules, ...measureFile ? [measureFile] : []].map(({ url }) => url);
  const files = keep === undefined ? undefined : await filesDigest(urls);
  const shared: SharedWithThreads = {
    plan,
    modules,
    measure: measureFile,
    loaded: loadedDigest(code),
    files,
  };
  return { url: JOB_URL, name: "runFromFiles", shared };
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

/** Data are copied and guarded as a pool does it, so that a run behaves here as it would there. */
async function* runHere(experiment: Prepared, { signal, onProgress }: WatchOptions): AsyncGenerator<Outcome> {
  const shared = packShared({ plan: experiment.plan });
  const { plan } = unpack(shared.packed, { freeze: true }) as { plan: Plan };
  function checkShared(): void {
    const changed = shared.changed();
    if (changed.length > 0) throw changedSharedError("runExperiment", changed);
  }
  let done = 0;
  try {
    for (const id of runIds(experiment)) {
      await setImmediate(); // Short runs never yield by themselves, and an interrupt must be heard.
      signal?.throwIfAborted();
      const outcome = await carryOut(plan, experiment.code, id, { signal });
      onProgress?.({ done: ++done, total: 0 });
      yield unpack(packInput(outcome, done - 1)) as Outcome;
    }
  } finally {
    checkShared();
  }
}
