// Reads back what encode.ts writes. The bytes are not trusted: they choose among a fixed set of types, and
// every length is compared with the bytes that are left before anything is allocated.
import { Buffer } from "node:buffer";
import { InputError } from "../base/errors.ts";
import { createGrid, type Grid, gridProblems } from "../space/grid.ts";
import { createRaster, isRaster, type Raster, rasterProblems } from "../space/raster.ts";
import type { Table } from "../base/table.ts";
import { TAG } from "./encode.ts";
import { MAX_DEPTH, MAX_DIGITS, MAX_ITEMS, tableOf, TYPED_ARRAYS, type TypedArray } from "./plain.ts";

/** Bytes that are not an encoding. The message completes "it is damaged: ...". */
export class Malformed extends Error {}

/** Gives a fresh copy of the bytes of an array that was kept apart. */
export type FetchApart = (index: number) => ArrayBuffer;

/** The values that are nothing but a tag, in the order of their tags. */
const CONSTANTS = [undefined, null, false, true];
const GRID_KEYS = ["rows", "cols", "west", "north", "cellWidth", "cellHeight", "crs"];
const RASTER_KEYS = ["grid", "values", "noData"];

/** The value that some bytes encode. It shares no memory with them. Throws `Malformed`. */
export function decode(bytes: Uint8Array, fetchApart?: FetchApart): unknown {
  const decoder = new Decoder(bytes, fetchApart);
  const value = decoder.value(0);
  if (decoder.left > 0) throw new Malformed(`${decoder.left} bytes follow the end of its data`);
  return value;
}

class Decoder {
  readonly #bytes: Buffer;
  readonly #view: DataView;
  readonly #fetchApart?: FetchApart;
  /** The objects read so far, in the order in which they ended; so none can come to contain itself. */
  readonly #objects: unknown[] = [];
  #at = 0;

