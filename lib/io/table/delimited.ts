// Delimited text as rows of cells. It knows nothing of headers or types.
import { FileProblem } from "../files.ts";

/** One record of a delimited file. */
export interface Row {
  /** The line on which it starts, from 1. */
  readonly line: number;
  /** Its cells, without quotes and padding. */
  readonly cells: string[];
  /** Whether the first cell was in quotes, as R's row names are. */
  readonly quoted: boolean;
  /** How many cells were in quotes. */
  quotes: number;
  /** Whether a cell without quotes starts like a number. Only the first line is looked at. */
  hasBareNumber: boolean;
}

/** Rows that can be gone through again and again. */
export type Rows = () => Iterable<Row>;

export function someRow(rows: Rows, test: (row: Row) => boolean): boolean {
  for (const row of rows()) if (test(row)) return true;
  return false;
}

export const everyRow = (rows: Rows, test: (row: Row) => boolean): boolean =>
  !someRow(rows, (row) => !test(row));

export const isAllQuoted = ({ quotes, cells }: Row): boolean => quotes === cells.length;

/** The separators that are recognised, best first where they fit equally well. A space means any run of them. */
const SEPARATORS = ["\t", ";", "|", ",", " "];
const MAX_COLUMNS = 20_000;
const SAMPLE_ROWS = 200;
const TAB = 9, NEWLINE = 10, SPACE = 32, QUOTE = 34, NO_BREAK_SPACE = 160;

const isVisible = (code: number): boolean => code > SPACE && code < NO_BREAK_SPACE;

/** The rows of a text whose lines end in "\n", but for those that are empty, and the separator used. */
export function parseDelimited(source: string, given?: string): { rows: Row[]; separator: string } {
  const { rows, separator } = openDelimited(source, given);
  return { rows: [...rows()], separator };
}

/** As `parseDelimited`, but the rows are split anew at each call and never held: they take 30 times the text. */
export function openDelimited(source: string, given?: string): { rows: Rows; separator: string } {
  const hint = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(source);
  const text = hint ? source.slice(hint[0].length) : source;
  const separator = given ?? hint?.[1] ?? guessSeparator(text);
  return { rows: () => splitRows(text, separator), separator };
}

/** The separator that gives most of the first rows one width, counting from the first row that has it. */
function guessSeparator(text: string): string {
  let best = { separator: ",", score: 0 };
  for (const separator of SEPARATORS) {
    const rows: string[][] = [];
    try {
      for (const { cells } of splitRows(text, separator)) if (rows.push(cells) >= SAMPLE_ROWS) break;
    } catch { /* The quotes do not fit this separator; judge by the rows before them. */ }
    const width = commonest(rows.map((cells) => cells.length).filter((length) => length > 1));
    if (width === undefined) continue;
    // A split that leaves `a,"b` in a cell has cut through the quoted text of a comma-separated row.
    const cutsQuotes = (cell: string): boolean =>
      separator !== "," && cell.includes(',"') && cell.split('"').length % 2 === 0;
    if (rows[0].some(cutsQuotes)) continue;
    const fitting = rows.filter((cells) => cells.length === width && !cells.some(cutsQuotes));
    // In a single column of names or of decimal commas, the header shows that nothing separates.
    if (separator === " " && rows[0].length === 1) continue;
    if (separator === "," && best.score === 0 && isDecimalColumn(rows)) return ";";
    if (separator === " " && (best.score > 0 || !fitting.some((cells) => cells.some(Number)))) continue;
    const named = fitting.slice(0, 20).some((cells) => cells.every((cell) => !/^[-+\d]/.test(cell)));
    const score = fitting.length * (named ? 2 : 1);
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

function isDecimalColumn([header, ...rows]: string[][]): boolean {
  return header.length === 1 &&
    rows.every((cells) => cells.length === 1 || /^-?[\d.]+,\d+$/.test(cells.join()));
}

/** The most frequent number, and the larger of two that tie. */
export function commonest(numbers: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0];
}

/** The place of the next separator or line end. */
function endOfCell(text: string, from: number, separator: number): number {
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === separator || code === NEWLINE) return at;
  }
  return text.length;
}

function* splitRows(text: string, separator: string): Generator<Row> {
  // Codes are compared, which is quicker than comparing characters.
  const between = separator.charCodeAt(0);
  const isPadding = (code: number): boolean =>
    code === SPACE || ((code === TAB || code === NO_BREAK_SPACE) && code !== between);
  const codeAt = (at: number): number => at < text.length ? text.charCodeAt(at) : NEWLINE;
  let at = 0;
  let line = 1;
  while (at < text.length) {
    const row: Row = { line, cells: [], quoted: codeAt(at) === QUOTE, quotes: 0, hasBareNumber: false };
    let filled = false;
    do {
      while (isPadding(codeAt(at))) at++;
      if (between === SPACE && codeAt(at) === NEWLINE) {
        at++;
        break;
      }
      let cell: string;
      const start = at;
      if (codeAt(at) === QUOTE) {
        do {
          at = text.indexOf('"', at + 1) + 1;
          if (at === 0) {
            throw new FileProblem(`line ${line}: a quote (") opens and never closes; remove or close it`);
          }
        } while (codeAt(at) === QUOTE);
        cell = text.slice(start + 1, at - 1);
        if (cell.includes('"')) cell = cell.replaceAll('""', '"');
        while (codeAt(at) !== between && isPadding(codeAt(at))) at++;
        if (endOfCell(text, at, between) > at) {
          throw new FileProblem(
            `line ${line}: text follows the closing quote of a cell; put the whole cell in quotes, ` +
              `and double the quotes inside it`,
          );
        }
        row.quotes++;
        if (cell.includes("\n")) line += cell.split("\n").length - 1;
      } else {
        at = endOfCell(text, at, between);
        cell = text.slice(start, at);
        if (line === 1) row.hasBareNumber ||= /^[-+.\d]/.test(cell);
      }
      if (cell !== "" && !(isVisible(cell.charCodeAt(0)) && isVisible(cell.charCodeAt(cell.length - 1)))) {
        cell = cell.trim();
      }
      filled ||= cell !== "";
      if (row.cells.push(cell) > MAX_COLUMNS) {
        throw new FileProblem(`line ${line} has more than the limit of ${MAX_COLUMNS} columns`);
      }
    } while (codeAt(at++) === between);
    line++;
    // In a single column, quotes tell a missing value from a blank line.
    if (filled || (row.quoted && row.cells.length === 1 && row.line > 1)) yield row;
  }
}
