import type { WatchOptions } from "../base/progress.ts";
import type { TaskSink } from "./dispatcher.ts";
import { packInput, unpack } from "./pack.ts";

/** A call that has been submitted and whose result has not yet been yielded. */
interface Slot {
  fraction: number;
  outcome?: { packed: unknown } | { error: unknown };
}

/**
 * Submits inputs at most `lookAhead` beyond the last result yielded, and yields the results in input order.
 * A failure is thrown when its turn comes, so what the caller sees does not depend on the threads' timing.
 */
export async function* orderedMap(
  dispatcher: TaskSink,
  inputs: Iterable<unknown>,
  { signal, onProgress, lookAhead, closed }: WatchOptions & { lookAhead: number; closed: AbortSignal },
): AsyncGenerator<unknown, void, undefined> {
  const slots: Slot[] = [];
  const known = Array.isArray(inputs) ? inputs.length : 0;
  let submitted = 0;
  let failed = false;
  let stopped: { reason: unknown } | undefined;
  let cancelling: Promise<void> | undefined;
  let wake = (): void => {};

  function stop(reason: unknown): void {
    if (stopped) return;
    stopped = { reason };
    cancelling = dispatcher.cancel(slots, reason);
    wake();
  }

  function advance(slot: Slot, fraction: number): void {
    if (!onProgress || stopped || fraction <= slot.fraction) return;
    slot.fraction = fraction;
    const done = slots.reduce((sum, { fraction }) => sum + fraction, submitted - slots.length);
    try {
      onProgress({ done, total: Math.max(known, submitted) });
    } catch (error) {
      stop(error);
    }
  }

  function submit(input: unknown): void {
    const slot: Slot = { fraction: 0 };
    const onError = (error: unknown): void => {
      slot.outcome = { error };
      failed = true;
      wake();
    };
    const onResult = (packed: unknown): void => {
      slot.outcome = { packed };
      advance(slot, 1);
      wake();
    };
    slots.push(slot);
    const onFraction = (fraction: number): void => advance(slot, fraction);
    try {
      const packed = packInput(input, submitted++);
      dispatcher.submit({ owner: slots, input: packed, onFraction, onResult, onError });
    } catch (error) {
      onError(error);
    }
  }

  const source = inputs[Symbol.iterator]();
  const signals = signal ? [signal, closed] : [closed];
  const onAbort = (): void => stop(signals.find(({ aborted }) => aborted)!.reason);
  for (const each of signals) each.throwIfAborted();
  for (const each of signals) each.addEventListener("abort", onAbort);
  try {
    for (let exhausted = false;;) {
      while (!exhausted && !failed && !stopped && slots.length < lookAhead) {
        const next = source.next();
        if (next.done) exhausted = true;
        else submit(next.value);
      }
      while (!stopped && slots.length > 0 && !slots[0].outcome) await new Promise<void>((go) => wake = go);
      if (stopped) throw stopped.reason;
      const outcome = slots.shift()?.outcome;
      if (!outcome) return;
      if ("error" in outcome) throw outcome.error;
      yield unpack(outcome.packed);
    }
  } finally {
    for (const each of signals) each.removeEventListener("abort", onAbort);
    if (slots.length > 0) stop(new Error("The job's result is no longer wanted"));
    source.return?.();
    await cancelling;
  }
}
