// A weather station's table, hourly or daily. It is read twice: once for the evidence on how its dates and
// numbers are written, and once for the readings.
import { unguard } from "../../base/csv.ts";
import type { ByteSource } from "../../io/files.ts";
import type { Reading } from "../../weather/reading.ts";
import { BadLine, readRow, readTime, type Station, type StationReading } from "./cells.ts";
import { overlookedColumns, unusualUnits } from "./description.ts";
import { type RainKind, rainOfSteps } from "./rain_totals.ts";
import { eachRow } from "./rows.ts";
import { findStyle, type StationOptions, type Style } from "./style.ts";
import { MAX_NAME_LENGTH } from "../lorawan/uplink.ts";

export interface StationSink {
  /** `isUnnamed` if only the file's name stands for its station. */
  reading(reading: Reading, isUnnamed?: boolean): void;
  damaged(reason: string, line: number): void;
  /** Something that is read as it stands, but may not be what the user thinks. */
  doubt(note: string, line: number): void;
}

/** Gives the sink each row's reading, and returns how the table was read. */
export async function readStation(
  source: ByteSource,
  fileName: string,
  options: StationOptions,
  sink: StationSink,
): Promise<Style> {
  const style = await findStyle(source, options);
  const { rainKind, warnings } = style.choice;
  const doubts = [...style.doubts, ...warnings, ...unusualUnits(style), ...overlookedColumns(style)];
  for (const note of doubts) sink.doubt(note, style.layout.header.line);
  const add = (reading: Reading): void => sink.reading(reading, style.deviceColumn === undefined);
  const stations = new Map<string, Station & { held: StationReading[] }>();
  await eachRow(source, options, sink.damaged, ({ cells, line }) => {
    try {
      const name = style.deviceColumn === undefined ? fileName : unguard(cells[style.deviceColumn]);
      if (name === "" || name.length > MAX_NAME_LENGTH) {
        throw new BadLine(`expected a station's name of 1 to ${MAX_NAME_LENGTH} characters`);
      }
      // "Ridge" and "ridge." are one station, typed twice. Its first spelling is kept.
      const key = name.normalize("NFKC").toLowerCase().replace(/[\s\p{C}]|\.$/gu, "");
      if (!stations.has(key)) stations.set(key, { name, time: NaN, step: 0, held: [] });
      const station = stations.get(key)!;
      const reading = readRow(cells, station.name, readTime(cells, style, station), style);
      // Totals can be undone only in time order, which the rows need not have.
      if (rainKind === "step") add(reading);
      else station.held.push(reading);
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      sink.damaged(error.reason, line);
    }
  });
  if (rainKind === "step") return style;
  for (const { held } of stations.values()) withRainOfSteps(held, rainKind).forEach(add);
  return style;
}

function withRainOfSteps(readings: StationReading[], kind: Exclude<RainKind, "step">): StationReading[] {
  readings.sort((a, b) => a.time - b.time);
  const totals = new Map<number, number>();
  for (const { time, rainMm } of readings) {
    if ((rainMm ?? -1) >= 0 && !totals.has(time)) totals.set(time, rainMm!);
  }
  const points = [...totals].map(([time, value]) => ({ time, value }));
  const amounts = new Map(rainOfSteps(points, kind).map((mm, i) => [points[i].time, mm]));
  return readings.map((reading) =>
    amounts.has(reading.time) ? { ...reading, rainMm: amounts.get(reading.time) } : reading
  );
}
