// The tables in a project's SQLite files.
import { InputError, suggestName } from "../../../lib/mod.ts";
import {
  describeValue,
  FileProblem,
  plainNumber,
  type Query,
  readSqlite,
  sqlName,
  withFileErrors,
} from "../../../lib/internal.ts";

/** One table of a database. Names are matched in any letter case, as SQLite does. */
export interface DatabaseTable {
  has(column: string): boolean;
  /** The values of some columns, in the rows that meet a condition on the table's columns. */
  read(columns: readonly string[], condition?: string): Record<string, unknown[]>;
}

/** Opens a database for the length of a job, which gets a way to find its tables. */
export function withDatabase<Result>(
  path: string,
  job: (table: (name: string) => DatabaseTable) => Result,
): Promise<Result> {
  const work = (query: Query): Result => job((name) => findTable(query, name));
  return withFileErrors("read", path, () => readSqlite(path, work));
}

function findTable(query: Query, name: string): DatabaseTable {
  const names = (sql: string, ...values: string[]): string[] =>
    Array.from(query(sql, ...values), (row) => String(row.name));
  const columns = names("SELECT name FROM pragma_table_info(?)", name);
  if (columns.length === 0) {
    const tables = names("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')");
    throw new FileProblem(`it has no table ${describeValue(name)}; ${suggestName(name, tables)}`);
  }
  const has = (column: string): boolean => columns.some((own) => own.toLowerCase() === column.toLowerCase());
  const fail = (problem: string): never => {
    throw new FileProblem(`the table ${describeValue(name)} ${problem}`);
  };
  return {
    has,
    read(wanted, condition) {
      const missing = wanted.filter((column) => !has(column)).map((column) => `no column "${column}"`);
      if (missing.length > 0) fail(`has ${missing.join(", ")} among ${columns.join(", ")}`);
      const list = wanted.map((column) => `${sqlName(column)} AS ${sqlName(column)}`).join(", ");
      const where = condition ? ` WHERE ${checkedCondition(condition, has)}` : "";
      const from = `FROM ${sqlName(name)}${where} LIMIT ${MAX_ROWS + 1}`;
      const [{ count }] = query(`SELECT count(*) AS count FROM (SELECT 1 ${from})`);
      if (Number(count) > MAX_ROWS) fail(`has more than the limit of ${MAX_ROWS} rows`);
      const values = Object.fromEntries(wanted.map((column) => [column, [] as unknown[]]));
      for (const row of query(`SELECT ${list} ${from}`)) {
        for (const column of wanted) values[column].push(asNumber(row[column]));
      }
      return values;
    },
  };
}

/** Over 13,000 years of days. */
const MAX_ROWS = 5_000_000;

/** A table imported from a CSV often holds its numbers as text. */
function asNumber(value: unknown): unknown {
  return typeof value === "string" ? plainNumber(value.trim()) ?? value : value;
}

/** The project's filter is SQL by design. Only comparisons of columns and numbers are let through. */
function checkedCondition(condition: string, isColumn: (name: string) => boolean): string {
  const tokens = condition.match(/\d+(?:\.\d+)?|\w+|[<>!=]=|<>|\S/g) ?? [];
  const allowed = /^(\d+(\.\d+)?|and|or|not|in|between|[<>!=]=|<>|[-+*/%<>=(),])$/i;
  return tokens.map((token) => {
    if (allowed.test(token)) return token;
    if (isColumn(token)) return sqlName(token);
    throw new InputError(
      `model.climate.filter has ${describeValue(token)}; expected comparisons of the table's columns with ` +
        `numbers, such as year >= 1980 and year < 2010`,
    );
  }).join(" ");
}
