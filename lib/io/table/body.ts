// Which of the rows below a table's header are data, and which of those fit the header.
import { isTotalLabel } from "../../base/csv.ts";
import { describeValue } from "../../base/values.ts";
import { everyRow, isAllQuoted, type Row, type Rows, someRow } from "./delimited.ts";
import type { LineReport } from "./faults.ts";
import { filledCount } from "./header.ts";
import { isMissing, isNumeric } from "./numbers.ts";

/** What rows are held against. */
export interface Layout {
  readonly header: Row;
  /** A name for each position; "" where there is none. */
  readonly names: readonly string[];
  readonly separator: string;
  readonly endsInNewline: boolean;
}

/** The last row is judged by so many rows above it. */
const ROWS_ABOVE = 199;

/** `writeTable` marks data that would pass for something else by quoting all its cells, unlike other rows'. */
const isMarkedAsData = (row: Row, others: readonly Row[]): boolean =>
  isAllQuoted(row) && !others.every(isAllQuoted);

/** The rows below the header, without comments, empty rows and the repeated headers of files that were joined. */
export function rowsBelow(rows: Rows, header: Row, separator: string): Rows {
  const width = header.cells.length;
  let numbered: boolean | undefined;
  const startsWithNumbers = (): boolean =>
    numbered ??= someRow(rows, ({ line, cells }) => line > header.line && isNumeric(cells[0])) &&
      everyRow(rows, ({ line, cells }) => line <= header.line || cells[0][0] === "#" || isNumeric(cells[0]));
  const isComment = (row: Row): boolean => {
    if (!row.cells[0].startsWith("#") || filledCount(row) > 1) return false;
    // Quotes make it data, but for those that a spreadsheet needs around a remark among numbers.
    return !row.quoted || row.cells.length < width ||
      (row.cells[0].includes(separator) && startsWithNumbers());
  };
  const isBlank = ({ cells }: Row): boolean => cells.length === 1 && cells[0] === "";
  const isHeader = (row: Row): boolean =>
    row.cells.length > 1 && row.cells[0] === header.cells[0] &&
    row.cells.every((cell, i) => cell === header.cells[i]) && !isMarkedAsData(row, [header]);
  return function* () {
    for (const row of rows()) {
      if (row.line <= header.line) continue;
      if (width === 1 || !(isComment(row) || isBlank(row) || isHeader(row))) yield row;
    }
  };
}

/** Hands on the rows that fit the header, and says of each whether it ends early. The others are reported. */
export function forEachSoundRow(
  body: Rows,
  layout: Layout,
  report: LineReport,
  take: (row: Row, isShort: boolean) => void,
): void {
  const { header, names } = layout;
  const width = names.findLastIndex((name) => name !== "") + 1;
  const widthProblem = widthCheck(body, layout, width);
  const recent: Row[] = [];
  const judge = (row: Row, problem = widthProblem(row, false)): void =>
    problem ? report(row.line, problem) : take(row, row.cells.length < width);
  for (const row of body()) {
    if (recent.length > 0) judge(recent[recent.length - 1]);
    if (recent.push(row) > 4 * ROWS_ABOVE) recent.splice(0, 2 * ROWS_ABOVE);
  }
  const last = recent.pop();
  if (!last) return;
  const above = recent.slice(-ROWS_ABOVE);
  const mayBeFooter = !isMarkedAsData(last, [header, ...above]);
  judge(last, widthProblem(last, true) ?? (mayBeFooter ? footerProblem(last, above) : undefined));
}

/** A function that says why a row's cells do not line up with the names, of which the last is at `width`. */
function widthCheck(
  body: Rows,
  { header, names, separator, endsInNewline }: Layout,
  width: number,
): (row: Row, isLast: boolean) => string | undefined {
  const isAllNamed = names.every((name, i) => i === 0 || name !== "");
  // A wrong guess at the separator shows in uneven rows, under a "header" that is made of pieces of numbers.
  const mayBeData = header.cells.some((cell, i) => /^[-+.\d]/.test(cell) && (i === 0 || header.line > 1));
  let canShift: boolean | undefined, hasFullRow: boolean | undefined;
  const miscount = (cells: string[]): string =>
    `expected ${width} cells, found ${cells.length} in ${describeValue(cells.join(", "))}`;

  /** Loggers end a row where they have nothing more to say. But a row can also be short for a worse reason. */
  const shortProblem = (cells: string[], isLast: boolean): string | undefined => {
    const isNote = cells.length === 1 && !/^\d[^,;|\t]*$/.test(cells[0]);
    // Between spaces, an empty cell leaves no trace of where it was.
    if (isNote || mayBeData || separator === " ") return "complete the row, or delete it if it is a note";
    if (isLast && !endsInNewline) return "the file may be cut short; if it is not, complete the row";
    hasFullRow ??= someRow(body, (row) => row.cells.length >= width);
    return hasFullRow
      ? undefined
      : "no row is as long as the header; put quotes around a name that holds the separator";
  };

  return ({ cells }, isLast) => {
    if (cells.length === names.length && isAllNamed) return undefined;
    if (cells.length > names.length && separator === ",") {
      // Where the last cell may be empty, a decimal comma shifts a row and leaves only a comma too many.
      canShift ??= someRow(body, (row) => row.cells.length === names.length && row.cells.at(-1) === "");
      if (canShift) {
        return `expected ${names.length} cells, found ${cells.length}; is there a comma inside a number?`;
      }
    }
    const advice = cells.length < width && shortProblem(cells, isLast);
    if (advice) return `${miscount(cells)}; ${advice}`;
    const stray = cells.findIndex((cell, i) => i > 0 && cell !== "" && !names[i]);
    if (stray < 0) return undefined;
    if (stray >= width) {
      return `${miscount(cells)}; name every column, and put quotes around a cell that holds the separator`;
    }
    return `${describeValue(cells[stray])} is in column ${stray + 1}, which has no name; name or delete it`;
  };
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
