// The recent rain at a device, from the hourly weather that was looked up for it.
import { DAY, HOUR, screen } from "../../lib/weather/reading.ts";
import type { Devices } from "../storage/devices.ts";

/** Less than this within 24 hours does not end a dry spell. */
export const RAIN_DAY_MM = 1;
const WEEK = 7 * DAY;
const LONGEST_LOOK_MS = 100 * DAY;

/** The rain of the hour that ends at `time`. */
export interface HourOfRain {
  time: number;
  value: number;
}

/** A total, and how many of the hours that it stands for are not known. */
export interface RainTotal {
  mm: number;
  missingHours: number;
}

export interface RecentRain {
  /** The last hour that is known. All else is counted back from it. */
  until: number;
  day: RainTotal;
  week: RainTotal;
  /** Whole days without rain. */
  dryDays: number;
  /** No rain was found before the record ran out, so the spell may be longer. */
  mayBeLonger: boolean;
}

/** The hours whose rain is known, in time order; both ends are included. */
export function hoursOfRain(devices: Devices, device: number, from: number, to: number): HourOfRain[] {
  return devices.weather(device, from, to).flatMap((record) => {
    const { rainMm } = screen(record);
    return rainMm === null ? [] : { time: record.time, value: rainMm };
  });
}

/** Nothing if no hour of the week up to `time` is known. */
export function recentRain(devices: Devices, device: number, time: number): RecentRain | undefined {
  const until = hoursOfRain(devices, device, time - WEEK, time).at(-1)?.time;
  if (until === undefined) return undefined;
  const week = hoursOfRain(devices, device, until - WEEK + 1, until);
  let spell = drySpell(week);
  if (spell.mayBeLonger) spell = drySpell(hoursOfRain(devices, device, until - LONGEST_LOOK_MS + 1, until));
  return { until, day: total(week, until, DAY), week: total(week, until, WEEK), ...spell };
}

function total(hours: readonly HourOfRain[], until: number, spanMs: number): RainTotal {
  const within = hours.filter(({ time }) => time > until - spanMs && time <= until);
  return {
    mm: within.reduce((sum, { value }) => sum + value, 0),
    missingHours: spanMs / HOUR - within.length,
  };
}

/** Goes back to the last wet hour that ends 24 with enough rain, or to a hole in the record. */
function drySpell(hours: readonly HourOfRain[]): Pick<RecentRain, "dryDays" | "mayBeLonger"> {
  const until = hours.at(-1)!.time;
  for (let i = hours.length - 1;; i--) {
    const { time, value } = hours[i];
    // Ten times 0.1 comes to just under 1.
    if (value > 0 && total(hours.slice(Math.max(0, i - 23), i + 1), time, DAY).mm >= RAIN_DAY_MM - 1e-9) {
      return { dryDays: Math.floor((until - time) / DAY), mayBeLonger: false };
    }
    if (i === 0 || time - hours[i - 1].time > HOUR) {
      return { dryDays: Math.floor((until - time + HOUR) / DAY), mayBeLonger: true };
    }
  }
}
