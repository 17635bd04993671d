import { InputError } from "../base/errors.ts";
import { describeValue } from "../base/values.ts";

/** The coldest and hottest air that is believed, in °C: a little beyond the world's records. */
export const AIR_TEMPERATURE_C = [-90, 65] as const;

export const MAX_KBDI_MM = 203.2;

/** The least and the most of each number that describes a site. */
export const SITE_RANGES = {
  annualRainMm: [1, 15_000],
  startKbdiMm: [0, MAX_KBDI_MM],
  latitude: [-90, 90],
  longitude: [-180, 180],
  utcOffsetHours: [-12, 14],
} as const;

const isWithin = (value: number, least: number, most: number): boolean =>
  Number.isFinite(value) && value >= least && value <= most;

/** One problem if a value is not a finite number from `least` to `most`, and else none. */
export function rangeProblems(name: string, value: number, least: number, most: number): string[] {
  if (isWithin(value, least, most)) return [];
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  return [`${name} must be a number ${range}, got ${describeValue(value)}`];
}

/** Refuses a value that is out of range, so that no index is made from NaN or text. */
export function checkRange(name: string, value: number, least: number, most = Infinity): void {
  if (!isWithin(value, least, most)) throw new InputError(rangeProblems(name, value, least, most)[0]);
}

/** Refuses a time that `Date` could not hold. `whose` is such as "A reading's". */
export function checkTime(whose: string, time: number): void {
  if (!isWithin(time, -8e15, 8e15)) {
    throw new InputError(
      `${whose} time must be in milliseconds since 1970, as Date.getTime gives, got ${describeValue(time)}`,
    );
  }
}
