// From a record to the weather of one fire: the part that it burns through, with codes and without gaps.
import { brief, buildupIndex, HOUR, inWords, type StationReading } from "../../../lib/internal.ts";
import { type FwiCodes, InputError } from "../../../lib/mod.ts";
import type { FireWeather } from "../../fbp/mod.ts";
import { MINUTE, timeText } from "./clock.ts";
import { codesThrough, type Measured, type Site } from "./codes.ts";
import { checkWeatherUnits } from "./units.ts";

/** Weather that holds for a while. */
export interface WeatherStep extends FireWeather {
  /** How long it holds; 60 by default. */
  minutes?: number;
  /** Relative humidity, which only a burning period may need. */
  humidityPct?: number;
}

export interface StepOptions {
  /** When the fire starts and ends, on the record's clock. By default with the record. */
  from?: number;
  hours?: number;
  /** What to add to the record's times to show them. */
  offset: number;
  maxGapHours: number;
  startCodes?: FwiCodes;
  site(): Site;
}

/** Before the fire, readings only carry the codes along, and may lie further apart. */
const EARLIER_GAP_HOURS = 6;

const WORDS = {
  windKmh: "wind speed",
  windFromDeg: "wind direction",
  temperatureC: "temperature",
  humidityPct: "humidity",
  ffmc: "FFMC",
  bui: "BUI",
};
type Need = keyof typeof WORDS;
type Row = StationReading & { ffmc?: number; bui?: number };

/** Each reading holds until the next, and the last for as long as the one before it, up to an hour. */
export function weatherSteps(
  readings: readonly StationReading[],
  options: StepOptions,
  remarks: { notes: string[]; warnings: string[] },
): WeatherStep[] {
  const all = readings.map(withStatedCodes), { from, to } = windowOf(all, options);
  const stated = (["ffmc", "bui"] as const).filter((code) => all.some((row) => row[code] !== undefined));
  const computes = stated.length < 2;
  const needs: Need[] = ["windKmh", ...stated, ...computes ? ["temperatureC", "humidityPct"] as const : []];
  checkColumns(all, stated, options);

  // A calm has no direction, and before the fire none is needed.
  const lacking = (row: Row, i: number): Need[] => {
    const needsDirection = row.windKmh !== 0 && (all[i + 1]?.time ?? Infinity) > from;
    return [...needs, ...needsDirection ? ["windFromDeg" as const] : []].filter((key) =>
      (row[key] ?? null) === null
    );
  };
  let rows = all.filter((row, i) => row.time < to && lacking(row, i).length === 0);
  const first = rows.findLastIndex(({ time }) => time <= from);
  const gaps = gapsIn(rows.slice(computes ? 0 : Math.max(0, first)), from, to, options.maxGapHours);
  if (gaps.length > 0) {
    throw gapError(gaps, all.map((row, i) => ({ time: row.time, lacks: lacking(row, i) })), options);
  }
  if (computes) rows = withComputedCodes(rows, all, options, remarks);
  else if (options.startCodes) {
    remarks.warnings.push("The weather has its own codes, so startCodes is not used.");
  }

  const burning = rows.slice(first);
  if (burning[0].windKmh !== 0 && (burning[0].windFromDeg ?? null) === null) {
    throw new InputError(
      `it has no wind direction for ${timeText(from + options.offset)}, when the fire starts`,
    );
  }
  remarks.warnings.push(...checkWeatherUnits(burning));
  const steps = burning.map(({ time, ffmc, bui, windKmh, windFromDeg, humidityPct }, i) => ({
    minutes: ((burning[i + 1]?.time ?? to) - Math.max(from, time)) / MINUTE,
    ffmc: ffmc!,
    bui: bui!,
    windKmh: windKmh!,
    windFromDeg: windFromDeg ?? 0,
    ...typeof humidityPct === "number" && { humidityPct },
  }));
  const longest = steps.reduce((most, { minutes }) => Math.max(most, minutes), 0);
  if (longest > 90) {
    remarks.warnings.push(
      `The weather has gaps. One reading is taken to hold for ${brief(longest / 60)} hours.`,
    );
  }
  return steps;
}

function withStatedCodes(reading: StationReading): Row {
  const { ffmc, bui, dmc, dc } = reading.codes ?? {};
  return {
    ...reading,
    ffmc,
    bui: bui ?? (dmc === undefined || dc === undefined ? undefined : buildupIndex(dmc, dc)),
  };
}

