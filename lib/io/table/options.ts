import { unknownOptions } from "../../base/options.ts";
import { FileProblem } from "../files.ts";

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
  /** The sheet of a workbook. Needed only if several have cells. */
  readonly sheet?: string;
}

export function checkTableOptions(options: ReadTableOptions): void {
  const known = ["columns", "optionalColumns", "separator", "decimal", "headerLine", "sheet"];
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
