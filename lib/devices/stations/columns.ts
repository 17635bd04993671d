// Finds a station table's header, and what its columns hold.
import { describeValue } from "../../base/values.ts";
import type { Row } from "../../io/table/delimited.ts";
import { FileProblem } from "../../io/files.ts";
import type { PayloadOptions } from "../air.ts";
import { type Quantity, simplify, unitSpelt, type WeatherUnits } from "../units.ts";

/** The columns that say where and when. */
const LABELS = {
  device: /^(device|station|sensor|site|plot|logger)(id|name)?$|^origin$/,
  id: /^(id|name)$/,
  latitude: /^lat(itude)?y?$/,
  longitude: /^(lon|long|lng|longitude)x?$/,
  time:
    /^(time|timestamp|datetime|dateandtime|timehour|receivedat|localtime|unixtime)((utc|gmt)\d*|local|lst)?$/,
  date: /^date((utc|gmt)\d*|local|lst)?$/,
  year: /^(year|yr)$/,
  month: /^(month|mon)$/,
  day: /^day$/,
  hour: /^(hour|hr)((utc|gmt)\d*|local|lst)?$/,
  minute: /^(minute|min)$/,
  zone: /^(timezone|tz|utcoffset)$/,
};

const T = "(?:air|ambient)?(?:temperature|temp|tair|ta|t)(?:2m)?";
const H = "(?:air)?(?:relative|rel)?(?:humidity|humid|hum|rh)(?:2m)?";
const extreme = (which: string, name: string): string => `(?:${which})${name}|${name}(?:${which})`;

/** The columns of measurements: their quantity, and how their names start. A unit may follow. */
const MEASURES = {
  temperature: ["temperature", T],
  maxTemperature: ["temperature", extreme("maximum|max|mx", T)],
  minTemperature: ["temperature", extreme("minimum|min|mn", T)],
  humidity: ["humidity", H],
  minHumidity: ["humidity", extreme("minimum|min|mn", H)],
  rain: [
    "rain",
    "(?:totalprecip(?:itation)?|rainfall|rain|precipitation|precip|prec|prcp|ppt)(?:sum|amount)?",
  ],
  wind: ["wind", "(?:windspeed|windspd|wind|wspd|ws)(?:10m)?"],
} as const satisfies Record<string, readonly [Quantity, string]>;

export type Label = keyof typeof LABELS;
export type Measure = keyof typeof MEASURES;

export interface MeasureColumn {
  readonly index: number;
  readonly name: string;
  readonly quantity: Quantity;
  readonly unit?: string;
}

/** What the top of a table says. */
export interface Layout {
  readonly header: Row;
  /** The last line above the data. */
  readonly lastHeaderLine: number;
  readonly labels: Partial<Record<Label, number>>;
  readonly measures: Partial<Record<Measure, MeasureColumn>>;
  /** Further columns that name a station. */
  readonly otherDevices: readonly number[];
  /** Whether times of day are packed numbers, so that 15 is 00:15 as 115 is 01:15. */
  readonly packedClock: boolean;
  /** The time zone that the header or a title states. */
  readonly zone?: string;
}

/** Words that make a column worth a mention if its quantity was not found. */
const HINTS = {
  temperature: /temp/i,
  humidity: /hum|(^|[^a-z])rh/i,
  rain: /rain|precip/i,
  wind: /wind.*(sp|vel|avg|mean)/i,
};

const MAX_TITLE_ROWS = 100;
const NAME_PATTERNS = Object.entries(MEASURES)
  .map(([measure, [quantity, start]]) =>
    [measure as Measure, quantity, new RegExp(`^(?:${start})$`)] as const
  );

/** The input format of the Canadian Forest Service's cffdrs, which fixes the units. */
const CFFDRS_NAMES = ["yr", "mon", "day", "temp", "rh", "ws", "prec"];
const CFFDRS_UNITS: WeatherUnits = { temperature: "C", humidity: "%", rain: "mm", wind: "km/h" };

/** What a name such as "Max temp (°F)" measures, and in which unit. */
function measureNamed(name: string): { measure: Measure; unit?: string } | undefined {
  const simple = simplify(name.slice(0, 80));
  for (let cut = simple.length; cut > 0; cut--) {
    for (const [measure, quantity, pattern] of NAME_PATTERNS) {
      if (!pattern.test(simple.slice(0, cut))) continue;
      const unit = unitSpelt(quantity, simple.slice(cut));
      if (unit || cut === simple.length) return { measure, unit };
    }
  }
  return undefined;
}

function labelNamed(name: string): Label | undefined {
  const simple = simplify(name);
  return (Object.keys(LABELS) as Label[]).find((label) => LABELS[label].test(simple));
}

