import { describeValue, refuse } from "../../lib/internal.ts";
import { suggestName, type Table } from "../../lib/mod.ts";

/** A table's cell as a message shows it. An empty one is null, which reads as "nothing". */
export const showCell = (value: unknown): string => describeValue(value ?? undefined);

/** Whether a value is a finite number. */
export function isNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

/** Whether a value is a whole number from `least` to `most`. */
export const isWhole = (value: unknown, least: number, most: number): value is number =>
  isNumber(value) && Number.isInteger(value) && value >= least && value <= most;

/** Refuses a table that lacks a required column or, if `optional` is given, has one that is in neither list. */
export function expectColumns(
  label: string,
  table: Table,
  required: readonly string[],
  optional?: readonly string[],
): void {
  const names = table.columnNames(), known = [...required, ...optional ?? names];
  refuse(`Cannot use ${label}`, [
    ...required.filter((name) => !names.includes(name))
      .map((name) =>
        `${label} has no column "${name}" among ${names.map(describeValue).join(", ")}; add or rename one`
      ),
    ...names.filter((name) => !known.includes(name))
      .map((name) => `${label} has the unknown column ${describeValue(name)}; ${suggestName(name, known)}`),
  ]);
}

/** A column's values, without a copy where the table allows it; undefined if there is no such column. */
export function columnOf(table: Table, name: string): ArrayLike<unknown> | undefined {
  const column = table.column(name);
  if (!column) return undefined;
  const direct = !table.isFiltered() && !table.isOrdered() &&
    (Array.isArray(column) || ArrayBuffer.isView(column));
  return (direct ? column : table.array(name)) as ArrayLike<unknown>;
}
