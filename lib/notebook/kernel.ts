import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";

/** One output in several forms, by MIME type. A front end picks the richest that it can show. */
export type Bundle = Record<string, unknown>;

/** The method by which Deno's kernel asks a value for its bundle. */
export const DISPLAY = Symbol.for("Jupyter.display");

/** The notebook kernel that is running this code. */
export interface Kernel {
  name: "deno" | "tslab";
  /** Adds an output to the running cell. With `update`, it replaces the earlier output of that `id`. */
  send(data: Bundle, place?: { id: string; update: boolean }): Promise<void>;
}

interface KernelGlobals {
  Deno?: { jupyter?: { broadcast(type: string, content: object): Promise<void> } };
  __tslab__?: object;
}

let found: { kernel?: Kernel } | undefined;

/** The kernel, or undefined in a script, a command or a worker. */
export function currentKernel(): Kernel | undefined {
  return (found ??= { kernel: denoKernel() ?? tslabKernel() }).kernel;
}

function message(data: Bundle, id?: string): object {
  return { data, metadata: {}, transient: id === undefined ? {} : { display_id: id } };
}

function denoKernel(): Kernel | undefined {
  try {
    const jupyter = (globalThis as KernelGlobals)["Deno"]?.jupyter;
    return jupyter && {
      name: "deno",
      send: (data, place) =>
        jupyter.broadcast(place?.update ? "update_display_data" : "display_data", message(data, place?.id)),
    };
  } catch {
    return undefined; // Outside a kernel, merely reading the property throws.
  }
}

/** tslab's public API sends one MIME type at a time, so this uses the writer behind it. */
function tslabKernel(): Kernel | undefined {
  if (!(globalThis as KernelGlobals).__tslab__) return undefined;
  try {
    const jupyter: { lastWriteDisplayData(content: object, update: boolean): void } = createRequire(
      realpathSync(process.argv[1]),
    )("../dist/jupyter.js");
    return {
      name: "tslab",
      send(data, place) {
        jupyter.lastWriteDisplayData(message(data, place?.id), place?.update ?? false);
        return Promise.resolve();
      },
    };
  } catch {
    return undefined; // A tslab of another make still runs the library, as a script would.
  }
}

/** Prints a notice: on standard error, but in a notebook as plain output, since there the other is red. */
export function printNotice(message: string): void {
  if (currentKernel()) console.log(message);
  else console.warn(message);
}
