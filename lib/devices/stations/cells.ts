// One row of a station's table as a reading, once the table's style is known.
import { describeValue } from "../../base/values.ts";
import { type DecimalMark, isMissing, parseNumber } from "../../io/table/numbers.ts";
import { DAY, HOUR, type Reading } from "../../weather/reading.ts";
import { midnightOf, parseOffset } from "./dates.ts";
import type { MeasureColumn } from "./columns.ts";
import { stampOf } from "./rows.ts";
import { type Style, usedColumns } from "./style.ts";
import { toMetric, unitNames, unitSpelt } from "../units.ts";

/** What is wrong with one line. It is no `Error`, whose stack would cost more than reading the line. */
export class BadLine {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** A station, with its latest time, the step that led to it, and its latest rain. */
export interface Station {
  readonly name: string;
  time: number;
  step: number;
  rainMm: number;
}

export function readTime(cells: readonly string[], style: Style, last: Station): number {
  const { layout, daily, order, zone } = style;
  const { labels } = layout;
  const stamp = stampOf(cells, layout);
  const midnight = stamp && midnightOf(stamp, order);
  const parts = [labels.date, labels.year, labels.month, labels.day, labels.time, labels.hour];
  const shown = (): string => describeValue(parts.flatMap((i) => cells[i ?? -1] ?? []).join(" "));
  if (!stamp || midnight === undefined) {
    const serial = /^"\d{5}([.,]\d+)?"$/.test(shown())
      ? "; if it is a spreadsheet's day number, format it as a date"
      : "";
    throw new BadLine(`expected a date such as 2025-07-31 or 2025-07-31T14:00Z, found ${shown()}${serial}`);
  }
  if (daily) return midnight + DAY / 2;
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

export function readRow(cells: readonly string[], device: string, time: number, style: Style): Reading {
  const { layout, daily, mark } = style;
  const [temperatureC, minTemperatureC, humidityPct, rainMm, windKmh] = usedColumns(layout, daily)
    .map((column) => column ? readValue(cells[column.index], column, mark) : null);
  const [latitude, longitude] = ([["latitude", 90], ["longitude", 180]] as const).map(([label, most]) => {
    const cell = cells[layout.labels[label] ?? -1] ?? "";
    if (isMissing(cell)) return undefined;
    const degrees = parseNumber(cell, cell.includes(",") ? "," : ".") ?? NaN;
    if (Math.abs(degrees) <= most) return degrees;
    throw new BadLine(
      `expected a ${label} in degrees from -${most} to ${most}, found ${describeValue(cell)}`,
    );
  });
  const hours = daily ? 24 : undefined;
  return {
    device,
    time,
    temperatureC,
    minTemperatureC,
    humidityPct,
    rainMm,
    windKmh,
    latitude,
    longitude,
    hours,
  };
}

function readValue(cell: string, { name, quantity, unit }: MeasureColumn, mark?: DecimalMark): number | null {
  if (isMissing(cell)) return null;
  if (quantity === "rain" && /^(t|tr|trace)$/i.test(cell)) return 0;
  const suffix = /\d$/.test(cell) ? "" : /[^\d.,]*$/.exec(cell.slice(-20))![0];
  const digits = cell.slice(0, cell.length - suffix.length);
  const written = suffix ? unitSpelt(quantity, suffix) : unit ?? "%";
  // No weather runs to thousands, so a lone mark of either kind is a decimal one unless the file shows otherwise.
  const own = digits.includes(",") ? "," : ".";
  const value = parseNumber(digits, mark ?? own) ?? parseNumber(digits, own);
  if (value === undefined || written === undefined || !unitNames(quantity).includes(written)) {
    throw new BadLine(`expected a number in column ${describeValue(name)}, found ${describeValue(cell)}`);
  }
  // Loggers' codes for a fault must stay impossible in any unit: -99.9 °F is -73 °C, and 999 mm a record day.
  if (/^(-99|999)(\.9+)?$/.test(String(value))) return -9999;
  return toMetric(quantity, written, value);
}
