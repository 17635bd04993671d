// What `fireweed risk` tells its user about the rows that it wrote.
import { counted, describeValue } from "../lib/base/values.ts";
import { offsetWords } from "../lib/devices/stations/dates.ts";
import { isDaily, localOffsetHours, type Reading, type WeatherRecord } from "../lib/weather/reading.ts";
import type { RiskOptions } from "../lib/weather/risk_options.ts";
import type { RiskRow } from "../lib/weather/risk_row.ts";

/** What to say of the rows that have a flag. */
const ADVICE: Record<string, string> = {
  no_rain_data:
    "no rain data, so moistures and risk are as if none fell and the drought indices are empty; " +
    "give --weather FILE with rain for their times",
  no_annual_rain:
    "an empty KBDI, and moistures and risk as if no rain fell, since rain wets the fuels through KBDI; " +
    "give --annual-rain MM, the site's long-term mean of a year's rain",
  rain_incomplete: "rain data for only a part of their step",
  no_humidity: "no usable humidity, so no moistures or risk",
  kbdi_warming_up:
    "a KBDI that still depends on its assumed start, as does the effect of rain; see --start-kbdi",
  daily: "one value for a whole day, so the moistures are rough",
};

/** Says whose noon the Canadian indices take, and why, once for each answer. */
export function describeNoon(
  devices: readonly { first: Reading; weather: readonly WeatherRecord[] }[],
  site: RiskOptions,
): string[] {
  const lines = devices.flatMap(({ first, weather }) => {
    const hours = localOffsetHours(site, first, weather);
    if (hours === undefined || isDaily(first) || site.utcOffsetHours !== undefined) return [];
    const isStated = hours === (first.utcOffsetHours ?? weather[0]?.utcOffsetHours);
    return `Noon and midnight are those of ${offsetWords(hours)}, from the ${
      isStated ? "time zone" : "longitude"
    }; ` +
      "if local standard time is another, give --utc-offset";
  });
  return [...new Set(lines)];
}

/** Counts what the user should hear about, without keeping the rows. */
export class Tally {
  #rows = 0;
  #inUtcDays = 0;
  #withRainAndWind = 0;
  #withFwi = 0;
  readonly #byFlags = new Map<string, { count: number; first: RiskRow }>();

  add(row: RiskRow, knowsLocalTime: boolean): void {
    this.#rows++;
    if (row.kbdi_mm !== null && !knowsLocalTime && !row.flags.includes("daily")) this.#inUtcDays++;
    if (row.rain_mm !== null && row.emc_pct !== null && row.wind_kmh !== null) this.#withRainAndWind++;
    if (row.fwi !== null) this.#withFwi++;
    const entry = this.#byFlags.get(row.flags);
    if (entry) entry.count++;
    else this.#byFlags.set(row.flags, { count: 1, first: row });
  }

  warnings(): string[] {
    if (this.#rows === 0) return ["no readings of the air were found, so there are no rows"];
    const flags = new Map<string, { count: number; first: RiskRow }>();
    for (const [words, { count, first }] of this.#byFlags) {
      for (const flag of words.split(" ")) {
        flags.set(flag, {
          count: count + (flags.get(flag)?.count ?? 0),
          first: flags.get(flag)?.first ?? first,
        });
      }
    }
    const lines = [...flags].flatMap(([flag, { count, first }]) => {
      const [doubt, what] = flag.split("_");
      const where = `first for ${describeValue(first.device)} at ${first.time}`;
      const advice = doubt === "impossible"
        ? `an impossible ${what}, which is not used (${where})`
        : doubt === "suspect"
        ? `a barely credible ${what}, which is used (${where})`
        : ADVICE[flag];
      return advice
        ? [`${count} of ${counted(this.#rows, "row")} ${count === 1 ? "has" : "have"} ${advice}`]
        : [];
    });
    if (this.#inUtcDays > 0) {
      lines.push("the days of KBDI end at midnight UTC; give --time-zone or --longitude for local days");
    }
    if (this.#withRainAndWind > 0 && this.#withFwi === 0) {
      lines.push(
        "the Canadian indices are empty: they need readings at noon, --latitude, and --time-zone or --longitude",
      );
    }
    return lines;
  }
}
