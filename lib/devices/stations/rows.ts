// The rows of data in a station's table, and the date that each bears.
import { commonest, type Row } from "../../io/table/delimited.ts";
import { type ByteSource, FileProblem } from "../../io/files.ts";
import type { PayloadOptions } from "../air.ts";
import { monthNamed, parseStamp, type Stamp } from "./dates.ts";
import { rowBlocks } from "../streams/row_stream.ts";
import { findLayout, type Layout } from "./columns.ts";

/** Calls `use` with each row of data that has the header's width. */
export async function eachRow(
  source: ByteSource,
  options: PayloadOptions,
  damaged: (reason: string, line: number) => void,
  use: (row: Row, layout: Layout) => void,
): Promise<Layout> {
  let layout: Layout | undefined;
  for await (const { rows, separator, damaged: unquoted } of rowBlocks(source)) {
    for (const line of unquoted) damaged('its quotes (") do not match', line);
    if (rows.length === 0) continue;
    layout ??= findLayout(rows, options);
    const names = layout.header.cells;
    const width = names.findLastIndex((name) => name !== "") + 1;
    const usual = Math.max(names.length, commonest(rows.map(({ cells }) => cells.length))!);
    for (const row of rows) {
      const { cells, line } = row;
      if (line <= layout.lastHeaderLine) {
        const isData = line < layout.header.line && cells.length >= width && stampOf(cells, layout);
        if (isData) {
          damaged(`it looks like data, but the header is below it, on line ${layout.header.line}`, line);
        }
        continue;
      }
      if (cells.length === 1 && cells[0] === "") continue;
      if (cells[0].startsWith("#") && cells.length < width || cells.every((cell, i) => cell === names[i])) {
        continue;
      }
      // A decimal comma among commas shifts the cells after it, and may leave only an empty cell too many.
      const tooLong = cells.some((cell, i) => i >= width && cell !== "") ||
        (separator === "," && cells.length > usual);
      if (cells.length < width || tooLong) damaged(`expected ${width} cells, found ${cells.length}`, line);
      else use(row, layout);
    }
  }
  if (!layout) throw new FileProblem("it is empty");
  return layout;
}

/** A row's date and time, from one column, from two, or from one for each part. */
export function stampOf(cells: readonly string[], { labels, packedClock }: Layout): Stamp | undefined {
  const [time, date, year, month, day, hour, minute] = (
    ["time", "date", "year", "month", "day", "hour", "minute"] as const
  ).map((label) => labels[label] === undefined ? undefined : asWhole(cells[labels[label]]));
  const whole = time === undefined ? undefined : parseStamp(time);
  if (whole && (whole.clock !== undefined || hour === undefined)) return whole;
  const written = whole
    ? time
    : date ?? (year && month && `${year.padStart(4, "0")}-${monthNamed(month) ?? month}-${day}`);
  if (!written) return undefined;
  let clock = whole ? hour : time ?? hour;
  if (clock === undefined) return parseStamp(written);
  if (packedClock && /^\d\d?$/.test(clock)) clock = clock.padStart(4, "0");
  if (/^\d{3,4}$/.test(clock)) clock = `${clock.slice(0, -2)}:${clock.slice(-2)}`;
  else if (/^\d\d?$/.test(clock)) clock = `${clock}:${(minute ?? "0").padStart(2, "0")}`;
  // A spreadsheet may give a plain date the time 00:00.
  const stamp = parseStamp(`${written.replace(/[ T]0?0:00(:00)?$/, "")} ${clock}`);
  return stamp?.clock === undefined ? undefined : stamp;
}

/** A data frame with a gap writes all its whole numbers as 2007.0. */
const asWhole = (cell: string): string => cell.endsWith("0") ? cell.replace(/^(\d{1,8})[.,]0+$/, "$1") : cell;
