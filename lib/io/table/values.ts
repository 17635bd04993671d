// The cells of a table's columns as numbers or as text. A number such as 1.234 depends on the decimal mark,
// which is taken from a number that can be read in only one way, and is never guessed.
import { unguard } from "../../base/csv.ts";
import { describeValue } from "../../base/values.ts";
import { FileProblem } from "../files.ts";
import type { Row } from "./delimited.ts";
import { Faults } from "./faults.ts";
import type { Column } from "./header.ts";
import {
  type DecimalMark,
  isMissing,
  isNumeric,
  looksLikeCode,
  parseNumber,
  provenMark,
  simpleNumber,
} from "./numbers.ts";

/** Fewer spellings than for numbers: "None" and "-" may be names of classes. */
const MISSING_TEXT = /^(|NA|#?N\/A|<NA>|NULL)$/;
/** So many different texts of a column are held once, however often they come. */
const MAX_SHARED_TEXTS = 10_000;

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

/** Reads the cells of a column, a row at a time, and learns on the way how they should have been read. */
export class ColumnReader {
  readonly column: Column;
  readonly faults = new Faults();
  /** Whether the cells so far are numbers, or have to be. */
  holdsNumbers: boolean;
  /** The decimal mark that it reads with: the given one, or else the first that a cell proves. */
  mark: DecimalMark;
  /** The mark that the first cell to prove one proves. */
  proven?: DecimalMark;
  /** The first number that has a point or a comma, and the mark with which it was read. */
  firstMarked?: { line: number; cell: string; readWith: DecimalMark };
  /** Whether it took cells for numbers before it met with text. */
  changedKind = false;

  readonly #isMarkGiven: boolean;
  readonly #isWhole: boolean;
  readonly #room: number;
  readonly #texts = new Map<string, string | null>();
  #values: unknown[] = [];
  #count = 0;
  /** How many cells so far are missing whether they are numbers or text. */
  #blanks = 0;

  /** `room` is the most rows that there can be. */
  constructor(column: Column, room: number, { mark, asText }: { mark?: DecimalMark; asText?: boolean }) {
    this.column = column;
    this.holdsNumbers = !asText && !column.type?.startsWith("text");
    this.mark = mark ?? ".";
    this.#isMarkGiven = mark !== undefined;
    this.#isWhole = column.type?.startsWith("integer") ?? false;
    this.#room = room;
  }

  /** A short row has no say in the column's kind, so that one which lost a cell in its middle is reported. */
  add({ line, cells }: Row, isShort: boolean): void {
    const cell = isShort ? cells[this.column.index] ?? "" : cells[this.column.index];
    const value = this.holdsNumbers ? this.#numberIn(cell, line, isShort) : this.#textIn(cell, line);
    // An array that grows by itself leaves copies behind.
    if (this.#count === 0) this.#values = new Array(this.#room);
    this.#values[this.#count++] = value;
  }

  /** The values. */
  finish(): unknown[] {
    this.#values.length = this.#count;
    return this.#values;
  }

  /** A new reader for the same column, in place of this one. */
  anew(how: { mark?: DecimalMark; asText?: boolean }): ColumnReader {
    this.#values = [];
    return new ColumnReader(this.column, this.#room, how);
  }

  #numberIn(cell: string, line: number, isShort: boolean): unknown {
    const { name, type } = this.column;
    const simple = simpleNumber(cell, this.mark);
    const fits = this.#isWhole ? Number.isInteger(simple) : !Number.isNaN(simple);
    if (fits && (this.proven !== undefined || !cell.includes(this.mark))) return simple;
    if ((type === undefined || type.endsWith("?")) && isMissing(cell)) {
      if (MISSING_TEXT.test(cell)) this.#blanks++;
      return null;
    }
    const isNumber = isNumeric(cell);
    if (type === undefined && (isNumber ? looksLikeCode(cell) : !isShort)) {
      this.holdsNumbers = false;
      this.changedKind = this.#count > this.#blanks;
      return this.#textIn(cell, line);
    }
    if (isNumber && /[.,]/.test(cell)) {
      this.proven ??= provenMark(cell);
      if (!this.#isMarkGiven) this.mark = this.proven ?? this.mark;
      this.firstMarked ??= { line, cell, readWith: this.mark };
    }
    const value = parseNumber(cell, this.mark);
    if (value !== undefined && (!this.#isWhole || Number.isSafeInteger(value))) return value;
    const advice = value === undefined && isNumber
      ? `; the decimal mark here is "${this.mark}", so write all numbers that way`
      : isShort
      ? "; the row is short, so complete it, or delete it if it is a note"
      : "";
    const found = cell === "" ? "an empty cell" : describeValue(cell);
    this.faults.add(
      line,
      `expected a ${this.#isWhole ? "whole " : ""}number in column "${name}", found ${found}${advice}`,
    );
    return null;
  }

  #textIn(cell: string, line: number): string | null {
    let text = this.#texts.get(cell);
    if (text === undefined) {
      text = MISSING_TEXT.test(cell) ? null : unguard(cell);
      if (this.#texts.size < MAX_SHARED_TEXTS) this.#texts.set(cell, text);
    }
    if (text === null && this.column.type === "text") {
      this.faults.add(
        line,
        `expected text in column "${this.column.name}", found ${cell || "an empty cell"}`,
      );
    }
    return text;
  }
}

/** For each reader that has seen all its cells: itself if it read them rightly, and else one that will. */
export function rereadings(
  readers: readonly ColumnReader[],
  { separator, decimal }: { separator: string; decimal?: DecimalMark },
): ColumnReader[] {
  const provenElsewhere = readers.find((reader) => reader.holdsNumbers && reader.proven)?.proven;
  return readers.map((reader) => {
    const { column, firstMarked } = reader;
    if (!reader.holdsNumbers) return reader.changedKind ? reader.anew({ asText: true }) : reader;
    if (!firstMarked) return reader;
    const mark = decimal ?? reader.proven ?? provenElsewhere ?? customaryMark(column, firstMarked, separator);
    return mark === firstMarked.readWith ? reader : reader.anew({ mark });
  });
}

/** The decimal mark of a file in which no number proves one. */
function customaryMark(
  column: Column,
  { line, cell }: { line: number; cell: string },
  separator: string,
): DecimalMark {
  const whole = column.type?.startsWith("integer");
  if (whole && /^\d+,(?!000)/.test(cell) && separator === ",") return ".";
  // Where commas are decimal marks, files are separated by semicolons or tabs.
  if (cell.includes(".") && separator !== ";" && separator !== "\t") return ".";
  const readings = `${parseNumber(cell, ".")} or ${parseNumber(cell, ",")}`;
  throw new OpenDecimalMark(
    `line ${line}: ${describeValue(cell)} in column "${column.name}" could be ${readings}`,
  );
}
