// The values that the inputs of fire behaviour may take. Each schema's description completes "… must be".
import { isFields, type Problems, shown } from "../../lib/internal.ts";
import { z } from "../../lib/mod.ts";

export type Schemas = Readonly<Record<string, z.ZodType>>;

export function between(least: number, most: number, unit = ""): z.ZodNumber {
  return z.number().min(least).max(most).describe(`a number from ${least} to ${most}${unit && ` (${unit})`}`);
}

export const YES_OR_NO: z.ZodBoolean = z.boolean().describe("true or false");

/** The highest value of each part of fire weather. The lowest is 0. */
export const WEATHER_MAXIMA = { ffmc: 101, bui: 1000, windKmh: 200, windFromDeg: 360 };

export const WEATHER_LIMITS: Schemas = {
  ffmc: between(0, WEATHER_MAXIMA.ffmc),
  bui: between(0, WEATHER_MAXIMA.bui),
  windKmh: between(0, WEATHER_MAXIMA.windKmh, "km/h"),
  windFromDeg: between(0, WEATHER_MAXIMA.windFromDeg, "degrees from north"),
};

/** A percentage between 0 and 1 is far more likely a fraction. */
const PERCENT = between(0, 100).refine((value) => value === 0 || value >= 1)
  .describe("a percentage up to 100, such as 80 and not 0.8");

export const FUEL_LIMITS: Schemas = {
  greenUp: YES_OR_NO,
  curingPct: PERCENT,
  grassKgM2: between(0.01, 5, "kg/m²; 3.5 t/ha is 0.35"),
  coniferPct: PERCENT,
  deadFirPct: PERCENT,
  foliarMoisturePct: between(30, 300, "percent"),
};

/** Adds what is wrong with those fields that have a schema, and names the required ones that are absent. */
export function checkFields(
  given: object,
  schemas: Schemas,
  problems: Problems,
  { required = [], prefix = "" }: { required?: readonly string[]; prefix?: string } = {},
): void {
  const fields = given as Record<string, unknown>;
  for (const key of required) if (fields[key] === undefined) problems.add(`${prefix}${key} is required`);
  for (const key in fields) if (schemas[key]) problems.valid(prefix + key, fields[key], schemas[key]);
}

/** Adds the first fault of each kind in a list of weather. It is a plain loop, since lists are long. */
export function checkWeatherRows(rows: unknown, problems: Problems): void {
  if (!Array.isArray(rows) || rows.length === 0 || !rows.every(isFields)) {
    const example = "{ ffmc: 92, bui: 80, windKmh: 20, windFromDeg: 270 }";
    return problems.add(`weather must be a list of rows such as ${example}, got ${shown(rows)}`);
  }
  for (const [key, most] of Object.entries(WEATHER_MAXIMA)) {
    const row = rows.findIndex(({ [key]: value }) =>
      !(typeof value === "number" && value >= 0 && value <= most)
    );
    if (row < 0) continue;
    const expected = WEATHER_LIMITS[key].description;
    problems.add(`${key} in row ${row + 1} of the weather must be ${expected}, got ${shown(rows[row][key])}`);
  }
}
