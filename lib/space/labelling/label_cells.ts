// Lays out the memory of `labels.as`, which explains the method, and feeds it a map's rows.
import { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import type { CellValues, Raster } from "../raster.ts";
import { LABELS_WASM } from "./labels_wasm.ts";

interface Compiled {
  begin(...layout: number[]): void;
  addRow(row: number, rowAbove: number, labels: number, firstCell: number): number;
  numberPatches(): number;
}

// Node's types lack WebAssembly.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Compiled };
};

const PAGE_BYTES = 65_536;
/** The kernel reads a word of 64 doubles, and one more, beyond the end of a list. */
const SLACK_BYTES = 576;

/** Their lists, and a row's, must fit in WebAssembly's 4 GB. */
const MAX_LABELS = 300_000_000;
const MAX_COLS = 10_000_000;
/** A memory has room for a label in every cell, but only the pages that are used cost anything. */
const MAX_SPARE_BYTES = 100e6;

let compiled: object | undefined;
/** A thread labels one map at a time, so it needs one memory. */
let spare: { buffer: ArrayBuffer; kernel: Compiled } | undefined;

/** All but `labels` lie in the kernel's memory, which the next map reuses. */
interface Labelled {
  /** Each cell's provisional label, or 0. */
  labels: Int32Array;
  /** The patch of each label. */
  numbers: Int32Array;
  /** For each patch, its number of cells and the first of them. */
  sizes: Int32Array;
  firstCells: Int32Array;
}

export function labelCells(raster: Raster, neighbours: number): Labelled {
  const { grid: { rows, cols }, values } = raster,
    Cells = typeToCompare(values),
    size = Cells.BYTES_PER_ELEMENT;
  if (cols > MAX_COLS) throw tooLarge(`${MAX_COLS} columns`);
  let used = SLACK_BYTES;
  const reserve = (bytes: number): number => {
    const place = used;
    used += 16 * Math.ceil(bytes / 16) + SLACK_BYTES;
    return place;
  };
  const rowPlaces = [reserve(size * cols), reserve(size * cols)], missing = reserve(size * 64);
  const labels = reserve(4 * cols), runLabels = reserve(4 * cols), pairs = reserve(16 * cols);
  const words = reserve(cols / 4), patterns = reserve(128 * 16);
  const perLabel = [0, 1, 2].map(() => reserve(4 * Math.min(values.length, MAX_LABELS + cols)));
  const { buffer, kernel } = kernelWith(used);

  const noData = canHold(values, raster.noData) ? raster.noData : null;
  if (noData !== null) new Cells(buffer, missing, 64).fill(noData);
  const lists = [words, runLabels, pairs, patterns, ...perLabel];
  kernel.begin(size, cols, +(neighbours === 8), noData === null ? 0 : missing, ...lists);
  const rowCells = rowPlaces.map((place) => new Cells(buffer, place, cols));
  const rowLabels = new Int32Array(buffer, labels, cols), all = new Int32Array(values.length);
  let labelCount = 0;
  for (let row = 0; row < rows; row++) {
    rowCells[row & 1].set(values.subarray(row * cols, (row + 1) * cols));
    labelCount = kernel.addRow(rowPlaces[row & 1], row > 0 ? rowPlaces[~row & 1] : 0, labels, row * cols);
    if (labelCount > MAX_LABELS) throw tooLarge(`${MAX_LABELS} patches and arms of patches`);
    all.set(rowLabels, row * cols);
  }
  const count = kernel.numberPatches();
  return {
    labels: all,
    numbers: new Int32Array(buffer, perLabel[0], labelCount + 1),
    sizes: new Int32Array(buffer, perLabel[1] + 4, count),
    firstCells: new Int32Array(buffer, perLabel[2] + 4, count),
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

/** A memory that is too small is replaced: growing it would slow every typed array in the thread. */
function kernelWith(bytes: number): NonNullable<typeof spare> {
  if (spare && spare.buffer.byteLength >= bytes) return spare;
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  compiled ??= new WebAssembly.Module(Buffer.from(LABELS_WASM, "base64"));
  const made = {
    buffer: memory.buffer,
    kernel: new WebAssembly.Instance(compiled, { env: { memory } }).exports,
  };
  if (bytes <= MAX_SPARE_BYTES) spare = made;
  return made;
}
