// From a station's days to the weather, the days and the hours of fires, as BurnP3.HelpR does (after Podur and
// Wotton 2011): fires spread on dry, windy days, and for as many as such spells last.
import { brief, count, DAY, groupBy, number, percent, sum } from "../../../lib/internal.ts";
import { InputError, portableMath } from "../../../lib/mod.ts";
import { RADIANS_PER_DEGREE } from "../../fbp/mod.ts";
import type { Reading } from "../../layers/mod.ts";
import { type Distribution, distributionOf, weighted } from "../sampling/distribution.ts";
import { nameKey, type Rule, type SpreadDay } from "../sampling/rules.ts";
import { type DatedSeason, dayOfYear, seasonOn } from "./calendar.ts";
import type { StationDay } from "./station_days.ts";
import { checkDirections } from "./weather_list.ts";
import { scopeOf, type Zones } from "./zones.ts";

export type SpreadDayRule = Record<"fwi" | "dmc", number> & { cutAt?: number };

/** What a station's record says of fires. */
export interface Derived {
  /** With the day of the year of each. */
  weather: (SpreadDay & { dayOfYear: number })[];
  spreadDays: Rule<Distribution>[];
  /** Undefined where the latitude is unknown. */
  burningHours?: Rule<Distribution>[];
}

/** With fewer years or spread days, a record is too short to hold the bad years. */
const ENOUGH_YEARS = 10, ENOUGH_DAYS = 100;
/** The share of spells that gaps may cut short without a warning. */
const MOST_CUT_SPELLS = 0.1;

export function deriveSpreadDays(
  days: readonly StationDay[],
  setting: { rule: SpreadDayRule; seasons: DatedSeason[]; zones: Zones; latitude?: number },
  reading: Reading,
): Derived {
  const { rule, seasons, zones, latitude } = setting,
    criterion = `an FWI of at least ${rule.fwi} and a DMC of at least ${rule.dmc}`;
  const spreading = days.filter(({ fwi, dmc }) => fwi >= rule.fwi && dmc >= rule.dmc);
  const spells = spellsOf(spreading), zoneOf = stationZones(days, zones, reading);
  const weather = spells.flatMap((own, spell) =>
    own.flatMap(({ station, day, ffmc, bui, windKmh, windFromDeg }) => {
      const scope = scopeOf({ season: seasonOn(day, seasons)!.name, zone: zoneOf(station) }, zones);
      return windFromDeg === null
        ? []
        : { ...scope, ffmc, bui, windKmh, windFromDeg, spell, dayOfYear: dayOfYear(day) };
    })
  );
  if (weather.length === 0) {
    throw new InputError(
      `none of its ${
        count(days.length, "usable day")
      } in the fire season has ${criterion} and a wind direction; ` +
        "check its units and seasons, or lower spreadDayRule",
    );
  }
  checkDirections(weather);
  const years = new Set(days.map(({ day }) => new Date(day * DAY).getUTCFullYear())).size;
  reading.notes.push(
    `A spread day has ${criterion}. The station has ${count(spreading.length, "such day")}, in ` +
      `${count(spells.length, "spell")}, among ${count(days.length, "day")} of ${count(years, "year")}.`,
  );
  if (years < ENOUGH_YEARS || weather.length < ENOUGH_DAYS) {
    reading.warnings.push(
      `The station's record is short: ${count(weather.length, "spread day")} in ${count(years, "year")}. ` +
        `It takes some ${ENOUGH_DAYS} days in ${ENOUGH_YEARS} years to hold the weather of a bad year.`,
    );
  }
  const cut = spellsBesideGaps(spells, days, seasons);
  if (cut > spells.length * MOST_CUT_SPELLS) {
    reading.warnings.push(
      `The station's record has gaps: ${number(cut)} of its ${
        count(spells.length, "spell")
      } of spread days end ` +
        "at a day that is missing or incomplete. The spells are then too short, and that day's rain is not known. " +
        "Fill the gaps.",
    );
  }
  if (weather.length < spreading.length) {
    const lost = spreading.length - weather.length;
    (lost > spreading.length / 20 ? reading.warnings : reading.notes).push(
      `Of the spread days, ${number(lost)} (${
        percent(lost / spreading.length)
      }) have no wind direction, and no ` +
        "fire is given their weather.",
    );
  }
  const bySeason = [...groupBy(weather, ({ season }) => season)];
  const scoped = <Value>(season: string | undefined, value: Value): Rule<Value> => ({
    ...season && { season },
    value,
  });
  return {
    weather,
    spreadDays: bySeason.map(([season, own]) => {
      const lengths = [...new Set(own.map(({ spell }) => spell))].map((spell) => spells[spell].length);
      return scoped(season, cutShort(distributionOf(lengths), rule.cutAt));
    }),
    burningHours: latitude === undefined ? undefined : bySeason.map(([season, own]) =>
      scoped(
        season,
        distributionOf(
          own.map((day) => Math.max(1, Math.round(daylightHours(latitude, day.dayOfYear) / 3))),
        ),
      )
    ),
  };
}

