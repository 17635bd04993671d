// A table from delimited text, in four steps: split the text into rows, find the header among them, set aside
// the rows that are not data, and read each column as numbers or as text. Faults are gathered on the way, so
// that one message names them all.
import { isTotalLabel } from "../../base/csv.ts";
import { firstProblems } from "../../base/errors.ts";
import { orderedTable, type Table } from "../../base/table.ts";
import { describeValue } from "../../base/values.ts";
import { FileProblem } from "../files.ts";
import { readText } from "../text.ts";
import { isAllQuoted, parseDelimited, type Row } from "./delimited.ts";
import { chooseColumns, filledCount, findHeader, mostlyNumbers, nameColumns } from "./header.ts";
import { isMissing, isNumeric } from "./numbers.ts";
import { checkTableOptions, type ReadTableOptions } from "./options.ts";
import { type LineReport, readValues } from "./values.ts";

export const MAX_TABLE_MEGABYTES = 200;

/**
 * Reads a CSV or another delimited text file, however it was saved: any common separator, encoding, decimal
 * mark or line ending, with titles and empty rows. What is ambiguous or does not fit is an `InputError` that
 * names the line. Columns hold numbers or text, and null where a value is missing.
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
  return readText(path, MAX_TABLE_MEGABYTES, (text) => parseTable(text, options));
}

/** The table in a text, as `readTable` reads it. */
export function parseTable(text: string, options: ReadTableOptions = {}): Table {
  checkTableOptions(options);
  const { rows: all, separator } = parseDelimited(text, options.separator);
  if (all.length === 0) throw new FileProblem("it is empty; expected a header line and rows");
  const headerAt = findHeader(all, options);
  const header = all[headerAt];
  const body = withoutAsides(all.slice(headerAt + 1), header, separator);
  const names = nameColumns(header, body);
  const columns = chooseColumns(names, header.line, options);

  const faults: { line: number; message: string }[] = [];
  const report: LineReport = (line, message) => faults.push({ line, message });
  if (options.headerLine === undefined) checkTitles(all.slice(0, headerAt), header, report);
  const rows = soundRows(body, header, names, separator, report);
  const values = readValues(columns, rows, { separator, decimal: options.decimal }, report);
  if (faults.length === 0) return orderedTable(columns.map(({ name }) => name), values);

  faults.sort((a, b) => a.line - b.line);
  const problems = faults.map(({ line, message }) => `line ${line}: ${message}`);
  if (problems.length === 1) throw new FileProblem(problems[0]);
  throw new FileProblem("Cannot read the table", firstProblems(problems));
}

/** `writeTable` marks data that would pass for something else by quoting all its cells, unlike other rows'. */
const isMarkedAsData = (row: Row, others: readonly Row[]): boolean =>
  isAllQuoted(row) && !others.every(isAllQuoted);

/** The rows below the header, without comments, empty rows and the repeated headers of files that were joined. */
function withoutAsides(rows: readonly Row[], header: Row, separator: string): Row[] {
  const width = header.cells.length;
  if (width === 1) return [...rows];
  const startsWithNumbers = rows.some(({ cells }) => isNumeric(cells[0])) &&
    rows.every(({ cells }) => cells[0].startsWith("#") || isNumeric(cells[0]));
  const isComment = (row: Row): boolean => {
    if (!row.cells[0].startsWith("#") || filledCount(row) > 1) return false;
    // Quotes make it data, but for those that a spreadsheet needs around a remark among numbers.
    return !row.quoted || row.cells.length < width || (startsWithNumbers && row.cells[0].includes(separator));
  };
  const isBlank = ({ cells }: Row): boolean => cells.length === 1 && cells[0] === "";
  const isHeader = (row: Row): boolean =>
    row.cells.length > 1 && row.cells.every((cell, i) => cell === header.cells[i]) &&
    !isMarkedAsData(row, [header]);
  return rows.filter((row) => !isComment(row) && !isBlank(row) && !isHeader(row));
}

/** Sorting a sheet can move its header down, and the rows above it are then no title. */
function checkTitles(titles: readonly Row[], header: Row, report: LineReport): void {
  const advice = `this looks like data, but the header is on line ${header.line}; move the header to the top`;
  for (const row of titles) {
    if (filledCount(row) >= filledCount(header) && mostlyNumbers(row)) report(row.line, advice);
  }
}

/** The rows that fit the header. The others are reported. */
function soundRows(
  body: readonly Row[],
  header: Row,
  names: readonly string[],
  separator: string,
  report: LineReport,
): Row[] {
  // Where the last cell may be empty, a decimal comma shifts a row and leaves only a comma too many.
  const canShift = separator === "," &&
    body.some(({ cells }) => cells.length === names.length && cells.at(-1) === "");
  return body.filter((row) => {
    const mayBeFooter = row === body.at(-1) && !isMarkedAsData(row, [header, ...body.slice(-200)]);
    const problem = widthProblem(row, names, canShift) ??
      (mayBeFooter ? footerProblem(row, body.slice(-200, -1)) : undefined);
    if (problem) report(row.line, problem);
    return !problem;
  });
}

/** Why a row's cells do not line up with the names. */
function widthProblem({ cells }: Row, names: readonly string[], canShift: boolean): string | undefined {
  if (canShift && cells.length > names.length) {
    return `expected ${names.length} cells, found ${cells.length}; is there a comma inside a number?`;
  }
  const width = names.findLastIndex((name) => name !== "") + 1;
  const miscount = (): string =>
    `expected ${width} cells, found ${cells.length} in ${describeValue(cells.join(", "))}`;
  if (cells.length < width) return `${miscount()}; complete the row, or delete it if it is a note`;
  const stray = cells.findIndex((cell, i) => i > 0 && cell !== "" && !names[i]);
  if (stray < 0) return undefined;
  if (stray >= width) {
    return `${miscount()}; name every column, and put quotes around a cell that holds the separator`;
  }
  return `${describeValue(cells[stray])} is in column ${stray + 1}, which has no name; name or delete it`;
}

/** Why the last row is a total or a note, by the rows above it. */
function footerProblem(last: Row, above: readonly Row[]): string | undefined {
  const at = last.cells.findIndex((cell) => cell !== "");
  if (above.length < 2 || at < 0) return undefined;
  const label = last.cells[at];
  const isTotal = isTotalLabel(label) && !above.some((row) => row.cells[at] === label);
  const isNote = filledCount(last) === 1 && !isNumeric(label) && !isMissing(label) &&
    above.every((row) => isNumeric(row.cells[at] ?? "") && filledCount(row) > 1);
  if (!isTotal && !isNote) return undefined;
  return `${describeValue(last.cells.join(", "))} looks like a total or a note, not data; delete the line`;
}
