import type * as Arquero from "arquero";
import { InputError } from "./errors.ts";
import { lazyPackage } from "./lazy.ts";
import { describeValue } from "./values.ts";

/** An [arquero](https://idl.uw.edu/arquero/) table: what every table in Fireweed is. */
export type Table = Arquero.ColumnTable;

/** A table's content as plain data: one array for each column, all of one length. */
export type Columns = Record<string, ArrayLike<unknown>>;

const arquero = lazyPackage<typeof Arquero>("arquero");

/**
 * Makes a table from columns of equal length, or from rows.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * deepEqual(createTable({ year: [1, 2] }).objects(), createTable([{ year: 1 }, { year: 2 }]).objects());
 * ```
 */
export function createTable(data: Columns | readonly object[]): Table {
  if (typeof data !== "object" || data === null || data instanceof Promise || isTable(data)) {
    throw new InputError(
      `Cannot make a table: expected columns by name or a list of rows, got ${describeValue(data)}`,
    );
  }
  if (Array.isArray(data)) {
    checkRows("make a table", data);
    const names = new Set<string>();
    for (const row of data) for (const name of Object.keys(row)) names.add(name);
    const column = (name: string) => data.map((row) => Object.hasOwn(row, name) ? row[name] ?? null : null);
    return createTable(Object.fromEntries([...names].map((name) => [name, column(name)])));
  }
  const columns = Object.entries(data as Columns);
  for (const [name, values] of columns) {
    if (typeof values === "object" && typeof values?.length === "number") continue;
    throw new InputError(
      `Cannot make a table: the column "${name}" must be an array, got ${describeValue(values)}`,
    );
  }
  if (columns.some(([, values]) => values.length !== columns[0][1].length)) {
    const lengths = columns.map(([name, values]) => `"${name}" has ${values.length}`).join(", ");
    throw new InputError(`Cannot make a table: its columns must be equally long, but ${lengths}`);
  }
  return arquero().table(data as Columns);
}

/** A table whose columns stay in the given order. As keys of an object, names such as "100" would come first. */
export function orderedTable(names: string[], columns: readonly unknown[][]): Table {
  return arquero().table(Object.fromEntries(names.map((name, i) => [name, columns[i]])), names);
}

function checkRows(task: string, rows: readonly unknown[]): void {
  const odd = Array.isArray(rows) ? rows.findIndex((row) => typeof row !== "object" || row === null) : 0;
  if (odd < 0) return;
  const found = Array.isArray(rows) ? `${describeValue(rows[odd])} as row ${odd + 1}` : describeValue(rows);
  throw new InputError(`Cannot ${task}: expected a list of rows, such as [{ year: 1 }], got ${found}`);
}

/** Whether a value is a table. It goes by shape, so a table from the user's own copy of arquero counts. */
export function isTable(value: unknown): value is Table {
  const table = value as Partial<Table> | null;
  return typeof table?.columnNames === "function" && typeof table.reify === "function";
}

/** A copy of a table's columns, with its filter and order applied. */
export function tableColumns(table: Table): Record<string, unknown[]> {
  return Object.fromEntries(table.columnNames().map((name) => [name, table.array(name) as unknown[]]));
}

/** A list that only grows. While it holds only numbers they take 8 bytes each, a third of what an array's would. */
class GrowingList {
  length = 0;
  #values: Float64Array | unknown[] = new Float64Array(8);

  at(place: number): unknown {
    return this.#values[place];
  }

  push(value: unknown): void {
    const values = this.#values;
    if (!Array.isArray(values)) {
      if (typeof value !== "number") this.#values = Array.from(values.subarray(0, this.length));
      else if (this.length === values.length) (this.#values = new Float64Array(2 * this.length)).set(values);
    }
    (this.#values as unknown[])[this.length++] = value;
  }
}

/** A column that shows a list as long as it is now, so that a longer table can share the list. */
class SharedColumn {
  readonly list: GrowingList;
  readonly length: number;

  constructor(list: GrowingList) {
    this.list = list;
    this.length = list.length;
  }

  at(row: number): unknown {
    return row < this.length ? this.list.at(row) : undefined;
  }

  *[Symbol.iterator](): Iterator<unknown> {
    for (let row = 0; row < this.length; row++) yield this.list.at(row);
  }
}

/**
 * A table with rows added at the end; the given table is unchanged. It costs time in proportion to the
 * new rows, not to the table, so a module can keep a log this way for any number of years.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * deepEqual(appendRows(createTable({ year: [1] }), [{ year: 2 }]).array("year"), [1, 2]);
 * ```
 */
export function appendRows(table: Table, rows: readonly Record<string, unknown>[]): Table {
  if (!isTable(table)) throw new InputError(`Cannot add rows to ${describeValue(table)}: expected a table`);
  checkRows("add rows", rows);
  if (rows.length === 0) return table;
  if (table.numCols() === 0) return appendRows(createTable(rows.slice(0, 1)), rows.slice(1));
  const names = table.columnNames();
  for (const row of rows) {
    const keys = Object.keys(row);
    if (keys.length !== names.length || names.some((name) => !Object.hasOwn(row, name))) {
      throw new InputError(
        `Cannot add a row with the fields ${keys.join(", ")}: expected ${names.join(", ")}`,
      );
    }
  }
  const plain = !table.isFiltered() && !table.isOrdered();
  const columns = names.map((name) => {
    const old = table.column(name);
    const shared = plain && old instanceof SharedColumn && old.length === old.list.length;
    const list = shared ? old.list : new GrowingList();
    for (const value of shared ? [] : table.array(name) as unknown[]) list.push(value);
    for (const row of rows) list.push(row[name]);
    return [name, new SharedColumn(list)];
  });
  return arquero().table(Object.fromEntries(columns), names);
}
