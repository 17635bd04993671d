// To the garbage collector a dead map is one small object, and a kernel's memory weighs nothing. So it lets those of
// many finished runs pile up, to twice the memory that a study needs. A thread therefore collects between large calls.
import v8 from "node:v8";
import vm from "node:vm";

/** A collection also drops compiled code, which costs more than a smaller pile of arrays is worth. */
const LEAST_PILE_BYTES = 100e6;

let collect: (() => void) | undefined;

/** Gives a function to call before each piece of work. It collects the garbage if arrays have piled up. */
export function garbageCollector(): () => void {
  let least = arrayBytes();
  return () => {
    const bytes = arrayBytes();
    if (bytes - least > LEAST_PILE_BYTES) {
      (collect ??= findCollector())();
      least = arrayBytes();
    } else least = Math.min(least, bytes);
  };
}

function arrayBytes(): number {
  return v8.getHeapStatistics().external_memory;
}

/** V8's own, which it gives to contexts that are made after the flag is set. A runtime may refuse. */
function findCollector(): () => void {
  try {
    v8.setFlagsFromString("--expose-gc");
    return vm.runInNewContext("gc");
  } catch {
    return () => {};
  }
}
