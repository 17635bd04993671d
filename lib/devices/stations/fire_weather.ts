// A station's table for a fire growth model, which wants the wind's direction and any Canadian codes that it holds.
import { basename } from "node:path";
import { readSource } from "../../io/files.ts";
import { asDelimited } from "../../io/gdal/workbook.ts";
import { readReadings } from "../read_readings.ts";
import { looksLikeJson } from "../streams/json_stream.ts";
import { textChunks } from "../streams/text_stream.ts";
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
  /** Whether nothing tells the zone of its times, which are then given as if they were in UTC. */
  readonly isAsWritten: boolean;
  readonly isDaily: boolean;
  /** The first line of a table that was skipped, and why. */
  readonly firstBadLine?: string;
}

/** Reads a file of any kind that `readReadings` knows. Without `timeZone`, plain times stay as written. */
export function readFireWeather(path: string, options: StationOptions = {}): Promise<FireWeatherTable> {
  return readSource(path, async (file) => {
    const source = await asDelimited(file);
    if (looksLikeJson((await textChunks(source).next()).value ?? "")) {
      const { readings, notes, warnings } = await readReadings(path, options);
      readings.sort((a, b) => a.time - b.time);
      return { readings, notes, warnings, isAsWritten: false, isDaily: readings[0]?.hours === 24 };
    }
    const report = new FileReport(path);
    const readings: StationReading[] = [];
    let firstBadLine: string | undefined;
    const zoned = { ...options, timeZone: options.timeZone ?? "UTC" };
    const style = await readStation(source, basename(path), zoned, {
      reading: (reading) => (report.sound++, readings.push(reading)),
      damaged(reason, line) {
        firstBadLine ??= `line ${line}: ${reason}`;
        report.damaged(reason, line);
      },
      doubt: (note, line) => report.count(note, line),
    });
    const isAsWritten = options.timeZone === undefined && !style.hasOwnZones && !style.clock.isStated;
    const clock = isAsWritten ? { ...style.clock, words: "local time, as written" } : style.clock;
    const notes = [`${path}: ${describeTable({ ...style, clock }, style.codes.map(([, index]) => index))}`];
    readings.sort((a, b) => a.time - b.time);
    return { readings, notes, warnings: report.close(), isAsWritten, isDaily: style.daily, firstBadLine };
  });
}
