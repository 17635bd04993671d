// Lays out the memory of `labels.as`, which explains the method, and feeds it a map's rows.
import { Buffer } from "node:buffer";
import type { CellValues, Raster } from "../raster.ts";
import { LABELS_WASM } from "./labels_wasm.ts";

interface Compiled {
  begin(...layout: number[]): void;
  addRow(row: number, rowAbove: number, labels: number): void;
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

/** A thread labels one map at a time, so it needs one memory. */
let spare: { buffer: ArrayBuffer; kernel: Compiled } | undefined;

/** What is known of the row that was last labelled. The lists are reused for the next. */
export interface LabelledRow {
  /** Each cell's provisional label, or 0. New labels count up from 1 in the order of their first cells. */
  readonly labels: Int32Array;
  /** The numbers of runs and of pairs. */
  readonly counts: Int32Array;
  /** For each run, its first column, the column after its last, and its label. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly runLabels: Int32Array;
  /** Labels that turned out to be of one patch, two by two. */
  readonly pairs: Int32Array;
}

/** Gives a function that labels a row. It must be called for each row in turn, from the first. */
export function rowLabeller(raster: Raster, neighbours: number): (row: number) => LabelledRow {
  const { grid: { cols }, values } = raster, Cells = typeToCompare(values), size = Cells.BYTES_PER_ELEMENT;
  let used = SLACK_BYTES;
  const reserve = (bytes: number): number => {
    const place = used;
    used += 16 * Math.ceil(bytes / 16) + SLACK_BYTES;
    return place;
  };
  const rowPlaces = [reserve(size * cols), reserve(size * cols)], missing = reserve(size * 64);
  const [labels, starts, ends, runLabels] = Array.from({ length: 4 }, () => reserve(4 * cols));
  const pairs = reserve(16 * cols), counts = reserve(8);
  const { buffer, kernel } = kernelWith(used);

  const noData = canHold(values, raster.noData) ? raster.noData : null;
  if (noData !== null) new Cells(buffer, missing, 64).fill(noData);
  const corners = +(neighbours === 8);
  kernel.begin(size, cols, corners, noData === null ? 0 : missing, starts, ends, runLabels, pairs, counts);
  const rows = rowPlaces.map((place) => new Cells(buffer, place, cols));
  const labelled = {
    labels: new Int32Array(buffer, labels, cols),
    counts: new Int32Array(buffer, counts, 2),
    starts: new Int32Array(buffer, starts, cols),
    ends: new Int32Array(buffer, ends, cols),
    runLabels: new Int32Array(buffer, runLabels, cols),
    pairs: new Int32Array(buffer, pairs, 4 * cols),
  };
  return (row) => {
    rows[row & 1].set(values.subarray(row * cols, (row + 1) * cols));
    kernel.addRow(rowPlaces[row & 1], row > 0 ? rowPlaces[~row & 1] : 0, labels);
    return labelled;
  };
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
  const module = new WebAssembly.Module(Buffer.from(LABELS_WASM, "base64"));
  return spare = {
    buffer: memory.buffer,
    kernel: new WebAssembly.Instance(module, { env: { memory } }).exports,
  };
}
