// A station's record as days: the noon weather of each, and the Canadian codes that follow from it.
import { basename } from "node:path";
import {
  checkReadOptions,
  count,
  DAY,
  fwiOfCodes,
  groupBy,
  HOUR,
  inWords,
  localOffsetHours,
  readFireWeather,
  type StationReading,
} from "../../../lib/internal.ts";
import {
  createRiskCalculator,
  type Fwi,
  InputError,
  type ReadReadingsOptions,
  type RiskState,
} from "../../../lib/mod.ts";
import type { Place } from "../../fbp/mod.ts";
import { asSentence, checkWeatherUnits } from "../../fire_growth/mod.ts";
import type { Reading } from "../../layers/mod.ts";

export interface StationDay extends Pick<Fwi, "ffmc" | "dmc" | "bui" | "fwi"> {
  station: string;
  /** Days since 1970, by the local calendar. */
  day: number;
  windKmh: number;
  windFromDeg: number | null;
}

/** Readings, and how to tell their local standard time. */
export interface StationRecord {
  readings: readonly StationReading[];
  /** Whether their times are the station's own, written as if they were UTC. */
  isLocal: boolean;
}

/** As in `fireRisk`: the hours that stand for noon, and the most days that may be missing before the codes start again. */
const NOON_FROM = 11.75, NOON_UNTIL = 15, MAX_MISSING_DAYS = 3;

/** Times that state no zone are the station's own, unless `timeZone` says otherwise. */
export async function readStationRecord(
  path: string,
  options: ReadReadingsOptions,
  reading: Reading,
): Promise<StationRecord> {
  checkReadOptions(options);
  reading.files.push(path);
  const { readings, notes, warnings, isAsWritten } = await readFireWeather(path, options);
  const short = (text: string): string => text.replaceAll(path, basename(path));
  reading.notes.push(...notes.map((note) => asSentence(short(note))));
  reading.warnings.push(...warnings.map(short), ...checkWeatherUnits(readings));
  return { readings, isLocal: isAsWritten };
}

/** The days for which `isInSeason` holds and the codes are known. The codes start afresh after a winter or a gap. */
export function stationDays(
  { readings, isLocal }: StationRecord,
  place: Place | undefined,
  isInSeason: (day: number) => boolean,
  reading: Reading,
): StationDay[] {
  const measures = { temperatureC: "temperature", humidityPct: "humidity", rainMm: "rain" };
  const lacks = (key: string): boolean => readings.every((each) => typeof Object(each)[key] !== "number");
  if (lacks("windKmh")) throw new InputError("it has no wind speed");
  if (lacks("windFromDeg")) {
    throw new InputError(
      "it has no wind direction in degrees, without which a fire has no heading. If a column counts tens of degrees, multiply it by 10",
    );
  }
  const absent = Object.entries(measures).filter(([key]) => lacks(key)).map(([, name]) => name);
  const hasCodes = readings.some(statedCodes);
  if (absent.length > 0 && !hasCodes) {
    throw new InputError(`it has no ${inWords(absent)}, and no FFMC, DMC and DC to take their place`);
  }
  // An hourly table's FFMC is the hourly one, which is not what a spread day is defined by.
  const usesOwnCodes = hasCodes && (absent.length > 0 || readings[0].hours === 24);
  const days: StationDay[] = [];
  let restarts = 0;
  for (const [station, unordered] of groupBy(readings, ({ device }) => device)) {
    const own = unordered.toSorted((a, b) => a.time - b.time), isDaily = own[0].hours === 24;
    const latitude = own[0].latitude ?? place?.latitude;
    const longitude = own[0].longitude ?? place?.longitude;
    const utcOffsetHours = isLocal || isDaily ? 0 : localOffsetHours({ longitude }, own[0], []);
    if (utcOffsetHours === undefined || (latitude === undefined && !usesOwnCodes)) {
      throw new InputError(
        "neither it nor the map says where it is, which the Canadian codes need; give crs",
      );
    }
    const { next } = createRiskCalculator({ latitude, utcOffsetHours });
    let state: RiskState | undefined, lastDay = -Infinity, lastNoon = -Infinity;
    for (const [i, each] of own.entries()) {
      const local = each.time + utcOffsetHours * HOUR,
        day = Math.floor(local / DAY),
        hour = local / HOUR - 24 * day;
      if (each.time === own[i - 1]?.time) continue; // Its rain would count twice.
      if (!isInSeason(day)) {
        [state, lastNoon] = [undefined, -Infinity];
        continue;
      }
      const step = next(state, each), { wind_kmh: windKmh, temperature_c, humidity_pct, rain_mm } = step.row;
      state = step.state;
      if (day === lastDay || hour < NOON_FROM || hour >= NOON_UNTIL) continue;
      const isWhole = temperature_c !== null && humidity_pct !== null && rain_mm !== null;
      if (isWhole && day - lastNoon > MAX_MISSING_DAYS + 1 && isInSeason(day - MAX_MISSING_DAYS - 1)) {
        restarts++;
      }
      if (isWhole) lastNoon = day;
      const codes = usesOwnCodes
        ? statedCodes(each)
        : isWhole && step.row.fwi !== null
        ? step.row as Fwi
        : undefined;
      if (!codes || windKmh === null) continue;
      const { ffmc, dmc, bui, fwi } = fwiOfCodes(codes, windKmh);
      const windFromDeg = each.windFromDeg ?? (windKmh === 0 ? 0 : null);
      days.push({
        station,
        day,
        ffmc,
        dmc,
        bui: usesOwnCodes ? each.codes!.bui ?? bui : bui,
        fwi,
        windKmh,
        windFromDeg,
      });
      lastDay = day;
    }
  }
  reading.notes.push(
    usesOwnCodes
      ? "The Canadian codes are the station's own."
      : "The Canadian codes were worked out from the station's noon weather, from FFMC 85, DMC 6 and DC 15 at each start.",
  );
  if (restarts > 0 && !usesOwnCodes) {
    reading.warnings.push(
      `The station's record starts, or goes on after a gap, in the middle of a fire season ${
        count(restarts, "time")
      }. ` +
        "The codes then start from their damp spring values, which loses spread days. Fill the gaps, or give the " +
        "station's own FFMC, DMC and DC.",
    );
  }
  return days;
}

function statedCodes({ codes }: StationReading): Pick<Fwi, "ffmc" | "dmc" | "dc"> | undefined {
  const { ffmc = NaN, dmc = NaN, dc = NaN } = codes ?? {};
  return ffmc <= 101 && dmc < 999 && dc < 9999 ? { ffmc, dmc, dc } : undefined;
}
