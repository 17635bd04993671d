// The `weather` of a fire's file, in each of its forms, as steps from the fire's start.
import {
  checkReadOptions,
  count,
  HOUR,
  inWords,
  isFields,
  localOffsetHours,
  offsetWords,
  plainName,
  readFireWeather,
  shown,
} from "../../../lib/internal.ts";
import {
  type FwiCodes,
  InputError,
  type Reading as Measurement,
  type ReadReadingsOptions,
  readTable,
} from "../../../lib/mod.ts";
import { between, type Place } from "../../fbp/mod.ts";
import { pathOf, type Reading } from "../../layers/mod.ts";
import { offsetAtClock, offsetAtTime, parseTime, timeText } from "./clock.ts";
import { readLog, type WeatherLog, withSensor } from "./record.ts";
import { checkHasWind, type WeatherStep, weatherSteps } from "./steps.ts";
import { checkWeatherUnits } from "./units.ts";

/** A weather record, with what is needed to read it. The rest is as for `readReadings`. */
export interface WeatherSource extends Omit<ReadReadingsOptions, "signal" | "onProgress"> {
  /** A station's table, a sensor's messages or a reply of Open-Meteo. */
  file?: string;
  /** In place of `file`, readings in memory. */
  readings?: readonly Measurement[];
  /** The station or scenario to take, if there are several. */
  device?: string;
  /**
   * A sensor's file or readings, whose temperature and humidity take the place of the station's. The station's
   * `units` and `fields` are not its own: for those, write it as `{ file, units }`.
   */
  sensor?:
    | string
    | readonly Measurement[]
    | Omit<WeatherSource, "readings" | "sensor" | "maxGapHours" | "hoursPerRow">;
  /** The longest that a reading may hold during the fire; 1.5 by default. */
  maxGapHours?: number;
  /** For a list of days with their codes, such as Burn-P3's: the hours that each row burns. */
  hoursPerRow?: number;
}

/** The keys of a fire's file that choose its weather. Their values have been checked. */
export interface WeatherChoice {
  start?: string;
  hours?: number;
  timeZone?: string;
  startCodes?: FwiCodes;
  /** Whether anything goes by the hour of the day. */
  needsClock: boolean;
  place?: Place;
}

const FILE_KEYS = ["file", "device", "payload", "fields", "units", "timeZone", "dateOrder"];
const LIST_KEYS = ["file", "hoursPerRow"];
const KEYS = [...FILE_KEYS, "readings", "sensor", "maxGapHours", "hoursPerRow"];

/** The steps, and their start on the local clock if that is known. */
export async function readWeather(
  source: unknown,
  choice: WeatherChoice,
  reading: Reading,
): Promise<{ weather: WeatherStep[]; start?: string } | undefined> {
  const { problems } = reading, before = problems.count;
  if (Array.isArray(source)) return { weather: firstHours(source, choice.hours), start: choice.start };
  const given = isFields(source) ? problems.fieldsOf(source, "weather", KEYS) : { file: source };
  const { file, readings, device, sensor, maxGapHours, hoursPerRow, ...rest } = given;
  const gap = problems.valid("weather.maxGapHours", maxGapHours, between(0.1, 240, "hours")) ?? 1.5;
  const rowHours = problems.valid("weather.hoursPerRow", hoursPerRow, between(0.1, 24, "hours"));
  if (problems.count > before) return undefined;
  const options = { timeZone: choice.timeZone, ...rest };
  checkReadOptions(options);
  if (rowHours !== undefined) {
    const idle = Object.keys(given).filter((key) => !LIST_KEYS.includes(key));
    if (idle.length > 0) {
      throw new InputError(
        `a list of days is read as it is, with its wind in km/h; leave out ${inWords(idle)}`,
      );
    }
    const list = await readList(pathOf(String(file), reading), rowHours, reading);
    return { weather: firstHours(list, choice.hours), start: choice.start };
  }

  let log = await readLog(file ?? readings, device, options, reading).catch((error) =>
    advise(error, file, reading)
  );
  // A line that is lost at either end would leave no gap to notice, but a shorter fire.
  if (log.firstBadLine && (choice.start === undefined || choice.hours === undefined)) {
    throw new InputError(`${log.firstBadLine}; mend or delete it, or give the fire's start and hours`);
  }
  if (sensor !== undefined) {
    const joined = withSensor(log, await readSensor(sensor, options, reading));
    reading.notes.push(joined.note);
    log = joined.log;
  }
  const { from, offset } = clockOf(log, choice);
  if (!log.isAsWritten) reading.notes.push(`Times are in ${offsetWords(offset / HOUR)}.`);
  const site = () => siteOf(log, choice, reading);
  const weather = weatherSteps(log.readings, { ...choice, from, offset, maxGapHours: gap, site }, reading);
  return { weather, start: timeText(from + offset) };
}

/** A sensor shares the station's clock and way of writing dates, but not its columns or their units. */
async function readSensor(
  source: unknown,
  { timeZone, dateOrder, payload }: ReadReadingsOptions,
  reading: Reading,
): Promise<WeatherLog> {
  const { file, device, ...own } = isFields(source)
    ? reading.problems.fieldsOf(source, "weather.sensor", FILE_KEYS)
    : { file: source };
  const options = { timeZone, dateOrder, payload, ...own };
  checkReadOptions(options);
  return await readLog(file, device, options, reading).catch((error) => {
    if (!(error instanceof InputError && / --|"device"/.test(error.message))) throw error;
    const example = '"sensor": { "file": …, "units": { "temperature": "C" }, "device": … }';
    throw new InputError(`${error.message}\nA sensor has keys of its own, as in ${example}`);
  });
}