/** Unbroken runs of one station's days. A missing date ends one, and so does a year without any break. */
function spellsOf(days: readonly StationDay[]): StationDay[][] {
  const spells: StationDay[][] = [];
  days.forEach((day, i) => {
    const goesOn = day.station === days[i - 1]?.station && day.day === days[i - 1].day + 1;
    if (goesOn && spells.at(-1)!.length < 366) spells.at(-1)!.push(day);
    else spells.push([day]);
  });
  return spells;
}

/** How many spells end because the record lacks the next day of the fire season, though it goes on later. */
function spellsBesideGaps(
  spells: StationDay[][],
  days: readonly StationDay[],
  seasons: DatedSeason[],
): number {
  const beforeGaps = new Set(
    days.filter(({ station, day }, i) =>
      days[i + 1]?.station === station && days[i + 1].day > day + 1 &&
      seasonOn(day + 1, seasons) !== undefined
    ),
  );
  return spells.filter((spell) => beforeGaps.has(spell.at(-1)!)).length;
}

/** Stations that bear the names of the weather zones serve those. Otherwise all serve the whole map. */
function stationZones(
  days: readonly StationDay[],
  zones: Zones,
  reading: Reading,
): (station: string) => string | undefined {
  const stations = [...new Set(days.map(({ station }) => station))];
  const names = [...zones.names].flat().map((name) => nameKey(String(name)));
  if (zones.map && stations.every((station) => names.includes(nameKey(station)))) {
    return (station) => station;
  }
  if (zones.map) {
    reading.warnings.push(
      "The stations do not bear the names of the weather zones, so all zones have the same weather.",
    );
  } else if (stations.length > 1) {
    reading.notes.push(`The days of ${brief(stations.length)} stations are pooled.`);
  }
  return () => undefined;
}

/** HelpR keeps the lengths up to that at which their share reaches `cutAt`, and shares the rest equally among them. */
export function cutShort(lengths: Distribution, cutAt?: number): Distribution {
  if (cutAt === undefined || !("values" in lengths)) return lengths;
  const { values, weights } = lengths, total = sum(weights);
  const kept = 1 + weights.findIndex((_, i) => sum(weights.slice(0, i + 1)) >= cutAt * total - 1e-9);
  const extra = sum(weights.slice(kept)) / kept;
  return weighted(values.slice(0, kept).map((value, i) => [value, weights[i] + extra]));
}

/** From sunrise to sunset, with the sun's centre 0.833° under the horizon. */
export function daylightHours(latitude: number, dayOfYear: number): number {
  const { atan2, cos, sin } = portableMath, north = latitude * RADIANS_PER_DEGREE;
  const declination = -23.44 * RADIANS_PER_DEGREE * cos(2 * Math.PI * (dayOfYear + 10) / 365);
  const cosine = (sin(-0.833 * RADIANS_PER_DEGREE) - sin(north) * sin(declination)) /
    (cos(north) * cos(declination));
  const held = Math.max(-1, Math.min(1, cosine));
  return 24 * atan2(Math.sqrt(1 - held * held), held) / Math.PI;
}
