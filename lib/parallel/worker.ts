// The program of a worker thread: it loads one job and answers its calls in the order they came.
import { parentPort } from "node:worker_threads";
import { packFailure } from "./failure.ts";
import { type Call, importJob, toCall } from "./job.ts";
import type { Reply, Request } from "./thread_runner.ts";

const PROGRESS_MILLISECONDS = 100;

let stopFlag: Int32Array;
let loading: Promise<Call>;
let queue = Promise.resolve();

// Deno does not end a thread in the middle of a synchronous loop, and such a loop hears no message. So the
// signal looks at a flag in shared memory whenever it is asked.
const signal: AbortSignal = Object.defineProperties(new AbortController().signal, {
  aborted: { get: () => Atomics.load(stopFlag, 0) === 1 },
  throwIfAborted: {
    value() {
      if (signal.aborted) throw new DOMException("The job was stopped", "AbortError");
    },
  },
});

/** Messages travel in a set, for the reason given in thread_runner.ts. */
function reply(message: Reply): void {
  parentPort!.postMessage(new Set([message]));
}

async function answer(input: unknown): Promise<void> {
  let nextReport = 0;
  const onFraction = (fraction: number): void => {
    if (nextReport === Infinity) return;
    signal.throwIfAborted();
    if (performance.now() < nextReport) return;
    nextReport = performance.now() + PROGRESS_MILLISECONDS;
    reply({ fraction });
  };
  try {
    const call = await loading;
    signal.throwIfAborted();
    const start = performance.now();
    const result = await call(input, signal, onFraction);
    reply({ result, milliseconds: performance.now() - start });
  } catch (error) {
    reply({ failure: packFailure(error) });
  }
  nextReport = Infinity; // A late report would be taken for the next call's.
}

parentPort?.on("message", ([request]: Set<Request>) => {
  if ("job" in request) {
    stopFlag = request.stopFlag;
    const { url, name, shared } = request.job;
    loading = importJob(url, name).then((run) => toCall(run, shared));
    loading.catch(() => {}); // Each call reports it.
  } else queue = queue.then(() => answer(request.input));
});
