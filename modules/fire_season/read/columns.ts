// The small tables of Burn-P3 and BurnP3+, whose columns go by several names.
import { basename } from "node:path";
import { shown } from "../../../lib/internal.ts";
import { type ColumnType, InputError, readTable } from "../../../lib/mod.ts";
import { type Reading, someOf } from "../../layers/mod.ts";

/** For each field, its type and the names that its column may have. With "?" the column or a cell may be absent. */
export type Fields = Readonly<Record<string, readonly [ColumnType, ...string[]]>>;

type Row<Given extends Fields> = {
  [Field in keyof Given]:
    | (Given[Field][0] extends `text${string}` ? string : number)
    | (Given[Field][0] extends `${string}?` ? undefined : never);
};

export async function readColumns<const Given extends Fields>(
  path: string,
  fields: Given,
  reading: Reading,
): Promise<Row<Given>[]> {
  reading.files.push(path);
  const types = Object.values(fields).flatMap(([type, ...names]) => names.map((name) => [name, type]));
  const table = await readTable(path, { optionalColumns: Object.fromEntries(types) });
  const columns = Object.entries(fields).map(([field, [type, ...names]]): [string, ArrayLike<unknown>] => {
    const name = names.find((name) => table.columnNames().includes(name));
    if (name !== undefined || type.endsWith("?")) return [field, name === undefined ? [] : table.array(name)];
    throw new InputError(
      `${basename(path)} has no column ${someOf(names.map(shown)).replace(" and ", " or ")}`,
    );
  });
  return Array.from(
    { length: table.numRows() },
    (_, row) =>
      Object.fromEntries(columns.map(([field, values]) => [field, values[row] ?? undefined])) as Row<Given>,
  );
}

export const SEASON = ["text?", "Season"] as const;
export const CAUSE = ["text?", "Cause"] as const;
export const FIRE_ZONE = ["text?", "FireZone", "zone"] as const;
