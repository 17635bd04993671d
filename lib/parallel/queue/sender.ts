import type { Buffer } from "node:buffer";
import { randomUUID } from "node:crypto";
import { clearInterval, setInterval } from "node:timers";
import type { Queue } from "bullmq";
import { InputError, messageOf } from "../../base/errors.ts";
import { version } from "../../base/version.ts";
import type { Task, TaskSink } from "../dispatcher.ts";
import { unpackFailure } from "../failure.ts";
import { identifyFile } from "../../store/code.ts";
import { sha256 } from "../../store/digest.ts";
import type { PackedJob } from "../job.ts";
import {
  BEAT_MILLISECONDS,
  EXPIRY_SECONDS,
  fromMessage,
  KEYS,
  type Order,
  QUEUE,
  type Reply,
  toMessage,
} from "./protocol.ts";
import { bullmq, connect, type Connection, parseServer, transact, within } from "./server.ts";

/** A task that has been given to the queue and not yet answered. */
interface Pending {
  task: Task;
  order: Order;
  timesSent: number;
}

interface Parts {
  shown: string;
  /** One connection writes, one waits for replies, and one is free to ask whether the server is there. */
  connections: Connection[];
  heading: Omit<Order, "call" | "input">;
  shared: Buffer;
  onNotice: (message: string) => void;
}

/** After so many beats without an answer the server counts as lost. */
const LOST_BEATS = 8;
const MAX_TIMES_SENT = 20;
const TIDY_SECONDS = 3;

/** Connects to a queue and puts a job's shared data there. */
export async function openSender(
  url: string,
  job: PackedJob,
  onNotice: (message: string) => void,
): Promise<Sender> {
  const server = parseServer(url);
  if (!job.url.startsWith("file:")) {
    throw new InputError(
      `Cannot send "${job.name}" to a queue: workers run only files that they have, so save it in a file`,
    );
  }
  const identity = identifyFile(job.url);
  const connections: Connection[] = [];
  try {
    while (connections.length < 3) connections.push(await connect(server));
    const shared = toMessage(job.shared, "the shared data");
    const heading = { version, sender: randomUUID(), ...identity, name: job.name, shared: sha256(shared) };
    return new Sender({ shown: server.shown, connections, heading, shared, onNotice });
  } catch (error) {
    for (const connection of connections) connection.disconnect();
    throw error;
  }
}

/** Hands tasks to the workers of a queue. */
export class Sender implements TaskSink {
  readonly #parts: Parts;
  readonly #writer: Connection;
  readonly #queue: Queue;
  readonly #keys: { shared: string; wanted: string; replies: string };
  readonly #pending = new Map<number, Pending>();
  readonly #watchdog: ReturnType<typeof setInterval>;
  #unsent: Pending[] = [];
  /** All that writes to the server takes its turn here, so that no step sees half of another. */
  #writing = Promise.resolve();
  #calls = 0;
  #beatsWithoutWorkers = 0;
  #ended?: { reason: unknown };
  #lost = false;

  constructor(parts: Parts) {
    const { connections: [writer, listener, watcher], heading: { shared, sender } } = parts;
    this.#parts = parts;
    this.#writer = writer;
    this.#keys = { shared: KEYS.shared(shared), wanted: KEYS.wanted(sender), replies: KEYS.replies(sender) };
    this.#queue = new (bullmq().Queue)(QUEUE.name, {
      connection: writer,
      prefix: QUEUE.prefix,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    this.#queue.on("error", () => {}); // The watchdog decides when a broken connection matters.
    this.#watchdog = this.#watch(watcher);
    void this.#write(() => this.#upload());
    this.#listen(listener).catch((error) => this.#fail(error));
  }

