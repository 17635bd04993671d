// The first reading of a station's table. One row cannot say whether 01/02/2024 is in January, whether the table
// is daily, or whether a column "id" names stations or numbers rows. So all rows are first heard as evidence,
// and the style is what that evidence allows. Where it allows two, the file is refused.
import { describeValue } from "../../base/values.ts";
import { type ByteSource, FileProblem } from "../../io/files.ts";
import type { Row } from "../../io/table/delimited.ts";
import { type DecimalMark, provenMark } from "../../io/table/numbers.ts";
import type { PayloadOptions } from "../air.ts";
import { type Choice, chooseColumns, type SampleRow } from "./choice.ts";
import { type Clock, findClock, titleValue } from "./clock.ts";
import type { Layout, MeasureColumn } from "./columns.ts";
import { type DateOrder, midnightOf, parseOffset, parseStamp, type Stamp, summerHours } from "./dates.ts";
import { eachRow, stampOf } from "./rows.ts";
import { looseNumber } from "./values.ts";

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
  readonly order: DateOrder;
  /** Whether the dates could have been in another order. */
  readonly showsOrder: boolean;
  readonly mark?: DecimalMark;
  readonly clock: Clock;
  /** Whether the rows state their own zones. */
  readonly hasOwnZones: boolean;
  /** Whether one column has the whole date and time, so that those of the parts are not read. */
  readonly hasWholeTimes: boolean;
  readonly choice: Choice;
  /** What may be wrong with its times. */
  readonly doubts: readonly string[];
  /** The Canadian codes that it holds, each with its column. */
  readonly codes: readonly (readonly [string, number])[];
  /** The position that a title gives. */
  readonly position: { readonly latitude?: number; readonly longitude?: number };
  readonly deviceColumn?: number;
}

const MAX_DEVICE_NAMES = 100_000;
/** The rows that are searched for a decimal mark. */
const MARK_ROWS = 5000;
/** The rows that are kept to compare columns by: over two years of hours. */
const SAMPLE_ROWS = 20_000;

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
  /** Those of them with a relative humidity of 2 or more, which can only be in percent. */
  readonly inPercent = new Set<MeasureColumn>();
  sample: { stamp: Stamp; cells: readonly string[] }[] = [];
  #sampleHasRain = false;
  #above = "";

  add(row: Row, layout: Layout): void {
    const stamp = stampOf(row.cells, layout);
    if (!stamp) return;
    this.rows++;
    this.#addDate(stamp, row, layout);
    this.#addDevice(stamp, row, layout);
    for (const column of layout.measures) this.#addMeasure(row.cells[column.index], column);
    this.#addToSample(stamp, row, layout);
  }

  /** Dry rows say nothing of how rain is written, so a sample without any starts again at the first rain. */
  #addToSample(stamp: Stamp, { cells }: Row, { measures }: Layout): void {
    const rains = !this.#sampleHasRain &&
      measures.some(({ quantity, index }) => quantity === "rain" && /^[\d.,]*[1-9]/.test(cells[index]));
    if (rains && this.sample.length > SAMPLE_ROWS / 2) this.sample = this.sample.slice(-SAMPLE_ROWS / 2);
    this.#sampleHasRain ||= rains;
    if (this.sample.length < SAMPLE_ROWS) this.sample.push({ stamp, cells });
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
    if (humidity >= 2 && humidity <= 100) this.inPercent.add(column);
  }
}

