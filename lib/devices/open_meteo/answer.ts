// Replies of the Open-Meteo weather service. Its data are CC BY 4.0: credit Open-Meteo.com.
import { isFields } from "../../base/values.ts";
import { FileProblem } from "../../io/files.ts";
import { DAY, HOUR, type WeatherRecord } from "../../weather/reading.ts";
import { type Fields, fieldsOf, positionOf } from "../streams/json_values.ts";
import { type Quantity, toMetric, unitSpelt } from "../units.ts";

/** A reply's series in our units, and the place that it is for. */
export interface OpenMeteoSeries {
  readonly records: WeatherRecord[];
  readonly position?: { latitude: number; longitude: number };
}

/** For each of our values, its quantity and the service's names for it, best first. */
type Variables = Record<string, [Quantity, ...string[]]>;

const HOURLY: Variables = {
  temperatureC: ["temperature", "temperature_2m"],
  humidityPct: ["humidity", "relative_humidity_2m", "relativehumidity_2m"],
  rainMm: ["rain", "precipitation", "rain"],
  windKmh: ["wind", "wind_speed_10m", "windspeed_10m"],
};
const DAILY: Variables = {
  temperatureC: ["temperature", "temperature_2m_max"],
  minTemperatureC: ["temperature", "temperature_2m_min"],
  humidityPct: ["humidity", "relative_humidity_2m_min"],
  rainMm: ["rain", "precipitation_sum", "rain_sum"],
  windKmh: ["wind", "wind_speed_10m_mean"],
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
  for (const [key, [quantity, ...names]] of Object.entries(daily ? DAILY : HOURLY)) {
    const variable = names.find((variable) => variable in block);
    if (variable === undefined) continue;
    const values = block[variable];
    if (!Array.isArray(values) || values.length !== times.length) {
      throw new FileProblem(`${name}.${variable} must have a value for each of the ${times.length} times`);
    }
    const stated = fieldsOf(reply[`${name}_units`])[variable];
    const unit = typeof stated === "string" ? unitSpelt(quantity, stated) : undefined;
    if (unit === undefined) {
      throw new FileProblem(`${name}_units gives no known unit for ${variable}; save the whole reply`);
    }
    values.forEach((value, i) => {
      if (value !== null && typeof value !== "number") {
        throw new FileProblem(`value ${i + 1} of ${name}.${variable} is neither a number nor null`);
      }
      records[i][key] = value === null ? null : toMetric(quantity, unit, value);
    });
  }
  return { records: records as unknown as WeatherRecord[], position: positionOf(reply) };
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
