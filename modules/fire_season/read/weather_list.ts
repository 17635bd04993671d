// Lists of spread days without dates, as Burn-P3 and BurnP3+ keep them.
import { basename } from "node:path";
import {
  brief,
  count,
  MAX_TABLE_MEGABYTES,
  plainName,
  Problems,
  quantile,
  readText,
  spreadIndex,
} from "../../../lib/internal.ts";
import { InputError } from "../../../lib/mod.ts";
import { checkWeatherRows, type FireWeather } from "../../fbp/mod.ts";
import { checkWeatherUnits } from "../../fire_growth/mod.ts";
import type { Reading } from "../../layers/mod.ts";
import type { SpreadDay } from "../sampling/rules.ts";
import { readColumns, SEASON } from "./columns.ts";
import { scopeOf, type TypedScope, type Zones } from "./zones.ts";

export type ListedDay = FireWeather & TypedScope & { isi?: number; fwi?: number };

const FIELDS = {
  season: SEASON,
  zone: ["text?", "WeatherZone", "wx_zone", "zone"],
  ffmc: ["number", "FineFuelMoistureCode", "ffmc"],
  bui: ["number", "BuildupIndex", "bui"],
  windKmh: ["number", "WindSpeed", "ws", "wind_kmh"],
  windFromDeg: ["number", "WindDirection", "wd", "wind_from_deg"],
  isi: ["number?", "InitialSpreadIndex", "isi"],
  fwi: ["number?", "FireWeatherIndex", "fwi"],
} as const;

/** The usual least FWI of a day on which fire spreads (Podur and Wotton 2011). */
export const SPREAD_FWI = 19;

/** The rows of a table that has codes, and either weather zones or no dates. Undefined for any other, which is taken for a station's. */
export async function readWeatherList(path: string, reading: Reading): Promise<ListedDay[] | undefined> {
  // Either kind may be damaged, so the kind is told from the names alone, and its own reader says what is wrong.
  const lines = await readText(path, MAX_TABLE_MEGABYTES, (text) => text.slice(0, 10_000).split(/[\r\n]+/));
  const headers = lines.map((line) =>
    line.split(/[,;\t|]/.test(line) ? /[,;\t|]/ : " ").map((name) => plainName(name.replaceAll('"', "")))
  );
  const has = (names: string[], pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  const names = headers.find((names) => has(names, /^(ffmc|finefuelmoisturecode)$/));
  const hasDates = names && has(names, /date|time(?!step)|^(hourly|year|yr|mon|month|day)$/);
  if (!names || (hasDates && !has(names, /^(wxzone|weatherzone)$/))) return undefined;
  const days = await readColumns(path, FIELDS, reading);
  reading.notes.push(
    `${basename(path)} is a list of ${count(days.length, "day")}, each taken for a spread day.`,
  );
  return days;
}

export function listedDays(rows: readonly ListedDay[], zones: Zones, reading: Reading): SpreadDay[] {
  const problems = new Problems();
  checkWeatherRows(rows, problems);
  if (problems.count > 0) throw new InputError(problems.list.join("; "));
  checkDirections(rows);
  checkWindUnit(rows);
  const withCodes = rows.map((row) => ({ ...row, codes: { ffmc: row.ffmc, isi: row.isi } }));
  reading.warnings.push(...checkWeatherUnits(withCodes, { isList: true }));
  const mild = rows.filter(({ fwi }) => fwi !== undefined && fwi < SPREAD_FWI - 1).length;
  if (mild > rows.length / 4) {
    reading.warnings.push(
      `Of the ${count(rows.length, "day")} in the weather list, ${
        brief(mild)
      } have an FWI well under ${SPREAD_FWI}. ` +
        "A list should hold only days on which fires spread, or its fires come out too small.",
    );
  }
  // One zone, and no map of zones, is how Burn-P3 writes the weather of a whole landscape.
  const isOneZone = !zones.map && new Set(rows.map(({ zone }) => zone)).size === 1;
  return rows.map(({ season, zone, ffmc, bui, windKmh, windFromDeg }) => (
    { ...scopeOf({ season, zone: isOneZone ? undefined : zone }, zones), ffmc, bui, windKmh, windFromDeg }
  ));
}

/** So many winds, all from just east of north, are in another unit. */
export function checkDirections(days: readonly FireWeather[]): void {
  const directions = new Set(days.map(({ windFromDeg }) => windFromDeg));
  const most = [...directions].reduce((a, b) => Math.max(a, b), 0);
  if (days.length < 20 || directions.size < 5 || most > 36) return;
  throw new InputError(
    `its wind directions reach only ${
      brief(most)
    }, so they seem to be radians, compass points or tens of degrees; ` +
      "give degrees from north",
  );
}

/** The ISI holds the wind that it was worked out with, and so tells of a wind in knots, mph or m/s. */
function checkWindUnit(rows: readonly ListedDay[]): void {
  const windy = rows.filter(({ isi, windKmh }) => isi !== undefined && isi > 2 && windKmh >= 2);
  const excess = windy.map(({ ffmc, isi, windKmh }) => Number(isi! > spreadIndex(ffmc, 1.4 * windKmh)));
  if (windy.length < 5 || quantile(excess.sort(), 0.25) === 0) return;
  throw new InputError(
    "its ISI is far above what its FFMC and wind give, so the wind seems to be in m/s, mph or knots; give km/h",
  );
}
