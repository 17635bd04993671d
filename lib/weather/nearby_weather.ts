// A weather series from near a device, which gives its readings the rain and wind that they lack.
import { firstWhere } from "../base/lists.ts";
import { DAY, highestC, HOUR, isDaily, screen, type WeatherRecord } from "./reading.ts";
import { addRain, type Step } from "./risk_step.ts";

/** Fills in a reading's wind, and its rain since the reading before, from a weather series. */
export function borrowWeather(
  step: Step,
  weather: readonly WeatherRecord[],
  since: number,
  zone: number,
): void {
  const { state: { drought }, reading, air, flags, offset } = step;
  // A daily reading stands for its whole local day, and a daily record's rain falls at local noon.
  const shift = isDaily(reading) ? DAY / 2 - zone : 0;
  const [from, to] = [since + shift, reading.time + shift];
  const timeOf = (record: WeatherRecord): number => record.time - (isDaily(record) ? zone : 0);
  const needsRain = air.rainMm === null;
  let rainMm: number | null = null;
  let coveredHours = 0;
  let longest = 1;
  const firstLater = firstWhere(weather.length, (i) => timeOf(weather[i]) > from);
  for (let i = Math.max(0, firstLater - 1); i < weather.length; i++) {
    const record = weather[i];
    const at = timeOf(record);
    const hours = record.hours ?? 1;
    const begins = isDaily(record) ? at - DAY / 2 : at;
    if (begins > to || (isDaily(reading) && isDaily(record) && begins === to)) break;
    const values = screen(record, at > from && at <= to && needsRain ? flags : undefined);
    const current = isDaily(reading) ? Math.abs(at - (to - DAY / 2)) <= HOUR / 2 : to < begins + hours * HOUR;
    if (current) air.windKmh ??= values.windKmh;
    if (!needsRain || values.rainMm === null) continue;
    if (current) rainMm ??= 0;
    longest = Math.max(longest, hours);
    if (at <= from || at > to) continue;
    rainMm = (rainMm ?? 0) + values.rainMm;
    coveredHours += hours;
    addRain(step, values.rainMm, isDaily(reading) ? at + zone - offset : at);
    const maxC = highestC(record, values.temperatureC);
    if (maxC !== null) drought.standInC = Math.max(drought.standInC ?? -Infinity, maxC);
  }
  if (rainMm === null) return;
  air.rainMm = rainMm;
  if (coveredHours <= (to - from) / HOUR - longest) flags.push("rain_incomplete");
}
