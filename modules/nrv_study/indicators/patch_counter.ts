// Lays out the memory of `patches.as`, which explains the method, and feeds it a map's rows.
import { type KernelMemory, kernelMemory, startKernel } from "../../../lib/internal.ts";
import { PATCHES_WASM } from "./patches_wasm.ts";

interface Compiled {
  begin(...layout: number[]): void;
  addRow(row: number, rowAbove: number): void;
}

/** The kind of a place that has no cell. */
const NONE = -1;

/** A thread counts one map at a time, so it needs one memory. */
let spare: { memory: KernelMemory; counters: Compiled[] } | undefined;

/** What to count. */
interface Counting {
  cols: number;
  /** Kinds run from 0 to `kinds` - 1. */
  kinds: number;
  /** For each way of counting, the bits of a kind that it ignores. */
  ignoredBits: readonly number[];
  /** Ascending. */
  leastCells: readonly number[];
  neighbours: number;
}

/**
 * Counts a map's patches: connected groups of cells of one kind, as in `labelPatches`. `fillRow` is called for each
 * row in turn, and writes the kinds of its cells by column. Gives, for each way of counting, the patches by kind and
 * least size.
 */
export function countPatches(
  rows: number,
  counting: Counting,
  fillRow: (kinds: Int32Array, row: number) => void,
): Int32Array[] {
  const { cols, kinds, ignoredBits, leastCells, neighbours } = counting;
  const words = (cols >> 5) + 1, countsLength = kinds * leastCells.length;
  let used = 0;
  const reserve = (length: number): number => (used += length) - length;
  const rowPlaces = [0, 1].map(() => reserve(32 * words + 2) + 1), leastPlace = reserve(leastCells.length);
  const places = ignoredBits.map(() => ({ counts: reserve(countsLength), room: reserve(200 * words + 4) }));
  const { memory, counters } = countersFor(used, ignoredBits.length);
  const numbers = new Int32Array(memory.buffer, 0, used).fill(0).fill(NONE, 0, leastPlace);
  numbers.set(leastCells.map((cells) => Math.min(cells, 2 ** 31 - 1)), leastPlace);
  places.forEach(({ counts, room }, i) => {
    counters[i].begin(
      words,
      ~ignoredBits[i],
      +(neighbours === 8),
      leastCells.length,
      4 * leastPlace,
      4 * counts,
      4 * room,
    );
  });

  const rowKinds = rowPlaces.map((place) => numbers.subarray(place, place + cols));
  // An empty row at the end finishes the last patches.
  for (let row = 0; row <= rows; row++) {
    rowKinds[row & 1].fill(NONE);
    if (row < rows) fillRow(rowKinds[row & 1], row);
    for (let i = 0; i < places.length; i++) {
      counters[i].addRow(4 * rowPlaces[row & 1], 4 * rowPlaces[~row & 1]);
    }
  }
  return places.map(({ counts }) => numbers.slice(counts, counts + countsLength));
}

function countersFor(numbers: number, count: number): NonNullable<typeof spare> {
  if (!spare || spare.memory.buffer.byteLength < 4 * numbers) {
    spare = { memory: kernelMemory(4 * numbers), counters: [] };
  }
  while (spare.counters.length < count) spare.counters.push(startKernel(PATCHES_WASM, spare.memory));
  return spare;
}
