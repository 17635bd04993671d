// When a fire burns. At other times it waits and does not go out, so those are simply left out of its weather.
import { DAY, HOUR, inWords, spreadIndex } from "../../../lib/internal.ts";
import { between, type Schemas } from "../../fbp/mod.ts";
import { hourOfDay, MINUTE } from "./clock.ts";
import type { WeatherStep } from "./steps.ts";

/** The fire spreads only while all of these hold. Each limit includes its own value. */
export interface BurningPeriod {
  /** The hour of the local clock at which it starts each day, such as 11 or 10.5. */
  fromHour?: number;
  /** The hour at which it stops. One before `fromHour` is on the next day. */
  toHour?: number;
  /** The least Initial Spread Index, from FFMC and wind on flat ground. */
  minIsi?: number;
  /** The least wind. */
  minWindKmh?: number;
  /** The most relative humidity. */
  maxHumidityPct?: number;
}

export const BURNING_LIMITS: Schemas = {
  fromHour: between(0, 24, "an hour of the day"),
  toHour: between(0, 24, "an hour of the day"),
  minIsi: between(0, 200),
  minWindKmh: between(0, 200, "km/h"),
  maxHumidityPct: between(1, 100, "percent"),
};

export const goesByClock = (period?: BurningPeriod): boolean =>
  (period?.fromHour ?? period?.toHour) !== undefined;

/** A stretch of one weather, in minutes from the fire's start. */
export interface Spell {
  readonly from: number;
  readonly to: number;
  readonly weather: WeatherStep;
}

export function spellsOf(steps: readonly WeatherStep[]): Spell[] {
  let to = 0;
  return steps.map((weather) => ({ from: to, to: to += weather.minutes ?? 60, weather }));
}

/** The parts of some spells in which the fire burns. `start` is on the local clock. */
export function burningSpells(spells: readonly Spell[], period: BurningPeriod = {}, start = 0): Spell[] {
  const { fromHour = 0, toHour = 24, minIsi = 0, minWindKmh = 0, maxHumidityPct = 100 } = period;
  const allowed = spells.filter(({ weather: { ffmc, windKmh, humidityPct = 0 } }) =>
    spreadIndex(ffmc, windKmh) >= minIsi && windKmh >= minWindKmh && humidityPct <= maxHumidityPct
  );
  if (!goesByClock(period)) return allowed;
  const day = DAY / MINUTE, length = 60 * (toHour - fromHour + (toHour < fromHour ? 24 : 0));
  const opens = Math.round((fromHour - hourOfDay(start)) * HOUR) / MINUTE;
  return allowed.flatMap(({ from, to, weather }) => {
    const parts: Spell[] = [];
    for (let at = opens + day * Math.floor((from - opens) / day); at < to; at += day) {
      parts.push({ from: Math.max(from, at), to: Math.min(to, at + length), weather });
    }
    return parts.filter((part) => part.to > part.from);
  });
}

/** Completes "The fire spreads only …". */
export function burningWords(period: BurningPeriod): string {
  const { fromHour = 0, toHour = 24, minIsi, minWindKmh, maxHumidityPct } = period;
  const clock = (hour: number): string =>
    `${Math.floor(hour)}:${`${Math.round(hour % 1 * 60)}`.padStart(2, "0")}`;
  return inWords([
    ...goesByClock(period) ? [`from ${clock(fromHour)} to ${clock(toHour)}`] : [],
    ...minIsi === undefined ? [] : [`at an ISI of ${minIsi} or more`],
    ...minWindKmh === undefined ? [] : [`in a wind of ${minWindKmh} km/h or more`],
    ...maxHumidityPct === undefined ? [] : [`at a humidity of ${maxHumidityPct}% or less`],
  ]);
}
