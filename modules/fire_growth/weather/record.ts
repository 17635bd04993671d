// A weather record as it was read: one station's readings in time order, with the impossible values taken out.
import { basename, sep } from "node:path";
import { HOUR, inWords, readFireWeather, screen, shown, type StationReading } from "../../../lib/internal.ts";
import { InputError, type Reading as Measurement, type ReadReadingsOptions } from "../../../lib/mod.ts";
import { pathOf, type Reading, someOf } from "../../layers/mod.ts";
import { timeText } from "./clock.ts";

export interface WeatherLog {
  readonly readings: StationReading[];
  /** Whether its times are local ones in an unknown zone. Otherwise they are in UTC. */
  readonly isAsWritten: boolean;
  readonly firstBadLine?: string;
}

/** Reads a file, or takes readings from memory. `device` chooses among several stations or scenarios. */
export async function readLog(
  source: unknown,
  device: unknown,
  options: ReadReadingsOptions,
  reading: Reading,
): Promise<WeatherLog> {
  const { readings, ...log } = typeof source === "string"
    ? await fromFile(pathOf(source, reading), options, reading)
    : fromMemory(source);
  const names = [...new Set(readings.map(({ device }) => device))];
  if (names.length === 0) throw new InputError("it holds no readings");
  if (device === undefined ? names.length > 1 : !names.includes(String(device))) {
    throw new InputError(
      `it holds the stations or scenarios ${someOf(names.map(shown))}; choose one, as in ` +
        `{ "file": …, "device": ${shown(names[0])} }`,
    );
  }
  const chosen = readings.filter((each) =>
    each.device === (device === undefined ? names[0] : String(device))
  );
  return { readings: withoutRepeats(chosen.map((each) => ({ ...each, ...screen(each) }))), ...log };
}

async function fromFile(path: string, options: ReadReadingsOptions, reading: Reading): Promise<WeatherLog> {
  reading.files.push(path);
  const { notes, warnings, isDaily, ...log } = await readFireWeather(path, options);
  if (isDaily && log.readings.length > 0) {
    throw new InputError("it has a row a day, but a fire needs hourly weather");
  }
  // Results must not tell of one machine's folders.
  const plain = (text: string): string =>
    text.replace(path, basename(path)).replaceAll(reading.folder + sep, "");
  reading.notes.push(...notes.map((note) => asSentence(plain(note))));
  reading.warnings.push(...warnings.map(plain));
  return log;
}

/** The reader's aligned lines, for a list of assumptions. */
export function asSentence(note: string): string {
  const [heading, ...lines] = note.split("\n");
  const parts = lines.map((line) => line.trim().replace(/ {2,}/, ": "));
  return `${heading.replace(": ", " was read as ")} (${parts.join("; ")}).`;
}

function fromMemory(readings: unknown): WeatherLog {
  if (!Array.isArray(readings) || !readings.every((each: Measurement) => Number.isFinite(each?.time))) {
    throw new InputError(`expected a path, or readings as readReadings gives them, got ${shown(readings)}`);
  }
  return { readings: readings.toSorted((a, b) => a.time - b.time), isAsWritten: false };
}

function withoutRepeats(readings: StationReading[]): StationReading[] {
  return readings.filter((reading, i) => {
    if (reading.time !== readings[i - 1]?.time) return true;
    if (JSON.stringify(reading) === JSON.stringify(readings[i - 1])) return false;
    throw new InputError(`it has two different rows for ${timeText(reading.time)}; keep one`);
  });
}

/** A sensor's reading stands in for a station's if it is at most so far from it. */
const NEAR = HOUR / 2;

/** A station's readings with the temperature and humidity of a sensor, and a sentence on that. */
export function withSensor(station: WeatherLog, sensor: WeatherLog): { log: WeatherLog; note: string } {
  if (station.isAsWritten !== sensor.isAsWritten) {
    throw new InputError(
      `the ${
        station.isAsWritten ? "station" : "sensor"
      }'s times state no zone, so they cannot be matched with ` +
        'the other\'s; give timeZone, such as "America/Edmonton"',
    );
  }
  const usable = sensor.readings.filter((each) => each.temperatureC !== null && each.humidityPct !== null);
  let next = 0, matched = 0;
  const readings = station.readings.map((own) => {
    const apart = (i: number): number => Math.abs((usable[i]?.time ?? Infinity) - own.time);
    while (apart(next + 1) < apart(next)) next++;
    // The station's codes are of its own air.
    if (apart(next) > NEAR) return { ...own, codes: undefined };
    matched++;
    return {
      ...own,
      codes: undefined,
      temperatureC: usable[next].temperatureC,
      humidityPct: usable[next].humidityPct,
    };
  });
  if (matched === 0) {
    const spans = [usable, readings].map((each) =>
      each.length > 0 ? `${timeText(each[0].time)} to ${timeText(each.at(-1)!.time)}` : "no time"
    );
    throw new InputError(`the sensor and the station have no hour in common: they cover ${inWords(spans)}`);
  }
  const note =
    `Temperature and humidity are the sensor's in ${matched} of the station's ${readings.length} rows. ` +
    "Wind and rain are the station's.";
  return { log: { ...station, readings }, note };
}