function windowOf(rows: readonly Row[], { from = rows[0].time, hours, offset }: StepOptions) {
  const last = rows.at(-1)!.time, end = last + Math.min(HOUR, last - (rows.at(-2)?.time ?? -Infinity));
  const to = hours === undefined ? end : from + hours * HOUR;
  if (from >= rows[0].time && from < end && to <= end) return { from, to };
  const [first, final, start, stop] = [rows[0].time, end, from, to].map((time) => timeText(time + offset));
  throw new InputError(
    `it runs from ${first} to ${final}, but the fire ${
      hours === undefined ? `starts at ${start}` : `burns from ${start} to ${stop}`
    }; change start or hours, or give more weather`,
  );
}

function absent(rows: readonly Row[], keys: Need[]): string[] {
  return keys.filter((key) => rows.every((row) => (row[key] ?? null) === null)).map((key) => WORDS[key]);
}

export function checkHasWind(rows: readonly StationReading[]): void {
  const wind = absent(rows, rows.every(({ windKmh }) => windKmh === 0) ? [] : ["windKmh", "windFromDeg"]);
  if (wind.length === 0) return;
  throw new InputError(
    `it has no ${
      wind.join(" and no ")
    }; it needs WS (km/h) and WD (the degrees that the wind comes from). A ` +
      'sensor without wind needs a station beside it, as in { "file": "station.csv", "sensor": "uplinks.ndjson" }',
  );
}

function checkColumns(rows: readonly Row[], stated: readonly Need[], { startCodes }: StepOptions): void {
  checkHasWind(rows);
  if (stated.length === 2) return;
  const codes = inWords(absent(rows, ["ffmc", "bui"])), air = absent(rows, ["temperatureC", "humidityPct"]);
  if (air.length > 0) {
    throw new InputError(`it has no ${codes}, and no ${inWords(air)} to compute from; add either`);
  }
  if (startCodes) return;
  throw new InputError(
    `it has no ${codes}; give the starting codes that held before its first row, as in ` +
      '"startCodes": { "ffmc": 85, "dmc": 6, "dc": 15 }, which are those of early spring',
  );
}

type Gap = [after: number, until: number];

function gapsIn(rows: readonly Row[], from: number, to: number, maxGapHours: number): Gap[] {
  if (!(rows[0]?.time <= from)) return [[from, rows[0]?.time ?? to]];
  return rows.map(({ time }, i): Gap => [time, rows[i + 1]?.time ?? to]).filter(([after, until]) =>
    until - after > HOUR * (until > from ? maxGapHours : Math.max(maxGapHours, EARLIER_GAP_HOURS))
  );
}

function gapError(gaps: Gap[], rows: { time: number; lacks: Need[] }[], { offset }: StepOptions): InputError {
  const [[after, until]] = gaps, more = gaps.length > 1 ? `, the first of ${gaps.length}` : "";
  const lacks = new Set(
    rows.filter(({ time }) => time >= after && time < until).flatMap(({ lacks }) => lacks),
  );
  const cause = lacks.size > 0
    ? `, where its rows have no usable ${inWords([...lacks].map((key) => WORDS[key]))}`
    : "";
  const longest = gaps.reduce((most, [after, until]) => Math.max(most, until - after), 0);
  const canHold = rows.some(({ time, lacks }) => time === after && lacks.length === 0);
  return new InputError(
    `it has a gap between ${timeText(after + offset)} and ${
      timeText(until + offset)
    }${more}${cause}; fill it` +
      (canHold
        ? `, or let a reading hold that long with "weather": { "file": …, "maxGapHours": ${
          Math.ceil(longest / HOUR)
        } }`
        : ", or start the fire later"),
  );
}

function withComputedCodes(
  rows: readonly Row[],
  all: readonly Row[],
  { startCodes, site }: StepOptions,
  { notes, warnings }: { notes: string[]; warnings: string[] },
): Row[] {
  // Rain counts even where its row lacks something else.
  let next = 0, unknown = 0;
  const measured = rows.map((row) => {
    let rainMm = 0;
    for (; all[next]?.time <= row.time; next++) rainMm += all[next].rainMm ?? 0;
    if ((row.rainMm ?? null) === null) unknown++;
    return { ...row, rainMm } as Measured;
  });
  if (unknown > 0) {
    warnings.push(
      `${unknown} of the weather's ${rows.length} rows have no value for rain, and are taken as dry.`,
    );
  }
  const { ffmc, dmc, dc } = startCodes!, codes = codesThrough(measured, startCodes!, site());
  notes.push(
    `Codes that the weather lacks were computed from FFMC ${ffmc}, DMC ${dmc} and DC ${dc} before its first ` +
      "row: the FFMC at every row (Van Wagner 1977), and BUI at each noon.",
  );
  return rows.map((row, i) => ({ ...row, ffmc: row.ffmc ?? codes[i].ffmc, bui: row.bui ?? codes[i].bui }));
}
