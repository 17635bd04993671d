// A table from delimited text, in four steps: split the text into rows, find the header among them, set aside
// the rows that are not data, and read each column as numbers or as text. Faults are gathered on the way, so
// that one message names them all.
import { orderedTable, type Table } from "../../base/table.ts";
import { FileProblem, readSource } from "../files.ts";
import { workbookText } from "../gdal/workbook.ts";
import { readAllText } from "../text.ts";
import { forEachSoundRow, rowsBelow } from "./body.ts";
import { openDelimited, type Row } from "./delimited.ts";
import { Faults, type LineReport } from "./faults.ts";
import { chooseColumns, filledCount, findHeader, mostlyNumbers, nameColumns } from "./header.ts";
import { checkTableOptions, type ReadTableOptions } from "./options.ts";
import { ColumnReader, rereadings } from "./values.ts";

export const MAX_TABLE_MEGABYTES = 200;
/** Each cell takes a character of the file, but for those that short rows leave out. */
const MAX_OMITTED_CELLS = 10e6;

/**
 * Reads a CSV or another delimited text file, however it was saved: any common separator, encoding, decimal
 * mark or line ending, with titles and empty rows. What is ambiguous or does not fit is an `InputError` that
 * names the line. Columns hold numbers or text, and null where a value is missing. It also reads a sheet of an
 * Excel (`.xlsx`) or OpenDocument (`.ods`) workbook.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { mkdtemp, rm, writeFile } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * const folder = await mkdtemp(`${tmpdir()}/table-`);
 * await writeFile(`${folder}/plots.csv`, "Species Code;Cover\nPice_mar;12,5\n");
 * const table = await readTable(`${folder}/plots.csv`, { columns: { speciesCode: "text", cover: "number" } });
 * deepEqual(table.objects(), [{ speciesCode: "Pice_mar", cover: 12.5 }]);
 * await rm(folder, { recursive: true });
 * ```
 */
export function readTable(path: string, options: ReadTableOptions = {}): Promise<Table> {
  return readSource(path, async (source) => {
    checkTableOptions(options);
    const sheet = await workbookText(source, options.sheet);
    if (sheet !== undefined) return parseTable(sheet, { ...options, separator: ",", decimal: "." });
    if (options.sheet !== undefined) throw new FileProblem('it is no workbook, so "sheet" does not apply');
    return parseTable(await readAllText(source, MAX_TABLE_MEGABYTES), options);
  });
}

/** The table in a text, as `readTable` reads it. */
export function parseTable(text: string, options: ReadTableOptions = {}): Table {
  checkTableOptions(options);
  const { rows, separator } = openDelimited(text, options.separator);
  const { header, titles } = findHeader(rows(), options);
  const body = rowsBelow(rows, header, separator);
  const names = nameColumns(header, body);
  const columns = chooseColumns(names, header.line, options);
  const layout = { header, names, separator, endsInNewline: text.endsWith("\n") };
  const room = Math.min(countLines(text), Math.floor((text.length + MAX_OMITTED_CELLS) / names.length));

  const faults = new Faults();
  const feed = (readers: ColumnReader[], report: LineReport): void => {
    let count = 0;
    forEachSoundRow(body, layout, report, (row, isShort) => {
      if (++count > room) {
        throw new FileProblem("most of its rows are far shorter than its header; complete them");
      }
      for (const reader of readers) reader.add(row, isShort);
    });
  };
  checkTitles(titles, header, faults.add);
  // Nearly always, the first cells of a column show how to read it. The other columns are read once more.
  const first = columns.map((column) => new ColumnReader(column, room, { mark: options.decimal }));
  feed(first, faults.add);
  const readers = rereadings(first, { separator, decimal: options.decimal });
  const again = readers.filter((reader, i) => reader !== first[i]);
  if (again.length > 0) feed(again, () => {});
  Faults.refuse([faults, ...readers.map((reader) => reader.faults)]);
  return orderedTable(columns.map(({ name }) => name), readers.map((reader) => reader.finish()));
}

function countLines(text: string): number {
  let lines = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  return lines;
}

/** Sorting a sheet can move its header down, and the rows above it are then no title. */
function checkTitles(titles: readonly Row[], header: Row, report: LineReport): void {
  const advice = `this looks like data, but the header is on line ${header.line}; move the header to the top`;
  for (const row of titles) {
    if (filledCount(row) >= filledCount(header) && mostlyNumbers(row)) report(row.line, advice);
  }
}
