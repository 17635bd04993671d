import { setImmediate } from "node:timers/promises";
import { InputError, messageOf, suggestName } from "../base/errors.ts";
import { optionsOf } from "../base/options.ts";
import type { Progress } from "../base/progress.ts";
import { describeValue, isPlainObject } from "../base/values.ts";
import { packResult, unpack } from "./pack.ts";
import { garbageCollector } from "./garbage.ts";

/** Names a function `(input, context) => result` that a file exports, so that any thread can load it. */
export interface Job {
  /** The file's absolute URL, such as its `import.meta.url`. */
  url: string | URL;
  /** The name under which the file exports the function. */
  name: string;
  /** Read-only plain data that every call needs. Its typed arrays are held once for all threads. */
  shared?: unknown;
}

/** A job that is a function of this thread, and so runs nowhere else. */
export interface LocalJob extends Omit<Job, "url"> {
  run(input: never, context: JobContext<never>): unknown;
}

/** The second argument of a job's function. */
export interface JobContext<Shared = unknown> {
  /** The job's shared data: the same frozen object in every call that one thread makes. */
  shared: Shared;
  /**
   * Tells the job to stop. A worker thread is also ended, but Deno cannot end one in a synchronous loop, so a
   * long loop should call `signal.throwIfAborted()` now and then. In a worker, `onProgress` does that too.
   */
  signal: AbortSignal;
  /** Reports how far this call has come, in any unit. */
  onProgress: (progress: Progress) => void;
}

/** A job in the form that travels. */
export interface PackedJob {
  url: string;
  name: string;
  shared: unknown;
}

/** A place where calls run, one after another: this thread or a worker thread. */
export interface Runner {
  /** False once it has died or been stopped. */
  readonly alive: boolean;
  /** Whether it is worth sending the next call before the last has been answered. */
  readonly wantsMore: boolean;
  /** Takes a packed input and gives a packed result. */
  run(input: unknown, onFraction: OnFraction): Promise<unknown>;
  /** Gives up the calls in hand. */
  stop(reason: unknown): Promise<void>;
}

export type JobFunction = (input: unknown, context: JobContext) => unknown;

/** A loaded job, which takes a packed input and gives a packed result. That is still to be cloned. */
export type Call = (input: unknown, signal: AbortSignal, onFraction: OnFraction) => Promise<unknown>;

/** Takes the share of a call that is done. */
export type OnFraction = (fraction: number) => void;

/** What is wrong with the form of a job, or of another export that is named by its file. */
export function jobProblems(label: string, given: unknown, known = ["url", "name", "shared"]): string[] {
  if (!isPlainObject(given) || !given.url || typeof given.name !== "string") {
    return [`${label} must be { url, name } of a file's export, got ${describeValue(given)}`];
  }
  const problems: string[] = [];
  optionsOf<Record<string, unknown>>(label, given, known, problems);
  return problems;
}

/** Imports a job's function, or says why it cannot. */
export async function importJob(url: string, name: string): Promise<JobFunction> {
  const exports = await importJobFile(url, `the job "${name}"`);
  if (typeof exports[name] === "function") return exports[name] as JobFunction;
  const functions = Object.keys(exports).filter((key) => typeof exports[key] === "function");
  throw new InputError(
    `Cannot load the job "${name}": ${url} exports no such function; ${suggestName(String(name), functions)}`,
  );
}

/** What a file exports. A refusal reads "Cannot load `what` from ...". */
export async function importJobFile(url: string, what: string): Promise<Record<string, unknown>> {
  if (!URL.canParse(url)) {
    throw new InputError(
      `Cannot load ${what}: its url must be an absolute URL, such as import.meta.url or ` +
        `new URL("./model.ts", import.meta.url), got "${url}"`,
    );
  }
  return await import(url).catch((cause) => {
    throw new InputError(`Cannot load ${what} from ${url}: ${messageOf(cause)}`, { cause });
  });
}

/** The error for a job that wrote to the shared arrays at these paths. */
export function changedSharedError(name: string, paths: string[]): Error {
  return new Error(
    `The job "${name}" changed ${paths.join(" and ")}, which all its calls share, so their results ` +
      "cannot be trusted; have the job work on a copy",
  );
}

/** Makes a job's function ready to be called in this thread. */
export function toCall(run: LocalJob["run"], packedShared: unknown): Call {
  const shared = unpack(packedShared, { freeze: true }) as never, collectIfDue = garbageCollector();
  return async (input, signal, onFraction) => {
    collectIfDue();
    const onProgress = ({ done, total }: Progress): void => {
      if (done > 0 && total > 0) onFraction(Math.min(1, done / total));
    };
    return packResult(await run(unpack(input) as never, { shared, signal, onProgress }));
  };
}

/** Runs calls in the calling thread. Data is packed as for a worker, so a job behaves the same in both. */
export function localRunner(call: Call): Runner {
  const controller = new AbortController();
  return {
    wantsMore: false,
    get alive() {
      return !controller.signal.aborted;
    },
    async run(input, onFraction) {
      await setImmediate(); // Lets the last result be used, and an interrupt be heard, before this call blocks.
      controller.signal.throwIfAborted();
      return structuredClone(await call(input, controller.signal, onFraction));
    },
    stop: (reason) => Promise.resolve(controller.abort(reason)),
  };
}