/** The reader's advice names the flags of `fireweed risk`, and knows nothing of lists of days. */
async function advise(error: unknown, file: unknown, reading: Reading): Promise<never> {
  if (!(error instanceof InputError) || typeof file !== "string") throw error;
  const table = await readTable(pathOf(file, reading)).catch(() => undefined),
    names = table?.columnNames() ?? [];
  const hasHours = names.some((name) => /time|hour/i.test(name)) ||
    /\d:\d\d/.test(JSON.stringify(table?.object(0)));
  if (!hasHours && listColumns(names).every(Boolean)) {
    throw new InputError(
      "its rows have no times of day, so it seems to be a list of days; to have them burn one after another, " +
        'say for how long, as in { "file": …, "hoursPerRow": 4 }',
    );
  }
  if (!error.message.includes(" --")) throw error;
  // A known layout that lacks a column is no longer known, and the reader then asks for its units.
  const units = { temperature: "C", humidity: "%", rain: "mm", wind: "km/h" } as const;
  const guess = await readFireWeather(pathOf(file, reading), { units, dateOrder: "dmy" }).catch(() =>
    undefined
  );
  if (guess) checkHasWind(guess.readings);
  const example = '"weather": { "file": …, "units": { "wind": "km/h" }, "dateOrder": "dmy" }';
  throw new InputError(`${error.message}\nIn a fire's file such flags are keys, as in ${example}`);
}

/** When the fire starts among the record's times, and what to add to those for the local clock. */
function clockOf(
  { readings, isAsWritten }: WeatherLog,
  { start, timeZone, needsClock }: WeatherChoice,
): { from: number; offset: number } {
  const { clock, offset: stated } = start === undefined
    ? {} as Partial<ReturnType<typeof parseTime>>
    : parseTime(start);
  const advice = 'give timeZone, such as "America/Edmonton" or "-06:00"';
  if (isAsWritten) {
    if (stated === undefined) return { from: clock ?? readings[0].time, offset: 0 };
    throw new InputError(`its times state no zone, but start does; ${advice}`);
  }
  if (timeZone !== undefined) {
    const from = clock === undefined ? readings[0].time : clock - (stated ?? offsetAtClock(timeZone, clock));
    return { from, offset: offsetAtTime(timeZone, from) };
  }
  if (clock !== undefined && stated === undefined || needsClock && !stated) {
    const key = needsClock ? "burningPeriod" : "start";
    throw new InputError(
      `its times are in a zone of their own, and ${key} goes by the local clock; ${advice}`,
    );
  }
  return { from: clock === undefined ? readings[0].time : clock - stated!, offset: stated ?? 0 };
}

/** The length of the day differs little across the north, where the codes were made. */
const USUAL_LATITUDE = 55;

function siteOf(
  { readings: [first], isAsWritten }: WeatherLog,
  { place }: WeatherChoice,
  { warnings }: Reading,
) {
  const hours = isAsWritten ? 0 : localOffsetHours({ longitude: place?.longitude }, first, []);
  if (hours === undefined) {
    warnings.push("Nothing tells when it is noon, so BUI changes at 12:00 UTC. Give timeZone.");
  }
  return { latitude: place?.latitude ?? first.latitude ?? USUAL_LATITUDE, offset: (hours ?? 0) * HOUR };
}

const LIST_COLUMNS = {
  ffmc: /^(ffmc|finefuelmoisturecode)$/,
  bui: /^(bui|buildupindex)$/,
  windKmh: /^(ws|windspeed|windkmh)$/,
  windFromDeg: /^(wd|winddirection|windfromdeg)$/,
};

function listColumns(names: readonly string[]): (string | undefined)[] {
  return Object.values(LIST_COLUMNS).map((pattern) => names.find((name) => pattern.test(plainName(name))));
}

async function readList(path: string, hours: number, reading: Reading): Promise<WeatherStep[]> {
  reading.files.push(path);
  const table = await readTable(path), columns = listColumns(table.columnNames());
  if (!columns.every(Boolean)) {
    throw new InputError(
      `a list of days needs the columns FFMC, BUI, WS (in km/h) and WD; found ${
        table.columnNames().slice(0, 30).map(shown).join(", ")
      }`,
    );
  }
  reading.notes.push(
    `Each row of the weather burns for ${count(hours, "hour")}, one straight after another.`,
  );
  const [ffmc, bui, windKmh, windFromDeg] = columns as string[];
  const isi = table.columnNames().find((name) => /^(isi|initialspreadindex)$/.test(plainName(name)));
  const rows = table.objects() as Record<string, number>[];
  const steps = rows.map((row) => ({
    minutes: 60 * hours,
    ffmc: row[ffmc],
    bui: row[bui],
    windKmh: row[windKmh],
    windFromDeg: row[windFromDeg],
  }));
  // Rows that hold anything else are named by the fire's own check.
  if (steps.every((step) => Object.values(step).every(Number.isFinite))) {
    const withIsi = steps.map((step, i) => ({ ...step, codes: { ffmc: step.ffmc, isi: rows[i][isi!] } }));
    reading.warnings.push(...checkWeatherUnits(withIsi, { isList: true }));
  }
  return steps;
}

/** The steps that fill the first hours. Those that are not steps are left for the fire's own check to name. */
function firstHours(steps: WeatherStep[], hours?: number): WeatherStep[] {
  if (hours === undefined || !steps.every((step) => isFields(step) && (step.minutes ?? 60) > 0)) return steps;
  let left = 60 * hours;
  const kept = steps.flatMap((step) => {
    const minutes = Math.min(left, step.minutes ?? 60);
    left -= minutes;
    return minutes > 0 ? [{ ...step, minutes }] : [];
  });
  if (left > 0) throw new InputError(`it covers only ${count(hours - left / 60, "hour")}; change hours`);
  return kept;
}
