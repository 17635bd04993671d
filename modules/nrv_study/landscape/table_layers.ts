// The tables that a study file may name, but for the observed fires.
import { shown } from "../../../lib/internal.ts";
import { InputError, readTable, type ReadTableOptions, type Table } from "../../../lib/mod.ts";
import { pathOf, type Reading } from "../../layers/mod.ts";
import { landRCohorts } from "../../succession/mod.ts";

const COLUMNS = {
  cohortData: { pixelGroup: "integer", speciesCode: "text", B: "number" },
  ROSTable: { age: "text", leading: "text", ros: "number" },
} satisfies Record<string, ReadTableOptions["columns"]>;

/** The columns of a species table that mean something to a study. It may have any others. */
const SPECIES_COLUMNS = ["LandR", "Type", "KNN", "Boreal", "CASFRI", "Latin_full", "EN_generic_full"];

export async function readTableLayer(
  name: keyof typeof COLUMNS | "sppEquiv",
  source: unknown,
  reading: Reading,
  sppEquivCol = "LandR",
): Promise<Table> {
  return await tableFrom(source, `landscape.${name}`, reading, async (path, options) => {
    if (name !== "sppEquiv") return await readTable(path, { ...options, columns: COLUMNS[name] });
    return [sppEquivCol, ...SPECIES_COLUMNS].reduce(respell, await readTable(path, options));
  });
}

/** Cohorts that are to grow keep their ages, and may have LANDIS-II's names for their columns. */
export async function readGrowingCohorts(source: unknown, reading: Reading): Promise<Table> {
  const table = await tableFrom(source, "landscape.cohortData", reading);
  return landRCohorts(table);
}

/** A table that is given, or the one in a file. By default it has all its columns, under the names that they have. */
export async function tableFrom(
  source: unknown,
  where: string,
  reading: Reading,
  read: (path: string, options: ReadTableOptions) => Promise<Table> = readTable,
): Promise<Table> {
  if (typeof (source as Table).columnNames === "function") return source as Table;
  const { file, sheet } = typeof source === "object"
    ? reading.problems.fieldsOf(source, where, ["file", "sheet"])
    : { file: source, sheet: undefined };
  if (typeof file !== "string") {
    throw new InputError(`expected a path or { "file": path }, got ${shown(source)}`);
  }
  const path = pathOf(file, reading);
  reading.files.push(path);
  return await read(path, { sheet: sheet as string | undefined });
}

/** Gives `name` to the one column that differs from it in no more than case, spaces and underscores. */
function respell(table: Table, name: string): Table {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_]/g, "");
  const alike = table.columnNames().filter((column) => plain(column) === plain(name));
  return alike.length === 1 ? table.rename({ [alike[0]]: name }) : table;
}
