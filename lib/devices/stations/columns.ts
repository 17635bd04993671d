// Finds a station table's header, and what each of its columns could hold. `choice.ts` then picks among them.
import { groupBy } from "../../base/lists.ts";
import { describeValue } from "../../base/values.ts";
import type { Row } from "../../io/table/delimited.ts";
import { FileProblem } from "../../io/files.ts";
import type { PayloadOptions } from "../air.ts";
import { type Quantity, simplify, unitSpelt } from "../units.ts";
import { type Agency, agencyOf, knownNames } from "./agencies.ts";
import {
  type Extra,
  extraNamed,
  isLabel,
  type Label,
  labelNamed,
  type Measure,
  measureNamed,
  quantityOf,
} from "./names.ts";

export interface MeasureColumn {
  readonly index: number;
  readonly name: string;
  readonly measure: Measure;
  readonly quantity: Quantity;
  readonly unit?: string;
  /** Whether its name is the quantity's own. */
  readonly plain: boolean;
  /** Whether the user named it. */
  readonly chosen: boolean;
  /** Whether its numbers count tenths of the unit. */
  readonly tenths?: boolean;
}

export type Labels = Partial<Record<Label, number>>;

/** What the top of a table says. */
export interface Layout {
  readonly titles: readonly Row[];
  readonly header: Row;
  /** The header's names, with an agency's own put into ours. */
  readonly known: readonly string[];
  /** The last line above the data. */
  readonly lastHeaderLine: number;
  /** The lines without numbers right under the header, such as one of units. */
  readonly subheads: readonly Row[];
  readonly agency?: Agency;
  readonly labels: Labels;
  readonly measures: readonly MeasureColumn[];
  readonly extras: Partial<Record<Extra, number>>;
  /** Further columns that name a station. */
  readonly otherDevices: readonly number[];
  /** Whether times of day are packed numbers, so that 15 is 00:15 as 115 is 01:15. */
  readonly packedClock: boolean;
  /** Whether times are written as YYMMDDhhmm, which would pass for Unix times. */
  readonly lacksCentury: boolean;
}

const MAX_TITLE_ROWS = 100;
const MAX_COLUMNS_SEARCHED = 500;

export function findLayout(block: readonly Row[], { fields = {}, units }: PayloadOptions): Layout {
  const rows = withJoinedHeader(block);
  const chosen = Object.entries(fields).filter(([, name]) => name !== undefined);
  const roleOf = (cell: string) => chosen.find(([, name]) => simplify(name) === simplify(cell))?.[0];
  const isKnown = (cell: string) =>
    /^[^-\d]/.test(cell) && (roleOf(cell) || labelNamed(cell) || measureNamed(cell));
  const scores = rows.slice(0, MAX_TITLE_ROWS)
    .map(({ cells }) => cells.slice(0, MAX_COLUMNS_SEARCHED).filter(isKnown).length);
  const at = scores.indexOf(Math.max(...scores));
  const header = rows[at];
  const names = header.cells;
  const agency = agencyOf(names);
  if (agency?.refusal) throw new FileProblem(`it is a table of ${agency.name}: ${agency.refusal}`);
  const known = knownNames(names, agency);
  const absent = chosen.find(([, name]) => !names.some((cell) => simplify(cell) === simplify(name)));
  if (absent) {
    throw new FileProblem(`line ${header.line}: there is no column "${absent[1]}" among ${listed(names)}`);
  }
  const roles = names.map(roleOf);

  // Loggers put units, and then such words as "Avg", on lines of their own.
  const below = rows.slice(at + 1, at + 3);
  const isWords = ({ cells }: Row): boolean => !cells.some((cell) => /^[-+]?\d/.test(cell));
  const subheads = below.slice(0, below.findIndex((row) => !isWords(row)) >>> 0);
  let hasUnitLine = false;
  const measures = known.flatMap((name, index): MeasureColumn[] => {
    const role = roles[index];
    const named = measureNamed(name);
    const measure = role ? (isLabel(role) ? undefined : role as Measure) : named?.measure;
    if (!measure || (!role && roles.includes(measure))) return [];
    const quantity = quantityOf(measure);
    const stated = unitSpelt(quantity, subheads[0]?.cells[index] ?? "");
    hasUnitLine ||= stated !== undefined;
    const own = named && quantityOf(named.measure) === quantity ? named.unit : unitAtEnd(quantity, name);
    const unit = own ?? stated ?? units?.[quantity] ?? agency?.units?.[quantity];
    return [{ index, name: names[index], measure, quantity, unit, plain: !!named?.plain, chosen: !!role }];
  });

  const data = rows.slice(at + 1);
  const { labels, otherDevices } = findLabels(header, known, roles);
  labels.half = halfDayColumn(data.slice(subheads.length));
  checkEssentials(header, measures, labels);
  const clocks = data.map(({ cells }) => cells[labels.hour ?? labels.time ?? -1] ?? "");
  // A day of hours has no number over 24 but by a slip of typing.
  const packed = clocks.filter((cell) => /^(\d{3,4}|30|45)([.,]0+)?$/.test(cell));
  return {
    titles: rows.slice(0, at),
    header,
    known,
    lastHeaderLine: (hasUnitLine ? subheads.at(-1)! : header).line,
    subheads,
    agency,
    labels,
    measures,
    extras: findExtras(known),
    otherDevices,
    packedClock: packed.length > clocks.length / 4,
    lacksCentury: /(^|[^y])yymmddhhmm/i.test(names[labels.time ?? labels.date ?? -1] ?? ""),
  };
}

