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
  const lines = new CsvWriter();
  // A bare number would pass for data, and a lone name with a space in it for two names.
  const isDoubtful = (name: string): boolean => isNumeric(name) || (names.length === 1 && name.includes(" "));
  lines.cell(names.map((name) => isDoubtful(name) ? inQuotes(csvText(name)) : csvText(name)).join(","));
  lines.endLine();
  for (let place = 0, rows = names.length > 0 ? table.numRows() : 0; place < rows; place++) {
    const row = order ? order[place] : place;
    const isLast = place === rows - 1, first = columns[0].at(row);
    const mayMislead = isLast || first === names[0] || (names.length === 1 && !Number.isFinite(first));
    const cells = mayMislead ? columns.map((column) => formatCell(column.at(row))) : undefined;
    if (cells && passesForAside(cells, names, isLast)) lines.cell(cells.map(inQuotes).join(","));
    else {
      for (let i = 0; i < columns.length; i++) {
        const value = columns[i].at(row);
        if (Number.isFinite(value)) lines.number(value);
        else lines.cell(typeof value === "string" ? texts[i](value) : formatCell(value));
      }
    }
    if (lines.endLine()) yield lines.take();
  }
  yield lines.take();
}

const inQuotes = (cell: string): string => cell.startsWith('"') ? cell : `"${cell}"`;

/** Whether `readTable` would take a row without quotes for a blank line, a repeat of the header or a total. */
function passesForAside(cells: readonly string[], names: readonly string[], isLast: boolean): boolean {
  if (cells.length === 1 && cells[0] === "") return true;
  if (cells.length > 1 && cells.every((cell, i) => cell === csvText(names[i]))) return true;
  return isLast && isTotalLabel(cells.find(Boolean) ?? "");
}

function formatCell(value: unknown): string {
  if (typeof value === "string") return csvText(value);
  if (typeof value === "number" && !Number.isFinite(value)) {
    return value > 0 ? "Inf" : value < 0 ? "-Inf" : "";
  }
  if (value === null || value === undefined) return "";
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "" : value.toISOString();
  return typeof value === "object" ? csvText(JSON.stringify(value)) : String(value);
}
