// Where the risk CSV goes. It can be too long to hold, so it comes in pieces.
import { realpath, stat } from "node:fs/promises";
import process from "node:process";
import { writeFileAtomic } from "../lib/io/atomic.ts";
import { errorCode, FileProblem, ifPresent, withFileErrors } from "../lib/io/files.ts";
import { interruptible } from "./interrupt.ts";

/** Writes to standard output. False if the reader, such as `head`, stopped listening. */
export async function printText(pieces: Iterable<Uint8Array>): Promise<boolean> {
  process.stdout.on("error", () => {}); // The callback below gets the same error.
  for (const piece of pieces) {
    const error = await new Promise((resolve) => process.stdout.write(piece, resolve));
    if (errorCode(error) === "EPIPE") return false;
    if (error) throw error;
  }
  return true;
}

/** Refuses an output that is one of the inputs, or is no file. */
export function refuseOverwrite(path: string, inputs: readonly string[]): Promise<void> {
  return withFileErrors("write", path, async () => {
    const target = await ifPresent(realpath(path));
    if (target === undefined) return;
    if (!(await stat(target)).isFile()) throw new FileProblem("it is a folder or a device, not a file");
    for (const input of inputs) {
      if (target === await ifPresent(realpath(input))) {
        throw new FileProblem("it is an input; name another file");
      }
    }
  });
}

/** Writes a file so that it is either whole or, after Ctrl-C, untouched. */
export function saveText(path: string, pieces: Iterable<Uint8Array>): Promise<void> {
  function* until(signal: AbortSignal): Generator<Uint8Array> {
    for (const piece of pieces) {
      signal.throwIfAborted();
      yield piece;
    }
  }
  return interruptible((signal) => writeFileAtomic(path, until(signal)));
}
