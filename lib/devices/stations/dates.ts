// Dates and times as stations and spreadsheets write them. What could mean two things is never guessed.
import { InputError } from "../../base/errors.ts";
import { DAY, HOUR } from "../../weather/reading.ts";

/** The order of day, month and year in a date such as 01/02/24. */
export type DateOrder = "dmy" | "mdy" | "ymd";

/** A date as written, with its time of day if it has one. */
export interface Stamp {
  /** Its three numbers, in the order written. */
  readonly parts: readonly [number, number, number];
  /** Their order, where the spelling shows it. */
  readonly order?: DateOrder;
  /** Whether the year has two digits, so that even its place is open. */
  readonly shortYear?: boolean;
  /** Milliseconds since midnight. */
  readonly clock?: number;
  /** Milliseconds ahead of UTC. */
  readonly offset?: number;
}

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const CLOCK =
  /(?:^|[T\s,_]+)(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?|\s*([ap])\.?m\.?)\s*(z|utc|gmt|(?:utc|gmt)?\s*[-+−][\d:]+)?$/i;

/** A month's number from its English name, or the first three letters or more of that. */
export function monthNamed(name: string): number | undefined {
  if (name.length < 3) return undefined;
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1 || undefined;
}

/** An offset such as "+09:30", "-0400", "UTC-4", "5.5" or "Z", in milliseconds. */
export function parseOffset(text: string): number | undefined {
  if (/^(z|utc|gmt)$/i.test(text)) return 0;
  const match = /^(?:utc|gmt)?\s*([-+−]?)(\d{1,2}(?:[.,]\d+)?)(?::?([0-5]\d))?$/i.exec(text);
  // 120 and -300 may be minutes, as databases keep an offset.
  if (!match || (/^[-+−]?[1-9]\d\d$/.test(text) && Number(text.slice(-3)) % 15 === 0)) return undefined;
  const hours = Number(match[2].replace(",", ".")) + Number(match[3] ?? 0) / 60;
  return hours > 14 ? undefined : Math.round((/[-−]/.test(match[1]) ? -hours : hours) * HOUR);
}

/** Reads a date, a date and time, or a Unix time. */
export function parseStamp(text: string): Stamp | undefined {
  if (text.length > 60) return undefined;
  if (/^\d{10}(\.\d+)?$|^\d{13}$/.test(text)) {
    const time = Math.round(Number(text) * (/^\d{13}$/.test(text) ? 1 : 1000));
    const date = new Date(time);
    const parts = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()] as const;
    // Ten digits are also a date and an hour, as in 2025070113, which as a Unix time is in the 2030s.
    if (/^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d$/.test(text)) return undefined;
    return { parts, order: "ymd", clock: time % DAY, offset: 0 };
  }
  const time = CLOCK.exec(text);
  const date = parseDate(time ? text.slice(0, time.index) : text);
  if (!date || !time) return date;
  const half = (time[4] ?? time[5])?.toLowerCase();
  const [hour, minute, second] = time.slice(1, 4).map((part = "0") => Number(part.replace(",", ".")));
  if (minute > 59 || second >= 61 || (half && (hour < 1 || hour > 12))) return undefined;
  const hourOfDay = half ? hour % 12 + (half === "p" ? 12 : 0) : hour;
  const clock = Math.round(((hourOfDay * 60 + minute) * 60 + second) * 1000);
  const offset = time[6] === undefined ? undefined : parseOffset(time[6]);
  if (clock > DAY || (time[6] !== undefined && offset === undefined)) return undefined;
  return { ...date, clock, offset };
}

function parseDate(text: string): Stamp | undefined {
  const iso = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/.exec(text) ?? /^(\d{4})()(\d\d)(\d\d)$/.exec(text);
  if (iso) return { parts: [+iso[1], +iso[3], +iso[4]], order: "ymd" };
  const digits = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text);
  if (digits) return { parts: [+digits[1], +digits[3], +digits[4]], shortYear: digits[4].length === 2 };
  const words = text.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i, "")
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, "").split(/[-\s,./]+/);
  const at = words.findIndex((word) => monthNamed(word));
  const [first, second] = words.filter((_, i) => i !== at);
  if (words.length !== 3 || at < 0 || at > 1 || !/^\d+ \d+$/.test(`${first} ${second}`)) return undefined;
  const month = monthNamed(words[at])!;
  if (first.length === 4) return { parts: [+first, month, +second], order: "ymd" };
  return /^(\d\d){1,2}$/.test(second) ? { parts: [+first, month, +second], order: "dmy" } : undefined;
}

/** Midnight at the start of a date, as if in UTC; undefined if there is no such date in that order. */
export function midnightOf(stamp: Stamp, order: DateOrder | undefined): number | undefined {
  const { parts: [a, b, c], order: own } = stamp;
  const [written, month, day] = { ymd: [a, b, c], dmy: [c, b, a], mdy: [c, a, b] }[own ?? order ?? "ymd"];
  const year = written >= 100 ? written : written + (written < 70 ? 2000 : 1900);
  const time = Date.UTC(year, month - 1, day);
  const real = year >= 1800 && year <= 2300 && month >= 1 && month <= 12 &&
    new Date(time).getUTCDate() === day;
  return real ? time : undefined;
}

/** The times in UTC that a clock's reading can stand for: two when clocks go back, none when they skip it. */
export type Zone = (clock: number) => number[];

/** A zone by its name, such as "Europe/Rome", or by its offset. */
export function createZone(name: string): Zone {
  const fixed = parseOffset(String(name));
  if (fixed !== undefined) return (clock) => [clock - fixed];
  let format: Intl.DateTimeFormat;
  try {
    // Abbreviations are refused: "EST" is three zones, and the runtime takes "BST" for Bangladesh.
    if (!name.includes("/")) throw new RangeError(name);
    format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    throw new InputError(
      `"${name}" is no time zone; expected UTC, an offset such as -05:00, or a name such as Europe/Rome`,
    );
  }
  const offsetAt = (time: number): number => parseOffset(/GMT([-+−]\d+:\d+)?/.exec(format.format(time))![0])!;
  let around = { day: NaN, offsets: [0] };
  return (clock) => {
    const day = Math.floor(clock / DAY);
    if (day !== around.day) {
      around = { day, offsets: [...new Set([offsetAt((day - 1) * DAY), offsetAt((day + 2) * DAY)])] };
    }
    const { offsets } = around;
    return offsets.filter((offset) => offsets.length === 1 || offsetAt(clock - offset) === offset)
      .map((offset) => clock - offset);
  };
}
