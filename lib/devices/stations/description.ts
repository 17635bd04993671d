// Says how a table was read: which column was taken for what, in which unit, and which were left.
import { describeValue } from "../../base/values.ts";
import { inWords } from "../../base/words.ts";
import { unitWords } from "../units.ts";
import type { MeasureColumn } from "./columns.ts";
import { measureNamed } from "./names.ts";
import type { RainKind } from "./rain_totals.ts";
import type { Style } from "./style.ts";

/** Words that make a column worth a warning if its quantity was not found. */
const HINTS = {
  temperature: /temp|tmp/i,
  humidity: /hum|(^|[^a-z])rh/i,
  rain: /rain|prec|pcp/i,
  wind: /wind.*(sp|vel|avg|mean)/i,
};

const RAIN_WORDS: Record<RainKind, string> = {
  "step": "",
  "count": ", as the differences of a running total",
  "past day": ", worked out from totals of 24 hours",
  "past hour": ", counted once an hour",
};

const MAX_LISTED = 12;

/** The columns of the time, and of the station and its place. */
function labelColumns(style: Style): { time: number[]; place: number[] } {
  const { layout: { labels }, deviceColumn, hasWholeTimes } = style;
  const { date, time, year, month, day, dayOfYear, hour, minute, half, zone } = labels;
  const present = (indices: (number | undefined)[]) => indices.filter((index) => index !== undefined);
  const dayParts = month === undefined || day === undefined ? [dayOfYear] : [month, day];
  const parts = date === undefined ? [year, ...dayParts] : [date];
  return {
    time: present([...hasWholeTimes ? [] : [...parts, hour, minute], time, half, zone]).sort((a, b) => a - b),
    place: present([deviceColumn, labels.latitude, labels.longitude]),
  };
}

function unusedColumns(style: Style): number[] {
  const { temperature, maxTemperature, minTemperature, humidity, rain, showers, wind, direction } =
    style.choice;
  const measured = [temperature, maxTemperature, minTemperature, humidity, rain, showers, wind, direction];
  const { time, place } = labelColumns(style);
  const used = new Set([...time, ...place, ...measured.map((column) => column?.index)]);
  return style.layout.header.cells.flatMap((name, index) => name === "" || used.has(index) ? [] : index);
}

/** A heading, and a line for each thing that was read. `alsoUsed` are the columns that the caller reads too. */
export function describeTable(style: Style, alsoUsed: readonly number[] = []): string {
  const { layout: { header, agency }, choice, daily, clock, order } = style;
  const named = (index: number): string => describeValue(header.cells[index]);
  const measured = (column: MeasureColumn | undefined): string | undefined =>
    column && `${named(column.index)} in ${column.tenths ? "tenths of " : ""}${unitWords(column)}`;
  const { time, place } = labelColumns(style);
  const { reasons, direction } = choice;
  // Those that were left out for a reason come first, then those that look like weather, and agencies' flags last.
  const interest = (index: number): number => {
    const name = header.cells[index].slice(0, 80);
    if (/flag|attributes/i.test(name)) return 0;
    return reasons.has(index) ? 3 : Object.values(HINTS).some((hint) => hint.test(name)) ? 2 : 1;
  };
  const unused = unusedColumns(style).filter((index) => !alsoUsed.includes(index))
    .sort((a, b) => interest(b) - interest(a))
    .map((index) => reasons.has(index) ? `${named(index)} (${reasons.get(index)})` : named(index));
  const more = unused.length > MAX_LISTED ? ` and ${unused.length - MAX_LISTED} more` : "";
  const rain = [measured(choice.rain), measured(choice.showers)].filter(Boolean).join(" plus ");
  const zone = daily ? "" : style.hasOwnZones ? ", in the zone that each row states" : `, in ${clock.words}`;
  const lines = {
    "time": inWords(time.map(named)) + (style.showsOrder ? ` (${order})` : "") + zone,
    "station": place.length > 0 ? inWords(place.map(named)) : undefined,
    "temperature": measured(choice.temperature) ?? "none",
    "day's highest": measured(choice.maxTemperature),
    "day's lowest": measured(choice.minTemperature),
    "humidity": measured(choice.humidity) ?? "none",
    "rain": rain ? rain + RAIN_WORDS[choice.rainKind] : "none",
    "wind": measured(choice.wind) ?? "none",
    "wind from": direction &&
      `${named(direction.index)} in ${direction.degreesPerUnit > 1 ? "tens of " : ""}degrees`,
    "codes": alsoUsed.length > 0 ? inWords(alsoUsed.map(named)) : undefined,
    "not used": unused.slice(0, MAX_LISTED).join(", ") + more,
  };
  const heading = `a table of ${daily ? "days" : "times"}${
    agency ? `, in the layout of ${agency.name}` : ""
  }`;
  return describeLines(heading, lines);
}

/** A heading with aligned lines under it. Those without a text are left out. */
export function describeLines(heading: string, lines: Record<string, string | undefined>): string {
  const filled = Object.entries(lines).filter(([, text]) => text);
  return [heading, ...filled.map(([what, text]) => `  ${what.padEnd(14)}${text}`)].join("\n");
}

/** A warning for each quantity that no column was found for, though one has a likely name. */
export function overlookedColumns(style: Style): string[] {
  const { header, measures } = style.layout;
  const unused = unusedColumns(style).map((index) => header.cells[index]);
  return Object.entries(HINTS).flatMap(([quantity, hint]) => {
    const name = unused.find((name) => hint.test(name.slice(0, 80)));
    if (name === undefined || measures.some((column) => column.quantity === quantity)) return [];
    const advice = `if it is the ${quantity}, name it with --fields ${quantity}=NAME`;
    return `column ${describeValue(name)} is not used; ${advice}`;
  });
}

/** A warning for each column that is read in another unit than its layout has, as when --units meant another file. */
export function unusualUnits({ layout: { agency, known }, choice }: Style): string[] {
  return [choice.temperature, choice.rain, choice.wind].flatMap((column) => {
    const usual = column && agency?.units?.[column.quantity];
    if (!usual || usual === column.unit || measureNamed(known[column.index])?.unit) return [];
    const [given, own] = [column, { ...column, unit: usual }].map(unitWords);
    return `column ${describeValue(column.name)} is read in ${given}, but the layout of ${
      agency!.name
    } has ${own}; ` +
      "if --units was meant for another file, add the unit to this column's name";
  });
}
