// One row of a station's table as a reading, once the table's style is known.
import { describeValue } from "../../base/values.ts";
import { isMissing } from "../../io/table/numbers.ts";
import type { Fwi } from "../../weather/fwi.ts";
import { DAY, HOUR, type Reading } from "../../weather/reading.ts";
import { midnightOf, parseOffset } from "./dates.ts";
import type { MeasureColumn } from "./columns.ts";
import { stampOf } from "./rows.ts";
import type { Style } from "./style.ts";
import { directionValue, looseNumber, measuredValue } from "./values.ts";

/** A reading, with the Canadian codes that its row states. */
export interface StationReading extends Reading {
  readonly codes?: Partial<Omit<Fwi, "dsr">>;
}

/** What is wrong with one line. It is no `Error`, whose stack would cost more than reading the line. */
export class BadLine {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** A station, with its latest time and the step that led to it. */
export interface Station {
  readonly name: string;
  time: number;
  step: number;
}

/** What a spreadsheet makes of a date that it takes for a number, as a message shows it, and what to do. */
const SPREADSHEET_DATES = [
  [/^"\d{5}([.,]\d+)?[" ]/, "; if it is a spreadsheet's day number, format it as a date"],
  [
    /^"(\d[.,]\d+E\+\d+|\d{1,3}([.,\s]\d{3}){2,})"$/i,
    "; a spreadsheet took it for a number, so format the original's column as text and save it again",
  ],
] as const;

export function readTime(cells: readonly string[], style: Style, last: Station): number {
  const { layout, daily, order } = style;
  const { labels } = layout;
  const stamp = stampOf(cells, layout);
  const midnight = stamp && midnightOf(stamp, order);
  const parts = [labels.date, labels.year, labels.month, labels.day, labels.time, labels.hour, labels.half];
  const shown = (): string => describeValue(parts.flatMap((i) => cells[i ?? -1] ?? []).join(" "));
  if (!stamp || midnight === undefined) {
    const advice = SPREADSHEET_DATES.find(([pattern]) => pattern.test(shown()))?.[1] ?? "";
    throw new BadLine(`expected a date such as 2025-07-31 or 2025-07-31T14:00Z, found ${shown()}${advice}`);
  }
  if (daily) return midnight + DAY / 2;
  const zone = stamp.summer === 0 ? style.clock.standardZone : style.clock.zone;
  const clock = midnight + (stamp.clock ?? 0);
  const offset = stamp.offset ?? (labels.zone === undefined ? undefined : parseOffset(cells[labels.zone]));
  if (offset === undefined && !zone) {
    const cell = cells[labels.zone ?? -1];
    const found = cell ? ` (${describeValue(cell)} is no offset such as -05:00)` : "";
    throw new BadLine(`${shown()} has no time zone${found}; give --time-zone`);
  }
  const times = offset === undefined ? zone!(clock) : [clock - offset];
  if (times.length === 0) {
    throw new BadLine(`${shown()} is skipped when the clocks go forward; check --time-zone`);
  }
  // The hour that comes twice when clocks go back is told by the rows before it.
  const miss = (time: number): number =>
    Math.abs(time - last.time - last.step) + (time === last.time ? HOUR : 0);
  const time = times.length === 1 || miss(times[0]) <= miss(times[1]) ? times[0] : times[1];
  if (times.length > 1 && !(miss(time) <= HOUR)) {
    throw new BadLine(`${shown()} comes twice, as the clocks go back`);
  }
  [last.time, last.step] = [time, time - last.time || 0];
  return time;
}

export function readRow(
  cells: readonly string[],
  device: string,
  time: number,
  style: Style,
): StationReading {
  const { daily, mark, choice, clock } = style;
  const read = (column: MeasureColumn | undefined): number | null => {
    const value = column ? measuredValue(cells[column.index], column, mark) : null;
    if (value !== undefined) return value;
    const { name, index } = column!;
    throw new BadLine(
      `expected a number in column ${describeValue(name)}, found ${describeValue(cells[index])}`,
    );
  };
  const [rainMm, showersMm] = [read(choice.rain), read(choice.showers)];
  const longitude = readDegrees(cells, "longitude", style);
  const { direction } = choice;
  return {
    device,
    time,
    temperatureC: read(choice.temperature),
    maxTemperatureC: read(choice.maxTemperature),
    minTemperatureC: read(choice.minTemperature),
    humidityPct: read(choice.humidity),
    rainMm: rainMm === null ? null : rainMm + (showersMm ?? 0),
    windKmh: read(choice.wind),
    windFromDeg: direction ? directionValue(cells[direction.index], direction.degreesPerUnit) : null,
    latitude: readDegrees(cells, "latitude", style),
    longitude,
    utcOffsetHours: clock.standardHours(longitude),
    hours: daily ? 24 : undefined,
    codes: style.codes.length > 0 ? readCodes(cells, style) : undefined,
  };
}

function readDegrees(
  cells: readonly string[],
  label: "latitude" | "longitude",
  style: Style,
): number | undefined {
  const cell = cells[style.layout.labels[label] ?? -1] ?? "";
  if (isMissing(cell)) return style.position[label];
  const [degrees, most] = [looseNumber(cell) ?? NaN, label === "latitude" ? 90 : 180];
  if (Math.abs(degrees) <= most) return degrees;
  throw new BadLine(`expected a ${label} in degrees from -${most} to ${most}, found ${describeValue(cell)}`);
}

function readCodes(cells: readonly string[], style: Style): StationReading["codes"] {
  const codes = style.codes.map(([code, index]) => [code, looseNumber(cells[index]) ?? NaN] as const);
  return Object.fromEntries(codes.filter(([, value]) => value >= 0));
}
