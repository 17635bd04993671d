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
   * folder, and how many results there are of no use, being from another job, shared data or version.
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

/** What a keeper must know of its pool. */
interface KeptJob {
  /** A digest of all that decides a result, bar the input. */
  jobKey: string;
  /** Throws if a call has changed the shared data, for then the result is not the one that the key promises. */
  checkShared: () => void;
  onNotice: (message: string) => void;
}

const FORMAT = { kind: "kept result", version: 1 };
const FILE_NAME = /^[0-9a-f]{16}-[0-9a-f]{32}\.result$/;

/** Answers a task from the folder if it can. Otherwise it passes the task on, and keeps the result. */
export class Keeper implements TaskSink {
  readonly #next: TaskSink;
  readonly #folder: string;
  readonly #jobKey: string;
  readonly #checkShared: () => void;
  readonly #onNotice: (message: string) => void;
  readonly #writing = new Set<Promise<void>>();
  /** Look-ups run one after another, so that tasks are passed on in their order. */
  #looking = Promise.resolve();
  #cancelled = false;

  constructor(next: TaskSink, folder: string, { jobKey, checkShared, onNotice }: KeptJob) {
    this.#checkShared = checkShared;
    this.#next = next;
    this.#folder = folder;
    this.#jobKey = jobKey;
    this.#onNotice = onNotice;
  }

  async survey(inputs: readonly unknown[]): Promise<{ kept: number; foreign: number }> {
    const all = await withFileErrors("read", this.#folder, () => ifPresent(readdir(this.#folder))) ?? [];
    const names = new Set(all.filter((name) => FILE_NAME.test(name)));
    if (names.size === 0) return { kept: 0, foreign: 0 };
    return {
      kept: inputs.filter((input, i) => names.has(this.#nameOf(packInput(input, i)))).length,
      foreign: [...names].filter((name) => !name.startsWith(this.#jobKey.slice(0, 16))).length,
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
    return `${this.#jobKey.slice(0, 16)}-${strictDigest([this.#jobKey, input]).slice(0, 32)}.result`;
  }

  async #write(name: string, result: unknown): Promise<void> {
    this.#checkShared();
    const bytes = packContainer({ name, result }, FORMAT, { compress: true, action: "keep a result" });
    await writeFileAtomic(join(this.#folder, name), bytes);
  }

  async #read(name: string): Promise<{ result: unknown } | undefined> {
    const path = join(this.#folder, name);
    try {
      const bytes = await withFileErrors("use", path, () => readBytes(path, MAX_CONTAINER_BYTES / 1e6));
      const kept = unpackContainer(bytes, FORMAT, { action: `use ${path}` }).value as Record<string, unknown>;
      if (kept?.name === name) return { result: kept.result };
      throw new InputError(`Cannot use ${path}: it holds the result of another call`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The advice after the semicolon is for a file that cannot be made again.
      const what = error.message.replace(/; [^;/\\]*$/, "");
      if (errorCode(error.cause) !== "ENOENT") this.#onNotice(`${what}. That result is computed again.`);
      return undefined;
    }
  }
}
