// The first reading of a station's table: the evidence on how its dates and numbers are written.
import { type ByteSource, FileProblem } from "../../io/files.ts";
import { type DecimalMark, provenMark } from "../../io/table/numbers.ts";
import { quote } from "../../io/text.ts";
import type { PayloadOptions } from "../air.ts";
import { createZone, type DateOrder, midnightOf, type Zone } from "./dates.ts";
import type { Layout, MeasureColumn } from "./columns.ts";
import { eachRow, stampOf } from "./rows.ts";
import { unitNames } from "../units.ts";

/** How to read a table where it does not say. */
export interface StationOptions extends PayloadOptions {
  /** The zone of times that state none: "UTC", an offset such as "-05:00", or a name such as "Europe/Rome". */
  readonly timeZone?: string;
  /** The order in dates such as 01/02/2024, where the file's other dates do not settle it. */
  readonly dateOrder?: DateOrder;
}

/** How a table is written. */
export interface Style {
  readonly layout: Layout;
  readonly daily: boolean;
  readonly order?: DateOrder;
  readonly mark?: DecimalMark;
  readonly zone?: Zone;
  readonly deviceColumn?: number;
}

/** Gathers the file's evidence, and refuses a file that stays open to two readings. */
export async function findStyle(source: ByteSource, options: StationOptions): Promise<Style> {
  const seen: Partial<Record<"dmy" | "mdy" | "open" | "shortYear" | "noZone" | "clock" | "daytime", string>> =
    {};
  const marks = new Set<DecimalMark | undefined>();
  const bare = new Set<MeasureColumn>();
  const ids = new Map<string, readonly string[]>();
  let rivalDevice: number | undefined;
  let [rows, sameAsAbove, above, mostHumid] = [0, 0, "", 0];
  const layout = await eachRow(source, options, () => {}, ({ cells, line }, layout) => {
    const { labels, measures } = layout;
    const stamp = stampOf(cells, layout);
    if (!stamp) return;
    rows++;
    const shown = (): string =>
      `line ${line}: ${quote(cells[labels.date ?? labels.time ?? labels.hour ?? 0])}`;
    if (stamp.shortYear) seen.shortYear ??= shown();
    else if (!stamp.order) {
      const [dmy, mdy] = [midnightOf(stamp, "dmy"), midnightOf(stamp, "mdy")];
      if (dmy !== mdy) seen[mdy === undefined ? "dmy" : dmy === undefined ? "mdy" : "open"] ??= shown();
    }
    if (stamp.clock !== undefined) seen.clock ??= shown();
    if (stamp.clock) seen.daytime ??= shown();
    // Where any time has a zone, one without is a bad line and no fault of the file.
    if (stamp.clock !== undefined && stamp.offset !== undefined) seen.noZone = "";
    else if (stamp.clock !== undefined) seen.noZone ??= shown();
    const key = `${stamp.parts} ${cells[labels.device ?? labels.id ?? -1]}`;
    if (key === above) sameAsAbove++;
    above = key;
    const name = cells[labels.device ?? labels.id ?? -1];
    const first = ids.get(name);
    if (name && !first && ids.size < 1e5) ids.set(name, layout.otherDevices.map((i) => cells[i]));
    rivalDevice ??= layout.otherDevices.find((i, n) => first?.[n] && cells[i] && cells[i] !== first[n]);
    for (const column of Object.values(measures)) {
      const cell = cells[column.index];
      if (rows <= 5000) marks.add(provenMark(cell));
      if (column.unit || !/\d$/.test(cell)) continue;
      bare.add(column);
      if (column.quantity === "humidity" && parseFloat(cell) <= 100) {
        mostHumid = Math.max(mostHumid, parseFloat(cell));
      }
    }
  });
  const { labels, measures, header } = layout;
  const daily = !seen.clock ||
    (!seen.daytime && rows > 1 &&
      (measures.maxTemperature !== undefined || (labels.time ?? labels.hour) === undefined));
  const zoneName = layout.zone ?? options.timeZone;

  const problems: string[] = [];
  const proven = seen.dmy && seen.mdy ? undefined : seen.dmy ? "dmy" : seen.mdy ? "mdy" : undefined;
  if (options.dateOrder && proven && options.dateOrder !== proven) {
    problems.push(`${seen[proven]} cannot be in the order ${options.dateOrder}; leave out --date-order`);
  } else if (!options.dateOrder && seen.dmy && seen.mdy) {
    problems.push(`${seen.dmy} has the day first, but ${seen.mdy} the month; write all dates as 2025-07-31`);
  } else if (!options.dateOrder && seen.shortYear) {
    problems.push(
      `${seen.shortYear} does not show which number is the year; give --date-order dmy, mdy or ymd`,
    );
  } else if (!options.dateOrder && seen.open && !proven) {
    problems.push(`${seen.open} could have the day or the month first; give --date-order dmy or mdy`);
  }
  if (!daily && seen.noZone && zoneName === undefined && labels.zone === undefined) {
    problems.push(`${seen.noZone} has no time zone; give --time-zone, such as UTC, -05:00 or Europe/Rome`);
  }
  if (daily && sameAsAbove > rows / 2) {
    problems.push(
      `line ${header.line}: dates repeat, but no column gives the hour; name it "hour" or "time"`,
    );
  }
  if (rivalDevice !== undefined) {
    const [one, other] = [labels.device!, rivalDevice].map((i) => quote(header.cells[i]));
    problems.push(
      `line ${header.line}: one ${one} has several of ${other}; choose the column that tells the series apart ` +
        "with --fields device=NAME",
    );
  }
  const used = usedColumns(layout, daily);
  for (const { name, quantity } of [...bare].filter((column) => used.includes(column))) {
    // A relative humidity of 2 or more can only be in percent.
    if (quantity === "humidity" && mostHumid >= 2) continue;
    problems.push(
      `line ${header.line}: column ${quote(name)} states no unit; add it to the name, ` +
        `or give --units with one of ${unitNames(quantity).join(", ")}`,
    );
  }
  if (problems.length > 0) throw new FileProblem("Cannot read the table without guessing", problems);
  marks.delete(undefined);
  return {
    layout,
    daily,
    order: options.dateOrder ?? proven ?? "dmy",
    mark: marks.size === 1 ? [...marks][0] : undefined,
    zone: zoneName === undefined ? undefined : createZone(zoneName),
    // A column "id" that differs on each row numbers the rows.
    deviceColumn: ids.size === 0
      ? undefined
      : labels.device ?? (ids.size === 1 || ids.size < Math.min(rows, 1e5) * 0.51 ? labels.id : undefined),
  };
}

/** The columns of temperature, its minimum, humidity, rain and wind. A day goes by its extremes, if given. */
export function usedColumns({ measures: m }: Layout, daily: boolean): (MeasureColumn | undefined)[] {
  return daily
    ? [m.maxTemperature ?? m.temperature, m.minTemperature, m.minHumidity ?? m.humidity, m.rain, m.wind]
    : [m.temperature ?? m.maxTemperature, undefined, m.humidity ?? m.minHumidity, m.rain, m.wind];
}