const listed = (names: readonly string[]): string => names.slice(0, 20).map(describeValue).join(", ");

/** The Western Regional Climate Center writes a line of units, then each name over two lines, all after colons. */
function withJoinedHeader(rows: readonly Row[]): readonly Row[] {
  const last = rows.slice(0, MAX_TITLE_ROWS).findIndex(({ cells }) => /^:\s*YYMMDDhhmm$/i.test(cells[0]));
  if (last < 2) return rows;
  const [units, upper, lower] = rows.slice(last - 2, last + 1)
    .map(({ cells }) => cells.map((cell) => cell.replace(/^:\s*/, "")));
  const cells = upper.map((name, i) => `${`${name} ${lower[i] ?? ""}`.trim()} (${units[i] ?? ""})`);
  return [...rows.slice(0, last - 2), { ...rows[last], cells }, ...rows.slice(last + 1)];
}

function findLabels(
  { cells: names, line }: Row,
  known: readonly string[],
  roles: readonly (string | undefined)[],
): { labels: Labels; otherDevices: number[] } {
  const labels: Labels = {};
  const otherDevices: number[] = [];
  known.forEach((name, index) => {
    const role = roles[index];
    const label = role ? (isLabel(role) ? role : undefined) : labelNamed(name);
    if (!label || (!role && roles.includes(label))) return;
    // Only after an hour is "min" a minute, and not a minimum.
    if (simplify(name) === "min" && !role && labels.hour !== index - 1) return;
    const rival = labels[label];
    if (rival === undefined) return void (labels[label] = index);
    if (label === "device") otherDevices.push(index);
    if (["device", "id", "dayOfYear", "report"].includes(label)) return;
    // Environment Canada gives "Date/Time (LST)" and then "Time (LST)".
    if (label === "time" && simplify(names[rival]) === `date${simplify(name)}`) return;
    throw new FileProblem(`line ${line}: ${couldBoth(names[rival], names[index], label)}`);
  });
  return { labels, otherDevices };
}

export function couldBoth(one: string, other: string, what: string): string {
  const both = `${describeValue(one)} and ${describeValue(other)}`;
  return `${both} could both be the ${what}; rename one, or choose with --fields`;
}

/** Where a table has the hour's code and the day's, as HFFMC and FFMC, the hour's is taken. */
function findExtras(known: readonly string[]): Layout["extras"] {
  const extras: Layout["extras"] = {};
  known.forEach((name, index) => {
    const extra = extraNamed(name);
    if (extra && (extras[extra] === undefined || /^h/i.test(name))) extras[extra] = index;
  });
  return extras;
}

/** A column of AM and PM, whatever its name. */
function halfDayColumn(data: readonly Row[]): number | undefined {
  const rows = data.slice(0, 50).filter(({ cells }) => cells.some((cell) => cell !== ""));
  const index = rows[0]?.cells.slice(0, MAX_COLUMNS_SEARCHED).findIndex((_, i) =>
    rows.filter(({ cells }) => /^[ap]\.? ?m\.?$/i.test(cells[i] ?? "")).length > rows.length / 2
  );
  return index >= 0 ? index : undefined;
}

function checkEssentials({ cells, line }: Row, measures: readonly MeasureColumn[], labels: Labels): void {
  if (measures.length === 0) {
    throw new FileProblem(
      `expected device messages, a weather reply, or a table with such columns as time, temperature_c, ` +
        `humidity_pct and rain_mm; line ${line} has ${listed(cells)}. Name the columns with --fields`,
    );
  }
  const hasDay = labels.dayOfYear !== undefined || ![labels.month, labels.day].includes(undefined);
  if ((labels.time ?? labels.date) === undefined && !(hasDay && labels.year !== undefined)) {
    const rivals = [...groupBy(measures, ({ measure }) => measure)]
      .flatMap(([measure, [one, other]]) =>
        other?.plain ? `. Also, ${couldBoth(one.name, other.name, measure)}` : []
      );
    throw new FileProblem(
      `line ${line}: expected a column time or date, or year, month and day, among ${listed(cells)}; ` +
        `add one, or name it with --fields time=NAME${rivals.join("")}`,
    );
  }
}

function unitAtEnd(quantity: Quantity, name: string): string | undefined {
  return unitSpelt(quantity, /[([_ ]([^([_ ]+)$/.exec(name.slice(-30))?.[1] ?? "");
}
