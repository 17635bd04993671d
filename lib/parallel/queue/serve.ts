// A queue's worker: it takes orders, has the host run them, and replies.
import { once } from "node:events";
import { hostname } from "node:os";
import process from "node:process";
import { clearInterval, setInterval } from "node:timers";
import type { Job } from "bullmq";
import { InputError, messageOf } from "../../base/errors.ts";
import { version } from "../../base/version.ts";
import { packFailure } from "../failure.ts";
import { threadCount } from "../pool.ts";
import {
  type Answer,
  BEAT_MILLISECONDS,
  EXPIRY_SECONDS,
  KEYS,
  type Order,
  QUEUE,
  toMessage,
} from "./protocol.ts";
import { bullmq, connect, parseServer, transact, within } from "./server.ts";
import { Dropped, install, JobHost, type Offer } from "./job_host.ts";

/** How a worker is set up. */
export interface ServeOptions {
  /** All that it may run. */
  offers: readonly Offer[];
  /** Calls to run at once; by default one for each core. */
  workers?: number;
  /** Stops it. The calls in hand go to other workers. */
  signal: AbortSignal;
  /** Takes the lines of its log. */
  onNotice: (message: string) => void;
}

/** A dead worker's order goes to another once its lock has run out. */
export const LOCK_MILLISECONDS = 6000;
/** An order under which so many workers have died is probably what kills them. */
const MAX_DEATHS = 5;
const PROGRESS_MILLISECONDS = 500;
/** A quicker call gets no line in the log. */
const LOGGED_MILLISECONDS = 500;
const STOP_SECONDS = 3;

/** Runs a queue's orders until it is stopped. Once it has reached the server, it waits out any loss of it. */
export async function serveQueue(url: string, options: ServeOptions): Promise<void> {
  const { offers, signal, onNotice } = options;
  const server = parseServer(url);
  const threads = threadCount(options.workers);
  const installed = await install(offers);
  const connection = await connect(server);
  // Shared data and results can take long to travel, and would hold up the renewal of locks behind them.
  const bulk = await connect(server).catch((error) => {
    connection.disconnect();
    throw error;
  });
  const name = `The worker on ${hostname()} (process ${process.pid})`;
  const fetchShared = (digest: string) => bulk.getBuffer(KEYS.shared(digest));
  const host = new JobHost({ name, installed, threads, fetchShared });
  const running = new Map<AbortController, Order>();

  let lastLine = "";
  const log = (line: string): void => {
    if (line !== lastLine && !signal.aborted) onNotice(lastLine = line);
  };
  const isWanted = async ({ sender, call }: Order): Promise<boolean> =>
    await connection.sismember(KEYS.wanted(sender), call) === 1;

  async function reply({ sender, call }: Order, answer: Answer): Promise<void> {
    const key = KEYS.replies(sender);
    const bytes = toMessage({ call, ...answer }, "a result");
    await transact(bulk.multi().rpush(key, bytes).expire(key, EXPIRY_SECONDS.replies));
  }

  async function take({ data: order, stalledCounter }: Job<Order>): Promise<void> {
    if (!await isWanted(order) || signal.aborted) return;
    const controller = new AbortController();
    const started = performance.now();
    let reported = started;
    const onFraction = (fraction: number): void => {
      if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
      reported = performance.now();
      reply(order, { fraction }).catch(() => {});
    };
    running.set(controller, order);
    try {
      if (stalledCounter >= MAX_DEATHS) {
        throw new InputError(
          `${stalledCounter} workers died while running "${order.name}"; see whether they ran out of memory`,
        );
      }
      await reply(order, { result: await host.run(order, controller.signal, onFraction) });
      const elapsed = performance.now() - started;
      if (elapsed > LOGGED_MILLISECONDS) onNotice(`Ran ${order.name} in ${(elapsed / 1000).toFixed(1)} s`);
    } catch (error) {
      if (error instanceof Dropped) return;
      log(messageOf(error));
      await reply(order, { failure: packFailure(error) });
    } finally {
      running.delete(controller);
    }
  }

  async function beat(): Promise<void> {
    await host.clear();
    if (connection.status !== "ready") return;
    await connection.set(KEYS.workers, "", "EX", EXPIRY_SECONDS.workers);
    for (const [controller, order] of running) if (!await isWanted(order)) controller.abort(new Dropped());
  }

  const worker = new (bullmq().Worker)<Order>(QUEUE.name, take, {
    connection,
    prefix: QUEUE.prefix,
    concurrency: threads,
    lockDuration: LOCK_MILLISECONDS,
    lockRenewTime: BEAT_MILLISECONDS,
    stalledInterval: BEAT_MILLISECONDS,
    runRetryDelay: BEAT_MILLISECONDS,
    maxStalledCount: 2 * MAX_DEATHS, // `take` gives up first, since it can tell the sender why.
  });
  const complain = (error: unknown): void => {
    if (connection.status === "ready") log(`Trouble with the queue: ${messageOf(error)}`);
  };
  worker.on("error", complain).on("failed", (_, error) => complain(error));
  connection.on("close", () => log(`Lost the queue at ${server.shown}; trying again`));
  connection.on("ready", () => log(`Reached the queue at ${server.shown} again`));
  const heart = setInterval(() => beat().catch(complain), BEAT_MILLISECONDS);
  beat().catch(complain);
  log(`Fireweed ${version} is taking jobs from ${server.shown}, ${threads} at a time`);

  if (!signal.aborted) await once(signal, "abort");
  clearInterval(heart);
  const closing = worker.close(connection.status !== "ready");
  for (const controller of running.keys()) controller.abort(new Dropped());
  await within(STOP_SECONDS, closing.then(() => host.clear(0)));
  bulk.disconnect();
  connection.disconnect();
}
