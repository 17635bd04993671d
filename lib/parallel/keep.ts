// Finished results on disk, one file each, so that a run that was killed need not repeat them.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { writeFileAtomic } from "../io/atomic.ts";
import { errorCode, ifPresent, readBytes, withFileErrors } from "../io/files.ts";
import { optionsOf, watchProblems } from "../base/options.ts";
import { MAX_CONTAINER_BYTES, packContainer, unpackContainer } from "../store/container.ts";
import { strictDigest } from "../store/digest.ts";
import { describeValue, isPlainObject } from "../base/values.ts";
import type { Task, TaskSink } from "./dispatcher.ts";
import { packInput } from "./pack.ts";

/** Where finished results are kept. */
export interface KeepOptions {
  /** A folder, made when the first result is. Processes on several machines may share it. */
  folder: string;
  /**
   * If the inputs are an array, this is told before the first call how many of them have a result in the
   * folder, and how many results there are of no use, being from another job, shared data or code.
   */
  onFound?: (found: { kept: number; foreign: number }) => void;
}

/** The `keep` option, which may be a folder's name alone. Adds what is wrong with it to `problems`. */
export function resolveKeep(given: unknown, problems: string[]): KeepOptions | undefined {
  if (given === undefined) return undefined;
  const keep = isPlainObject(given)
    ? optionsOf<KeepOptions>("keep", given, ["folder", "onFound"], problems)
    : { folder: given };
  if (typeof keep.folder !== "string" || keep.folder === "") {
    problems.push(`keep must name a folder, got ${describeValue(keep.folder)}`);
  }
  problems.push(...watchProblems(keep, ["onFound"]));
  return keep as KeepOptions;
}

/** What decides a call's result: a digest that many calls have in common, and the call's own data. */
export type KeyOf = (packedInput: unknown) => { job: string; call: unknown };

/** What a store must know of its pool. */
interface KeptJob {
  keyOf: KeyOf;
  /** Throws if a call has changed the shared data, for then the result is not the one that the key promises. */
  checkShared: () => void;
  onNotice: (message: string) => void;
}

const FORMAT = { kind: "kept result", version: 1 };
/** A file's name begins with so much of its job's digest. */
const JOB_DIGITS = 16;
const FILE_NAME = /^[0-9a-f]{16}-[0-9a-f]{32}\.result$/;

export function keptFileName({ job, call }: ReturnType<KeyOf>): string {
  return `${job.slice(0, JOB_DIGITS)}-${strictDigest([job, call]).slice(0, 32)}.result`;
}

/** Answers a task from the folder if it can. Otherwise it passes the task on, and keeps the result. */
export class ResultStore implements TaskSink {
  readonly #next: TaskSink;
  readonly #folder: string;
  readonly #job: KeptJob;
  readonly #writing = new Set<Promise<void>>();
  /** Look-ups run one after another, so that tasks are passed on in their order. */
  #looking = Promise.resolve();
  #cancelled = false;

  constructor(next: TaskSink, folder: string, job: KeptJob) {
    this.#next = next;
    this.#folder = folder;
    this.#job = job;
  }

  async survey(inputs: readonly unknown[]): Promise<{ kept: number; foreign: number }> {
    const all = await withFileErrors("read", this.#folder, () => ifPresent(readdir(this.#folder))) ?? [];
    const names = new Set(all.filter((name) => FILE_NAME.test(name)));
    if (names.size === 0) return { kept: 0, foreign: 0 };
    const wanted = inputs.map((input, i) => this.#nameOf(packInput(input, i)));
    const jobs = new Set(wanted.map((name) => name.slice(0, JOB_DIGITS)));
    return {
      kept: wanted.filter((name) => names.has(name)).length,
      foreign: [...names].filter((name) => !jobs.has(name.slice(0, JOB_DIGITS))).length,
    };
  }

  submit(task: Task): void {
    this.#looking = this.#looking.then(async () => {
      if (this.#cancelled) return;
      const name = this.#nameOf(task.input);
      const found = await this.#read(name);
      if (this.#cancelled) return;
      if (found) return task.onResult(found.result);
      // A result is kept when it arrives, which may be long before its turn to be yielded.
      const onResult = (result: unknown): void => {
        const writing = this.#write(name, result).then(() => task.onResult(result), task.onError)
          .finally(() => this.#writing.delete(writing));
        this.#writing.add(writing);
      };
      this.#next.submit({ ...task, onResult });
    }).catch(task.onError);
  }

  async cancel(owner: object, reason: unknown): Promise<void> {
    this.#cancelled = true;
    await this.#next.cancel(owner, reason);
    await Promise.all([this.#looking, ...this.#writing]);
  }

  #nameOf(input: unknown): string {
    return keptFileName(this.#job.keyOf(input));
  }

  async #write(name: string, result: unknown): Promise<void> {
    this.#job.checkShared();
    const bytes = packContainer({ name, result }, FORMAT, { compress: true, action: "keep a result" });
    await writeFileAtomic(join(this.#folder, name), bytes);
  }

  async #read(name: string): Promise<{ result: unknown } | undefined> {
    const path = join(this.#folder, name);
    try {
      const bytes = await withFileErrors("use", path, () => readBytes(path, MAX_CONTAINER_BYTES / 1e6));
      const options = { action: `use ${path}`, advice: false };
      const kept = unpackContainer(bytes, FORMAT, options).value as Record<string, unknown>;
      if (kept?.name === name) return { result: kept.result };
      throw new InputError(`Cannot use ${path}: it holds the result of another call`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (errorCode(error.cause) !== "ENOENT") {
        this.#job.onNotice(`${error.message}. That result is computed again.`);
      }
      return undefined;
    }
  }
}
