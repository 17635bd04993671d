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
  /** The hours of summer time in the clock, where a zone's abbreviation tells. */
  readonly summer?: number;
}

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const CLOCK =
  /(?:^|[T\s,_]+)(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])(?:\.?m\.?)?)?|\s*([ap])\.?m\.?)\s*(z|utc|gmt|(?:ak|[pmcean])[sd]t|[lh]st|ces?t|(?:utc|gmt)?\s*[-+−][\d:]+)?$/i;

/** Zones by their abbreviations, in hours. CST, EST and AST are left out, as each is in use on two continents. */
const ABBREVIATIONS = new Map(Object.entries({
  HST: -10,
  AKST: -9,
  AKDT: -8,
  PST: -8,
  PDT: -7,
  MST: -7,
  MDT: -6,
  CDT: -5,
  EDT: -4,
  ADT: -3,
  NST: -3.5,
  NDT: -2.5,
  CET: 1,
  CEST: 2,
}));

/** The hours of summer time that an abbreviation stands for: 1 for "MDT", 0 for "MST". */
export function summerHours(zone: string): number | undefined {
  if (/^((ak|[pmcean])dt|cest)$/i.test(zone)) return 1;
  return /^((ak|[pmceanlh])st|cet)$/i.test(zone) ? 0 : undefined;
}

/** An offset in hours as "UTC-07:00". */
export function offsetWords(hours: number): string {
  const clock = new Date(Math.abs(hours) * HOUR).toISOString().slice(11, 16);
  return hours === 0 ? "UTC" : `UTC${hours < 0 ? "-" : "+"}${clock}`;
}

/** A month's number from its English name, or the first three letters or more of that. */
export function monthNamed(name: string): number | undefined {
  if (name.length < 3) return undefined;
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1 || undefined;
}

/** An offset such as "+09:30", "-0400", "UTC-4", "5.5", "PST" or "Z", in milliseconds. */
export function parseOffset(text: string): number | undefined {
  if (/^(z|utc|gmt)$/i.test(text)) return 0;
  const abbreviated = ABBREVIATIONS.get(text.toUpperCase());
  if (abbreviated !== undefined) return abbreviated * HOUR;
  const match = /^(?:utc|gmt)?\s*([-+−]?)(\d{1,2}(?:[.,]\d+)?)(?::?([0-5]\d))?$/i.exec(text);
  // 120 and -300 may be minutes, as databases keep an offset.
  if (!match || (/^[-+−]?[1-9]\d\d$/.test(text) && Number(text.slice(-3)) % 15 === 0)) return undefined;
  const hours = Number(match[2].replace(",", ".")) + Number(match[3] ?? 0) / 60;
  return hours > 14 ? undefined : Math.round((/[-−]/.test(match[1]) ? -hours : hours) * HOUR);
}

/** Reads a date, a date and time, or a Unix time. */
export function parseStamp(text: string): Stamp | undefined {
  if (text.length > 60) return undefined;
  // Ten digits may be a date and an hour, as in 2025070113. As Unix times these would all lie after 2030.
  const packed = /^((?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)[T_ ]?([0-2]\d)(?:(\d\d)(\d\d)?)?(Z|[-+][\d:]+|)$/
    .exec(text);
  if (packed) {
    return parseStamp(`${packed[1]} ${packed[2]}:${packed[3] ?? "00"}:${packed[4] ?? "00"}${packed[5]}`);
  }
  if (/^\d{10}(\.\d+)?$|^\d{13}$/.test(text)) {
    const time = Math.round(Number(text) * (/^\d{13}$/.test(text) ? 1 : 1000));
    const date = new Date(time);
    const parts = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()] as const;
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
  const summer = time[6] === undefined ? undefined : summerHours(time[6]);
  if (clock > DAY || (time[6] !== undefined && (offset ?? summer) === undefined)) return undefined;
  return { ...date, clock, offset, summer };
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

/** What a named zone's clocks are ahead of UTC at a time, in milliseconds. */
function offsetsOf(name: string): (time: number) => number {
  let format: Intl.DateTimeFormat;
  try {
    // Other abbreviations are refused: "EST" is three zones, and the runtime takes "BST" for Bangladesh.
    if (!name.includes("/")) throw new RangeError(name);
    format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    throw new InputError(
      `"${name}" is no time zone; expected UTC, an offset such as -05:00, or a name such as Europe/Rome`,
    );
  }
  return (time) => parseOffset(/GMT([-+−]\d+:\d+)?/.exec(format.format(time))![0])!;
}

/** Standard time is the lesser of a year's offsets in January and July. */
function standardOffset(offsetAt: (time: number) => number, time: number): number {
  const year = new Date(time).getUTCFullYear();
  return Math.min(offsetAt(Date.UTC(year, 0, 15)), offsetAt(Date.UTC(year, 6, 15)));
}

/** The hours by which a zone's standard time is ahead of UTC. A plain offset is taken to be standard time. */
export function standardOffsetHours(name: string, time: number): number {
  const fixed = parseOffset(name);
  return fixed === undefined
    ? standardOffset(offsetsOf(name), time) / HOUR
    : fixed / HOUR - (summerHours(name) ?? 0);
}

/** A zone by its name, such as "Europe/Rome", or by its offset. A `standard` one keeps no summer time. */
export function createZone(name: string, standard = false): Zone {
  const fixed = parseOffset(String(name));
  if (fixed !== undefined) {
    const offset = standard ? standardOffsetHours(String(name), 0) * HOUR : fixed;
    return (clock) => [clock - offset];
  }
  const clockOffsetAt = offsetsOf(name);
  const offsetAt = standard ? (time: number) => standardOffset(clockOffsetAt, time) : clockOffsetAt;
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