export function findLayout(rows: readonly Row[], { fields = {}, units }: PayloadOptions): Layout {
  const chosen = Object.entries(fields).filter(([, name]) => name !== undefined);
  const roleOf = (cell: string) => chosen.find(([, name]) => simplify(name) === simplify(cell))?.[0];
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const isKnown = (cell: string) =>
    /^\D/.test(cell) && (roleOf(cell) || labelNamed(cell) || measureNamed(cell));
  const scores = top.map(({ cells }) => cells.slice(0, 500).filter(isKnown).length);
  const at = scores.indexOf(Math.max(...scores));
  const header = top[at];
  const names = header.cells;
  const among = names.slice(0, 20).map(describeValue).join(", ");
  const labels: Layout["labels"] = {};
  const measures: Layout["measures"] = {};
  // Loggers put units, and then such words as "Avg", on lines of their own.
  const below = rows.slice(at + 1, at + 3);
  const isWords = ({ cells }: Row): boolean => !cells.some((cell) => /^[-+]?\d/.test(cell));
  const subheads = below.slice(0, below.findIndex((row) => !isWords(row)) >>> 0);
  const fixed = CFFDRS_NAMES.every((name) => names.map(simplify).includes(name)) ? CFFDRS_UNITS : {};
  const otherDevices: number[] = [];
  let hasUnitLine = false;

  names.forEach((name, index) => {
    const role = roleOf(name);
    const named = measureNamed(name);
    const label = role ? (role in LABELS ? role as Label : undefined) : labelNamed(name);
    const measure = role ? (role in MEASURES ? role as Measure : undefined) : named?.measure;
    const found = label ?? measure;
    // Only after an hour is "min" a minute, and not a minimum.
    if (simplify(name) === "min" && !role && labels.hour !== index - 1) return;
    if (!found || (!role && chosen.some(([other]) => other === found))) return;
    const rival = label ? labels[label] : measures[measure!]?.index;
    if (rival !== undefined) {
      if (label === "device") otherDevices.push(index);
      if (label === "device" || label === "id") return;
      // Environment Canada gives "Date/Time (LST)" and then "Time (LST)".
      if (label === "time" && simplify(names[rival]) === `date${simplify(name)}`) return;
      const both = `${describeValue(names[rival])} and ${describeValue(name)}`;
      throw new FileProblem(
        `line ${header.line}: ${both} could both be the ${found}; rename one, or choose with --fields`,
      );
    }
    if (label) return void (labels[label] = index);
    const [quantity] = MEASURES[measure!];
    const stated = unitSpelt(quantity, subheads[0]?.cells[index] ?? "");
    hasUnitLine ||= stated !== undefined;
    const own = named && MEASURES[named.measure][0] === quantity ? named.unit : unitAtEnd(quantity, name);
    const unit = own ?? stated ?? units?.[quantity] ?? fixed[quantity];
    measures[measure!] = { index, name, quantity, unit };
  });

  const absent = chosen.find(([, name]) => !names.some((cell) => simplify(cell) === simplify(name)));
  if (absent) throw new FileProblem(`line ${header.line}: there is no column "${absent[1]}" among ${among}`);
  if (Object.keys(measures).length === 0) {
    throw new FileProblem(
      `expected device messages, a weather reply, or a table with such columns as time, temperature_c, ` +
        `humidity_pct and rain_mm; line ${header.line} has ${among}. Name the columns with --fields`,
    );
  }
  const hasParts = ![labels.year, labels.month, labels.day].includes(undefined);
  if ((labels.time ?? labels.date) === undefined && !hasParts) {
    throw new FileProblem(
      `line ${header.line}: expected a column time or date, or year, month and day, among ${among}; ` +
        `add one, or name it with --fields time=NAME`,
    );
  }
  const lastHeaderLine = (hasUnitLine ? subheads.at(-1)! : header).line;
  const clocks = rows.slice(at + 1).map(({ cells }) => cells[labels.hour ?? labels.time ?? -1] ?? "");
  const count = (pattern: RegExp): number => clocks.filter((cell) => pattern.test(cell)).length;
  // A day of hours has no number over 24 but by a slip of typing.
  const packedClock = count(/^(\d{3,4}|30|45)([.,]0+)?$/) > clocks.length / 4;
  const zone = statedZone(top.slice(0, at + 1), labels);
  return { header, lastHeaderLine, labels, measures, otherDevices, packedClock, zone };
}

/** The zone in such a name as "Time (GMT-06:00)", or above the header of Open-Meteo's CSV. */
function statedZone(top: readonly Row[], { time, date, hour }: Layout["labels"]): string | undefined {
  for (const index of [time, date, hour]) {
    const zone = /(utc|gmt)(\s*[-+−]\s*[\d:.]+)?/i.exec(top.at(-1)!.cells[index ?? -1] ?? "")?.[0];
    if (zone) return zone.replace(/\s/g, "");
  }
  const seconds = top.length === 3 ? top[1].cells[top[0].cells.indexOf("utc_offset_seconds")] : undefined;
  return seconds && /^-?\d+$/.test(seconds) ? String(Number(seconds) / 3600) : undefined;
}

/** A remark for each quantity that no column was found for, though one has a likely name. */
export function unusedColumns({ header, labels, measures }: Layout): string[] {
  const used = Object.values(measures);
  const taken = [...used.map(({ index }) => index), ...Object.values(labels)];
  return Object.entries(HINTS).flatMap(([quantity, hint]) => {
    const name = header.cells.find((cell, i) => !taken.includes(i) && hint.test(cell.slice(0, 80)));
    if (name === undefined || used.some((column) => column.quantity === quantity)) return [];
    const advice = `if it is the ${quantity}, name it with --fields ${quantity}=NAME`;
    return `column ${describeValue(name)} is not used; ${advice}`;
  });
}

function unitAtEnd(quantity: Quantity, name: string): string | undefined {
  return unitSpelt(quantity, /[([_ ]([^([_ ]+)$/.exec(name.slice(-30))?.[1] ?? "");
}
