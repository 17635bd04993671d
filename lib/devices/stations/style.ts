// The first reading of a station's table. One row cannot say whether 01/02/2024 is in January, whether the table
// is daily, or whether a column "id" names stations or numbers rows. So all rows are first heard as evidence,
// and the style is what that evidence allows. Where it allows two, the file is refused.
import { describeValue } from "../../base/values.ts";
import { type ByteSource, FileProblem } from "../../io/files.ts";
import type { Row } from "../../io/table/delimited.ts";
import { type DecimalMark, provenMark } from "../../io/table/numbers.ts";
import type { PayloadOptions } from "../air.ts";
import { createZone, type DateOrder, midnightOf, type Stamp, type Zone } from "./dates.ts";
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

const MAX_DEVICE_NAMES = 100_000;
/** The rows that are searched for a decimal mark. */
const MARK_ROWS = 5000;

/** What a date can show: that its day or its month is first, that either may be, and so on. */
type DateSign = "dmy" | "mdy" | "open" | "shortYear" | "clock" | "daytime" | "zone" | "noZone";

/** What the rows of a table show. */
class Evidence {
  rows = 0;
  /** The first date with each sign, and its line, as a message shows them. */
  readonly dates: Partial<Record<DateSign, string>> = {};
  /** The rows with the date and the device of the row above. */
  repeats = 0;
  /** For each device's name, what its first row has in the other columns that could name a device. */
  readonly devices = new Map<string, readonly string[]>();
  /** One of those columns that varies within a device. */
  rivalDevice?: number;
  readonly marks = new Set<DecimalMark>();
  /** The columns with a number whose unit is stated nowhere. */
  readonly unitless = new Set<MeasureColumn>();
  mostHumid = 0;
  #above = "";

  add(row: Row, layout: Layout): void {
    const stamp = stampOf(row.cells, layout);
    if (!stamp) return;
    this.rows++;
    this.#addDate(stamp, row, layout);
    this.#addDevice(stamp, row, layout);
    for (const column of Object.values(layout.measures)) this.#addMeasure(row.cells[column.index], column);
  }

  #addDate(stamp: Stamp, { cells, line }: Row, { labels }: Layout): void {
    const cell = cells[labels.date ?? labels.time ?? labels.hour ?? 0];
    const note = (sign: DateSign): string => this.dates[sign] ??= `line ${line}: ${describeValue(cell)}`;
    if (stamp.shortYear) note("shortYear");
    else if (!stamp.order) {
      const [dmy, mdy] = [midnightOf(stamp, "dmy"), midnightOf(stamp, "mdy")];
      if (dmy !== mdy) note(mdy === undefined ? "dmy" : dmy === undefined ? "mdy" : "open");
    }
    if (stamp.clock === undefined) return;
    note("clock");
    if (stamp.clock > 0) note("daytime");
    note(stamp.offset === undefined ? "noZone" : "zone");
  }

  #addDevice(stamp: Stamp, { cells }: Row, { labels, otherDevices }: Layout): void {
    const name = cells[labels.device ?? labels.id ?? -1];
    const key = `${stamp.parts} ${name}`;
    if (key === this.#above) this.repeats++;
    this.#above = key;
    const first = this.devices.get(name);
    if (first) {
      this.rivalDevice ??= otherDevices.find((i, n) => first[n] && cells[i] && cells[i] !== first[n]);
    } else if (name && this.devices.size < MAX_DEVICE_NAMES) {
      const others = otherDevices.map((i) => cells[i]);
      this.devices.set(name, others);
    }
  }

  #addMeasure(cell: string, column: MeasureColumn): void {
    const mark = this.rows <= MARK_ROWS && provenMark(cell);
    if (mark) this.marks.add(mark);
    if (column.unit || !/\d$/.test(cell)) return;
    this.unitless.add(column);
    const humidity = column.quantity === "humidity" ? parseFloat(cell) : NaN;
    if (humidity <= 100) this.mostHumid = Math.max(this.mostHumid, humidity);
  }
}

