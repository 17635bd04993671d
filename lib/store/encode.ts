// The canonical encoding: equal plain data gives equal bytes, on every engine. Each value is a tag byte
// and its content, with every length written first, so the bytes can be read back in one way only.
// Numbers are little-endian. Digests depend on every detail here, and users store digests.
import { Buffer } from "node:buffer";
import type { Table } from "../base/table.ts";
import { columnOf, type Kind, MAX_DIGITS, MAX_ITEMS, Trail, type TypedArray } from "./plain.ts";

export const TAG = {
  undefined: 0,
  null: 1,
  false: 2,
  true: 3,
  number: 4,
  bigint: 5,
  string: 6,
  typedArray: 7,
  array: 8,
  record: 9,
  table: 10,
  date: 11,
  map: 12,
  set: 13,
  // Only in a container, never in a digest:
  again: 14,
  arrayApart: 15,
} as const;

/** Takes the next piece of an encoding. The bytes are only lent: copy them to keep them. */
export type ByteSink = (bytes: Uint8Array) => void;

/**
 * Writes a value's canonical bytes to a sink, piece by piece, so that a large map is never copied whole.
 * Keys are sorted and all NaNs are one. The order of a table's columns, of a map and of a set is kept.
 *
 * With `setApart` it is the encoding for data that will be read back. That also keeps what a program can notice
 * though a digest does not: the order of keys, a column's array type, and that two parts are the same object.
 */
export function encode(value: unknown, sink: ByteSink, trail?: Trail, setApart?: SetApart): void {
  const encoder = new Encoder(sink, trail ?? new Trail("encode", "value"), setApart);
  encoder.value(value);
  encoder.flush();
}

/** Takes the bytes of an array that is to be kept apart and gives its number, or undefined to leave it in. */
export type SetApart = (bytes: Uint8Array) => number | undefined;

let leastTooLong: bigint | undefined;

/** Compares sizes, since counting the digits of a huge integer takes minutes. */
function isTooLong(value: bigint): boolean {
  leastTooLong ??= BigInt(`1${"0".repeat(MAX_DIGITS)}`);
  return (value < 0 ? -value : value) >= leastTooLong;
}

const PIECE_BYTES = 8192;

class Encoder {
  readonly #sink: ByteSink;
  readonly #trail: Trail;
  /** `written` has the objects written so far, numbered in the order in which they ended. */
  readonly #storage?: { setApart: SetApart; written: Map<unknown, number> };
  readonly #pending = Buffer.alloc(PIECE_BYTES);
  #used = 0;

  constructor(sink: ByteSink, trail: Trail, setApart?: SetApart) {
    this.#sink = sink;
    this.#storage = setApart && { setApart, written: new Map() };
    this.#trail = trail;
  }

  readonly value = (value: unknown): void => {
    const kind = this.#trail.kindOf(value);
    if (kind === "primitive") return this.#primitive(value);
    const written = this.#storage?.written;
    if (written?.has(value)) {
      this.#tag(TAG.again);
      return this.#number(written.get(value)!);
    }
    this.#object(kind, value);
    written?.set(value, written.size);
  };

  #object(kind: Exclude<Kind, "primitive">, value: unknown): void {
    if (kind === "typedArray") return this.#typedArray(value as TypedArray);
    this.#tag(TAG[kind]);
    switch (kind) {
      case "array":
        return this.#list(value, value as unknown[]);
      case "map":
      case "set":
        return this.#list(value, [...value as Iterable<unknown>]);
      case "date":
        return this.#number((value as Date).getTime());
      case "record": {
        const record = value as Record<string, unknown>;
        const keys = Object.keys(record);
        return this.#fields(record, this.#storage ? keys : keys.sort(), (key) => record[key]);
      }
      case "table": {
        const table = value as Table;
        const column = (name: string): unknown => this.#storage ? columnOf(table, name) : table.array(name);
        this.#fields(table, table.columnNames(), column);
        return this.#list(table, this.#trail.groupsOf(table));
      }
    }
  }

  flush(): void {
    if (this.#used > 0) this.#sink(this.#pending.subarray(0, this.#used));
    this.#used = 0;
  }

  #primitive(value: unknown): void {
    if (typeof value === "number") {
      this.#tag(TAG.number);
      this.#number(value);
    } else if (typeof value === "string" || typeof value === "bigint") {
      if (this.#storage && typeof value === "bigint" && isTooLong(value)) {
        this.#trail.refuse(`an integer longer than the limit of ${MAX_DIGITS} digits`, "keep it as text");
      }
      this.#tag(typeof value === "string" ? TAG.string : TAG.bigint);
      this.#text(String(value));
    } else this.#tag(TAG[String(value) as "undefined" | "null" | "false" | "true"]);
  }

  #list(parent: unknown, items: unknown[]): void {
    if (this.#storage && items.length > MAX_ITEMS) {
      this.#trail.refuse(`a list longer than the limit of ${MAX_ITEMS} items`, "use a typed array");
    }
    this.#number(items.length);
    for (let i = 0; i < items.length; i++) {
      if (typeof items[i] === "number") this.#primitive(items[i]);
      else this.#trail.into(parent, i, items[i], this.value);
    }
  }

  #fields(parent: unknown, keys: string[], get: (key: string) => unknown): void {
    this.#number(keys.length);
    for (const key of keys) {
      this.#text(key);
      this.#trail.into(parent, key, get(key), this.value);
    }
  }

  #typedArray(array: TypedArray): void {
    const type = array[Symbol.toStringTag];
    const apart = this.#storage?.setApart(bytesOf(array));
    this.#tag(apart === undefined ? TAG.typedArray : TAG.arrayApart);
    this.#text(type);
    if (apart !== undefined) return this.#number(apart);
    this.#number(array.length);
    this.flush();
    if (type === "Float32Array" || type === "Float64Array") {
      this.#floats(array as Float32Array | Float64Array);
    } else this.#sink(bytesOf(array));
  }

  /** A NaN's bits depend on the processor and on the sum that gave it, so each is replaced by the standard one. */
  #floats(floats: Float32Array | Float64Array): void {
    const single = floats.BYTES_PER_ELEMENT === 4;
    for (let start = 0; start < floats.length; start += PIECE_BYTES) {
      const piece = floats.slice(start, start + PIECE_BYTES);
      const words = new Uint32Array(piece.buffer);
      for (let i = 0; i < piece.length; i++) {
        if (piece[i] === piece[i]) continue;
        if (single) words[i] = 0x7fc00000;
        else {
          words[2 * i] = 0;
          words[2 * i + 1] = 0x7ff80000;
        }
      }
      this.#sink(bytesOf(piece));
    }
  }

  #tag(tag: number): void {
    this.#reserve(1);
    this.#pending[this.#used++] = tag;
  }

  #number(value: number): void {
    this.#reserve(8);
    this.#used = value === value
      ? this.#pending.writeDoubleLE(value, this.#used)
      : this.#pending.writeBigUInt64LE(0x7ff8000000000000n, this.#used);
  }

  /** UTF-16, because UTF-8 would make all unpaired surrogates the same character. */
  #text(text: string): void {
    this.#number(text.length);
    this.#reserve(2 * text.length);
    if (2 * text.length > PIECE_BYTES) return this.#sink(Buffer.from(text, "utf16le"));
    for (let i = 0; i < text.length; i++) {
      this.#used = this.#pending.writeUInt16LE(text.charCodeAt(i), this.#used);
    }
  }

  #reserve(bytes: number): void {
    if (this.#used + bytes > PIECE_BYTES) this.flush();
  }
}

/** The bytes of a typed array, without a copy. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}
