// Takes the fires of the chosen years and causes from a record, and counts what that leaves out.
import { inWords, number, shown } from "../../lib/internal.ts";
import { type Geometry, InputError } from "../../lib/mod.ts";
import { type FireRecordOptions, MAX_FIRE_HA, MAX_YEARS } from "./options.ts";
import type { Rows } from "./rows.ts";

/** One fire of a record. */
export interface RecordedFire {
  year: number;
  sizeHa: number | null;
  place: Geometry | null;
}

/** How many fires were left out, by the reason. */
export type LeftOut = Map<string, number>;

export function leaveOut(leftOut: LeftOut, reason: string): void {
  leftOut.set(reason, (leftOut.get(reason) ?? 0) + 1);
}

/** The most values that a message lists. */
const LISTED = 25;
/** A record that pauses for longer than this many years more likely has a mistyped one. */
const LONGEST_PAUSE = 100;

const plain = (value: unknown): string =>
  String(value ?? "").normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();

export function selectFires(
  rows: Rows,
  options: FireRecordOptions,
  hectaresPerUnit: number,
  leftOut: LeftOut,
): { fires: RecordedFire[]; years: [number, number] } {
  const years = yearsOf(rows), [first, last] = options.years ?? coveredYears(years);
  const tests = Object.entries(options.where ?? {}).map(([name, values]) =>
    testOf(name, [values].flat(), rows)
  );
  const fires: RecordedFire[] = [];
  years.forEach((year, row) => {
    const failed = tests.find(({ keeps }) => !keeps(row));
    if (year === null) leaveOut(leftOut, "without a year");
    else if (year < first || year > last) leaveOut(leftOut, "of other years");
    else if (failed) leaveOut(leftOut, failed.reason);
    else fires.push({ year, sizeHa: sizeOf(rows, row, hectaresPerUnit), place: rows.places?.[row] ?? null });
  });
  if (fires.length > 0) return { fires, years: [first, last] };
  throw new InputError(
    `none of its fires is of the years ${first} to ${last}${tests.length > 0 ? ' and fits "where"' : ""}; ` +
      `it runs from ${spanOf(years).join(" to ")}`,
  );
}

/** Each fire's year, from a number or a date. Agencies mark an unknown year by 0, -999 or 9999. */
export function yearsOf({ years, count }: Rows): (number | null)[] {
  if (count === 0) throw new InputError("it lists no fires");
  const found = years?.map((value, row) => {
    const text = plain(value);
    if (text === "" || Number(text) <= 0) return null;
    const year = /(?<![\d.,])(\d{4})(?:[01]\d[0-3]\d)?(?!\d)/.exec(text) ??
      /^\d\d?\.\d\d?\.(\d{4})/.exec(text);
    if (year) return year[1] === "9999" ? null : Number(year[1]);
    throw new InputError(
      `fire ${row + 1} has the year ${shown(value)}; expected one of four digits, or a date with one`,
    );
  });
  if (found?.some((year) => year !== null)) return found;
  throw new InputError(
    `it has no years; add a field "year", or name the field of years or dates in "yearField"`,
  );
}

/** The years that a record covers, where the user has not said. One wrong year would lengthen the interval. */
function coveredYears(years: (number | null)[]): [number, number] {
  const known = [...new Set(years)].filter((year) => year !== null).sort((a, b) => a - b);
  const before = known.findIndex((year, i) => known[i + 1] - year > LONGEST_PAUSE);
  if (before >= 0) {
    throw new InputError(
      `it has no fire between ${known[before]} and ${known[before + 1]}; mend the year if one is mistyped, ` +
        `or give the "years" that the record covers`,
    );
  }
  const [first, last] = spanOf(known);
  if (last - first < MAX_YEARS) return [first, last];
  throw new InputError(
    `it runs from ${first} to ${last}, but the limit is ${MAX_YEARS} years; choose "years"`,
  );
}

/** The first and the last year. */
export function spanOf(years: (number | null)[]): [number, number] {
  const known = [...new Set(years)].filter((year) => year !== null);
  return [Math.min(...known), Math.max(...known)];
}

/** The `reason` for leaving a fire out lists the other values, so that a misspelt one is seen. */
function testOf(
  name: string,
  wanted: unknown[],
  rows: Rows,
): { reason: string; keeps(row: number): boolean } {
  const column = rows.fields[name].map(plain), keys = new Set(wanted.map(plain));
  const occurring = new Map(column.map((key, row) => [key, rows.fields[name][row]]));
  const valuesBut = (skipped: Set<string>): string => {
    const all = [...occurring].filter(([key]) => key !== "" && !skipped.has(key)).map(([, value]) =>
      shown(value)
    ).sort();
    return all.length === 0
      ? ""
      : inWords(all.length > LISTED ? [...all.slice(0, LISTED), `${number(all.length - LISTED)} more`] : all);
  };
  const absent = wanted.filter((value) => !occurring.has(plain(value)));
  if (absent.length > 0) {
    const values = valuesBut(new Set());
    throw new InputError(
      `no fire has ${name} ${absent.map(shown).join(" or ")}; ` +
        (values ? `the values that occur are ${values}` : "that field is empty"),
    );
  }
  return {
    reason: `with another ${name} (${valuesBut(keys) || "none given"})`,
    keeps: (row) => keys.has(column[row]),
  };
}

function sizeOf({ sizes }: Rows, row: number, hectaresPerUnit: number): number | null {
  const size = sizes?.[row] ?? "";
  if (size === "" || Number.isNaN(size)) return null;
  if (typeof size === "number" && size >= 0 && size * hectaresPerUnit <= MAX_FIRE_HA) {
    return size * hectaresPerUnit;
  }
  throw new InputError(
    `fire ${row + 1} has the size ${shown(size)}; expected 0 to ${
      number(MAX_FIRE_HA)
    } ha, or nothing if it is unknown`,
  );
}
