import { unguard } from "../../base/csv.ts";
import { unknownOptions } from "../../base/options.ts";
import { createTable, type Table } from "../../base/table.ts";
import { commonest, parseDelimited, type Row } from "./delimited.ts";
import { FileProblem, readBytes, withFileErrors } from "../files.ts";
import { type DecimalMark, isMissing, isNumeric, looksLikeCode, parseNumber, provenMark } from "./numbers.ts";
import { decodeText, quote } from "../text.ts";

/** What a column must hold. With "?" a cell may be empty, and is then null. */
export type ColumnType = `${"number" | "integer" | "text"}${"" | "?"}`;

/** What `readTable` should look for, and what it should not guess. */
export interface ReadTableOptions {
  /**
   * The columns that the file must have. They are matched regardless of case, spaces and underscores, and
   * get the spelling given here. The table then has only these and the optional ones.
   */
  readonly columns?: Readonly<Record<string, ColumnType>>;
  /** Like `columns`, but left out of the table if the file lacks them. */
  readonly optionalColumns?: Readonly<Record<string, ColumnType>>;
  /** The character between cells. By default it is recognised. */
  readonly separator?: string;
  /** The decimal mark. By default it is recognised, and a file that leaves it open is refused. */
  readonly decimal?: "." | ",";
  /** The line that names the columns, from 1. By default titles above it are recognised. */
  readonly headerLine?: number;
}

const MAX_MEGABYTES = 200;
const MAX_PROBLEMS = 10;
/** How far down the header may be. */
const MAX_TITLE_ROWS = 100;
const TOTAL = /^((grand |sub-?)?totals?|totaux|sum|summe|gesamt)\s*:?$/i;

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
  return withFileErrors(
    "read",
    path,
    async () => parseTable(decodeText(await readBytes(path, MAX_MEGABYTES)), options),
  );
}

/** A column of the file, and the name and type that it is to get. */
interface Column {
  readonly name: string;
  readonly index: number;
  readonly type?: ColumnType;
}

/** The table in a text, as `readTable` reads it. */
export function parseTable(text: string, options: ReadTableOptions = {}): Table {
  checkOptions(options);
  const { rows: all, separator } = parseDelimited(text, options.separator);
  if (all.length === 0) throw new FileProblem("it is empty; expected a header line and rows");
  const headerAt = findHeader(all, options);
  const header = all[headerAt];
  const repeatsHeader = ({ cells }: Row): boolean =>
    cells.length > 1 && cells.every((cell, i) => cell === header.cells[i]);
  const isComment = ({ cells }: Row): boolean =>
    header.cells.length > 1 && cells[0].startsWith("#") && filledCount(cells) === 1;
  const body = all.slice(headerAt + 1).filter((row) => !repeatsHeader(row) && !isComment(row));
  const names = nameColumns(header, body);
  const columns = chooseColumns(names, header.line, options);

  const faults: { line: number; message: string }[] = [];
  const report = (line: number, message: string): void => void faults.push({ line, message });
  for (const { line, cells } of options.headerLine === undefined ? all.slice(0, headerAt) : []) {
    // Sorting a sheet can move its header down, and the rows above it are then no title.
    if (filledCount(cells) < filledCount(header.cells) || !mostlyNumbers(cells)) continue;
    report(
      line,
      `this looks like data, but the header is on line ${header.line}; move the header to the top`,
    );
  }
  // Where the last cell may be empty, a decimal comma shifts a row and leaves only a comma too many.
  const canShift = separator === "," &&
    body.some(({ cells }) => cells.length === names.length && cells.at(-1) === "");
  const rows = body.filter((row, i) => {
    const problem = canShift && row.cells.length > names.length
      ? `expected ${names.length} cells, found ${row.cells.length}; is there a comma inside a number?`
      : rowProblem(row, names, i === body.length - 1 ? body.slice(-200, -1) : undefined);
    if (problem) report(row.line, problem);
    return !problem;
  });
  const numeric = columns.filter((column) => holdsNumbers(column, rows));
  const data = columns.map((column): [string, unknown[]] => {
    if (!numeric.includes(column)) return [column.name, readTexts(column, rows, report)];
    const mark = options.decimal ?? decimalMark(column, numeric, rows, separator);
    return [column.name, readNumbers(column, rows, mark, report)];
  });
  if (faults.length === 0) return createTable(Object.fromEntries(data));
  const problems = faults.sort((a, b) => a.line - b.line).slice(0, MAX_PROBLEMS)
    .map(({ line, message }) => `line ${line}: ${message}`);
  if (faults.length === 1) throw new FileProblem(problems[0]);
  if (faults.length > MAX_PROBLEMS) {
    problems.push(`further on: ${faults.length - MAX_PROBLEMS} more problems`);
  }
  throw new FileProblem("Cannot read the table", problems);
}

