// Plain data in a form that survives the structured clone between threads. Only tables need changing.
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import { strictDigest } from "../store/digest.ts";
import { bytesOf } from "../store/encode.ts";
import { columnOf, tableOf, type TableParts, Trail, TYPED_ARRAYS, type TypedArray } from "../store/plain.ts";
import type { Table } from "../base/table.ts";

const TABLE_KEY = "\0table";

/** A copy of a value in which tables are columns and each typed array is what `place` gives for it. */
function pack(root: unknown, trail: Trail, place: (array: TypedArray) => TypedArray): unknown {
  const placed = new Map<unknown, TypedArray>();
  const list = (parent: unknown, items: unknown[]): unknown[] =>
    Array.from(items, (item, i) => typeof item === "number" ? item : trail.into(parent, i, item, visit));

  function visit(value: unknown): unknown {
    switch (trail.kindOf(value)) {
      case "primitive":
        return value;
      case "date":
        return new Date(value as Date);
      case "typedArray":
        if (!placed.has(value)) placed.set(value, place(value as TypedArray));
        return placed.get(value);
      case "array":
        return list(value, value as unknown[]);
      case "set":
        return new Set(list(value, [...value as Set<unknown>]));
      case "map":
        return new Map(list(value, [...value as Map<unknown, unknown>]) as [unknown, unknown][]);
      case "record":
        return Object.fromEntries(
          Object.entries(value as object).map(([key, part]) => [key, trail.into(value, key, part, visit)]),
        );
      case "table": {
        const table = value as Table;
        const names = table.columnNames();
        const columns = names.map((name) => trail.into(table, name, columnOf(table, name), visit));
        return { [TABLE_KEY]: { names, columns, groups: trail.groupsOf(table) } };
      }
    }
  }
  return visit(root);
}

function copyInto(buffer: ArrayBufferLike, array: TypedArray): TypedArray {
  new Uint8Array(buffer).set(bytesOf(array));
  return new TYPED_ARRAYS[array[Symbol.toStringTag]](buffer as ArrayBuffer);
}

const copyOf = (array: TypedArray): TypedArray => copyInto(new ArrayBuffer(array.byteLength), array);

/** Packs a copy of a job's input, so that neither side can change the other's. */
export function packInput(input: unknown, index: number): unknown {
  return pack(input, new Trail("start a job", `inputs[${index}]`), copyOf);
}

/**
 * Packs a job's result for a structured clone, which would take a view's whole buffer, and share a shared one.
 * Buffers are not transferred: once a thread has lost one, V8 checks every use of every typed array in it, and
 * tight loops take up to three times as long.
 */
export function packResult(result: unknown): unknown {
  const isWhole = ({ buffer, byteLength }: TypedArray): boolean =>
    buffer instanceof ArrayBuffer && byteLength === buffer.byteLength;
  return pack(
    result,
    new Trail("return a job's result", "result"),
    (array) => isWhole(array) ? array : copyOf(array),
  );
}

/** Makes digests of data as a job would see them, and reads an array once however many values hold it. */
export function dataDigester(): (value: unknown) => string {
  const digests = new Map<TypedArray, TypedArray>();
  function standIn(array: TypedArray): TypedArray {
    if (!digests.has(array)) digests.set(array, Uint8Array.from(Buffer.from(strictDigest(array), "hex")));
    return digests.get(array)!;
  }
  return (value) => strictDigest(pack(value, new Trail("keep results", "data"), standIn));
}

/** The most bytes that zlib is given at once: it counts them in 32 bits. */
const CHECKSUM_PIECE = 1 << 30;

/** Enough to catch a slip, and quick enough for every kept result: SHA-256 took ten times as long. */
function checksum(array: TypedArray): number {
  const bytes = bytesOf(array);
  let sum = 0;
  for (let at = 0; at < bytes.length; at += CHECKSUM_PIECE) {
    sum = crc32(bytes.subarray(at, at + CHECKSUM_PIECE), sum);
  }
  return sum;
}

/** Packs shared data with its typed arrays in shared memory. `changed` names those that have been written to since. */
export function packShared(shared: unknown): { packed: unknown; changed(): string[] } {
  const layers: { path: string; array: TypedArray; before: number }[] = [];
  const trail = new Trail("share data between jobs", "shared");
  const packed = pack(shared, trail, (original) => {
    const array = copyInto(new SharedArrayBuffer(original.byteLength), original);
    layers.push({ path: trail.path, array, before: checksum(array) });
    return array;
  });
  return {
    packed,
    changed: () => layers.filter(({ array, before }) => checksum(array) !== before).map(({ path }) => path),
  };
}

/** The value that was packed. With `freeze`, its objects and plain arrays cannot be changed. */
export function unpack(packed: unknown, { freeze = false }: { freeze?: boolean } = {}): unknown {
  function visit(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (ArrayBuffer.isView(value) || value instanceof Date) return value;
    if (value instanceof Set) return new Set([...value].map(visit));
    if (value instanceof Map) return new Map([...value].map(visit) as [unknown, unknown][]);
    if (TABLE_KEY in value) return tableOf(visit(value[TABLE_KEY]) as TableParts);
    const copy = Array.isArray(value)
      ? value.map(visit)
      : Object.fromEntries(Object.entries(value).map(([key, part]) => [key, visit(part)]));
    return freeze ? Object.freeze(copy) : copy;
  }
  return visit(packed);
}