/** Gathers the file's evidence, and refuses a file that stays open to two readings. */
export async function findStyle(source: ByteSource, options: StationOptions): Promise<Style> {
  const evidence = new Evidence();
  const layout = await eachRow(source, options, () => {}, (row, layout) => evidence.add(row, layout));
  const daily = isDaily(evidence, layout);
  const zoneName = layout.zone ?? options.timeZone;
  const { dates, marks } = evidence;

  const problems = orderProblems(evidence, options.dateOrder);
  // Where any time has a zone, one without is a bad line and no fault of the file.
  const hasZone = dates.zone || zoneName !== undefined || layout.labels.zone !== undefined;
  if (!daily && !hasZone) {
    problems.push(`${dates.noZone} has no time zone; give --time-zone, such as UTC, -05:00 or Europe/Rome`);
  }
  for (const problem of columnProblems(evidence, layout, daily)) {
    problems.push(`line ${layout.header.line}: ${problem}`);
  }
  if (problems.length > 0) throw new FileProblem("Cannot read the table without guessing", problems);
  return {
    layout,
    daily,
    order: options.dateOrder ?? (dates.mdy ? "mdy" : "dmy"),
    mark: marks.size === 1 ? [...marks][0] : undefined,
    zone: zoneName === undefined ? undefined : createZone(zoneName),
    deviceColumn: deviceColumn(evidence, layout),
  };
}

/** A table without times is daily. So is one that is all at midnight, unless it has a column for the hour. */
function isDaily({ dates, rows }: Evidence, { labels, measures }: Layout): boolean {
  if (!dates.clock) return true;
  if (dates.daytime || rows === 1) return false;
  return measures.maxTemperature !== undefined || (labels.time ?? labels.hour) === undefined;
}

/** What leaves the order of day, month and year open, or goes against the order that was given. */
function orderProblems({ dates }: Evidence, given: DateOrder | undefined): string[] {
  const { dmy, mdy, shortYear, open } = dates;
  if (dmy && mdy) {
    return given ? [] : [`${dmy} has the day first, but ${mdy} the month; write all dates as 2025-07-31`];
  }
  const proof = dmy ?? mdy;
  if (given) {
    const agrees = !proof || given === (dmy ? "dmy" : "mdy");
    return agrees ? [] : [`${proof} cannot be in the order ${given}; leave out --date-order`];
  }
  if (shortYear) {
    return [`${shortYear} does not show which number is the year; give --date-order dmy, mdy or ymd`];
  }
  if (!open || proof) return [];
  return [`${open} could have the day or the month first; give --date-order dmy or mdy`];
}

/** What the header leaves unsaid: the hour, the column of the device, or a unit. */
function* columnProblems(evidence: Evidence, layout: Layout, daily: boolean): Generator<string> {
  const { rows, repeats, rivalDevice, unitless, mostHumid } = evidence;
  if (daily && repeats > rows / 2) {
    yield `dates repeat, but no column gives the hour; name it "hour" or "time"`;
  }
  if (rivalDevice !== undefined) {
    const names = layout.header.cells;
    const [one, other] = [names[layout.labels.device!], names[rivalDevice]].map(describeValue);
    yield `one ${one} has several of ${other}; choose the column that tells the series apart with --fields device=NAME`;
  }
  const used = usedColumns(layout, daily);
  for (const { name, quantity } of [...unitless].filter((column) => used.includes(column))) {
    // A relative humidity of 2 or more can only be in percent.
    if (quantity === "humidity" && mostHumid >= 2) continue;
    yield `column ${describeValue(name)} states no unit; add it to the name, ` +
      `or give --units with one of ${unitNames(quantity).join(", ")}`;
  }
}

/** The column that names the device. A column "id" that differs on most rows only numbers them. */
function deviceColumn({ devices, rows }: Evidence, { labels }: Layout): number | undefined {
  if (devices.size === 0) return undefined;
  const repeatsIds = devices.size === 1 || devices.size < Math.min(rows, MAX_DEVICE_NAMES) * 0.51;
  return labels.device ?? (repeatsIds ? labels.id : undefined);
}

/** The columns of temperature, its minimum, humidity, rain and wind. A day goes by its extremes, if given. */
export function usedColumns({ measures: m }: Layout, daily: boolean): (MeasureColumn | undefined)[] {
  return daily
    ? [m.maxTemperature ?? m.temperature, m.minTemperature, m.minHumidity ?? m.humidity, m.rain, m.wind]
    : [m.temperature ?? m.maxTemperature, undefined, m.humidity ?? m.minHumidity, m.rain, m.wind];
}
