import { InputError, suggestName } from "../base/errors.ts";
import { isTable, type Table } from "../base/table.ts";
import { CallProblems } from "./checks.ts";
import { createRaster, hasValue, type Raster } from "./raster.ts";

/**
 * Turns a table with a row for each code, and a map of those codes, into a map for each of the table's
 * `columns` (by default all but the key). A cell whose code is missing or not in the table is missing. A map
 * with labels is matched by label if the keys are text, and a column of text gives a map with labels.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster, createTable } from "fireweed";
 * const stands = createRaster(createGrid({ rows: 1, cols: 4 }), [2, 1, 2, 9]);
 * const { age } = rastersFromTable(stands, createTable({ stand: [1, 2], age: [80, 15] }), { key: "stand" });
 * deepEqual([...age.values], [15, 80, 15, NaN]);
 * ```
 */
export function rastersFromTable(
  codes: Raster,
  table: Table,
  options: { key: string; columns?: readonly string[] },
): Record<string, Raster<Float64Array>> {
  const check = new CallProblems("map the table").options(options, ["key", "columns"]);
  check.raster("codes", codes);
  check.that(isTable(table), "expected a table, such as createTable makes");
  check.that(Array.isArray(options.columns ?? []), "columns must be a list of names");
  check.finish();
  const names = table.columnNames();
  const { key, columns = names.filter((name) => name !== key) } = options;
  for (const name of [key, ...columns]) {
    check.that(names.includes(name), `there is no column "${name}"; ${suggestName(String(name), names)}`);
  }
  check.finish();

  const keys = Array.from(table.array(key) as unknown[]);
  const byLabel = keys.some((code) => typeof code === "string");
  check.that(!byLabel || codes.labels !== undefined, `"${key}" holds text, but the map has no labels`);
  const rowOf = new Map<unknown, number>();
  keys.forEach((code, row) => {
    if (isMissing(code)) return;
    const value = byLabel ? String(code) : Number(code);
    if (rowOf.has(value)) throw new InputError(`Cannot map the table: more than one row has ${key} ${code}`);
    rowOf.set(value, row);
  });
  check.finish();

  const rows = new Int32Array(codes.values.length).map((_, cell) => {
    const code = codes.values[cell];
    return hasValue(codes, cell) ? rowOf.get(byLabel ? codes.labels![code] : code) ?? -1 : -1;
  });
  return Object.fromEntries(columns.map((name) => {
    const { numbers, labels } = encode(name, Array.from(table.array(name) as unknown[]));
    const values = new Float64Array(rows).map((row) => row < 0 ? NaN : numbers[row]);
    return [name, createRaster(codes.grid, values, { labels })];
  }));
}

function isMissing(value: unknown): boolean {
  return value === null || value === undefined || value !== value;
}

/** A column as numbers. Text is numbered from 1 in sorted order. */
function encode(name: string, column: unknown[]): { numbers: number[]; labels?: Record<number, string> } {
  const present = column.filter((value) => !isMissing(value));
  if (present.every((value) => typeof value === "number" || typeof value === "boolean")) {
    return { numbers: column.map((value) => Number(value ?? NaN)) };
  }
  if (!present.every((value) => typeof value === "string")) {
    throw new InputError(`Cannot map the table: the column "${name}" must be all numbers or all text`);
  }
  const numberOf = new Map([...new Set(present)].sort().map((label, i) => [label, i + 1]));
  return {
    numbers: column.map((value) => numberOf.get(value as string) ?? NaN),
    labels: Object.fromEntries([...numberOf].map(([label, number]) => [number, label])),
  };
}
