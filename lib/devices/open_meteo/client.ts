// Asks Open-Meteo for hourly weather, within the limits of its free, non-commercial service.
import { Buffer } from "node:buffer";
import { InputError, messageOf } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { checkRange } from "../../weather/check.ts";
import { DAY, HOUR, type WeatherRecord } from "../../weather/reading.ts";
import { fieldsOf } from "../streams/json_values.ts";
import { parseOpenMeteo } from "./answer.ts";

/** Where the service is, and how long to wait for it. */
export interface OpenMeteoOptions {
  /** A server of your own, such as "http://localhost:8080", for both recent weather and the archive. */
  readonly baseUrl?: string;
  /** The longest wait for one reply. Default 20. */
  readonly timeoutSeconds?: number;
}

/** A place, and a span of time in milliseconds since 1970. */
export interface OpenMeteoQuery {
  /** Degrees north. Positions are sent rounded to 0.01°, about a kilometre. */
  readonly latitude: number;
  /** Degrees east. */
  readonly longitude: number;
  /** The earliest time wanted. */
  readonly from: number;
  /** The latest time wanted. Default now; hours that have not yet passed are never returned. */
  readonly to?: number;
  /** Gives up the request. */
  readonly signal?: AbortSignal;
}

/** Counts its own calls, so share one among all that ask. */
export interface OpenMeteoClient {
  /**
   * Temperature, humidity, rain and wind for each hour, in time order. Rather than pass a limit of the service
   * it rejects at once, with a message that says when to ask again.
   */
  hourly(query: OpenMeteoQuery): Promise<WeatherRecord[]>;
}

const MINUTE = 60_000;
const VARIABLES = "temperature_2m,relative_humidity_2m,precipitation,wind_speed_10m";
/** The service starts its counts of the hour and the day afresh by the UTC clock. Its minutes start at any second. */
const LIMITS = [{ calls: 600, span: MINUTE, per: "a minute" }, { calls: 5000, span: HOUR, per: "an hour" }, {
  calls: 10_000,
  span: DAY,
  per: "a day",
}];
/** What is older than this comes from the archive, which lags some days behind the present. */
const RECENT_DAYS = 30;
const MAX_YEARS = 20;
const MAX_REPLY_BYTES = 20e6;

/**
 * Makes a client for Open-Meteo. The service is free for non-commercial use, and its data are CC BY 4.0, so
 * credit Open-Meteo.com where you show them. Nothing is sent until `hourly` is called.
 *
 * ```ts ignore
 * const from = Date.UTC(2025, 6, 1);
 * const weather = await createOpenMeteoClient().hourly({ latitude: 53.4, longitude: -117.6, from });
 * ```
 */
export function createOpenMeteoClient(options: OpenMeteoOptions = {}): OpenMeteoClient {
  return openMeteoClientOn(Date.now, options);
}

