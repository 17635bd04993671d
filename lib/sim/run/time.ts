import { InputError, suggestName } from "../../base/errors.ts";
import { describeValue } from "../../base/values.ts";

type NamedUnit = "second" | "minute" | "hour" | "day" | "week" | "month" | "year";

/** A unit of time, or a multiple of one such as `"10 years"`. A year is 365.25 days, 12 months or 52 weeks. */
export type TimeUnit = NamedUnit | `${number} ${NamedUnit}s`;

/** When a run starts and ends. Events at exactly `end` still happen. */
export interface Times {
  /** The time of the `init` events. */
  readonly start: number;
  /** The last time at which events happen. */
  readonly end: number;
  /** By default the unit that the modules share, or years if they name none. */
  readonly unit?: TimeUnit;
}

// Lengths are in thirteenths of a second: that makes the week whole too, so whole years convert exactly.
const YEAR = 13 * 86_400 * 365.25;
const LENGTHS: Readonly<Record<NamedUnit, number>> = {
  second: 13,
  minute: 13 * 60,
  hour: 13 * 3600,
  day: 13 * 86_400,
  week: YEAR / 52,
  month: YEAR / 12,
  year: YEAR,
};

/** NaN for what is no unit. */
function lengthOf(unit: string): number {
  if (Object.hasOwn(LENGTHS, unit)) return LENGTHS[unit as NamedUnit];
  const [, count, name] = /^(\d*\.?\d+) ([a-z]+)s$/.exec(unit) ?? [];
  return Number(count) * LENGTHS[name as NamedUnit];
}

/**
 * A time in another unit. One that misses a whole thirteenth of a second only by rounding is put on it, so
 * that a moment is the same number whichever unit it was reached in: 1/3 + 1 years ties with 16 months.
 */
export function convertTime(time: number, from: TimeUnit, to: TimeUnit): number {
  const ticks = time * lengthOf(from);
  const whole = Math.round(ticks);
  if (Math.abs(whole - ticks) <= Math.abs(ticks) * 1e-14 && Number.isSafeInteger(whole)) {
    return whole / lengthOf(to);
  }
  return from === to ? time : ticks / lengthOf(to);
}

/** A time for a message, such as `year 12`. */
export function describeTime(time: number, unit: TimeUnit): string {
  const number = Number(time.toPrecision(12));
  return unit.includes(" ") ? `step ${number} (of ${unit})` : `${unit} ${number}`;
}

/**
 * The time one step later. A sum that misses a short decimal only by rounding is put on it, so that three
 * steps of 0.1 reach an end of 0.3, and twelve of 1/12 reach the new year and not a moment before it.
 */
export function addTime(time: number, step: number): number {
  const sum = time + step;
  const decimal = Math.round(sum * 1e6) / 1e6 || 0; // Never -0.
  const miss = Math.abs(decimal - sum);
  return miss <= Math.max(Math.abs(sum), 1) * 1e-13 && miss < step * 1e-6 ? decimal : sum;
}

/** Refuses to move a run's end to what is no time, or one before `now`. */
export function checkEnd(end: number, now: number): void {
  if (Number.isFinite(end) && end >= now) return;
  throw new InputError(`Cannot move the end: expected a time from ${now} on, got ${describeValue(end)}`);
}

/** What is wrong with a unit, which may be left out. */
export function unitProblems(label: string, unit: unknown): string[] {
  if (unit === undefined || (typeof unit === "string" && lengthOf(unit) > 0)) return [];
  return [`${label} is ${describeValue(unit)}; ${suggestName(String(unit), Object.keys(LENGTHS))}`];
}

/** The times of a run with their unit filled in, or undefined after adding to `problems`. */
export function resolveTimes(
  times: Times | undefined,
  modules: readonly { name: string; timeUnit?: TimeUnit }[],
  problems: string[],
): Required<Times> | undefined {
  if (typeof times !== "object" || times === null) {
    problems.push(`times must be like { start: 0, end: 100 }, got ${describeValue(times)}`);
    return undefined;
  }
  const { start, end, unit, ...others } = times;
  const found = unitProblems("times.unit", unit);
  for (const key of Object.keys(others)) {
    found.push(`there is no option "${key}" in times; ${suggestName(key, ["start", "end", "unit"])}`);
  }
  for (const [key, value] of Object.entries({ start, end })) {
    if (!Number.isFinite(value)) found.push(`times.${key} must be a number, got ${describeValue(value)}`);
  }
  if (end < start) found.push(`times.end (${end}) is before times.start (${start})`);
  const timed = modules.filter((module) => module.timeUnit !== undefined);
  if (unit === undefined && timed.some((module) => module.timeUnit !== timed[0].timeUnit)) {
    const units = timed.map((module) => `${module.name} in ${module.timeUnit!.replace(/s?$/, "s")}`).join(
      ", ",
    );
    found.push(`the modules count time differently (${units}); give times.unit, the unit of start and end`);
  }
  problems.push(...found);
  return found.length > 0 ? undefined : { start, end, unit: unit ?? timed[0]?.timeUnit ?? "year" };
}

/** A run's times as a module sees them, in its own unit. */
export function timesIn(times: Required<Times>, unit: TimeUnit = times.unit): Required<Times> {
  if (unit === times.unit) return Object.freeze({ ...times });
  return Object.freeze({
    start: convertTime(times.start, times.unit, unit),
    end: convertTime(times.end, times.unit, unit),
    unit,
  });
}
