// How a record of fires is to be read.
import { inWords, isFields, type Problems, shown, typedNumber } from "../../lib/internal.ts";
import { z } from "../../lib/mod.ts";

/** Which fires of a record to take, and where its facts are. */
export interface FireRecordOptions {
  /** The first and the last year. Years without fire count. By default, the first and last that the record has. */
  years?: readonly [number, number];
  /** Keeps the fires that have one of these values in each of these fields, as in `{ CAUSE: ["L"] }`. */
  where?: Readonly<Record<string, string | number | readonly (string | number)[]>>;
  /** The field of sizes; `size_ha` by default. Perimeters need none. */
  field?: string;
  /** The unit of that field. By default hectares, unless its name says acres. */
  unit?: "ha" | "acres";
  /** The field of years or dates; `year` or `fire_year` by default. */
  yearField?: string;
  /** The size from which a record is taken to be complete, and a fire counts as large; 200 ha by default. */
  largeHa?: number;
  /** The layer of a GeoPackage or a zip archive, if it has several. */
  layer?: string;
  /** The sheet of a workbook, if several have cells. */
  sheet?: string;
  /** The CRS of a table's columns `x` and `y`, by default the map's; or of a GIS file that states none. */
  crs?: string;
}

export const RECORD_KEYS = [
  "years",
  "where",
  "field",
  "unit",
  "yearField",
  "largeHa",
  "layer",
  "sheet",
  "crs",
];

export const LARGE_HA = 200;

/** Several times the largest fire on record. Sizes above it are in another unit. */
export const MAX_FIRE_HA = 20_000_000;

/** The longest record. */
export const MAX_YEARS = 3000;

const HECTARES_PER_ACRE = 0.40468564224;

/** Names of fields that hold square kilometres, metres, miles or feet. A GIS fills Shape_Area in the map's units. */
const OTHER_UNIT = /km[2²]|(?<![a-z])(m|mi|ft)[2²](?!\d)|sq(uare)?[\W_]*(km|kilom|m|f)|^shape_+area$/i;

const TEXT = z.string().describe("text");
const YEARS = z.tuple([z.int().min(1), z.int()]).refine(([first, last]) =>
  last >= first && last - first < MAX_YEARS
)
  .describe("the first and the last year, as in [1971, 2000]");
const SIZE = z.number().positive().describe("hectares above 0");
const VALUES = z.array(z.union([z.string(), z.number()])).min(1).describe('a list of values, as in ["L"]');

/** The options with their mistakes left out, and added to `problems`. */
export function checkRecordOptions(given: Record<string, unknown>, problems: Problems): FireRecordOptions {
  const text = (key: string): string | undefined => problems.valid(key, given[key], TEXT);
  const { years, where = {} } = given;
  if (!isFields(where)) problems.add(`where must name fields and their values, as in { "CAUSE": ["L"] }`);
  const lists = Object.entries(isFields(where) ? where : {})
    .map(([name, values]) => [name, problems.valid(`where.${name}`, [values].flat(), VALUES) ?? []]);
  return {
    years: problems.valid("years", Array.isArray(years) ? years.map(typedNumber) : years, YEARS),
    where: Object.fromEntries(lists),
    field: text("field"),
    unit: unitOf(given.unit, problems),
    yearField: text("yearField"),
    largeHa: problems.valid("largeHa", typedNumber(given.largeHa), SIZE),
    layer: text("layer"),
    sheet: text("sheet"),
    crs: text("crs"),
  };
}

function unitOf(given: unknown, problems: Problems): FireRecordOptions["unit"] {
  if (given === undefined) return undefined;
  const name = String(given).trim();
  if (/^(ha|hectares?)$/i.test(name)) return "ha";
  if (/^(ac|acres?)$/i.test(name)) return "acres";
  problems.add(`unit must be one of ${inWords(['"ha"', '"acres"'])}, got ${shown(given)}`);
}

/** What a field's sizes are multiplied by. US records are in acres, and mostly say so in the field's name. */
export function hectaresPerUnit(
  { field = "", unit }: { field?: string; unit?: unknown },
  problems: Problems,
  warnings: string[],
): number {
  const stated = unitOf(unit, problems);
  if (unit === undefined && OTHER_UNIT.test(field.trim())) {
    problems.add(
      `the field of sizes is called ${field}, so it seems to hold neither hectares nor acres; convert it, or ` +
        `state "unit": "ha" if it does`,
    );
  }
  if (stated || !/acre|ac\)?$/i.test(field.trim())) return stated === "acres" ? HECTARES_PER_ACRE : 1;
  warnings.push(
    `The sizes of the observed fires were read as acres, since their field is called ${field}. State ` +
      `"unit": "acres" to confirm that, or "unit": "ha".`,
  );
  return HECTARES_PER_ACRE;
}
