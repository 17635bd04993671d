// Replies of the Open-Meteo weather service. Its data are CC BY 4.0: credit Open-Meteo.com.
import { describeValue, isFields } from "../../base/values.ts";
import { FileProblem } from "../../io/files.ts";
import { DAY, HOUR, type WeatherRecord } from "../../weather/reading.ts";
import { standardOffsetHours } from "../stations/dates.ts";
import { describeLines } from "../stations/description.ts";
import { type Fields, fieldsOf, positionOf } from "../streams/json_values.ts";
import { type Quantity, toMetric, unitSpelt, unitWords } from "../units.ts";

/** A reply's series in our units, and the place that it is for. */
export interface OpenMeteoSeries {
  readonly records: WeatherRecord[];
  readonly position?: { latitude: number; longitude: number };
  /** Local standard time there, if the reply names its zone. */
  readonly utcOffsetHours?: number;
  /** Which variable was taken for what. */
  readonly description: string;
  readonly warnings: string[];
}

/** For each of our values, its quantity and the service's names for it, best first. */
type Variables = Record<string, [Quantity | "direction", ...string[]]>;

const HOURLY: Variables = {
  temperatureC: ["temperature", "temperature_2m"],
  humidityPct: ["humidity", "relative_humidity_2m", "relativehumidity_2m"],
  rainMm: ["rain", "precipitation", "rain"],
  windKmh: ["wind", "wind_speed_10m", "windspeed_10m"],
  windFromDeg: ["direction", "wind_direction_10m", "winddirection_10m"],
};
const DAILY: Variables = {
  temperatureC: ["temperature", "temperature_2m_max"],
  minTemperatureC: ["temperature", "temperature_2m_min"],
  humidityPct: ["humidity", "relative_humidity_2m_min"],
  rainMm: ["rain", "precipitation_sum", "rain_sum"],
  windKmh: ["wind", "wind_speed_10m_mean"],
  windFromDeg: ["direction", "wind_direction_10m_dominant", "winddirection_10m_dominant"],
};

/** Over a century of hours. */
const MAX_TIMES = 1e6;

export function isOpenMeteo(json: unknown): json is Fields {
  if (!isFields(json)) return false;
  return "utc_offset_seconds" in json || isFields(json.hourly) || isFields(json.daily) ||
    (json.error === true && "reason" in json);
}

/** The hourly series of a reply, or the daily one if only that has rain or there is no other. */
export function parseOpenMeteo(reply: Fields): OpenMeteoSeries {
  if (reply.error === true) {
    throw new FileProblem(`it is an error from Open-Meteo: ${String(reply.reason).slice(0, 200)}`);
  }
  const has = (block: unknown, [, ...names]: Variables[string]) =>
    names.some((name) => name in fieldsOf(block));
  const daily = !isFields(reply.hourly) ||
    (!has(reply.hourly, HOURLY.rainMm) && !has(reply.hourly, HOURLY.humidityPct) &&
      has(reply.daily, DAILY.rainMm));
  const name = daily ? "daily" : "hourly";
  const block = fieldsOf(reply[name]);
  if (!Array.isArray(block.time)) throw new FileProblem("the Open-Meteo reply has no hourly or daily times");
  if (block.time.length > MAX_TIMES) {
    throw new FileProblem(`the Open-Meteo reply has more than the limit of ${MAX_TIMES} times`);
  }
  const times = block.time.map((time) => readTime(time, reply.utc_offset_seconds, daily));
  const hours = daily ? 24 : times.length > 1 ? (times[1] - times[0]) / HOUR : 1;
  const records = times.map((time): Record<string, number | null> =>
    hours === 1 ? { time } : { time, hours }
  );
  const lines: Record<string, string> = {};
  const warnings: string[] = [];
  const unused = new Set(Object.keys(block).filter((variable) => variable !== "time"));
  for (const [key, [quantity, ...names]] of Object.entries(daily ? DAILY : HOURLY)) {
    const given = names.filter((variable) => variable in block);
    // A model that lacks a variable gives nulls for it, in the unit "undefined".
    const variable = given.find((variable) => !isEmpty(block[variable]));
    if (variable === undefined) {
      if (given.length === 0 || times.length === 0) continue;
      for (const record of records) record[key] = null;
      warnings.push(`${name}.${given[0]} has no values; the weather model may lack it`);
      continue;
    }
    const { values, words } = readVariable(reply, name, variable, quantity);
    const label = key === "minTemperatureC"
      ? "day's lowest"
      : quantity === "direction"
      ? "wind from"
      : quantity;
    lines[label] = words;
    unused.delete(variable);
    records.forEach((record, i) => record[key] = values[i]);
    if (!variable.startsWith("rain")) continue;
    const showers = variable.replace("rain", "showers");
    if (!(showers in block)) {
      warnings.push(`in a forecast, "${variable}" leaves out showers; ask for "${names[0]}" instead`);
    } else if (!isEmpty(block[showers])) {
      const more = readVariable(reply, name, showers, quantity);
      records.forEach((record, i) =>
        record[key] = values[i] === null ? null : values[i] + (more.values[i] ?? 0)
      );
      lines[label] += ` plus ${more.words}`;
      unused.delete(showers);
    }
  }
  const other = daily ? "hourly" : "daily";
  for (const variable of Object.keys(fieldsOf(reply[other]))) {
    if (variable !== "time") unused.add(`${other}.${variable}`);
  }
  const listed = [...unused].slice(0, 12).map(describeValue).join(", ");
  if (Object.keys(lines).length === 0 && warnings.length === 0 && unused.size > 0) {
    warnings.push(
      `none of ${listed} is used; ask one weather model for temperature_2m, relative_humidity_2m, ` +
        "precipitation and wind_speed_10m",
    );
  } else if (!daily && !lines.rain && has(reply.daily, DAILY.rainMm)) {
    warnings.push('the daily rain is not used beside hourly readings; ask for hourly "precipitation"');
  }
  lines["not used"] = listed;
  return {
    records: records as unknown as WeatherRecord[],
    position: positionOf(reply),
    utcOffsetHours: standardTimeOf(reply.timezone, times[0] ?? 0),
    description: describeLines(`${name} weather from Open-Meteo.com`, lines),
    warnings,
  };
}

