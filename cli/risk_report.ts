// The work of `fireweed risk`, loaded only when it runs. Rows are written as they are made.
import { groupBy } from "../lib/base/lists.ts";
import { describeValue } from "../lib/base/values.ts";
import { Collector } from "../lib/devices/collector.ts";
import type { DeviceLog } from "../lib/devices/device_log.ts";
import type { ReadReadingsOptions } from "../lib/devices/read_options.ts";
import { parseUnits } from "../lib/devices/units.ts";
import { InputError } from "../lib/base/errors.ts";
import { withFile, withFileErrors } from "../lib/io/files.ts";
import { localOffsetHours, type Reading, type WeatherRecord } from "../lib/weather/reading.ts";
import { createRiskCalculator, riskRows } from "../lib/weather/risk.ts";
import { riskCsv } from "../lib/weather/risk_csv.ts";
import type { RiskOptions } from "../lib/weather/risk_options.ts";
import type { RiskRow } from "../lib/weather/risk_row.ts";
import { describeNoon, Tally } from "./risk_advice.ts";
import { warn } from "./risk_flags.ts";
import { printText, refuseOverwrite, saveText } from "./risk_output.ts";

export interface RiskFlags
  extends Pick<ReadReadingsOptions, "timeZone" | "dateOrder" | "fields" | "payload"> {
  annualRain?: number;
  weather?: string;
  out?: string;
  startKbdi?: number;
  latitude?: number;
  longitude?: number;
  utcOffset?: number;
  units?: string;
}

/** A device's readings, and the weather that goes with them. */
interface Job {
  readonly log: DeviceLog;
  readonly weather: readonly WeatherRecord[];
}

export async function printRisk(files: string[], flags: RiskFlags): Promise<void> {
  const { timeZone, dateOrder, fields, payload, latitude, longitude } = flags;
  const units = flags.units === undefined ? undefined : parseUnits(flags.units);
  const site = {
    annualRainMm: flags.annualRain,
    startKbdiMm: flags.startKbdi,
    utcOffsetHours: flags.utcOffset,
    latitude,
    longitude,
  };
  if (flags.out !== undefined) await refuseOverwrite(flags.out, [...files, flags.weather ?? []].flat());
  const stations = flags.weather === undefined
    ? undefined
    : await readWeather(flags.weather, { units, timeZone, dateOrder });
  const collector = new Collector({ units, timeZone, dateOrder, fields, payload });
  const stored = new Map<DeviceLog, WeatherRecord[]>();
  for (const file of files) {
    if (await isSqlite(file)) await readDatabase(file, collector, stored);
    else await collector.read(file);
  }
  const { logs, devices, notes, warnings } = collector.finish();
  notes.forEach(tell);
  warnings.forEach(warn);
  const jobs = logs.filter((_, i) => devices[i].readings > 0).map((log): Job => ({
    log,
    weather: stations
      ? weatherFor(log.name, stations, flags.weather!)
      : [log, ...log.absorbed].map((part) => stored.get(part) ?? []).reduce(longer),
  }));

  describeNoon(jobs.map(({ log, weather }) => ({ first: log.readings().next().value, weather })), site)
    .forEach(tell);
  const tally = new Tally();
  const csv = riskCsv(talliedRows(jobs, site, tally));
  if (flags.out !== undefined) await saveText(flags.out, csv);
  else if (!await printText(csv)) return;
  tally.warnings().forEach(warn);
}

const tell = (note: string): void => console.error(note);

async function readWeather(file: string, options: ReadReadingsOptions): Promise<Map<string, Reading[]>> {
  const collector = new Collector(options);
  await collector.read(file);
  const { logs, notes, warnings } = collector.finish();
  notes.forEach(tell);
  const readings = logs.flatMap((log) => [...log.readings()]);
  warnings.forEach(warn);
  if (!readings.some((record) => record.rainMm !== undefined || record.windKmh !== undefined)) {
    throw new InputError(
      `Cannot use ${file} as weather: it has no rain or wind; name the column rain_mm or wind_kmh`,
    );
  }
  return groupBy(readings, ({ device }) => device);
}

function weatherFor(device: string, stations: Map<string, Reading[]>, file: string): Reading[] {
  const series = stations.size === 1 ? [...stations.values()][0] : stations.get(device);
  if (series) return series;
  throw new InputError(
    `Cannot use ${file} as weather: it has ${stations.size} stations, and none is named ${
      describeValue(device)
    }; ` +
      `keep one station, or name each after its device`,
  );
}

function isSqlite(file: string): Promise<boolean> {
  return withFileErrors(
    "read",
    file,
    () =>
      withFile(file, async ({ read }) => String.fromCharCode(...await read(0, 16)) === "SQLite format 3\0"),
  );
}

async function readDatabase(
  file: string,
  collector: Collector,
  stored: Map<DeviceLog, WeatherRecord[]>,
): Promise<void> {
  const { readMonitorDatabase } = await import("../monitor/readings_file.ts");
  for (const { weather, messages } of readMonitorDatabase(file)) {
    let log: DeviceLog | undefined;
    for (const { reading, frame } of messages) log = collector.add(reading, frame);
    if (log) stored.set(log, longer(stored.get(log) ?? [], weather));
  }
}

/** Where several databases hold a device, the one with the most weather gives it. */
const longer = (a: WeatherRecord[], b: WeatherRecord[]): WeatherRecord[] => b.length > a.length ? b : a;

function* talliedRows(jobs: readonly Job[], site: RiskOptions, tally: Tally): Generator<RiskRow> {
  const calculator = createRiskCalculator(site);
  for (const { log, weather } of jobs) {
    const knowsLocalTime = localOffsetHours(site, log.readings().next().value, weather) !== undefined;
    for (const row of riskRows(calculator, log.readings(), weather)) {
      tally.add(row, knowsLocalTime);
      yield row;
    }
  }
}