  submit(task: Task): void {
    if (this.#ended) return task.onError(this.#ended.reason);
    const input = toMessage(task.input, "an input").toString("base64");
    const pending = { task, order: { ...this.#parts.heading, call: this.#calls++, input }, timesSent: 0 };
    this.#pending.set(pending.order.call, pending);
    if (this.#unsent.push(pending) === 1) void this.#write(() => this.#send(this.#unsent.splice(0)));
  }

  async cancel(owner: object): Promise<void> {
    const dropped = [...this.#pending.values()].filter(({ task }) => task.owner === owner);
    for (const { order } of dropped) this.#pending.delete(order.call);
    if (dropped.length > 0 && !this.#ended) {
      await within(TIDY_SECONDS, this.#write(() => this.#withdraw(dropped)));
    }
  }

  /** Withdraws what is left, removes this sender's keys and disconnects. */
  async close(reason: unknown): Promise<void> {
    const left = [...this.#pending.values()];
    this.#pending.clear();
    this.#ended ??= { reason };
    clearInterval(this.#watchdog);
    const tidy = async (): Promise<void> => {
      await this.#withdraw(left);
      await this.#writer.del(Object.values(this.#keys));
      await this.#queue.close();
    };
    if (!this.#lost) await within(TIDY_SECONDS, this.#write(tidy));
    for (const connection of this.#parts.connections) connection.disconnect();
  }

  #write(step: () => Promise<void>): Promise<void> {
    return this.#writing = this.#writing.then(step).catch((error) => this.#fail(error));
  }

  /** Ends every call with an error. They stay listed, so that `close` can withdraw them. */
  #fail(error: unknown): void {
    if (this.#ended) return;
    const reason = error instanceof InputError
      ? error
      : new InputError(`The queue at ${this.#parts.shown} failed: ${messageOf(error)}`);
    this.#ended = { reason };
    for (const { task } of this.#pending.values()) task.onError(reason);
  }

  /** It counts beats, not seconds, so that a busy or sleeping sender does not blame the server. */
  #watch(watcher: Connection): ReturnType<typeof setInterval> {
    let silent = 0;
    return setInterval(() => {
      if (silent === 0) watcher.ping().then(() => silent = 0, () => {});
      if (++silent <= LOST_BEATS) return;
      this.#lost = true;
      this.#fail(
        new InputError(
          `Cannot reach the queue at ${this.#parts.shown} any more: no answer in ${LOST_BEATS} seconds; ` +
            "check the server and run again",
        ),
      );
    }, BEAT_MILLISECONDS);
  }

  async #upload(): Promise<void> {
    await this.#writer.set(this.#keys.shared, this.#parts.shared, "EX", EXPIRY_SECONDS.shared);
  }

  async #send(all: Pending[]): Promise<void> {
    const wanted = all.filter(({ order }) => this.#pending.has(order.call));
    if (wanted.length === 0) return;
    if (wanted.some((pending) => ++pending.timesSent > MAX_TIMES_SENT)) {
      throw new Error(
        `a job was dropped ${MAX_TIMES_SENT} times without an answer; see what the workers print`,
      );
    }
    await this.#want(wanted);
    await this.#queue.addBulk(
      wanted.map(({ order }) => ({ name: "call", data: order, opts: { jobId: idOf(order) } })),
    );
  }

  async #want(all: Pending[]): Promise<void> {
    const { wanted } = this.#keys;
    const calls = all.map(({ order }) => order.call);
    await transact(this.#writer.multi().sadd(wanted, calls).expire(wanted, EXPIRY_SECONDS.wanted));
  }

  /** Waiting orders are removed. A worker that is running one sees that it is not wanted, and stops. */
  async #withdraw(all: Pending[]): Promise<void> {
    if (all.length === 0) return;
    await this.#writer.srem(this.#keys.wanted, all.map(({ order }) => order.call));
    await Promise.all(all.map(({ order }) => this.#queue.remove(idOf(order))));
  }

  async #listen(listener: Connection): Promise<void> {
    for (let nextBeat = performance.now() + BEAT_MILLISECONDS; !this.#ended;) {
      const popped = await listener.blpopBuffer(this.#keys.replies, BEAT_MILLISECONDS / 1000);
      if (popped) this.#hear(popped[1]);
      if (performance.now() < nextBeat || this.#ended) continue;
      await this.#write(() => this.#beat());
      nextBeat = performance.now() + 0.9 * BEAT_MILLISECONDS;
    }
  }

  #hear(bytes: Buffer): void {
    const reply = fromMessage(bytes, "a worker's reply") as Reply;
    const task = this.#pending.get(reply.call)?.task;
    if (!task || this.#ended) return; // Cancelled, or answered already by a worker that was thought dead.
    if ("fraction" in reply) return task.onFraction(reply.fraction);
    const failure = "failure" in reply && { error: unpackFailure(reply.failure) };
    this.#pending.delete(reply.call);
    if (failure) task.onError(failure.error);
    else if ("result" in reply) task.onResult(reply.result);
  }

  /** Renews this sender's keys, and makes good whatever the server or a worker has lost. */
  async #beat(): Promise<void> {
    if (this.#ended) return;
    const writer = this.#writer;
    if (await writer.expire(this.#keys.shared, EXPIRY_SECONDS.shared) === 0) await this.#upload();
    const sent = [...this.#pending.values()].filter(({ timesSent }) => timesSent > 0);
    if (sent.length === 0) return;
    await this.#want(sent);
    const queued = await Promise.all(sent.map(({ order }) => writer.exists(this.#queue.toKey(idOf(order)))));
    // A reply is written before its order leaves the queue, so any that exists is among those here now.
    for (let left = await writer.llen(this.#keys.replies); left > 0; left--) {
      const bytes = await writer.lpopBuffer(this.#keys.replies);
      if (bytes) this.#hear(bytes);
    }
    await this.#send(sent.filter((_, i) => !queued[i]));

    if (await writer.exists(KEYS.workers)) this.#beatsWithoutWorkers = 0;
    else if (++this.#beatsWithoutWorkers === 2) {
      const { shown, onNotice } = this.#parts;
      onNotice(`Waiting for a worker. Start one with: fireweed worker --queue ${shown}`);
    }
  }
}

const idOf = ({ sender, call }: Order): string => `${sender}-${call}`;