/** Gathers the file's evidence, and refuses a file that stays open to two readings. */
export async function findStyle(source: ByteSource, options: StationOptions): Promise<Style> {
  const evidence = new Evidence();
  const layout = await eachRow(source, options, () => {}, (row, layout) => evidence.add(row, layout));
  const daily = isDaily(evidence, layout);
  const { dates, marks, inPercent } = evidence;
  const { labels, header, agency } = layout;
  const given = options.dateOrder ?? (dates.dmy || dates.mdy ? undefined : agency?.dateOrder);
  const order = given ?? (dates.mdy ? "mdy" : "dmy");
  const mark = marks.size === 1 ? [...marks][0] : undefined;
  const device = deviceColumn(evidence, layout);
  const sample = evidence.sample.map(({ stamp, cells }) => {
    const zone = cells[labels.zone ?? -1] ?? "";
    return {
      cells,
      station: cells[device ?? -1] ?? "",
      time: (midnightOf(stamp, order) ?? NaN) + (stamp.clock ?? 0),
      offset: stamp.offset ?? parseOffset(zone),
      summer: stamp.summer ?? summerHours(zone),
    };
  }).filter(({ time }) => !Number.isNaN(time));
  const clock = findClock(layout, options.timeZone, sample);
  const unitless = new Set([...evidence.unitless].filter((column) => !inPercent.has(column)));
  const choice = chooseColumns({ layout, daily, mark, sample, unitless });

  const problems = orderProblems(evidence, given);
  // Where any time has a zone, one without is a bad line and no fault of the file.
  if (!daily && !dates.zone && !clock.zone && labels.zone === undefined) {
    problems.push(`${dates.noZone} has no time zone; give --time-zone, such as UTC, -05:00 or Europe/Rome`);
  }
  for (const problem of [...columnProblems(evidence, layout, daily), ...choice.problems]) {
    problems.push(`line ${header.line}: ${problem}`);
  }
  if (problems.length > 0) throw new FileProblem("Cannot read the table without guessing", problems);
  return {
    layout,
    daily,
    order,
    showsOrder: evidence.sample.some(({ stamp }) => !stamp.order),
    mark,
    clock,
    hasOwnZones: !clock.zone || sample.some(({ offset }) => offset !== undefined),
    hasWholeTimes: parseStamp(sample[0]?.cells[labels.time ?? -1] ?? "")?.clock !== undefined,
    choice,
    doubts: lacksHalfDays(sample) ? [TWELVE_HOURS] : [],
    codes: Object.entries(layout.extras).filter(([name]) => name !== "direction"),
    position: positionInTitle(layout),
    deviceColumn: device,
  };
}

const TWELVE_HOURS =
  "the hours go from 12 to 1 and never past 12, but are read as those of a 24-hour clock; " +
  "if some are of the afternoon, add AM and PM";

/** Whether the times look like those of a 12-hour clock whose AM and PM are lost. */
function lacksHalfDays(sample: readonly SampleRow[]): boolean {
  const hours = sample.map(({ time }) => new Date(time).getUTCHours());
  const turnsBack = ({ time }: SampleRow, i: number): boolean =>
    hours[i - 1] === 12 && hours[i] === 1 && time < sample[i - 1].time;
  return hours.every((hour) => hour >= 1 && hour <= 12) && sample.some(turnsBack);
}

function positionInTitle(layout: Layout): Style["position"] {
  const [latitude = NaN, longitude = NaN] = [/^latitude$/i, /^longitude$/i]
    .map((name) => looseNumber(titleValue(layout, name) ?? ""));
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : {};
}

/** A table without times is daily. So is one that is all at midnight, unless it has a column for the hour. */
function isDaily({ dates, rows }: Evidence, { labels, measures }: Layout): boolean {
  if (!dates.clock) return true;
  if (dates.daytime || rows === 1) return false;
  return measures.some(({ measure }) => measure === "maxTemperature") ||
    (labels.time ?? labels.hour) === undefined;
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

/** What the header leaves unsaid: the hour, or the column of the device. */
function* columnProblems(evidence: Evidence, layout: Layout, daily: boolean): Generator<string> {
  const { rows, repeats, rivalDevice } = evidence;
  if (daily && repeats > rows / 2) {
    yield `dates repeat, but no column gives the hour; name it "hour" or "time"`;
  }
  if (rivalDevice !== undefined) {
    const names = layout.header.cells;
    const [one, other] = [names[layout.labels.device!], names[rivalDevice]].map(describeValue);
    yield `one ${one} has several of ${other}; choose the column that tells the series apart with --fields device=NAME`;
  }
}

/** The column that names the device. A column "id" that differs on most rows only numbers them. */
function deviceColumn({ devices, rows }: Evidence, { labels, header }: Layout): number | undefined {
  if (devices.size === 0) return undefined;
  // A table's only scenario is no station's name.
  if (devices.size === 1 && /^scenario$/i.test(header.cells[labels.device ?? labels.id!])) return undefined;
  const repeatsIds = devices.size === 1 || devices.size < Math.min(rows, MAX_DEVICE_NAMES) * 0.51;
  return labels.device ?? (repeatsIds ? labels.id : undefined);
}
