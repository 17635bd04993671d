// The numbers in a station's cells.
import { type DecimalMark, isMissing, parseNumber } from "../../io/table/numbers.ts";
import { toMetric, unitNames, unitSpelt } from "../units.ts";
import type { MeasureColumn } from "./columns.ts";

/** What stands for a logger's code for a fault. It is impossible as any measurement. */
export const FAULT = -9999;

/** Agencies write M, stars or dashes for a missing value, and NOAA puts an s after one that it doubts. */
const NOT_MEASURED = /^(m|\*+|-{2,}|[-\d.]+s)$/i;

/**
 * A cell in °C, %, mm or km/h, or as it stands if no unit is known. Null if the value is missing, and undefined if
 * the cell is no number.
 */
export function measuredValue(
  cell: string,
  { quantity, unit, tenths }: MeasureColumn,
  mark?: DecimalMark,
): number | null | undefined {
  if (isMissing(cell)) return null;
  const suffix = /\d$/.test(cell) ? "" : /[^\d.,]*$/.exec(cell.slice(-20))![0];
  if (suffix && NOT_MEASURED.test(cell)) return null;
  if (quantity === "rain" && /^(ts?|tr|trace)$/i.test(cell)) return 0;
  if (quantity === "wind" && /^calm$/i.test(cell)) return 0;
  const digits = cell.slice(0, cell.length - suffix.length);
  const written = suffix ? unitSpelt(quantity, suffix) : unit ?? unitNames(quantity)[0];
  // No weather runs to thousands, so a lone mark of either kind is a decimal one unless the file shows otherwise.
  const own = digits.includes(",") ? "," : ".";
  const value = parseNumber(digits, mark ?? own) ?? parseNumber(digits, own);
  if (value === undefined || written === undefined) return undefined;
  if (tenths) return toMetric(quantity, written, value / 10);
  // Loggers' codes for a fault must stay impossible in any unit: -99.9 °F is -73 °C, and 999 mm a record day.
  if (/^(-99|999)(\.9+)?$/.test(String(value))) return FAULT;
  return toMetric(quantity, written, value);
}

/** A number with either decimal mark, if the cell is one. */
export function looseNumber(cell: string): number | undefined {
  return parseNumber(cell, cell.includes(",") ? "," : ".");
}

const COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");

/** Degrees from a number or a compass point. Null for a calm, a variable wind or a code for a missing value. */
export function directionValue(cell: string, degreesPerUnit: number): number | null {
  const point = COMPASS.indexOf(cell.toUpperCase());
  if (point >= 0) return point * 22.5;
  const degrees = (looseNumber(cell.replace(/°$/, "")) ?? NaN) * degreesPerUnit;
  // In tens of degrees north is 36, and 0 a calm.
  return degrees >= 0 && degrees <= 360 && (degrees > 0 || degreesPerUnit === 1) ? degrees : null;
}
