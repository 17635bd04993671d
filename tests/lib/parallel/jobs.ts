// The jobs that the pool's tests run.
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { threadId } from "node:worker_threads";
import { InputError } from "../../../lib/base/errors.ts";
import type { JobContext } from "../../../lib/parallel/job.ts";

const kept = new Uint8Array(100_000);

// deno-lint-ignore no-explicit-any
export async function obey(order: any, { shared, signal, onProgress }: JobContext<any>) {
  if (order.half) onProgress({ done: 5, total: 10 });
  if (order.wait) await setTimeout(order.wait, undefined, { signal });
  while (order.spin) onProgress({ done: 1, total: 10 });
  if (order.fail) {
    throw new InputError("Cannot burn", { problems: ["no fuel", "no spark"], cause: new RangeError("wet") });
  }
  if (order.exit) process.exit(3);
  if (order.crash) await new Promise(() => queueMicrotask(() => void Promise.reject(new Error("stray"))));
  if (order.scribble) shared.fuel.values[1] = 9;
  if (order.relabel) shared.fuel.noData = 9;
  if (order.kept) return { whole: kept, part: kept.subarray(5, 15) };
  if (order.unplain) return { fires: [new URL("file:///")] };
  if (order.thread) return threadId;
  if (order.shared) return { shared, inSharedMemory: shared.fuel.values.buffer instanceof SharedArrayBuffer };
  return order.echo;
}
