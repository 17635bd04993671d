// A fire keeps the local clock, since burning periods and reports go by it. A time on that clock is held as the
// milliseconds that it would be in UTC.
import { createZone, DAY, HOUR, midnightOf, parseStamp, shown } from "../../../lib/internal.ts";
import { InputError } from "../../../lib/mod.ts";

export const MINUTE = 60_000;

/** A time as typed, with the milliseconds by which its zone is ahead of UTC if it states one. */
export function parseTime(text: unknown): { clock: number; offset?: number } {
  const stamp = typeof text === "string" ? parseStamp(text.trim()) : undefined;
  // A date such as 03/04/2025 could be either of two.
  const days = stamp && !stamp.shortYear && stamp.clock !== undefined
    ? new Set([midnightOf(stamp, "dmy"), midnightOf(stamp, "mdy")].filter((day) => day !== undefined))
    : [];
  const [midnight, rival] = days;
  if (midnight === undefined || rival !== undefined) {
    throw new InputError(`expected a date and a time such as "2001-10-16 13:00", got ${shown(text)}`);
  }
  return { clock: midnight + stamp!.clock!, offset: stamp!.offset };
}

/** Such as "2001-10-16 13:00". */
export const timeText = (clock: number): string =>
  new Date(clock).toISOString().slice(0, 16).replace("T", " ");

export const hourOfDay = (clock: number): number => (clock % DAY + DAY) % DAY / HOUR;

export function dayOfYear(clock: number): number {
  return Math.floor((clock - Date.UTC(new Date(clock).getUTCFullYear(), 0, 0)) / DAY);
}

/** The milliseconds by which a zone is ahead of UTC when its clocks show a time. */
export function offsetAtClock(timeZone: string, clock: number): number {
  const zone = createZone(timeZone), [time] = zone(clock);
  return time === undefined ? clock - HOUR - zone(clock - HOUR)[0] : clock - time;
}

/** The same at a time in UTC. */
export function offsetAtTime(timeZone: string, time: number): number {
  return offsetAtClock(timeZone, time + offsetAtClock(timeZone, time));
}
