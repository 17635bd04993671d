// The clock that a table keeps, and the local standard time whose noon the Canadian indices want. They differ where
// a table is in UTC or in summer time.
import { HOUR } from "../../weather/reading.ts";
import type { Layout } from "./columns.ts";
import {
  createZone,
  offsetWords,
  parseOffset,
  standardOffsetHours,
  summerHours,
  type Zone,
} from "./dates.ts";

export interface Clock {
  /** The zone of times that state none. */
  readonly zone?: Zone;
  /** That zone without summer time, for times that are marked as standard. */
  readonly standardZone?: Zone;
  /** Whether the header or a title names that zone. */
  readonly isStated: boolean;
  /** The zone in a few words. */
  readonly words?: string;
  /** Hours by which standard time is ahead of UTC at a station, if the table or the user tells. */
  standardHours(longitude: number | undefined): number | undefined;
}

/** A row's time on its own clock, and the zone written beside it. */
export interface ZonedTime {
  readonly time: number;
  readonly offset?: number;
  /** The hours of summer time in that offset, where the zone's abbreviation tells. */
  readonly summer?: number;
}

export function findClock(layout: Layout, given: string | undefined, times: readonly ZonedTime[]): Clock {
  const { titles, header, subheads, labels, agency } = layout;
  const names = [header, ...subheads]
    .flatMap(({ cells }) => [labels.time, labels.date, labels.hour].map((i) => cells[i ?? -1] ?? "")).join(
      " ",
    );
  const seconds = titleValue(layout, /^utc_offset_seconds$/) ?? "";
  const ofOpenMeteo = /^-?\d+$/.test(seconds) ? String(Number(seconds) / 3600) : undefined;
  // A title may give the station's zone above times in UTC, so a user who says UTC is believed.
  const readsTitles = ofOpenMeteo === undefined && parseOffset(given ?? "") !== 0;
  const stated = zoneIn(names) ?? (readsTitles ? zoneInTitles(layout) : undefined);
  const own = stated ?? ofOpenMeteo;
  const name = own ?? given;
  const saysStandard = /(?<![a-z])[lcea]st(?![a-z])|standard/i.test(names) ||
    titles.some(({ cells }) => /local standard time/i.test(cells.join(" ")));
  const isStandard = own === undefined && (saysStandard || agency?.standardTime === true);

  const start = times[0]?.time ?? 0;
  const isLocal = (zone: string | undefined) => zone !== undefined && (isStandard || parseOffset(zone) !== 0);
  const place = titleValue(layout, /^timezone$/);
  const local = [stated, place?.includes("/") ? place : undefined, given].find(isLocal);
  let hours = local === undefined ? undefined : standardOffsetHours(local, start);
  const isFixed = local !== undefined && parseOffset(local) !== undefined && summerHours(local) === undefined;
  if (hours !== undefined && isFixed && /(?<![a-z])ldt(?![a-z])/i.test(names)) hours--;
  const fromRows = standardOfRows(times);
  return {
    zone: name === undefined ? undefined : createZone(name, isStandard),
    standardZone: name === undefined ? undefined : createZone(name, true),
    isStated: own !== undefined,
    words: name && zoneWords(name, isStandard),
    standardHours: (longitude) => hours ?? fromRows(longitude),
  };
}

/** The zone in such a name as "Time (GMT-06:00)" or "Date/Time (PST)". */
function zoneIn(names: string): string | undefined {
  const offset = /(utc|gmt)(\s*[-+−]\s*\d[\d:.]*)?/i.exec(names)?.[0].replace(/\s/g, "");
  return offset ??
    names.split(/[^a-z]+/i).find((word) => parseOffset(word) && summerHours(word) !== undefined);
}

/** What leads up to the zone in such a title as "Time zone: UTC" or "All times are in MST". */
const ZONE_TITLE =
  /\b(?:time ?zone|times?(?:stamps?)? (?:are in|are|is in|in))[\s:=]+(\S+(?: ?[-+−] ?[\d:]+)?)/i;

/** The zone that the titles give the times. One that names two, or a place, settles nothing. */
function zoneInTitles({ titles }: Layout): string | undefined {
  const lines = titles.map(({ cells }) => cells.join(" ").slice(0, 500));
  const zones = new Set(lines.flatMap((line) => {
    const found = ZONE_TITLE.exec(line);
    if (!found) return [];
    const zone = found[1].replace(/ |[.,;)]+$/g, "");
    const rest = line.slice(found.index + found[0].length);
    const isPlain = /^\D/.test(zone) && parseOffset(zone) !== undefined && zoneIn(rest) === undefined;
    return isPlain ? zone : undefined;
  }));
  return zones.size === 1 ? [...zones][0] : undefined;
}

function zoneWords(name: string, isStandard: boolean): string {
  const offset = parseOffset(name);
  if (offset !== undefined) return offsetWords(offset / HOUR);
  return isStandard ? `the standard time of ${name}` : name;
}

/**
 * Standard time from the offsets beside the times. Where it is open whether an offset is summer time's, the reading
 * that lies nearer to the sun's time is taken.
 */
function standardOfRows(times: readonly ZonedTime[]): Clock["standardHours"] {
  const local = times.filter(({ offset }) => offset);
  if (local.length === 0) return () => undefined;
  const offsets = new Set(local.map(({ offset, summer = 0 }) => offset! / HOUR - summer));
  const least = Math.min(...offsets);
  if (Math.max(...offsets) > least + 1) return () => undefined;
  const months = new Set(local.map(({ time }) => new Date(time).getUTCMonth()));
  const isSure = local[0].summer !== undefined || (offsets.size === 1 && months.has(0) && months.has(6));
  return (longitude) => {
    if (isSure) return least;
    if (longitude === undefined) return undefined;
    return offsets.size > 1 || least - longitude / 15 <= 0.5 ? least : least - 1;
  };
}

/** A value above the header: after its name, as in "Latitude,45.3" or "# LATITUDE: 45.3", or under it. */
export function titleValue({ titles }: Layout, name: RegExp): string | undefined {
  for (const [i, { cells }] of titles.entries()) {
    const filled = cells.filter((cell) => cell !== "");
    const [key, value] = filled.length === 1 ? filled[0].replace(/^#\s*/, "").split(/:\s*/) : filled;
    if (filled.length <= 2 && name.test(key ?? "")) return value;
    const column = filled.length > 2 ? cells.findIndex((cell) => name.test(cell)) : -1;
    if (column >= 0 && titles.length === i + 2) return titles[i + 1].cells[column];
  }
  return undefined;
}
