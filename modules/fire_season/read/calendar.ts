// The parts of the year, and which dates are theirs.
import { DAY, isFields, type Problems, shown } from "../../../lib/internal.ts";
import { z } from "../../../lib/mod.ts";
import { checkFields, FUEL_LIMITS, type FuelSettings } from "../../fbp/mod.ts";
import { sameName } from "../sampling/rules.ts";

/** A part of the year as the season file gives it. Its dates are 100 × month + day. */
export interface GivenSeason {
  name: string;
  from?: number;
  to?: number;
  share?: number;
  settings: FuelSettings;
  spreadDays?: unknown;
  burningHours?: unknown;
}

/** Without a name, it is the whole fire season. */
export type DatedSeason = { name?: string; from: number; to: number };

/** What a station's record is divided by, where winters have snow and nothing else is said. */
export const NORTHERN_SEASONS: readonly (GivenSeason & DatedSeason)[] = [
  { name: "spring", from: 401, to: 531, settings: { greenUp: false } },
  { name: "summer", from: 601, to: 930, settings: { greenUp: true } },
  { name: "autumn", from: 1001, to: 1031, settings: { greenUp: false } },
];
/** They hold from this latitude on, which is that of Canada's southern tip. */
export const NORTHERN_LATITUDE = 41.6;
export const WHOLE_YEAR: DatedSeason = { from: 101, to: 1231 };

const MAX_SEASONS = 24;
const KEYS = ["from", "to", "share", "spreadDays", "burningHours", ...Object.keys(FUEL_LIMITS)];
const SHARE = z.number().min(0).describe("a weight of 0 or more");

export function fuelSettingsAmong(fields: Record<string, unknown>): FuelSettings {
  return Object.fromEntries(Object.entries(fields).filter(([key]) => Object.hasOwn(FUEL_LIMITS, key)));
}

export function checkSeasons(given: unknown = {}, problems: Problems): GivenSeason[] {
  if (!isFields(given) || Object.keys(given).length > MAX_SEASONS) {
    problems.add(
      `seasons must name up to ${MAX_SEASONS} parts of the year, as in { "spring": { "greenUp": false } }`,
    );
    return [];
  }
  const seasons = Object.entries(given).map(([name, own]): GivenSeason => {
    const where = `seasons.${name}`, fields = problems.fieldsOf(own, where, KEYS);
    checkFields(fields, { ...FUEL_LIMITS, share: SHARE }, problems, { prefix: `${where}.` });
    const [from, to] = ["from", "to"].map((key) => dateOf(fields[key], `${where}.${key}`, problems));
    if ((fields.from === undefined) !== (fields.to === undefined)) {
      problems.add(`${where} needs both from and to`);
    }
    const { share, spreadDays, burningHours } = fields;
    return {
      name,
      from,
      to,
      share: share as number,
      settings: fuelSettingsAmong(fields),
      spreadDays,
      burningHours,
    };
  });
  for (const [i, season] of seasons.entries()) {
    for (const other of seasons.slice(0, i)) {
      if (sameName(season.name, other.name)) {
        problems.add(`seasons has both ${other.name} and ${season.name}; keep one`);
      }
      if (holds(season, other.from) || holds(other, season.from)) {
        problems.add(`the seasons ${other.name} and ${season.name} overlap; a date can be in only one`);
      }
    }
  }
  if (new Set(seasons.map(({ share }) => share === undefined)).size > 1) {
    problems.add("some seasons have a share and some have none; give each one, or none");
  }
  return seasons;
}

function dateOf(given: unknown, where: string, problems: Problems): number | undefined {
  if (given === undefined) return undefined;
  const [month, day] = /^\s*(\d\d?)-(\d\d?)\s*$/.exec(String(given))?.slice(1).map(Number) ?? [];
  if (new Date(Date.UTC(2000, month - 1, day)).getUTCMonth() === month - 1) return 100 * month + day;
  problems.add(`${where} must be a month and a day, as in "04-15" for 15 April, got ${shown(given)}`);
}

/** A season may run over the new year. */
function holds({ from, to }: Partial<DatedSeason>, date: number | undefined): boolean {
  if (from === undefined || to === undefined || date === undefined) return false;
  return from <= to ? date >= from && date <= to : date >= from || date <= to;
}

/** The season of a day that is counted from 1970. */
export function seasonOn(day: number, seasons: readonly DatedSeason[]): DatedSeason | undefined {
  const date = new Date(day * DAY);
  return seasons.find((season) => holds(season, 100 * (date.getUTCMonth() + 1) + date.getUTCDate()));
}

export function dayOfYear(day: number): number {
  return day + 1 - Date.UTC(new Date(day * DAY).getUTCFullYear(), 0, 1) / DAY;
}

/** A day of the year that stands for a season whose weather has no dates: its middle, or what its name suggests. */
export function typicalDay({ name = "", from, to }: Partial<DatedSeason>): number {
  const dayOf = (date: number): number =>
    dayOfYear(Date.UTC(2001, Math.floor(date / 100) - 1, date % 100) / DAY);
  if (from === undefined || to === undefined) {
    return dayOf(/spring|printemps/i.test(name) ? 515 : /fall|autumn|automne/i.test(name) ? 930 : 715);
  }
  return Math.round((dayOf(from) + dayOf(to) + (from > to ? 365 : 0)) / 2 - 1) % 365 + 1;
}
