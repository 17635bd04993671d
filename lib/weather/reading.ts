import { AIR_TEMPERATURE_C } from "./check.ts";

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** The weather at one time. A value that was not measured is null or absent. */
export interface WeatherRecord {
  /** Milliseconds since 1970 in UTC, as `Date.getTime` gives. For a daily record, 12:00 UTC on its date. */
  readonly time: number;
  /** In a daily record, the day's maximum or the value at noon. */
  readonly temperatureC?: number | null;
  /** Relative humidity. In a daily record, the day's minimum or the value at noon. */
  readonly humidityPct?: number | null;
  /** The rain of the step that ends at `time`, or of the whole day in a daily record. */
  readonly rainMm?: number | null;
  /** Wind speed, by convention at 10 m. */
  readonly windKmh?: number | null;
  /** Where the wind blows from, in degrees clockwise from north. */
  readonly windFromDeg?: number | null;
  /** The length of the step. Default 1; 24 marks a daily record. */
  readonly hours?: number;
  /** The minimum of a daily record. */
  readonly minTemperatureC?: number | null;
  /** The maximum of a daily record whose `temperatureC` is that of noon. */
  readonly maxTemperatureC?: number | null;
  /** Hours by which local standard time is ahead of UTC, where a file or its reader states that. */
  readonly utcOffsetHours?: number;
  /** Degrees north. */
  readonly latitude?: number;
  /** Degrees east. */
  readonly longitude?: number;
}

/** What one device or station measured at one time. */
export interface Reading extends WeatherRecord {
  /** Its name. */
  readonly device: string;
  /** What is known to be odd about it, such as "restart". */
  readonly flags?: readonly string[];
}

/** A record's values with the impossible ones taken out. */
export interface Screened {
  temperatureC: number | null;
  humidityPct: number | null;
  rainMm: number | null;
  windKmh: number | null;
}

/** In fog, sensors read a few points over 100%. Up to this they are taken to mean 100. */
const MAX_HUMIDITY_PCT = 105;

export const isDaily = (record: WeatherRecord): boolean => record.hours === 24;

/** The values that can be used. For each that cannot, and each that is barely credible, a flag is added. */
export function screen(record: WeatherRecord, flags: string[] = []): Screened {
  const within = (value: number | null | undefined, least: number, most: number, flag: string) => {
    if (value === null || value === undefined) return null;
    if (typeof value === "number" && value >= least && value <= most) return value;
    flags.push(flag);
    return null;
  };
  const long = (record.hours ?? 1) > 1;
  const values = {
    temperatureC: within(record.temperatureC, ...AIR_TEMPERATURE_C, "impossible_temperature"),
    humidityPct: within(record.humidityPct, 0, MAX_HUMIDITY_PCT, "impossible_humidity"),
    // The world's records are about 400 mm in an hour and 1,825 mm in a day.
    rainMm: within(record.rainMm, 0, long ? 1900 : 400, "impossible_rain"),
    windKmh: within(record.windKmh, 0, 410, "impossible_wind"),
  };
  values.humidityPct &&= Math.min(values.humidityPct, 100);
  if ((values.humidityPct ?? 100) <= 1) flags.push("suspect_humidity");
  if ((values.rainMm ?? 0) > (long ? 300 : 100)) flags.push("suspect_rain");
  const range = (record.maxTemperatureC ?? values.temperatureC ?? NaN) - (record.minTemperatureC ?? NaN);
  if (range < 0 || range > 40) flags.push("suspect_temperature");
  return values;
}

/** The highest temperature that a record tells of, given its usable `temperatureC`. */
export function highestC(
  { time, maxTemperatureC }: WeatherRecord,
  temperatureC: number | null,
): number | null {
  if (maxTemperatureC === undefined || maxTemperatureC === null) return temperatureC;
  return screen({ time, temperatureC: maxTemperatureC }).temperatureC ?? temperatureC;
}

/** A zone further than this from the sun's time is the clock of some other place. */
const MAX_HOURS_FROM_SUN = 3;

/**
 * The hours by which local standard time is ahead of UTC, if anything tells. Where nothing states them they come
 * from the longitude, by the sun and not by borders. A device is taken to be where its weather is.
 */
export function localOffsetHours(
  site: { readonly utcOffsetHours?: number; readonly longitude?: number },
  reading: Reading | undefined,
  weather: readonly WeatherRecord[],
): number | undefined {
  if (site.utcOffsetHours !== undefined) return site.utcOffsetHours;
  const stated = reading?.utcOffsetHours ?? weather[0]?.utcOffsetHours;
  const longitude = site.longitude ?? reading?.longitude ?? weather[0]?.longitude;
  if (longitude === undefined) return stated;
  const apart = Math.abs((stated ?? NaN) - longitude / 15);
  return Math.min(apart, Math.abs(24 - apart)) <= MAX_HOURS_FROM_SUN ? stated : Math.round(longitude / 15);
}
