// The rows of data in a station's table, and the date that each bears.
import { commonest, type Row } from "../../io/table/delimited.ts";
import { type ByteSource, FileProblem } from "../../io/files.ts";
import { HOUR } from "../../weather/reading.ts";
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
      // NOAA puts its summaries of days and months among the hours.
      else if (!/^SO[DM]$/.test(cells[layout.labels.report ?? -1] ?? "")) use(row, layout);
    }
  }
  if (!layout) throw new FileProblem("it is empty");
  return layout;
}

/** A row's date and time, from one column, from two, or from one for each part. */
export function stampOf(cells: readonly string[], layout: Layout): Stamp | undefined {
  const { labels, packedClock, lacksCentury } = layout;
  const cell = (label: keyof typeof labels): string | undefined =>
    labels[label] === undefined ? undefined : asWhole(cells[labels[label]]);
  const [time, hour] = [
    lacksCentury ? withCentury(cell("time") ?? cell("date")!) : cell("time"),
    cell("hour"),
  ];
  const half = cell("half")?.replace(" ", "");
  const withHalf = (text: string): Stamp | undefined => {
    const stamp = parseStamp(text);
    if (half === undefined || stamp?.clock === undefined || /[ap]\.?m|\d ?[ap]$/i.test(text)) return stamp;
    // A clock of 24 hours may have AM and PM beside it all the same.
    const hours = stamp.clock / HOUR;
    if ((hours >= 13 && /^p/i.test(half)) || (hours < 1 && /^a/i.test(half))) return stamp;
    return half ? parseStamp(`${text} ${half}`) : undefined;
  };
  const whole = time === undefined ? undefined : parseStamp(time);
  if (whole && (whole.clock !== undefined || hour === undefined)) {
    return half === undefined ? whole : withHalf(time!);
  }
  const written = whole
    ? time
    : cell("date") ?? dateOfParts(cell("year"), cell("month"), cell("day"), cell("dayOfYear"));
  if (!written) return undefined;
  let clock = whole ? hour : time ?? hour;
  if (clock === undefined) return withHalf(written);
  if (packedClock && /^\d\d?$/.test(clock)) clock = clock.padStart(4, "0");
  if (/^\d{3,4}$/.test(clock)) clock = `${clock.slice(0, -2)}:${clock.slice(-2)}`;
  else if (/^\d\d?$/.test(clock)) clock = `${clock}:${(cell("minute") ?? "0").padStart(2, "0")}`;
  // A spreadsheet may give a plain date the time 00:00.
  const stamp = withHalf(`${written.replace(/[ T]0?0:00(:00)?$/, "")} ${clock}`);
  return stamp?.clock === undefined ? undefined : stamp;
}

function dateOfParts(year?: string, month?: string, day?: string, dayOfYear?: string): string | undefined {
  if (!year) return undefined;
  if (month !== undefined && day !== undefined) {
    return `${year.padStart(4, "0")}-${monthNamed(month) ?? month}-${day}`;
  }
  if (!/^\d{4} \d{1,3}$/.test(`${year} ${dayOfYear}`)) return undefined;
  const date = new Date(Date.UTC(Number(year), 0, Number(dayOfYear))).toISOString().slice(0, 10);
  return date.startsWith(year) ? date : undefined;
}

/** A spreadsheet drops the leading zeros of YYMMDDhhmm. */
function withCentury(cell: string): string {
  if (!/^\d{7,10}$/.test(cell)) return cell;
  const digits = cell.padStart(10, "0");
  return (digits < "70" ? "20" : "19") + digits;
}

/** A data frame with a gap writes all its whole numbers as 2007.0. */
const asWhole = (cell: string): string =>
  cell.endsWith("0") ? cell.replace(/^(\d{1,14})[.,]0+$/, "$1") : cell;
