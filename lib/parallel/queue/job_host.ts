// The part of a queue's worker that decides what may run, and runs it on threads.
import { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { version } from "../../base/version.ts";
import { Dispatcher } from "../dispatcher.ts";
import { type FileIdentity, identifyFile } from "../../store/code.ts";
import { sha256 } from "../../store/digest.ts";
import { type Call, changedSharedError, importJobFile, type OnFraction } from "../job.ts";
import { packShared } from "../pack.ts";
import { ThreadRunner } from "../thread_runner.ts";
import { fromMessage, type Order } from "./protocol.ts";

/** What a worker may run: one function of a file, or without a name all that the file exports. */
export interface Offer {
  url: string;
  name?: string;
  /** The file that senders name, if this one runs in its place. */
  inPlaceOf?: string;
}

/** An order is only ever compared with these. Nothing that it says is imported. */
type Installed = FileIdentity & { url: string; names: string[] };

/** Threads that have loaded one job and its shared data. */
interface LoadedJob {
  ready: Promise<{ dispatcher: Dispatcher; changed(): string[] }>;
  calls: number;
  idleSince: number;
}

/** An order cannot be run just now, and is left for its sender to send again. */
export class Dropped extends Error {}

const IDLE_MILLISECONDS = 60_000;

/** Finds out what is on offer. A whole file is loaded now, so that a wrong one is reported before any order. */
export function install(offers: readonly Offer[]): Promise<Installed[]> {
  return Promise.all(offers.map(async ({ url, name, inPlaceOf = url }) => {
    const names = name === undefined ? await functionsOf(url) : [name];
    return { ...identifyFile(inPlaceOf), url, names };
  }));
}

async function functionsOf(url: string): Promise<string[]> {
  const exports = await importJobFile(url, "jobs");
  const names = Object.keys(exports).filter((key) => typeof exports[key] === "function");
  if (names.length === 0) throw new InputError(`Cannot load jobs from ${url}: it exports no function`);
  return names;
}

/** What a host knows of its worker. */
interface Worker {
  /** Begins a sentence: "The worker on ...". */
  name: string;
  installed: Installed[];
  threads: number;
  fetchShared(digest: string): Promise<Uint8Array | null>;
}

/** Keeps the threads and shared data of each job that is being called, and frees them when it falls idle. */
export class JobHost {
  readonly #worker: Worker;
  readonly #loaded = new Map<string, LoadedJob>();

  constructor(worker: Worker) {
    this.#worker = worker;
  }

  /** An order's packed result. It never runs in this thread, which must stay free to renew the order's lock. */
  async run(order: Order, signal: AbortSignal, onFraction: OnFraction): Promise<unknown> {
    const url = this.#urlFor(order);
    const input = fromMessage(Buffer.from(order.input, "base64"), "an input");
    const key = JSON.stringify([url, order.name, order.shared]);
    if (!this.#loaded.has(key)) {
      await this.clear(0);
      if (!this.#loaded.has(key)) {
        this.#loaded.set(key, { ready: this.#setUp(url, order), calls: 0, idleSince: 0 });
      }
    }
    const job = this.#loaded.get(key)!;
    const forget = (): void => void (this.#loaded.get(key) === job && this.#loaded.delete(key));
    job.calls++;
    try {
      const { dispatcher, changed } = await job.ready.catch((error) => {
        forget();
        throw error;
      });
      const [outcome] = await Promise.allSettled([callsTo(dispatcher)(input, signal, onFraction)]);
      const paths = changed();
      if (paths.length > 0) forget();
      if (outcome.status === "rejected") throw outcome.reason;
      if (paths.length > 0) throw changedSharedError(order.name, paths);
      return outcome.value;
    } finally {
      job.idleSince = performance.now();
      if (--job.calls === 0 && this.#loaded.get(key) !== job) await takeDown(job);
    }
  }

  /** Frees the threads and data of jobs that have had no call for some time. */
  async clear(milliseconds = IDLE_MILLISECONDS): Promise<void> {
    const idle = [...this.#loaded].filter(([, { calls, idleSince }]) =>
      calls === 0 && performance.now() - idleSince >= milliseconds
    );
    for (const [key] of idle) this.#loaded.delete(key);
    await Promise.all(idle.map(([, job]) => takeDown(job)));
  }

  #urlFor({ version: wanted, file, digest, name }: Order): string {
    const refuse = (why: string): never => {
      throw new InputError(`${this.#worker.name} refused the job ${JSON.stringify(name)}: ${why}`);
    };
    if (wanted !== version) {
      refuse(
        `it has Fireweed ${version}, but the job is from ${wanted}; install one version on all machines`,
      );
    }
    const named = this.#worker.installed.filter((each) => each.file === file);
    const same = named.filter((each) => each.digest === digest);
    const found = same.find(({ names }) => names.includes(name));
    if (found) return found.url;
    if (digest === undefined) {
      return refuse(`that function of ${file} is not one that workers run; use threads`);
    }
    if (named.length === 0) return refuse(`it was not given ${file}; start it with --jobs ${file}`);
    return refuse(
      same.length === 0
        ? `its ${file} differs from the sender's; copy the file over and restart the worker`
        : `its ${file} exports no such function`,
    );
  }

  async #setUp(url: string, { name, shared: digest }: Order): LoadedJob["ready"] {
    const bytes = await this.#worker.fetchShared(digest);
    if (!bytes) throw new Dropped();
    if (sha256(bytes) !== digest) {
      throw new InputError(`${this.#worker.name} found the shared data altered in the queue; run again`);
    }
    const { packed, changed } = packShared(fromMessage(bytes, "the shared data"));
    const startRunner = () => new ThreadRunner({ url, name, shared: packed });
    return { dispatcher: new Dispatcher(startRunner, this.#worker.threads), changed };
  }
}

async function takeDown({ ready }: LoadedJob): Promise<void> {
  await ready.then(({ dispatcher }) => dispatcher.close(new Dropped()), () => {});
}

/** Each call has an owner of its own, so that it can be cancelled alone. */
function callsTo(dispatcher: Dispatcher): Call {
  return (input, signal, onFraction) =>
    new Promise((onResult, onError) => {
      signal.throwIfAborted();
      const owner = {};
      signal.addEventListener("abort", () => {
        void dispatcher.cancel(owner, signal.reason);
        onError(signal.reason);
      });
      dispatcher.submit({ owner, input, onFraction, onResult, onError });
    });
}
