import { InputError } from "../../base/errors.ts";
import { MAX_DEPTH } from "../../store/plain.ts";
import { createTable, isTable } from "../../base/table.ts";
import { describeValue, isPlainObject } from "../../base/values.ts";

/** A deep copy of plain data that shares no memory with it. Anything else is refused. */
export function copyData<Value>(value: Value): Value {
  return copy(value, 0) as Value;
}

function copy(value: unknown, depth: number): unknown {
  if (typeof value !== "function" && (typeof value !== "object" || value === null)) return value;
  if (depth > MAX_DEPTH) throw new InputError(`it holds itself, or is nested over ${MAX_DEPTH} deep`);
  const inner = (item: unknown): unknown => copy(item, depth + 1);
  // Not value.slice(), which on a Buffer gives a view of the same memory.
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (ArrayBuffer.isView(value) && "slice" in value) return (value as Float64Array).slice();
  if (Array.isArray(value)) return value.map(inner);
  if (isPlainObject(value)) return mapValues(value, inner);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [inner(key), inner(item)]));
  if (value instanceof Set) return new Set([...value].map(inner));
  if (value instanceof Date) return new Date(value);
  if (isTable(value)) {
    const rows = value.reify();
    return createTable(Object.fromEntries(
      rows.columnNames().map((name) => {
        const column = rows.column(name);
        return [name, inner(ArrayBuffer.isView(column) ? column : rows.array(name)) as unknown[]];
      }),
    ));
  }
  throw new InputError(
    `it holds ${describeValue(value)}; expected plain data (numbers, text, arrays, records, rasters, tables)`,
  );
}

/** Freezes the arrays and records of a value, at every depth. Typed arrays cannot be frozen. */
export function freezeData<Value>(value: Value): Value {
  if (Array.isArray(value) || isPlainObject(value)) Object.values(Object.freeze(value)).forEach(freezeData);
  return value;
}

/** A record with the same keys and changed values. */
export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}
