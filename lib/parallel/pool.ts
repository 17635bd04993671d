// A pool calls one job with many inputs. Each call passes through up to three parts: `orderedMap` hands inputs
// out and puts the results back in order; a `ResultStore`, if asked for, answers from disk what it can; and a
// `Dispatcher` (threads) or a `Sender` (a queue) gets the rest done.
import { availableParallelism } from "node:os";
import { InputError, refuse } from "../base/errors.ts";
import { unknownOptions, watchProblems } from "../base/options.ts";
import type { WatchOptions } from "../base/progress.ts";
import { strictDigest } from "../store/digest.ts";
import { describeValue } from "../base/values.ts";
import { codeDigest } from "../store/code.ts";
import { Dispatcher } from "./dispatcher.ts";
import {
  changedSharedError,
  importJob,
  type Job,
  jobProblems,
  type LocalJob,
  localRunner,
  toCall,
} from "./job.ts";
import { type KeepOptions, type KeyOf, resolveKeep, ResultStore } from "./keep.ts";
import { orderedMap } from "./ordered_map.ts";
import { packShared } from "./pack.ts";
import { ThreadRunner } from "./thread_runner.ts";
import { printNotice } from "../notebook/kernel.ts";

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
   * finished. A result is used only for the same shared data, input and code: Fireweed's, the job's file and
   * what that imports by path. What else decides it belongs in the shared data. Remove the folder when done.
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
  refuse("Cannot open a pool", [
    ...jobProblems("the job", job),
    ...unknownOptions(options, ["workers", "queue", "onNotice"]),
    ...watchProblems(options, ["onNotice"]),
  ]);
  return await startPool({ url: job.url, name: job.name, shared: job.shared }, options);
}

/**
 * A pool for Fireweed's own use, whose job may also be a function of this thread. `keyOf` says what decides
 * a kept result, if that is less than the job's code, all its shared data and the input.
 */
export async function startPool<Input, Result>(
  job: Job | LocalJob,
  options: PoolOptions,
  keyOf?: KeyOf,
): Promise<Pool<Input, Result>> {
  const { queue, onNotice = printNotice } = options, { name } = job;
  const asked = threadCount(options.workers);
  const [url, threads] = "run" in job ? ["", 1] : [String(job.url), asked];
  // A wrong name is reported now, not by the first thread.
  const run = "run" in job ? job.run : await importJob(url, name);
  const shared = packShared(job.shared);
  const packed = { url, name, shared: shared.packed };
  const call = threads === 1 && toCall(run, shared.packed);
  const sink = queue === undefined
    ? new Dispatcher(() => call ? localRunner(call) : new ThreadRunner(packed), threads)
    : await (await import("./queue/sender.ts")).openSender(queue, packed, onNotice);
  const workers = queue === undefined ? threads : MAX_WORKERS;
  const lookAhead = queue === undefined ? LOOK_AHEAD_PER_WORKER * threads : MAX_WORKERS;
  const closing = new AbortController();

  function checkShared(): void {
    const changed = queue === undefined ? shared.changed() : []; // A queue's workers check their own copies.
    if (changed.length > 0) throw changedSharedError(name, changed);
  }

  function keyOfWholeJob(): KeyOf {
    // A file that was edited is not imported afresh, so the function as loaded counts as well as the files.
    const key = strictDigest([codeDigest([url]), String(run), name, shared.packed]);
    return (input) => ({ job: key, call: input });
  }

  async function storeFor({ folder, onFound }: KeepOptions, inputs: Iterable<Input>): Promise<ResultStore> {
    keyOf ??= keyOfWholeJob();
    const store = new ResultStore(sink, folder, { keyOf, checkShared, onNotice });
    if (onFound && Array.isArray(inputs)) onFound(await store.survey(inputs));
    return store;
  }

  return {
    workers,
    async *map(inputs, options = {}) {
      const keep = checkMap(name, inputs, options);
      const { signal, onProgress } = options;
      const first = keep === undefined ? sink : await storeFor(keep, inputs);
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

/** Refuses what `map` cannot take, and gives its option `keep` in full. */
function checkMap(name: string, inputs: Iterable<unknown>, options: PoolMapOptions): KeepOptions | undefined {
  const problems = [
    ...unknownOptions(options, ["keep", "signal", "onProgress"]),
    ...watchProblems(options, ["onProgress"]),
  ];
  const keep = resolveKeep(options?.keep, problems);
  if (typeof inputs !== "object" || typeof inputs?.[Symbol.iterator] !== "function") {
    problems.push(`the inputs must be a list or another iterable, got ${describeValue(inputs)}`);
  }
  refuse(`Cannot run "${name}"`, problems);
  return keep;
}

/** The number of threads that `workers` asks for. */
export function threadCount(workers: number = Math.min(availableParallelism(), MAX_WORKERS)): number {
  if (Number.isInteger(workers) && workers >= 1 && workers <= MAX_WORKERS) return workers;
  throw new InputError(
    `workers must be a whole number from 1 to ${MAX_WORKERS}, got ${describeValue(workers)}`,
  );
}
