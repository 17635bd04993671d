// The cells of a table's columns as numbers or as text. A number such as 1.234 depends on the decimal mark,
// which is taken from a number that can be read in only one way, and is never guessed.
import { unguard } from "../../base/csv.ts";
import { describeValue } from "../../base/values.ts";
import { FileProblem } from "../files.ts";
import type { Row } from "./delimited.ts";
import type { Column } from "./header.ts";
import { type DecimalMark, isMissing, isNumeric, looksLikeCode, parseNumber, provenMark } from "./numbers.ts";

/** Takes note of what is wrong on a line. */
export type LineReport = (line: number, message: string) => void;

/** Nothing in the file says whether a point or a comma is its decimal mark. */
export class OpenDecimalMark extends FileProblem {
  /** The number in doubt, its place and its two readings. */
  readonly doubt: string;

  constructor(doubt: string) {
    super(
      `${doubt}; save the file with commas between cells, decimal points and no thousands separators, or ` +
        `give the option decimal: "." or ","`,
    );
    this.doubt = doubt;
  }
}

/** The values of each column. */
export function readValues(
  columns: readonly Column[],
  rows: readonly Row[],
  { separator, decimal }: { separator: string; decimal?: DecimalMark },
  report: LineReport,
): unknown[][] {
  const numeric = columns.filter((column) => holdsNumbers(column, rows));
  return columns.map((column) => {
    if (!numeric.includes(column)) return readTexts(column, rows, report);
    return readNumbers(column, rows, decimal ?? decimalMark(column, numeric, rows, separator), report);
  });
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
  const readings = `${parseNumber(cell, ".")} or ${parseNumber(cell, ",")}`;
  throw new OpenDecimalMark(
    `line ${open.line}: ${describeValue(cell)} in column "${column.name}" could be ${readings}`,
  );
}

function readNumbers(column: Column, rows: readonly Row[], mark: DecimalMark, report: LineReport): unknown[] {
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
    const found = cell === "" ? "an empty cell" : describeValue(cell);
    report(line, `expected a ${whole ? "whole " : ""}number in column "${name}", found ${found}${advice}`);
    return null;
  });
}

function readTexts(column: Column, rows: readonly Row[], report: LineReport): unknown[] {
  const { name, index, type } = column;
  return rows.map(({ line, cells }) => {
    const cell = cells[index];
    // Fewer spellings than for numbers: "None" and "-" may be names of classes.
    if (!/^(|NA|#?N\/A|<NA>|NULL)$/.test(cell)) return unguard(cell);
    if (type === "text") report(line, `expected text in column "${name}", found ${cell || "an empty cell"}`);
    return null;
  });
}
