import { availableParallelism } from "node:os";
import { InputError } from "../base/errors.ts";
import { unknownOptions, watchProblems } from "../base/options.ts";
import type { WatchOptions } from "../base/progress.ts";
import { strictDigest } from "../store/digest.ts";
import { describeValue } from "../base/values.ts";
import { version } from "../base/version.ts";
import { Dispatcher } from "./dispatcher.ts";
import { identifyFile } from "./identity.ts";
import { changedSharedError, importJob, type Job, jobProblems, loadJob, type PackedJob } from "./job.ts";
import { Keeper, type KeepOptions, resolveKeep } from "./keep.ts";
import { LocalRunner } from "./local_runner.ts";
import { orderedMap } from "./ordered_map.ts";
import { packShared } from "./pack.ts";
import { ThreadRunner } from "./thread_runner.ts";

/** Where a pool's jobs run. */
export interface PoolOptions {
  /** The most threads to use, from 1 to 256; by default one for each core. 1 means the calling thread. */
  workers?: number;
  /**
   * The URL of a Valkey or Redis server, such as `redis://host:6379`. The calls then run wherever
   * `fireweed worker --queue` was given the same URL, up to 256 at once, and none runs here.
   */
  queue?: string;
  /**
   * Takes what the user should know though nothing has failed: that the queue has no worker, or that a kept
   * result is damaged. By default it goes to standard error.
   */
  onNotice?: (message: string) => void;
}

/** How a pool goes through some inputs. */
export interface PoolMapOptions extends WatchOptions {
  /**
   * Writes each result to a folder as soon as it is finished, and takes from there those that an earlier run
   * finished. A result is used only for the same version of Fireweed, job's file, shared data and input; what
   * else decides it, such as another file of yours, belongs in the shared data. Remove the folder when done.
   */
  keep?: string | KeepOptions;
}

/** Threads that are ready to run one job on many inputs. */
export interface Pool<Input = unknown, Result = unknown> {
  /** The most threads that it will use. No more start than there are inputs. */
  readonly workers: number;
  /**
   * Calls the job with each input and yields the results in the order of the inputs. It works at most four
   * inputs per worker ahead of the caller, so memory does not grow with their number. A job's error is
   * thrown in its turn. An error, an abort or leaving the loop ends the calls in hand; the pool stays usable.
   *
   * Progress counts calls, with the finished share of those that are running. Unless `inputs` is an array,
   * its total is the number of inputs taken so far.
   */
  map(inputs: Iterable<Input>, options?: PoolMapOptions): AsyncGenerator<Result, void, undefined>;
  /** Ends the threads, or leaves the queue. It rejects if a job has changed a shared array, so await it before trusting results. */
  close(): Promise<void>;
}

const MAX_WORKERS = 256;
const LOOK_AHEAD_PER_WORKER = 4;

/**
 * Opens a pool for a function `(input, { shared, signal, onProgress }) => result` that a file exports.
 * Inputs, results and shared data are plain data, which may hold rasters and tables. Inputs and results are
 * copied on their way.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * const url = "data:text/javascript,export const scale = (x, { shared }) => x * shared.factor";
 * const pool = await openPool<number, number>({ url, name: "scale", shared: { factor: 10 } }, { workers: 2 });
 * const results = [];
 * for await (const result of pool.map([1, 2, 3])) results.push(result);
 * await pool.close();
 * deepEqual(results, [10, 20, 30]);
 * ```
 */
export async function openPool<Input = unknown, Result = unknown>(
  job: Job,
  options: PoolOptions = {},
): Promise<Pool<Input, Result>> {
  const problems = [
    ...jobProblems("the job", job),
    ...unknownOptions(options, ["workers", "queue", "onNotice"]),
    ...watchProblems(options, ["onNotice"]),
  ];
  if (problems.length > 0) throw new InputError("Cannot open a pool", { problems });
  const { queue, onNotice = console.warn } = options;
  const threads = threadCount(options.workers);
  const [url, name] = [String(job.url), job.name];
  const run = await importJob(url, name); // A wrong name is reported now, not by the first thread.
  const shared = packShared(job.shared);
  const packed = { url, name, shared: shared.packed };
  const sink = queue === undefined
    ? await openThreads(packed, threads)
    : await (await import("./queue/sender.ts")).openSender(queue, packed, onNotice);
  const workers = queue === undefined ? threads : MAX_WORKERS;
  const lookAhead = queue === undefined ? LOOK_AHEAD_PER_WORKER * threads : MAX_WORKERS;
  const closing = new AbortController();
  let jobKey: string | undefined;

  function checkShared(): void {
    const changed = queue === undefined ? shared.changed() : []; // A queue's workers check their own copies.
    if (changed.length > 0) throw changedSharedError(name, changed);
  }

  async function keeperFor({ folder, onFound }: KeepOptions, inputs: Iterable<Input>): Promise<Keeper> {
    // A file that was edited is not imported afresh, so the function as loaded counts as well as the file.
    const { file, digest } = await identifyFile(url);
    jobKey ??= strictDigest([version, digest ? [digest, String(run)] : file, name, shared.packed]);
    const keeper = new Keeper(sink, folder, { jobKey, checkShared, onNotice });
    if (onFound && Array.isArray(inputs)) onFound(await keeper.survey(inputs));
    return keeper;
  }

  return {
    workers,
    async *map(inputs, options = {}) {
      const { signal, onProgress, keep } = checkedMap(name, inputs, options);
      const first = keep === undefined ? sink : await keeperFor(keep, inputs);
      const results = orderedMap(first, inputs, { signal, onProgress, lookAhead, closed: closing.signal });
      yield* results as AsyncGenerator<Result, void, undefined>;
    },
    async close() {
      if (closing.signal.aborted) return;
      const reason = new Error(`Cannot run "${name}": its pool has been closed`);
      const stopping = sink.close(reason);
      closing.abort(reason);
      await stopping;
      checkShared();
    },
  };
}

function checkedMap(
  name: string,
  inputs: Iterable<unknown>,
  options: PoolMapOptions,
): WatchOptions & { keep?: KeepOptions } {
  const problems = [
    ...unknownOptions(options, ["keep", "signal", "onProgress"]),
    ...watchProblems(options, ["onProgress"]),
  ];
  const keep = resolveKeep(options?.keep, problems);
  if (typeof inputs !== "object" || typeof inputs?.[Symbol.iterator] !== "function") {
    problems.push(`the inputs must be a list or another iterable, got ${describeValue(inputs)}`);
  }
  if (problems.length > 0) throw new InputError(`Cannot run "${name}"`, { problems });
  return { ...options, keep };
}

/** The number of threads that `workers` asks for. */
export function threadCount(workers: number = Math.min(availableParallelism(), MAX_WORKERS)): number {
  if (Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS) return workers;
  throw new InputError(
    `workers must be a whole number from 1 to ${MAX_WORKERS}, got ${describeValue(workers)}`,
  );
}

async function openThreads(job: PackedJob, threads: number): Promise<Dispatcher> {
  const call = threads === 1 ? await loadJob(job) : undefined;
  return new Dispatcher(() => call ? new LocalRunner(call) : new ThreadRunner(job), threads);
}
