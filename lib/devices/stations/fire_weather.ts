// A station's table for a fire growth model, which wants the wind's direction and any Canadian codes that it holds.
import { basename } from "node:path";
import { readSource } from "../../io/files.ts";
import { FileReport } from "../warnings.ts";
import type { StationReading } from "./cells.ts";
import { describeTable } from "./description.ts";
import { readStation } from "./station.ts";
import type { StationOptions } from "./style.ts";

export interface FireWeatherTable {
  /** In time order, with `windFromDeg` and `codes`. Repeats and impossible values are still there. */
  readonly readings: StationReading[];
  /** Which column was taken for what, in a few lines. */
  readonly notes: string[];
  readonly warnings: string[];
}

/** Reads a table in any layout that `readReadings` knows. With `timeZone: "UTC"`, plain times stay as written. */
export function readFireWeather(path: string, options: StationOptions = {}): Promise<FireWeatherTable> {
  return readSource(path, async (source) => {
    const report = new FileReport(path);
    const readings: StationReading[] = [];
    const style = await readStation(source, basename(path), options, {
      reading: (reading) => (report.sound++, readings.push(reading)),
      damaged: report.damaged,
      doubt: (note, line) => report.count(note, line),
    });
    const notes = [`${path}: ${describeTable(style, style.codes.map(([, index]) => index))}`];
    return { readings: readings.sort((a, b) => a.time - b.time), notes, warnings: report.close() };
  });
}
