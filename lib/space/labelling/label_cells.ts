// Lays out the memory of `labels.as`, which explains the method, and feeds it a map's rows.
import { kernelMemory, startKernel } from "../../base/wasm.ts";
import { InputError } from "../../base/errors.ts";
import type { CellValues, Raster } from "../raster.ts";
import { LABELS_WASM } from "./labels_wasm.ts";

interface Compiled {
  begin(...layout: number[]): void;
  addRow(...rowAndRowAbove: number[]): number;
  labelCount(): number;
  finishRow(words: number, runLabels: number, cells: number, firstCell: number): void;
  numberPatches(): number;
}

/** The kernel reads a word of 64 doubles, and one more, beyond the end of a list. */
const SLACK_BYTES = 576;

/** Their lists, and a row's, must fit in WebAssembly's 4 GB. */
const MAX_LABELS = 300_000_000;
const MAX_COLS = 10_000_000;
/** A memory has room for a label in every cell, but only the pages that are used cost anything. */
const MAX_SPARE_BYTES = 100e6;

/** A thread labels one map at a time, so it needs one memory. */
let spare: { buffer: ArrayBuffer; kernel: Compiled } | undefined;

/** Each cell's patch or 0, and each patch's number of cells and first cell. */
type Labelled = Record<"cells" | "sizes" | "firstCells", Int32Array>;

export function labelCells(raster: Raster, neighbours: number): Labelled {
  const { grid: { rows, cols }, values } = raster;
  if (cols > MAX_COLS) throw tooLarge(`${MAX_COLS} columns`);
  const { kernel, twoRows, painted, sizes, firstCells } = layOut(raster, neighbours);
  // Until a row is painted, the labels of its runs wait in its own cells.
  const cells = new Int32Array(values.length), runCounts = new Int32Array(rows);
  const wordLength = twoRows[0].words.length, words = new Int32Array(rows * wordLength);
  for (let row = 0; row < rows; row++) {
    const here = twoRows[row & 1], above = twoRows[~row & 1];
    here.values.set(values.subarray(row * cols, (row + 1) * cols));
    runCounts[row] = kernel.addRow(...here.places, ...row > 0 ? above.places : [0, 0, 0]);
    if (kernel.labelCount() > MAX_LABELS) throw tooLarge(`${MAX_LABELS} patches and arms of patches`);
    words.set(here.words, row * wordLength);
    cells.set(here.runLabels.subarray(0, runCounts[row]), row * cols);
  }
  const count = kernel.numberPatches(), [spareRow] = twoRows;
  for (let row = 0; row < rows; row++) {
    spareRow.words.set(words.subarray(row * wordLength, (row + 1) * wordLength));
    spareRow.runLabels.set(cells.subarray(row * cols, row * cols + runCounts[row]));
    kernel.finishRow(spareRow.places[1], spareRow.places[2], painted.byteOffset, row * cols);
    cells.set(painted, row * cols);
  }
  return { cells, sizes: sizes.slice(1, count + 1), firstCells: firstCells.slice(1, count + 1) };
}

/** A row's lists in the kernel's memory, and their addresses in this order. */
interface Row {
  values: CellValues;
  words: Int32Array;
  runLabels: Int32Array;
  places: number[];
}

/** The kernel, ready for a map's first row, and its lists. */
interface Layout extends Record<"painted" | "sizes" | "firstCells", Int32Array> {
  kernel: Compiled;
  twoRows: Row[];
}

function layOut({ grid: { cols }, values, noData }: Raster, neighbours: number): Layout {
  const Cells = typeToCompare(values), size = Cells.BYTES_PER_ELEMENT;
  const wordLength = 4 * Math.ceil(cols / 64), mostLabels = Math.min(values.length, MAX_LABELS + cols) + 1;
  let used = SLACK_BYTES;
  const reserve = (bytes: number): number => {
    const place = used;
    used += 16 * Math.ceil(bytes / 16) + SLACK_BYTES;
    return place;
  };
  const rowPlaces = [0, 1].map(() => [size * cols, 4 * wordLength, 4 * cols].map(reserve));
  const [missing, painted, pairs, patterns] = [size * 64, 4 * cols, 16 * cols, 128 * 16].map(reserve);
  const [links, sizes, firstCells] = [0, 1, 2].map(() => reserve(4 * mostLabels));
  const { buffer, kernel } = kernelWith(used), canBeMissing = canHold(values, noData);
  if (canBeMissing) new Cells(buffer, missing, 64).fill(noData!);
  const lists = [canBeMissing ? missing : 0, pairs, patterns, links, sizes, firstCells];
  kernel.begin(size, cols, +(neighbours === 8), ...lists);
  return {
    kernel,
    twoRows: rowPlaces.map((places) => ({
      values: new Cells(buffer, places[0], cols),
      words: new Int32Array(buffer, places[1], wordLength),
      runLabels: new Int32Array(buffer, places[2], cols),
      places,
    })),
    painted: new Int32Array(buffer, painted, cols),
    sizes: new Int32Array(buffer, sizes, mostLabels),
    firstCells: new Int32Array(buffer, firstCells, mostLabels),
  };
}

function tooLarge(limit: string): InputError {
  return new InputError(`Cannot label patches: the map has more than the limit of ${limit}; crop it first`);
}

interface CellType {
  new (buffer: ArrayBuffer, place: number, length: number): CellValues;
  BYTES_PER_ELEMENT: number;
}

/** The kernel knows three types. Values that differ still do in the one chosen, though their sign may not survive. */
function typeToCompare(values: CellValues): CellType {
  if (canHold(values, 0.5)) return Float64Array;
  return values.BYTES_PER_ELEMENT === 1 ? Uint8Array : Int32Array;
}

function canHold(values: CellValues, value: number | null): boolean {
  // Not `slice`, which for a Node Buffer would give the map's own cell.
  return value !== null && values.subarray(0, 1).map(() => value)[0] === value;
}

function kernelWith(bytes: number): NonNullable<typeof spare> {
  if (spare && spare.buffer.byteLength >= bytes) return spare;
  const memory = kernelMemory(bytes);
  const made = { buffer: memory.buffer, kernel: startKernel<Compiled>(LABELS_WASM, memory) };
  if (bytes <= MAX_SPARE_BYTES) spare = made;
  return made;
}
