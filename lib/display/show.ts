import { inspect } from "node:util";
import { type Bundle, currentKernel, DISPLAY, type Kernel } from "../notebook/kernel.ts";
import { listenForStop } from "../notebook/watch.ts";
import { type Summary, summaryBundle } from "./summary.ts";
import { type View, viewByShape } from "./views.ts";

export type { Summary };

const summaries = new WeakMap<object, () => Summary>();

/**
 * Shows values in the running cell, each as if the cell ended in it. Outside a notebook it prints them as
 * text, and of a figure only the title.
 *
 * ```ts
 * import { createTable } from "fireweed";
 * await show(createTable({ year: [1, 2], fires: [14, 9] }));
 * ```
 */
export async function show(...values: unknown[]): Promise<void> {
  for (const value of values) {
    const bundle = await bundleFor(value);
    const kernel = currentKernel();
    if (kernel) await kernel.send(bundle);
    else console.log(bundle["text/plain"]);
  }
}

/**
 * Says what a cell that ends in this object shows. The object is returned, and is not changed.
 *
 * ```ts
 * const trial = showAs({ fires: 2 }, ({ fires }) => ({ title: "Burn trial", blocks: [`${fires} fires.`] }));
 * await show(trial);
 * ```
 */
export function showAs<Value extends object>(value: Value, summarise: (value: Value) => Summary): Value {
  summaries.set(value, () => summarise(value));
  return value;
}

/** A value's output: by its own display method, else by our view of it, else as the console prints it. */
export async function bundleFor(value: unknown): Promise<Bundle> {
  const view = (value as Record<symbol, View> | null | undefined)?.[DISPLAY] ?? viewOf(value);
  return await view?.call(value) ?? { "text/plain": typeof value === "string" ? value : inspect(value) };
}

function viewOf(value: unknown): View | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const summarise = summaries.get(value);
  if (summarise) return () => summaryBundle(summarise());
  try {
    return Object.getOwnPropertyDescriptor(value, DISPLAY)?.value?.bind?.(value) ?? viewByShape(value);
  } catch {
    return undefined; // A guarded object refuses names that it lacks, and is none of ours.
  }
}

/**
 * A kernel asks the last value of a cell for a method under a symbol. Our values are plain data, which may
 * come from a worker, a checkpoint or one of arquero's verbs, so no maker could give them all that method.
 * They inherit it instead: inside a kernel only, and for any other object it reads as undefined.
 */
function offerToAll(key: symbol, methodFor: (view: View) => unknown): void {
  Object.defineProperty(Object.prototype, key, {
    configurable: true,
    get() {
      const view = viewOf(this);
      return view && methodFor(view);
    },
    set(value) {
      Object.defineProperty(this, key, { value, configurable: true, enumerable: true, writable: true });
    },
  });
}

/** tslab prints a cell's last value with `console.log`, and cannot wait for a picture: it follows. */
function printerFor(kernel: Kernel, view: View): unknown {
  return function (this: object, depth: number, options: { depth: number }) {
    if (depth !== options.depth) return this; // A part of another value is printed as ever.
    const output = view();
    (output instanceof Promise ? output.then((data) => kernel.send(data)) : kernel.send(output))
      .catch(console.error);
    return "";
  };
}

const kernel = currentKernel();
if (kernel) {
  listenForStop();
  if (kernel.name === "deno") offerToAll(DISPLAY, (view) => view);
  else offerToAll(inspect.custom, (view) => printerFor(kernel, view));
}