  constructor(bytes: Uint8Array, fetchApart?: FetchApart) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#fetchApart = fetchApart;
  }

  get left(): number {
    return this.#bytes.length - this.#at;
  }

  value(depth: number): unknown {
    const tag = this.#bytes[this.#take(1)];
    if (tag === TAG.number) return this.#number();
    if (depth > MAX_DEPTH) throw new Malformed(`its data nests deeper than the limit of ${MAX_DEPTH} levels`);
    if (tag < CONSTANTS.length) return CONSTANTS[tag];
    if (tag === TAG.string) return this.#text();
    if (tag === TAG.bigint) return this.#bigint();
    if (tag === TAG.again) {
      const earlier = this.#objects[this.#number()];
      if (earlier === undefined) throw new Malformed("it refers to a part that it does not hold");
      return earlier;
    }
    const object = this.#object(tag, depth);
    this.#objects.push(object);
    return object;
  }

  #object(tag: number, depth: number): unknown {
    switch (tag) {
      case TAG.typedArray:
      case TAG.arrayApart:
        return this.#typedArray(tag === TAG.arrayApart);
      case TAG.date:
        return new Date(this.#number());
      case TAG.array:
        return this.#list(depth);
      case TAG.set:
        return new Set(this.#list(depth));
      case TAG.map: {
        const pairs = this.#list(depth);
        if (pairs.every((pair) => Array.isArray(pair) && pair.length === 2)) {
          return new Map(pairs as [unknown, unknown][]);
        }
        throw new Malformed("a map holds something other than pairs");
      }
      case TAG.record:
        // `fromEntries` defines its keys, so "__proto__" is a key like any other.
        return revived(Object.fromEntries(this.#fields(depth)));
      case TAG.table:
        return table(this.#fields(depth), this.#list(depth));
    }
    throw new Malformed(`it holds a value of the unknown type ${tag}`);
  }

  #list(depth: number): unknown[] {
    const items = [];
    for (let left = this.#items(); left > 0; left--) items.push(this.value(depth + 1));
    return items;
  }

  #fields(depth: number): [string, unknown][] {
    const fields: [string, unknown][] = [];
    for (let left = this.#items(); left > 0; left--) fields.push([this.#text(), this.value(depth + 1)]);
    return fields;
  }

  #typedArray(apart: boolean): TypedArray {
    const name = this.#text();
    if (!Object.hasOwn(TYPED_ARRAYS, name)) throw new Malformed("it holds an array of an unknown type");
    const Type = TYPED_ARRAYS[name as keyof typeof TYPED_ARRAYS];
    if (apart) {
      const buffer = this.#fetchApart?.(this.#number());
      if (buffer && buffer.byteLength % Type.BYTES_PER_ELEMENT === 0) return new Type(buffer);
      throw new Malformed(`the bytes of a ${name} are missing`);
    }
    const size = this.#length(Type.BYTES_PER_ELEMENT) * Type.BYTES_PER_ELEMENT;
    const copy = new Uint8Array(size);
    copy.set(this.#bytes.subarray(this.#take(size), this.#at));
    return new Type(copy.buffer);
  }

  #bigint(): bigint {
    const digits = this.#text();
    if (digits.replace(/^-/, "").length <= MAX_DIGITS && /^-?\d+$/.test(digits)) return BigInt(digits);
    throw new Malformed(`a big integer is not a number of at most ${MAX_DIGITS} digits`);
  }

  #text(): string {
    const start = this.#take(2 * this.#length(2));
    // Not `toString("utf16le")`, which on some engines replaces unpaired surrogates.
    let text = "";
    const codes: number[] = [];
    for (let at = start; at < this.#at; at += 2) {
      if (codes.push(this.#view.getUint16(at, true)) === 4096) {
        text += String.fromCharCode(...codes.splice(0));
      }
    }
    return text + String.fromCharCode(...codes);
  }

  #items(): number {
    const count = this.#length(1);
    if (count <= MAX_ITEMS) return count;
    throw new Malformed(`a list has ${count} items, more than the limit of ${MAX_ITEMS}`);
  }

  /** A count of things that take at least so many bytes each. */
  #length(bytesEach: number): number {
    const length = this.#number();
    if (Number.isInteger(length) && length >= 0 && length * bytesEach <= this.left) return length;
    throw new Malformed(`it gives a length of ${length} where ${this.left} bytes are left`);
  }

  #number(): number {
    return this.#view.getFloat64(this.#take(8), true);
  }

  /** Moves past some bytes, and gives the place of the first. */
  #take(size: number): number {
    if (size > this.left) throw new Malformed("its data ends in the middle of a value");
    return (this.#at += size) - size;
  }
}

/** Grids and rasters are made as all others are, since the hot loops are compiled for that one shape. */
function revived(record: Record<string, unknown>): unknown {
  if (!("crs" in record || "noData" in record)) return record;
  const keys = Object.keys(record);
  const has = (names: string[]): boolean =>
    keys.length === names.length && names.every((name) => record[name] !== undefined);
  if (has(GRID_KEYS) && GRID_KEYS.every((key) => typeof record[key] !== "object" || record[key] === null)) {
    const grid = record as unknown as Grid;
    return gridProblems(grid).length === 0 ? createGrid(grid) : record;
  }
  if (!(has(RASTER_KEYS) || has([...RASTER_KEYS, "labels"]) && record.labels) || !isRaster(record)) {
    return record;
  }
  const { grid, values, noData, labels } = record as Raster;
  try {
    if (rasterProblems(record).length > 0) return record;
    const raster = createRaster(grid, values, { noData, labels });
    return Object.is(raster.noData, noData) ? raster : record;
  } catch {
    return record; // It only looked like a raster.
  }
}

function table(fields: [string, unknown][], groups: unknown[]): Table {
  const names = fields.map(([name]) => name);
  const columns = fields.map(([, column]) => column as unknown[]);
  if (!columns.every((column) => Array.isArray(column) || ArrayBuffer.isView(column))) {
    throw new Malformed("a table's column is not a list");
  }
  try {
    return tableOf({ names, columns, groups: groups as string[] });
  } catch (error) {
    throw error instanceof InputError ? new Malformed("a table's parts do not fit together") : error;
  }
}
