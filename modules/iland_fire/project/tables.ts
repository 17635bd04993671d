// The text tables of a project.
import {
  MAX_TABLE_MEGABYTES,
  OpenDecimalMark,
  parseTable,
  plainName,
  readText,
} from "../../../lib/internal.ts";
import { type ReadTableOptions, suggestName, type Table } from "../../../lib/mod.ts";

/** Lines such as `<trees>`, which iLand skips. */
const MARKUP = /^<.*$/gm;

/**
 * `readTable` with iLand's two rules: lines of markup are skipped, and a point is a decimal point. Where a
 * spreadsheet may have meant the points for thousands, it adds a warning.
 */
export function readProjectTable(
  path: string,
  warnings: string[],
  options: ReadTableOptions = {},
): Promise<Table> {
  return readText(path, MAX_TABLE_MEGABYTES, (source) => {
    const text = source.replace(MARKUP, "");
    try {
      return parseTable(text, options);
    } catch (error) {
      if (!(error instanceof OpenDecimalMark) || /\d,\d/.test(text)) throw error;
      warnings.push(
        `${path}, ${error.doubt}. Its points are read as decimal points, as iLand reads them; if they ` +
          `separate thousands, remove them.`,
      );
      return parseTable(text, { ...options, decimal: "." });
    }
  });
}

/** The headers of a file that are none of the known names. */
export async function unknownHeaders(path: string, known: readonly string[]): Promise<string[]> {
  const names = new Set([...known, "rowName"].map(plainName));
  return (await readProjectTable(path, [])).columnNames().filter((name) => !names.has(plainName(name)));
}

/** The manual's table of prescribed fires, which may also give each fire's wind. */
export async function readPrescribedFires(path: string, warnings: string[]): Promise<Table> {
  const columns = { year: "integer", x: "number", y: "number", area: "number" } as const;
  const optionalColumns = { length: "number?", windSpeed: "number?", windDirection: "number?" } as const;
  const table = await readProjectTable(path, warnings, { columns, optionalColumns });
  // A misspelt "length" would turn a burn-in into a point fire.
  for (const name of await unknownHeaders(path, table.columnNames())) {
    const advice = suggestName(name, Object.keys(optionalColumns));
    warnings.push(`The column "${name}" of the prescribed fires is ignored; ${advice}`);
  }
  return table;
}
