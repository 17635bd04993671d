// Every message travels as the one member of a set. Deno searches each message from `node:worker_threads` for
// ports, and lists the keys of every typed array on the way: seconds and hundreds of megabytes for one map. It
// does not look inside a set.
import process from "node:process";
import { Worker } from "node:worker_threads";
import { messageOf } from "../base/errors.ts";
import { type Failure, unpackFailure } from "./failure.ts";
import type { PackedJob, Runner } from "./job.ts";

/** What a worker says about the oldest call that it has not yet answered. */
export type Reply = { fraction: number } | { result: unknown; milliseconds: number } | { failure: Failure };

/** What a worker is told: first its job, then one input after another. */
export type Request = { job: PackedJob; stopFlag: Int32Array } | { input: unknown };

/** After a call this short, further ones are sent ahead, so that the thread never waits for a message. */
const QUICK_MILLISECONDS = 50;
const CALLS_AHEAD = 3;

/** A small nursery is emptied often, with the arrays that a job has dropped: a seventh off a study's memory. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12 };

interface Pending {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  onFraction(fraction: number): void;
}

/** Runs calls on one worker thread. */
export class ThreadRunner implements Runner {
  alive = true;
  readonly #worker: Worker;
  readonly #pending: Pending[] = [];
  /** Set to 1 to reach a job that is too busy to hear a message. */
  readonly #stopFlag = new Int32Array(new SharedArrayBuffer(4));
  #quick = false;

  constructor(job: PackedJob) {
    // The build for Node does not rewrite this URL.
    const url = new URL(import.meta.url.endsWith(".ts") ? "./worker.ts" : "./worker.js", import.meta.url);
    // A worker inherits Node's flags, and this one makes Node refuse to load a file.
    const evaluated = process.execArgv.some((flag) => flag.startsWith("--input-type"));
    this.#worker = new Worker(url, { resourceLimits: RESOURCE_LIMITS, ...evaluated && { execArgv: [] } });
    const died = (why: string, cause?: unknown): void =>
      void this.stop(new Error(`A worker thread died while running "${job.name}": ${why}`, { cause }));
    this.#worker.on("message", ([reply]: Set<Reply>) => this.#hear(reply));
    this.#worker.on("messageerror", (error) => died(messageOf(error), error));
    this.#worker.on("error", (error) => died(error?.message ?? String(error), error));
    this.#worker.on("exit", (code) => died(`it exited with code ${code}`));
    this.#worker.postMessage(new Set<Request>([{ job, stopFlag: this.#stopFlag }]));
  }

  get wantsMore(): boolean {
    return this.#quick && this.#pending.length < CALLS_AHEAD;
  }

  run(input: unknown, onFraction: (fraction: number) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#worker.postMessage(new Set<Request>([{ input }]));
      if (this.#pending.push({ resolve, reject, onFraction }) === 1) this.#worker.ref();
    });
  }

  async stop(reason: unknown): Promise<void> {
    if (!this.alive) return;
    this.alive = false;
    for (const { reject } of this.#pending.splice(0)) reject(reason);
    Atomics.store(this.#stopFlag, 0, 1);
    this.#worker.ref();
    await this.#worker.terminate();
  }

  #hear(reply: Reply): void {
    if (this.#pending.length === 0) return;
    if ("fraction" in reply) return this.#pending[0].onFraction(reply.fraction);
    const { resolve, reject } = this.#pending.shift()!;
    // An idle thread must not keep alive a program that forgot to close its pool.
    if (this.#pending.length === 0) this.#worker.unref();
    if ("failure" in reply) return reject(unpackFailure(reply.failure));
    this.#quick = reply.milliseconds < QUICK_MILLISECONDS;
    resolve(reply.result);
  }
}
