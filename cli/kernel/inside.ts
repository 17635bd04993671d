/**
 * The part of the kernel that runs inside Deno's, as the global `$fireweed`.
 *
 * Stop cannot come as a signal, which Windows lacks, nor as a request, which Deno would read after the cell.
 * So the front writes the running cell's number to standard input. A thread waits there, since the main one may
 * be busy. When the input ends, the front has gone, and the thread ends Deno.
 */
import { Buffer } from "node:buffer";
import { readSync } from "node:fs";
import process from "node:process";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { STOP_EVENT, stopped } from "../../lib/notebook/stop.ts";

/** A name that a cell imports, and that its module does not have at run time. */
export interface MissingName {
  from: string;
  name: string;
  /** What the module does have. */
  exports: string[];
}

interface DenoGlobals {
  Deno: { jupyter: { broadcast(type: string, content: object): Promise<void> } };
  gc(): void;
}

/** How long a cell may go on waiting after Stop, when no job of ours has heard it. */
const PATIENCE_MS = 300;
const REPEAT_MS = 100;
const EXIT_MS = 1000;

const ABANDONED =
  "The cell no longer waits. What it was waiting for may go on until the kernel is restarted.";

/** Makes `$fireweed`, which the front calls from code of its own and around each `await` of a cell. */
export function install(): void {
  const { Deno: { jupyter }, gc } = globalThis as unknown as DenoGlobals;
  const stoppedCell = new Int32Array(new SharedArrayBuffer(4));
  const waits = new Set<(error: Error) => void>();
  let cell = 1;
  let stopping: ReturnType<typeof setInterval> | undefined;
  const isStopped = (): boolean => Atomics.load(stoppedCell, 0) === cell;

  /** Tells the running jobs, again and again as the cell may start another. With none, the cell stops waiting. */
  function stop(): void {
    if (!isStopped()) return;
    jupyter.broadcast("stop_heard", {});
    // Once Deno has broken code off, it answers for the cell only when the cell's promise has been collected.
    gc();
    let heardAt = performance.now();
    function tell(): void {
      if ((process as NodeJS.EventEmitter).emit(STOP_EVENT)) heardAt = performance.now();
      else if (performance.now() - heardAt > PATIENCE_MS) waits.forEach((end) => end(stopped(ABANDONED)));
    }
    clearInterval(stopping);
    stopping = setInterval(tell, REPEAT_MS);
    tell();
  }

  const $fireweed = {
    stoppable(value: unknown): Promise<unknown> {
      return new Promise((resolve, reject) => {
        // A loop of awaits that never wait would keep `stop` from running.
        if (isStopped()) {
          (process as NodeJS.EventEmitter).emit(STOP_EVENT);
          reject(stopped("The rest of the cell was not run."));
        }
        waits.add(reject);
        Promise.resolve(value).then(resolve, reject).finally(() => waits.delete(reject));
      });
    },

    /** A module that cannot be loaded is left for the cell to fail on. */
    async findMissing(wanted: { from: string; names: string[] }[], load: (from: string) => Promise<object>) {
      const missing: MissingName[] = [];
      for (const { from, names } of wanted) {
        const module = await load(from).catch(() => undefined);
        if (!module) continue;
        const absent = names.filter((name) => !(name in module));
        missing.push(...absent.map((name) => ({ from, name, exports: Object.keys(module) })));
      }
      return missing;
    },

    /** The answer travels behind all output so far, so the front knows that none is still to come. */
    answer: (value: unknown): Promise<void> => jupyter.broadcast("answer", { value }),

    endCell(brokenOff: boolean): void {
      cell++;
      waits.clear();
      clearInterval(stopping);
      if (brokenOff) process.removeAllListeners(STOP_EVENT); // Their jobs will never end.
    },
  };
  Object.defineProperty(globalThis, "$fireweed", { value: $fireweed });

  process.on("SIGINT", () => {});
  new Worker(new URL(import.meta.url), { workerData: { stoppedCell } })
    .on("message", (word) => word === "stop" ? stop() : process.exit(0));
}

function listenToFront(stoppedCell: Int32Array): void {
  const bytes = Buffer.alloc(256);
  for (let length; (length = readInput(bytes)) > 0;) {
    Atomics.store(stoppedCell, 0, Number(bytes.toString("ascii", 0, length).trim().split("\n").at(-1)));
    parentPort!.postMessage("stop");
  }
  parentPort!.postMessage("end"); // An orderly exit removes temporary files.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EXIT_MS);
  process.kill(process.pid, "SIGKILL");
}

/** Waits for input, and returns its length: 0 at the end. */
function readInput(bytes: Buffer): number {
  for (;;) {
    try {
      return readSync(0, bytes);
    } catch (error) {
      if ((error as { code?: string }).code !== "EINTR") return 0;
    }
  }
}

if (!isMainThread && workerData?.stoppedCell) listenToFront(workerData.stoppedCell);