const isEmpty = (values: unknown): boolean =>
  Array.isArray(values) && values.every((value) => value === null);

/** A variable's values in our units, and its name and unit in words. */
function readVariable(
  reply: Fields,
  name: string,
  variable: string,
  quantity: Quantity | "direction",
): { values: (number | null)[]; words: string } {
  const { time, [variable]: values } = fieldsOf(reply[name]);
  const count = (time as unknown[]).length;
  if (!Array.isArray(values) || values.length !== count) {
    throw new FileProblem(`${name}.${variable} must have a value for each of the ${count} times`);
  }
  const wrong = values.findIndex((value) => value !== null && typeof value !== "number");
  if (wrong >= 0) {
    throw new FileProblem(`value ${wrong + 1} of ${name}.${variable} is neither a number nor null`);
  }
  if (quantity === "direction") return { values, words: `"${variable}" in degrees` };
  const stated = fieldsOf(reply[`${name}_units`])[variable];
  const unit = typeof stated === "string" ? unitSpelt(quantity, stated) : undefined;
  if (unit === undefined) {
    throw new FileProblem(`${name}_units gives no known unit for ${variable}; save the whole reply`);
  }
  return {
    values: values.map((value) => value === null ? null : toMetric(quantity, unit, value)),
    words: `"${variable}" in ${unitWords({ quantity, unit })}`,
  };
}

function standardTimeOf(zone: unknown, time: number): number | undefined {
  if (typeof zone !== "string" || !zone.includes("/") || zone.startsWith("Etc/")) return undefined;
  try {
    return standardOffsetHours(zone, time);
  } catch {
    return undefined; // The service may know a zone that this runtime does not; the longitude then serves.
  }
}

/** Times are seconds since 1970, or text on a clock that is `utc_offset_seconds` ahead throughout the reply. */
function readTime(time: unknown, offsetSeconds: unknown, daily: boolean): number {
  if (typeof offsetSeconds !== "number" && (daily || typeof time !== "number")) {
    throw new FileProblem("the Open-Meteo reply lacks utc_offset_seconds; save the whole reply");
  }
  const offset = typeof offsetSeconds === "number" ? offsetSeconds * 1000 : 0;
  let local = NaN;
  if (typeof time === "number") local = time * 1000 + offset;
  if (typeof time === "string" && /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?$/.test(time)) {
    local = Date.parse(time.length > 10 ? `${time.replace(" ", "T")}Z` : time);
  }
  if (!(Math.abs(local) < 1e13)) {
    throw new FileProblem(`${JSON.stringify(time).slice(0, 40)} is not a time such as 2025-07-31T14:00`);
  }
  return daily ? Math.round(local / DAY) * DAY + DAY / 2 : local - offset;
}
