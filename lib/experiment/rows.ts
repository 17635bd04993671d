// What a run measured, as rows of the experiment's table.
import { InputError } from "../base/errors.ts";
import { isTable } from "../base/table.ts";
import { describeValue, isPlainObject, type Named } from "../base/values.ts";

const isCell = (value: unknown): boolean =>
  value === null || value instanceof Date || (typeof value !== "object" && typeof value !== "function");

const hasRows = (value: unknown): boolean =>
  isTable(value) || (Array.isArray(value) && value.every(isPlainObject));

/** Rows that begin with `keys`. Single values are repeated beside the rows of a table. */
export function rowsOf(keys: Named, result: unknown, run: string): Named[] {
  function refuse(why: string): never {
    throw new InputError(`Cannot put the result of ${run} in a table: ${why}`);
  }
  if (result === undefined) refuse("measure returned nothing; return values by name, as in { burned: 12 }");
  const isNamed = isPlainObject(result) && !("grid" in result && "values" in result);
  const parts = Object.entries(isNamed ? result : { value: result });
  const tables = parts.filter(([, value]) => hasRows(value));
  if (tables.length > 1) {
    refuse(`${tables.map(([name]) => `"${name}"`).join(" and ")} each have rows; measure one, or use fold`);
  }
  const singles = parts.filter((part) => part !== tables[0]);
  const table = tables[0]?.[1] ?? [{}];
  const rows = (isTable(table) ? table.objects() : table) as Named[];
  // A run whose table is empty keeps a row, or it would drop out of every mean unseen.
  return (rows.length > 0 ? rows : [{}]).map((row) => {
    const cells = [...Object.entries(keys), ...singles, ...Object.entries(row)];
    const names = new Set<string>();
    for (const [name, value] of cells) {
      if (names.has(name)) refuse(`two columns would be named "${name}"; rename one in a measure function`);
      if (!isCell(value)) {
        refuse(`"${name}" is ${describeValue(value)}; measure a number from it, or use fold`);
      }
      names.add(name);
    }
    return Object.fromEntries(cells);
  });
}
