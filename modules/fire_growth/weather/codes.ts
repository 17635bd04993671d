// The moisture codes of a record that has none. The FFMC follows every reading; DMC and DC, and so BUI, change once
// a day, at noon.
import { buildupIndex, DAY, HOUR } from "../../../lib/internal.ts";
import { type FwiCodes, nextFwi, nextHourlyFfmc } from "../../../lib/mod.ts";

/** A reading with all that the codes need. Its rain fell since the reading before. */
export interface Measured {
  readonly time: number;
  readonly temperatureC: number;
  readonly humidityPct: number;
  readonly windKmh: number;
  readonly rainMm: number;
}

/** Where the record was taken. `offset` is the milliseconds by which local standard time is ahead of its times. */
export interface Site {
  readonly latitude: number;
  readonly offset: number;
}

/** The codes after each reading, from those that held before the first. */
export function codesThrough(
  readings: readonly Measured[],
  start: FwiCodes,
  { latitude, offset }: Site,
): { ffmc: number; bui: number }[] {
  // Days are counted from noon to noon. A reading a few minutes early stands for noon.
  const dayOf = (time: number): number => Math.floor((time + offset - 11.9 * HOUR) / DAY);
  let { ffmc } = start, daily = start, rainMm = 0;
  return readings.map((reading, i) => {
    const before = readings[i - 1]?.time ?? reading.time - Math.min(HOUR, stepAfter(readings));
    ffmc = nextHourlyFfmc(ffmc, { ...reading, hours: (reading.time - before) / HOUR });
    rainMm += reading.rainMm;
    if (dayOf(reading.time) > dayOf(before)) {
      const month = new Date(reading.time + offset).getUTCMonth() + 1;
      daily = nextFwi(daily, { ...reading, rainMm, month, latitude });
      rainMm = 0;
    }
    return { ffmc, bui: buildupIndex(daily.dmc, daily.dc) };
  });
}

const stepAfter = ([first, second]: readonly Measured[]): number => second ? second.time - first.time : HOUR;
