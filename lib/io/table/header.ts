// Which row of a table names its columns, and which of those columns are wanted. People put titles and notes
// above a header, and sometimes leave it out, so the header is told by what it names or by its shape.
import { unguard } from "../../base/csv.ts";
import { describeValue } from "../../base/values.ts";
import { FileProblem } from "../files.ts";
import { commonest, everyRow, isAllQuoted, type Row, type Rows, someRow } from "./delimited.ts";
import { isMissing, isNumeric, plainNumber } from "./numbers.ts";
import type { ColumnType, ReadTableOptions } from "./options.ts";

/** How far down the header may be. */
const MAX_TITLE_ROWS = 100;

/** A column of the file, and the name and type that it is to get. */
export interface Column {
  readonly name: string;
  readonly index: number;
  readonly type?: ColumnType;
}

/** A column's name without what people vary: case, spaces and punctuation. */
export const plainName = (name: string): string =>
  name.normalize().toLowerCase().replace(/[\s_.\-#\u200b]/g, "");

export const filledCount = ({ cells }: Row): number => cells.filter((cell) => cell !== "").length;

/** Whether a row has too many numbers to be a header. Years can name columns. */
export function mostlyNumbers(row: Row): boolean {
  const numbers = row.cells.filter((cell) => isNumeric(cell) && !/^(19|20)\d\d$/.test(cell));
  return numbers.length > filledCount(row) / 2;
}

/** The header among a file's rows, and the titles that were passed over to find it. */
export function findHeader(rows: Iterable<Row>, options: ReadTableOptions): { header: Row; titles: Row[] } {
  const { headerLine } = options;
  const first: Row[] = [];
  for (const row of rows) {
    if (row.line === headerLine) return { header: row, titles: [] };
    if (first.length < 10 * MAX_TITLE_ROWS) first.push(row);
    else if (headerLine === undefined) break;
  }
  if (first.length === 0) throw new FileProblem("it is empty; expected a header line and rows");
  if (headerLine !== undefined) {
    throw new FileProblem(`headerLine is ${headerLine}, but no row starts on that line`);
  }
  const at = placeOfHeader(first, options);
  return { header: first[at], titles: first.slice(0, at) };
}

function placeOfHeader(rows: readonly Row[], options: ReadTableOptions): number {
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const named = headerByNames(top, Object.keys({ ...options.columns, ...options.optionalColumns }));
  if (named !== undefined) return named;
  checkTitleLimit(top, rows.slice(MAX_TITLE_ROWS));
  const at = headerByShape(top);
  if (!isData(top[at], top.slice(at + 1))) return at;
  const found = describeValue(top[at].cells.join(", "));
  throw new FileProblem(
    `line ${top[at].line}: expected the names of the columns, found ${found}; ` +
      `add a header line, or give the option headerLine if these are the names`,
  );
}

/** The row that has most of the names asked for. A row of numbers counts only if it is the first and has all. */
function headerByNames(top: readonly Row[], names: readonly string[]): number | undefined {
  const wanted = new Set(names.map(plainName));
  const matches = top.map((row, i) => {
    const found = row.cells.filter((cell) => wanted.has(plainName(cell))).length;
    return !mostlyNumbers(row) || (i === 0 && found === wanted.size) ? found : 0;
  });
  const most = Math.max(...matches);
  return most > 0 ? matches.indexOf(most) : undefined;
}

/** Refuses a file whose top rows are all narrower than those further down, and so all titles. */
function checkTitleLimit(top: readonly Row[], further: readonly Row[]): void {
  const width = commonest(further.map(filledCount)) ?? 0;
  if (top.some(({ cells }) => cells.length >= width)) return;
  throw new FileProblem(
    `there is no header within the limit of ${MAX_TITLE_ROWS} rows; remove the lines above it, or give ` +
      "the option headerLine",
  );
}

/** The first row that is no comment and is about as full as the data. */
function headerByShape(top: readonly Row[]): number {
  const usual = commonest(top.map(filledCount))!;
  const isComment = (row: Row): boolean =>
    /^#./.test(row.cells[0]) &&
    !(row.quoted && filledCount(row) === row.cells.length && filledCount(row) >= usual);
  const first = Math.max(0, top.findIndex((row) => filledCount(row) > usual / 2 && !isComment(row)));
  if (filledCount(top[first]) >= usual) return first;
  // A title with a comma in it can be nearly as wide as the header. Then a full row of words follows it, and
  // numbers follow that.
  const isWords = ({ cells }: Row): boolean => !cells.some(isNumeric);
  const next = top.findIndex((row, i) => i > first && filledCount(row) >= usual);
  return next > 0 && isWords(top[next]) && !top.slice(next + 1).every(isWords) ? next : first;
}

/** Whether the row in the header's place is data. Numbers in quotes are names, unless the file quotes all. */
function isData(row: Row, below: readonly Row[]): boolean {
  const quotesAll = [row, ...below].every(isAllQuoted) && below.some(({ cells }) => cells.some(isNumeric));
  const hasGroupedNumber = row.cells.some((cell) => isNumeric(cell) && plainNumber(cell) === undefined);
  if (row.line === 1 && !row.hasBareNumber && !hasGroupedNumber && !quotesAll) return false;
  if (namesWithNumbers(row, below)) return false;
  return mostlyNumbers(row) || (row.cells.length === 2 && /^\d{1,3}$/.test(row.cells[0]));
}

/**
 * Whether a row of words and numbers, as `Year, Month, 1, 2, 3`, is a header. It must start with a word, and
 * its numbers must rise. Then either
 * a word stands above nothing but numbers, or at least four numbers rise by even steps, as those below do not.
 */
function namesWithNumbers({ cells }: Row, below: readonly Row[]): boolean {
  const isWord = (cell: string): boolean => /^\p{L}/u.test(cell) && !isNumeric(cell) && !isMissing(cell);
  const stepsIn = (cells: string[]): number[] =>
    cells.flatMap((cell) => plainNumber(cell) ?? []).map((value, i, all) => value - all[i - 1]).slice(1);
  const areEven = (steps: number[]): boolean => steps.length >= 3 && steps.every((step) => step === steps[0]);
  const steps = stepsIn(cells);
  if (below.length === 0 || !isWord(cells[0]) || steps.length === 0 || steps.some((step) => step <= 0)) {
    return false;
  }
  const headsNumbers = (cell: string, i: number): boolean =>
    isWord(cell) && below.every((row) => isNumeric(row.cells[i] ?? ""));
  return cells.some(headsNumbers) || (areEven(steps) && !areEven(stepsIn(below[0].cells)));
}

/** A name for each position in a row; "" for empty columns and for the row numbers that R and pandas write. */
export function nameColumns(header: Row, body: Rows): string[] {
  const names = header.cells.map(unguard);
  const isNumbered = (): boolean => {
    let last = -1;
    for (const { cells: [first] } of body()) {
      if (!/^\d+$/.test(first) || +first <= last) return false;
      last = +first;
    }
    return last >= 0;
  };
  // R's write.table gives its row names no header cell. Decimal commas in a comma-separated file also
  // make rows too long, but do not start each with a rising number in quotes.
  const hasRowName = ({ cells, quoted }: Row): boolean =>
    quoted && cells.length === names.length + 1 && cells.at(-1) !== "";
  if (header.quoted && everyRow(body, hasRowName) && isNumbered()) names.unshift("");
  else if (names[0] === "" && !isNumbered() && someRow(body, ({ cells }) => cells[0] !== "")) {
    names[0] = "rowName";
  }
  return names;
}

/** The columns that were asked for, or else all that have a name. */
export function chooseColumns(names: readonly string[], line: number, options: ReadTableOptions): Column[] {
  const present = names.map((name, index) => ({ name, index })).filter(({ name }) => name !== "");
  const twice = (a: Column, b: Column): string =>
    `line ${line}: columns ${a.index + 1} and ${b.index + 1} are both named ${
      describeValue(a.name)
    }; rename one`;
  if (!options.columns && !options.optionalColumns) {
    const seen = new Map<string, Column>();
    for (const column of present) {
      if (seen.has(column.name)) throw new FileProblem(twice(seen.get(column.name)!, column));
      seen.set(column.name, column);
    }
    return present;
  }
  const problems: string[] = [];
  const wanted = Object.entries({ ...options.columns, ...options.optionalColumns });
  const columns = wanted.flatMap(([name, type]) => {
    const found = present.filter((column) => plainName(column.name) === plainName(name));
    if (found.length > 1) problems.push(twice(found[0], found[1]));
    if (found.length === 0 && Object.hasOwn(options.columns ?? {}, name)) {
      const shown = present.slice(0, 20).map((column) => describeValue(column.name)).join(", ");
      problems.push(`line ${line}: there is no column "${name}" among ${shown}; add it, or rename one`);
    }
    return found.slice(0, 1).map(({ index }) => ({ name, index, type }));
  });
  if (problems.length === 1) throw new FileProblem(problems[0]);
  if (problems.length > 1) throw new FileProblem("Cannot read the table", problems);
  return columns;
}
