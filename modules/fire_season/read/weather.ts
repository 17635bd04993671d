// The key `weather`: a list of spread days, or a station's record from which they are derived.
import { isFields, shown, type StationReading } from "../../../lib/internal.ts";
import { InputError, z } from "../../../lib/mod.ts";
import { between, type Place } from "../../fbp/mod.ts";
import { pathOf, type Reading } from "../../layers/mod.ts";
import type { SpreadDay } from "../sampling/rules.ts";
import {
  type DatedSeason,
  type GivenSeason,
  NORTHERN_LATITUDE,
  NORTHERN_SEASONS,
  seasonOn,
  WHOLE_YEAR,
} from "./calendar.ts";
import { type Derived, deriveSpreadDays, type SpreadDayRule } from "./spread_days.ts";
import { readStationRecord, stationDays, type StationRecord } from "./station_days.ts";
import { type ListedDay, listedDays, readWeatherList, SPREAD_FWI } from "./weather_list.ts";
import type { Zones } from "./zones.ts";

export interface SeasonWeather {
  days: (SpreadDay & { dayOfYear?: number })[];
  /** What a station's record says, if the weather is one. */
  derived?: Derived;
  /** The seasons that divided it, if the file names none. */
  assumedSeasons?: readonly GivenSeason[];
}

interface Setting {
  seasons: GivenSeason[];
  zones: Zones;
  place?: Place;
}

const STATION_KEYS = ["timeZone", "spreadDayRule"];
const SPREAD_DMC = 20;

export async function readWeather(
  keys: Record<string, unknown>,
  setting: Setting,
  reading: Reading,
): Promise<SeasonWeather> {
  const { problems } = reading;
  const { file: weather, ...layout }: Record<string, unknown> = isFields(keys.weather)
    ? problems.fieldsOf(keys.weather, "weather", ["file", "units", "fields", "dateOrder"])
    : { file: keys.weather };
  const rows: object[] | undefined = Array.isArray(weather) && weather.length > 0 && weather.every(isFields)
    ? weather
    : undefined;
  if (!rows && typeof weather !== "string") {
    throw new InputError(
      `expected the path of a station's record or of a list of spread days, or their rows, got ${
        shown(weather)
      }`,
    );
  }
  const path = rows ? undefined : pathOf(weather as string, reading);
  // A station's columns may have names that only `fields` makes known.
  const list = layout.fields !== undefined
    ? undefined
    : path
    ? await readWeatherList(path, reading)
    : "time" in rows![0]
    ? undefined
    : rows as ListedDay[];
  if (list) {
    for (const key of Object.keys(layout)) {
      problems.add(
        `weather.${key} is for a station's record, but a list of days is read as it is, with its wind in km/h; leave it out`,
      );
    }
    for (const key of STATION_KEYS.filter((key) => keys[key] !== undefined)) {
      problems.add(`${key} is for a station's record, but the weather is a list without dates; leave it out`);
    }
    return { days: listedDays(list, setting.zones, reading) };
  }
  const rule = ruleOf(keys.spreadDayRule, reading);
  const timeZone = problems.valid("timeZone", keys.timeZone, z.coerce.string().describe("text"));
  const record = path
    ? await readStationRecord(path, { ...layout, timeZone }, reading).catch(adviseOnFlags)
    : { readings: rows as StationReading[], isLocal: false };
  return fromStation(record, rule, setting, reading);
}

function ruleOf(given: unknown, { problems }: Reading): SpreadDayRule {
  const { fwi, dmc, cutAt } = problems.fieldsOf(given, "spreadDayRule", ["fwi", "dmc", "cutAt"]);
  return {
    fwi: problems.valid("spreadDayRule.fwi", fwi, between(0, 200)) ?? SPREAD_FWI,
    dmc: problems.valid("spreadDayRule.dmc", dmc, between(0, 500)) ?? SPREAD_DMC,
    cutAt: problems.valid("spreadDayRule.cutAt", cutAt, between(0.01, 1, "a share, such as 0.8")),
  };
}

function fromStation(
  record: StationRecord,
  rule: SpreadDayRule,
  setting: Setting,
  reading: Reading,
): SeasonWeather {
  const { seasons: given, zones, place } = setting,
    latitude = place?.latitude ?? record.readings[0]?.latitude;
  const undated = given.find(({ from }) => from === undefined);
  if (undated) {
    throw new InputError(`it has dates, so the season ${undated.name} needs them too; give its from and to`);
  }
  const assumedSeasons = given.length === 0 && latitude! >= NORTHERN_LATITUDE ? NORTHERN_SEASONS : undefined;
  const seasons = [...assumedSeasons ?? (given.length > 0 ? given as DatedSeason[] : [WHOLE_YEAR])];
  if (given.length === 0) {
    reading.notes.push(
      assumedSeasons
        ? "No seasons were given. Fires burn in spring (April and May), summer (June to September) and autumn " +
          "(October), and the leaves are out in summer alone unless greenUp says otherwise."
        : "No seasons were given, so fires burn at any time of the year.",
    );
  }
  const days = stationDays(record, place, (day) => seasonOn(day, seasons) !== undefined, reading);
  const derived = deriveSpreadDays(days, { rule, seasons, zones, latitude }, reading);
  return { days: derived.weather, derived, assumedSeasons };
}

/** The reader of stations speaks of the flags of `fireweed risk`. */
function adviseOnFlags(error: unknown): never {
  if (!(error instanceof InputError && error.message.includes(" --"))) throw error;
  const example = '"weather": { "file": …, "units": { "wind": "km/h" }, "dateOrder": "dmy" }';
  throw new InputError(`${error.message}\nIn a season file such flags are keys, as in ${example}`);
}