function checkOptions(options: ReadTableOptions): void {
  const known = ["columns", "optionalColumns", "separator", "decimal", "headerLine"];
  const [unknown] = unknownOptions(options, known);
  if (unknown) throw new FileProblem(unknown);
  const { separator = ",", decimal = "." } = options;
  if (!/^[^"\n]$/.test(separator)) {
    throw new FileProblem(`separator must be one character, got "${separator}"`);
  }
  if (!/^[.,]$/.test(decimal)) throw new FileProblem(`decimal must be "." or ",", got "${decimal}"`);
  for (const [name, type] of Object.entries({ ...options.columns, ...options.optionalColumns })) {
    if (/^(number|integer|text)\??$/.test(type)) continue;
    throw new FileProblem(`the type of "${name}" must be "number", "integer" or "text", got "${type}"`);
  }
}

const simplify = (name: string): string => name.normalize().toLowerCase().replace(/[\s_.\-#\u200b]/g, "");
const filledCount = (cells: readonly string[]): number => cells.filter((cell) => cell !== "").length;

/** Whether a row has too many numbers to be a header. Years can name columns. */
function mostlyNumbers(cells: readonly string[]): boolean {
  const numbers = cells.filter((cell) => isNumeric(cell) && !/^(19|20)\d\d$/.test(cell));
  return numbers.length > filledCount(cells) / 2;
}

/** The row that names most of the columns asked for, or else the first that is about as full as the data. */
function findHeader(rows: readonly Row[], options: ReadTableOptions): number {
  if (options.headerLine !== undefined) {
    const at = rows.findIndex(({ line }) => line === options.headerLine);
    if (at < 0) throw new FileProblem(`headerLine is ${options.headerLine}, but no row starts on that line`);
    return at;
  }
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const wanted = new Set(Object.keys({ ...options.columns, ...options.optionalColumns }).map(simplify));
  const matches = top.map(({ cells }) =>
    mostlyNumbers(cells) ? 0 : cells.filter((cell) => wanted.has(simplify(cell))).length
  );
  if (Math.max(...matches) > 0) return matches.indexOf(Math.max(...matches));
  const further = rows.slice(MAX_TITLE_ROWS, 10 * MAX_TITLE_ROWS);
  const width = commonest(further.map(({ cells }) => filledCount(cells))) ?? 0;
  if (top.every(({ cells }) => cells.length < width)) {
    throw new FileProblem(
      `there is no header within the limit of ${MAX_TITLE_ROWS} rows; remove the lines above it, or give ` +
        "the option headerLine",
    );
  }

  const usual = commonest(top.map(({ cells }) => filledCount(cells)))!;
  const isFull = ({ cells }: Row): boolean => filledCount(cells) > usual / 2;
  let at = top.findIndex((row) => isFull(row) && !/^#./.test(row.cells[0]));
  if (at < 0) at = 0;
  // A title with a comma in it can be nearly as wide as the header below it.
  const isNames = ({ cells }: Row): boolean => !cells.some((cell) => isNumeric(cell));
  const below = top.findIndex((row, i) => i > at && filledCount(row.cells) >= usual);
  if (filledCount(top[at].cells) < usual && below > 0 && isNames(top[below])) {
    if (top.slice(below + 1).some((row) => !isNames(row))) at = below;
  }
  const { line, cells } = top[at];
  if (mostlyNumbers(cells) || (cells.length === 2 && /^\d{1,3}$/.test(cells[0]))) {
    throw new FileProblem(
      `line ${line}: expected the names of the columns, found ${quote(cells.join(", "))}; ` +
        `add a header line, or give the option headerLine if these are the names`,
    );
  }
  return at;
}

/** A name for each position in a row; "" for empty columns and for the row numbers that R and pandas write. */
function nameColumns(header: Row, body: readonly Row[]): string[] {
  const names = header.cells.map(unguard);
  const numbered = body.length > 0 &&
    body.every(({ cells }, i) => /^\d+$/.test(cells[0]) && (i === 0 || +cells[0] > +body[i - 1].cells[0]));
  // R's write.table gives its row names no header cell. Decimal commas in a comma-separated file also
  // make rows too long, but do not start each with a rising number in quotes.
  const oneLonger = body.every(({ cells }) => cells.length === names.length + 1 && cells.at(-1) !== "");
  if (numbered && oneLonger && header.quoted && body.every((row) => row.quoted)) names.unshift("");
  if (names[0] === "" && !numbered && body.some(({ cells }) => cells[0] !== "")) names[0] = "rowName";
  return names;
}

function chooseColumns(names: readonly string[], line: number, options: ReadTableOptions): Column[] {
  const present = names.map((name, index) => ({ name, index })).filter(({ name }) => name !== "");
  const twice = (a: Column, b: Column): string =>
    `line ${line}: columns ${a.index + 1} and ${b.index + 1} are both named ${quote(a.name)}; rename one`;
  if (!options.columns && !options.optionalColumns) {
    const seen = new Map<string, Column>();
    for (const column of present) {
      if (seen.has(column.name)) throw new FileProblem(twice(seen.get(column.name)!, column));
      seen.set(column.name, column);
    }
    return present;
  }
  const problems: string[] = [];
  const columns = Object.entries({ ...options.columns, ...options.optionalColumns }).flatMap(
    ([name, type]) => {
      const found = present.filter((column) => simplify(column.name) === simplify(name));
      if (found.length > 1) problems.push(twice(found[0], found[1]));
      if (found.length === 0 && Object.hasOwn(options.columns ?? {}, name)) {
        const shown = present.slice(0, 20).map((column) => quote(column.name)).join(", ");
        problems.push(`line ${line}: there is no column "${name}" among ${shown}; add it, or rename one`);
      }
      return found.slice(0, 1).map(({ index }) => ({ name, index, type }));
    },
  );
  if (problems.length === 1) throw new FileProblem(problems[0]);
  if (problems.length > 1) throw new FileProblem("Cannot read the table", problems);
  return columns;
}

/** Why a row is not a row of data. `above` is given for the last row, which may be a total. */
function rowProblem({ cells }: Row, names: readonly string[], above?: readonly Row[]): string | undefined {
  const shown = (): string => quote(cells.join(", "));
  const width = names.findLastIndex((name) => name !== "") + 1;
  if (cells.length < width) {
    return `expected ${width} cells, found ${cells.length} in ${shown()}; complete the row, or delete it if it is a note`;
  }
  const stray = cells.findIndex((cell, i) => i > 0 && cell !== "" && !names[i]);
  if (stray >= width) {
    return `expected ${width} cells, found ${cells.length} in ${shown()}; name every column, ` +
      `and put quotes around a cell that holds the separator`;
  }
  if (stray > 0) {
    return `${quote(cells[stray])} is in column ${stray + 1}, which has no name; name or delete it`;
  }
  if (!above || above.length < 2) return undefined;
  const label = cells.findIndex((cell) => cell !== "");
  const isTotal = TOTAL.test(cells[label]) && !above.some((row) => row.cells[label] === cells[label]);
  const isNote = filledCount(cells) === 1 && !isNumeric(cells[label]) && !isMissing(cells[label]) &&
    above.every((row) => isNumeric(row.cells[label] ?? "") && filledCount(row.cells) > 1);
  return isTotal || isNote ? `${shown()} looks like a total or a note, not data; delete the line` : undefined;
}

function holdsNumbers({ index, type }: Column, rows: readonly Row[]): boolean {
  if (type) return !type.startsWith("text");
  return rows.every(({ cells }) =>
    isMissing(cells[index]) || (isNumeric(cells[index]) && !looksLikeCode(cells[index]))
  );
}

/** The mark that the column's own numbers prove, or else those of the other columns. */
function decimalMark(
  column: Column,
  numeric: readonly Column[],
  rows: readonly Row[],
  separator: string,
): DecimalMark {
  const open = rows.find(({ cells }) => /[.,]/.test(cells[column.index]) && isNumeric(cells[column.index]));
  if (!open) return ".";
  const cell = open.cells[column.index];
  for (const { index } of [column, ...numeric]) {
    for (const { cells } of rows) {
      const mark = provenMark(cells[index]);
      if (mark) return mark;
    }
  }
  const whole = column.type?.startsWith("integer");
  if (whole && /^\d+,(?!000)/.test(cell) && separator === ",") return ".";
  // Where commas are decimal marks, files are separated by semicolons or tabs.
  if (cell.includes(".") && separator !== ";" && separator !== "\t") return ".";
  throw new FileProblem(
    `line ${open.line}: ${quote(cell)} in column "${column.name}" could be ${parseNumber(cell, ".")} or ` +
      `${parseNumber(cell, ",")}; save the file with commas between cells, decimal points and no thousands ` +
      `separators, or give the option decimal: "." or ","`,
  );
}

type Report = (line: number, message: string) => void;

function readNumbers(column: Column, rows: readonly Row[], mark: DecimalMark, report: Report): unknown[] {
  const { name, index, type = "number?" } = column;
  const whole = type.startsWith("integer");
  return rows.map(({ line, cells }) => {
    const cell = cells[index];
    const value = parseNumber(cell, mark);
    if (value !== undefined && (!whole || Number.isSafeInteger(value))) return value;
    if (type.endsWith("?") && isMissing(cell)) return null;
    const advice = value === undefined && isNumeric(cell)
      ? `; the decimal mark here is "${mark}", so write all numbers that way`
      : "";
    const found = cell === "" ? "an empty cell" : quote(cell);
    report(line, `expected a ${whole ? "whole " : ""}number in column "${name}", found ${found}${advice}`);
    return null;
  });
}

function readTexts({ name, index, type = "text?" }: Column, rows: readonly Row[], report: Report): unknown[] {
  return rows.map(({ line, cells }) => {
    const cell = cells[index];
    // Fewer spellings than for numbers: "None" and "-" may be names of classes.
    if (!/^(|NA|#?N\/A|<NA>|NULL)$/.test(cell)) return unguard(cell);
    if (type === "text") report(line, `expected text in column "${name}", found ${cell || "an empty cell"}`);
    return null;
  });
}
