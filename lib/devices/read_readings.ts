import { InputError } from "../base/errors.ts";
import type { Reading } from "../weather/reading.ts";
import { Collector } from "./collector.ts";
import type { DeviceSummary } from "./device_log.ts";
import { type ReadReadingsOptions, withOptionNames } from "./read_options.ts";

/** What some files held. */
export interface Readings {
  /** By device, and for each in time order. Impossible values are still there; `fireRisk` leaves them out. */
  readonly readings: Reading[];
  /** A line for each device or station, by name. */
  readonly devices: DeviceSummary[];
  /** How the files were read: which column was taken for what, in which unit, and which were left unused. */
  readonly notes: string[];
  /** Lines that were skipped, messages that were lost, and whatever else the user should be told. */
  readonly warnings: string[];
}

/**
 * Reads messages of The Things Stack, The Things Network v2 or ChirpStack v4, a Firebase export, station
 * tables and Open-Meteo replies. Repeats are dropped and time order is restored. A bad line is skipped, with a
 * warning; a file whose units, dates or time zone would have to be guessed is an `InputError`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const { devices } = await readReadings("data/forest-safe/synthetic-uplinks.ndjson");
 * equal(devices.length, 1);
 * ```
 */
export async function readReadings(
  paths: string | readonly string[],
  options: ReadReadingsOptions = {},
): Promise<Readings> {
  const collector = new Collector(options);
  const files = Array.isArray(paths) ? paths : [paths];
  for (const [i, path] of files.entries()) {
    await collector.read(path).catch((error) => {
      if (error instanceof InputError) error.message = withOptionNames(error.message);
      throw error;
    });
    options.onProgress?.({ done: i + 1, total: files.length });
  }
  const { logs, devices, notes, warnings } = collector.finish();
  return { readings: logs.flatMap((log) => [...log.readings()]), devices, notes, warnings };
}
