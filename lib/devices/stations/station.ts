// A weather station's table, hourly or daily. It is read twice: once for the evidence on how its dates and
// numbers are written, and once for the readings.
import { unguard } from "../../base/csv.ts";
import { describeValue } from "../../base/values.ts";
import type { ByteSource } from "../../io/files.ts";
import type { Reading } from "../../weather/reading.ts";
import { BadLine, readRow, readTime, type Station } from "./cells.ts";
import { unusedColumns } from "./columns.ts";
import { eachRow } from "./rows.ts";
import { findStyle, type StationOptions } from "./style.ts";
import { MAX_NAME_LENGTH } from "../lorawan/uplink.ts";

export interface StationSink {
  reading(reading: Reading): void;
  damaged(reason: string, line: number): void;
  /** Something that is read as it stands, but may not be what the user thinks. */
  doubt(note: string, line: number): void;
}

export async function readStation(
  source: ByteSource,
  fileName: string,
  options: StationOptions,
  sink: StationSink,
): Promise<void> {
  const style = await findStyle(source, options);
  const { header, measures } = style.layout;
  for (const note of unusedColumns(style.layout)) sink.doubt(note, header.line);
  const stations = new Map<string, Station>();
  const wetSteps = { level: 0, up: 0, down: 0 };
  await eachRow(source, options, sink.damaged, ({ cells, line }) => {
    try {
      const name = style.deviceColumn === undefined ? fileName : unguard(cells[style.deviceColumn]);
      if (name === "" || name.length > MAX_NAME_LENGTH) {
        throw new BadLine(`expected a station's name of 1 to ${MAX_NAME_LENGTH} characters`);
      }
      // "Ridge" and "ridge." are one station, typed twice. Its first spelling is kept.
      const key = name.normalize("NFKC").toLowerCase().replace(/[\s\p{C}]|\.$/gu, "");
      if (!stations.has(key)) stations.set(key, { name, time: NaN, step: 0, rainMm: 0 });
      const station = stations.get(key)!;
      const reading = readRow(cells, station.name, readTime(cells, style, station), style);
      const [before, rainMm] = [station.rainMm, reading.rainMm ?? station.rainMm];
      if (before > 0) wetSteps[rainMm === before ? "level" : rainMm > before ? "up" : "down"]++;
      station.rainMm = rainMm;
      sink.reading(reading);
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      sink.damaged(error.reason, line);
    }
  });
  // Real rain stops about as often as it grows; a total stands still between rains, and falls only when reset.
  const { level, up, down } = wetSteps;
  if (level >= 10 && level > 4 * down && up > down) {
    const note =
      `column ${describeValue(measures.rain!.name)} looks like a running total, but is read as the ` +
      "rain of each step; if it is one, replace it with its differences";
    sink.doubt(note, header.line);
  }
}
