// Whole series of readings as tables: a row of risk for each reading, or a row of weather for each day.
import { groupBy } from "../base/lists.ts";
import { InputError } from "../base/errors.ts";
import { createTable, type Table } from "../base/table.ts";
import { checkTime } from "./check.ts";
import {
  DAY,
  highestC,
  HOUR,
  isDaily,
  localOffsetHours,
  type Reading,
  screen,
  type WeatherRecord,
} from "./reading.ts";
import { createRiskCalculator, riskRows } from "./risk.ts";
import { checkRiskOptions, type RiskOptions } from "./risk_options.ts";
import { RISK_NUMBERS } from "./risk_row.ts";

/** Each device's readings in time order, devices in the order of their first mention. */
function byDevice(readings: readonly Reading[]): Reading[][] {
  if (!Array.isArray(readings)) {
    throw new InputError("Expected an array of readings, such as (await readReadings(file)).readings");
  }
  for (const reading of readings) checkTime("A reading's", reading?.time);
  const keys = ["temperatureC", "humidityPct", "rainMm", "windKmh"];
  if (readings.length > 0 && !readings.some((reading) => keys.some((key) => key in reading))) {
    const found = Object.keys(readings[0]).join(", ");
    throw new InputError(`Expected readings with some of ${keys.join(", ")}; the first has ${found}`);
  }
  const devices = groupBy(readings, ({ device }) => device);
  return [...devices.values()].map((series) => series.sort((a, b) => a.time - b.time));
}

/** A weather series in time order. Two records of one time would count their rain twice. */
function orderWeather(weather: readonly WeatherRecord[]): WeatherRecord[] {
  if (!Array.isArray(weather)) {
    throw new InputError(
      "Expected weather as an array of records, such as (await readReadings(file)).readings",
    );
  }
  for (const record of weather) checkTime("A weather record's", record?.time);
  const ordered = [...weather].sort((a, b) => a.time - b.time);
  const twice = ordered.find((record, i) => record.time === ordered[i - 1]?.time);
  if (!twice) return ordered;
  throw new InputError(
    `The weather has two records for ${new Date(twice.time).toISOString()}; give one station's`,
  );
}

/**
 * The table that `fireweed risk` writes: fuel moistures, risk and the standard indices, for each reading.
 * `weather` supplies the rain, wind and position that the readings lack.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const table = fireRisk([
 *   { device: "ridge", time: Date.UTC(2025, 6, 1, 13), temperatureC: 31, humidityPct: 20 },
 *   { device: "ridge", time: Date.UTC(2025, 6, 1, 12), temperatureC: 27, humidityPct: 50 },
 * ]);
 * equal(table.get("risk", 1).toFixed(6), "0.585046");
 * ```
 */
export function fireRisk(
  readings: readonly Reading[],
  options: RiskOptions & { readonly weather?: readonly WeatherRecord[] } = {},
): Table {
  checkRiskOptions(options, ["weather"]);
  const { weather = [], ...site } = options;
  const calculator = createRiskCalculator(site);
  const series = orderWeather(weather);
  const rows = byDevice(readings).flatMap((own) => [...riskRows(calculator, own, series)]);
  if (site.annualRainMm === undefined && rows.some((row) => row.rain_mm)) {
    throw new InputError(
      "Cannot compute fire risk: rain wets the fuels through the drought index, which needs the site's " +
        "long-term mean of a year's rain; give annualRainMm",
    );
  }
  const names = ["device", "time", ...RISK_NUMBERS, "flags"] as const;
  return createTable(Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])])));
}

const least = (a: number | null, b: number | null): number | null => a === null ? b : Math.min(a, b ?? a);
const most = (a: number | null, b: number | null): number | null => a === null ? b : Math.max(a, b ?? a);
/** A hundred and fifty years, which only a wrong date would pass. */
const MAX_DAYS = 55_000;

/**
 * A row for each device and local day, from its first to its last: `device`, `date`, `readings`,
 * `min_temperature_c`, `max_temperature_c`, `min_humidity_pct` and `rain_mm`. Impossible values are left out,
 * and a day without data has nulls. Look at `readings` before you trust a day's extremes. Days and `weather`
 * are as in `fireRisk`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const hours = [6, 14].map((hour) => ({ device: "a", time: Date.UTC(2025, 6, 1, hour), temperatureC: 2 * hour }));
 * equal(dailyWeather(hours).get("max_temperature_c", 0), 28);
 * ```
 */
export function dailyWeather(
  readings: readonly Reading[],
  options: Pick<RiskOptions, "longitude" | "utcOffsetHours"> & {
    readonly weather?: readonly WeatherRecord[];
  } = {},
): Table {
  checkRiskOptions(options, ["weather"]);
  const { weather = [], ...site } = options;
  const series = orderWeather(weather);
  const rows = byDevice(readings).flatMap((own) => {
    const [{ device }] = own;
    const placed = own.find((reading) => reading.longitude !== undefined) ?? own[0];
    const offset = (localOffsetHours(site, placed, series) ?? 0) * HOUR;
    const dayOf = (record: WeatherRecord, shift = 0): number =>
      Math.floor((record.time + (isDaily(record) ? 0 : offset + shift)) / DAY);
    const first = dayOf(own[0]);
    const length = dayOf(own.at(-1)!) - first + 1;
    if (length > MAX_DAYS) {
      throw new InputError(
        `The readings of "${device}" span ${length} days, over the limit of ${MAX_DAYS}; check their dates`,
      );
    }
    const days = Array.from({ length }, (_, i) => ({
      device,
      date: new Date((first + i) * DAY).toISOString().slice(0, 10),
      readings: 0,
      min_temperature_c: null as number | null,
      max_temperature_c: null as number | null,
      min_humidity_pct: null as number | null,
      rain_mm: null as number | null,
    }));
    for (const reading of own) {
      const day = days[dayOf(reading) - first];
      const { temperatureC, humidityPct } = screen(reading);
      day.readings++;
      const coldest = isDaily(reading)
        ? screen({ time: 0, temperatureC: reading.minTemperatureC }).temperatureC
        : temperatureC;
      day.min_temperature_c = least(day.min_temperature_c, coldest);
      day.max_temperature_c = most(day.max_temperature_c, highestC(reading, temperatureC));
      day.min_humidity_pct = least(day.min_humidity_pct, humidityPct);
    }
    for (const source of [own, series]) {
      const measured = days.map((day) => day.rain_mm !== null);
      for (const record of source) {
        // Rain that is reported at midnight fell on the day before.
        const at = dayOf(record, -1) - first;
        const { rainMm } = screen(record);
        if (rainMm !== null && days[at] && !measured[at]) days[at].rain_mm = (days[at].rain_mm ?? 0) + rainMm;
      }
    }
    return days;
  });
  return createTable(rows);
}