/** The client, on a clock that gives milliseconds since 1970. */
export function openMeteoClientOn(now: () => number, options: OpenMeteoOptions): OpenMeteoClient {
  checkOptions("make an Open-Meteo client", options, ["baseUrl", "timeoutSeconds"]);
  const { timeoutSeconds = 20 } = options;
  checkRange("timeoutSeconds", timeoutSeconds, 0.001, DAY / 1000);
  const base = options.baseUrl?.replace(/\/+$/, "");
  if (base !== undefined && !(/^https?:/i.test(base) && URL.canParse(base))) {
    throw new InputError(`The weather service's address must be like http://localhost:8080, got "${base}"`);
  }
  let spent: { time: number; calls: number }[] = [];
  let pausedUntil = 0;

  function spend(days: number): void {
    const time = now();
    // The service counts ten variables for two weeks as one call, and anything less as one too.
    const calls = Math.max(1, 0.4 * days / 14);
    spent = spent.filter((entry) => entry.time > time - DAY);
    let [allowedAt, which] = [pausedUntil, "calls"];
    for (const limit of LIMITS) {
      let total = calls;
      const blocking = spent.findLast((entry) => (total += entry.calls) > limit.calls);
      const freeAt = blocking ? nextReset(blocking.time, limit.span) : 0;
      if (freeAt > allowedAt) [allowedAt, which] = [freeAt, `${limit.calls} calls ${limit.per}`];
    }
    if (allowedAt > time) {
      throw new Error(
        `Open-Meteo's limit of ${which} is reached; ask again at ${new Date(allowedAt).toISOString()}`,
      );
    }
    spent.push({ time, calls });
  }

  async function ask(url: string, days: number, signal?: AbortSignal): Promise<WeatherRecord[]> {
    signal?.throwIfAborted();
    spend(days);
    const timeout = AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
    try {
      const response = await fetch(url, {
        redirect: "error",
        signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
      });
      const text = await boundedText(response);
      if (response.status === 429) pausedUntil = pauseEnd(response, text, now());
      if (!response.ok) throw new Error(`HTTP ${response.status} ${reasonIn(text)}`.trim());
      return parseOpenMeteo(fieldsOf(JSON.parse(text))).records;
    } catch (cause) {
      signal?.throwIfAborted();
      const why = timeout.aborted ? `no reply within ${timeoutSeconds} s` : messageOf(cause);
      throw new Error(`Cannot get the weather from ${new URL(url).host}: ${why}`, { cause });
    }
  }

  return {
    async hourly(wanted) {
      checkOptions("ask Open-Meteo", wanted, ["latitude", "longitude", "from", "to", "signal"]);
      const { latitude, longitude, from, to = now(), signal } = wanted;
      checkRange("latitude", latitude, -90, 90);
      checkRange("longitude", longitude, -180, 180);
      checkRange("from, in milliseconds since 1970,", from, Date.UTC(1940, 0, 1));
      checkRange("to, in milliseconds since 1970,", to, from);
      const last = Math.min(to, now());
      if (last - from > (MAX_YEARS * 365.25 + 1) * DAY) {
        throw new InputError(
          `Cannot ask for more than ${MAX_YEARS} years of weather at once; split the span`,
        );
      }
      if (from > last) return [];
      const query = `latitude=${latitude.toFixed(2)}&longitude=${longitude.toFixed(2)}` +
        `&hourly=${VARIABLES}&timeformat=unixtime`;
      const today = Math.floor(now() / DAY);
      const [firstDay, lastDay] = [Math.floor(from / DAY), Math.floor(last / DAY)];
      const firstRecent = Math.max(firstDay, today - RECENT_DAYS);
      let records: WeatherRecord[] = [];
      if (firstDay < firstRecent) {
        const end = Math.min(lastDay, firstRecent - 1);
        const url = `${base ?? "https://archive-api.open-meteo.com"}/v1/archive?${query}` +
          `&start_date=${dateOf(firstDay)}&end_date=${dateOf(end)}`;
        records = await ask(url, end - firstDay + 1, signal);
      }
      if (lastDay >= firstRecent) {
        const url = `${base ?? "https://api.open-meteo.com"}/v1/forecast?${query}` +
          `&past_days=${today - firstRecent}&forecast_days=1`;
        const after = records.at(-1)?.time ?? -Infinity;
        const recent = await ask(url, today - firstRecent + 1, signal);
        records = records.concat(recent.filter(({ time }) => time > after));
      }
      return records.filter(({ time }) => time >= from && time <= last);
    },
  };
}

const dateOf = (day: number): string => new Date(day * DAY).toISOString().slice(0, 10);

async function boundedText(response: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    if ((size += chunk.length) > MAX_REPLY_BYTES) {
      throw new Error(`the reply is over the limit of ${MAX_REPLY_BYTES / 1e6} MB`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function reasonIn(text: string): string {
  return /"reason"\s*:\s*"([^"]{0,200})/.exec(text)?.[1] ?? "";
}

/** When calls made at a time no longer count against the limit of a span. */
function nextReset(time: number, span: number): number {
  return span === MINUTE ? time + MINUTE : (Math.floor(time / span) + 1) * span;
}

/** Until when to keep away after HTTP 429: as the reply asks, or until the limit that it names is reset. */
function pauseEnd(response: Response, text: string, now: number): number {
  const asked = Number(response.headers.get("retry-after")) * 1000;
  if (asked > 0) return now + Math.min(asked, DAY);
  const reason = reasonIn(text);
  const span = /daily/i.test(reason) ? DAY : /hourly/i.test(reason) ? HOUR : MINUTE;
  // The reset comes within the first minute, and may be still to come.
  return nextReset(now, now % span < MINUTE ? MINUTE : span);
}
