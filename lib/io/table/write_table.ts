import { csvText, isTotalLabel, repeatedText } from "../../base/csv.ts";
import { CsvWriter } from "../../base/csv_writer.ts";
import { InputError } from "../../base/errors.ts";
import { isTable, type Table } from "../../base/table.ts";
import { writeFileAtomic } from "../atomic.ts";
import { isNumeric } from "./numbers.ts";

/**
 * Writes a table as CSV in UTF-8, atomically. Missing values and NaN are empty, infinity is `Inf`, and
 * numbers have the fewest digits that read back exactly. Text that a spreadsheet would run as a formula
 * gets a leading apostrophe, which `readTable` takes off again.
 */
export async function writeTable(path: string, table: Table): Promise<void> {
  if (!isTable(table)) {
    throw new InputError(`Cannot write ${path}: expected a table; make one with createTable`);
  }
  if (/\.(xlsx?|ods|tsv|json|parquet)$/i.test(path)) {
    throw new InputError(`Cannot write ${path}: tables are written as CSV; end the name in .csv`);
  }
  await writeFileAtomic(path, csvPieces(table));
}

/** The file in pieces, so that neither it nor a copy of the table is ever held whole. */
export function* csvPieces(table: Table): Generator<Uint8Array> {
  const names = table.columnNames();
  const columns = names.map((name) => table.column(name)!), texts = names.map(repeatedText);
  const order = table.isFiltered() || table.isOrdered() ? table.indices() : undefined;
  /** Whether `readTable` would take a row for a blank line, a total or a repeat of the header, without quotes. */
  function passesForAside(first: string, row: number, isLast: boolean): boolean {
    if (first === "") return names.length === 1;
    if (first === names[0]) return columns.every((column, i) => `${column.at(row)}` === names[i]);
    return isLast && isTotalLabel(first);
  }
  const lines = new CsvWriter();
  // A bare number would pass for data, and a lone name with a space in it for two names.
  const isDoubtful = (name: string): boolean => isNumeric(name) || (names.length === 1 && name.includes(" "));
  lines.cell(names.map((name) => isDoubtful(name) ? inQuotes(csvText(name)) : csvText(name)).join(","));
  lines.endLine();
  for (let place = 0, rows = names.length > 0 ? table.numRows() : 0; place < rows; place++) {
    const row = order ? order[place] : place;
    for (let i = 0; i < columns.length; i++) {
      const value = columns[i].at(row);
      if (Number.isFinite(value)) lines.number(value);
      else {
        const cell = typeof value === "string" ? texts[i](value) : formatOther(value);
        lines.cell(i === 0 && passesForAside(cell, row, place === rows - 1) ? inQuotes(cell) : cell);
      }
    }
    if (lines.endLine()) yield lines.take();
  }
  yield lines.take();
}

const inQuotes = (cell: string): string => cell.startsWith('"') ? cell : `"${cell}"`;

/** What is neither text nor a finite number. */
function formatOther(value: unknown): string {
  if (typeof value === "number") return value > 0 ? "Inf" : value < 0 ? "-Inf" : "";
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "" : value.toISOString();
  return typeof value === "object" ? csvText(JSON.stringify(value)) : String(value);
}
