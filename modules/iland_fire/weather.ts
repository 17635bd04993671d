import { refuse } from "../../lib/internal.ts";
import { InputError, type Random, type Table } from "../../lib/mod.ts";
import type { WeatherYear } from "./drought.ts";
import type { Params } from "./params.ts";
import { columnOf, expectColumns, isNumber, isWhole, showCell } from "./problems.ts";

/** Daily weather: one table for all resource units, or several by name. */
export type Weather = Table | Readonly<Record<string, Table>>;

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Each series by name, cut into years. A lone table has the name "". */
export function prepareWeather(weather: Weather | undefined): Map<string, WeatherYear[]> {
  if (!weather) return new Map();
  if (typeof weather.columnNames === "function") return new Map([["", yearsOf(weather as Table, "weather")]]);
  return new Map(Object.entries(weather).map(([name, table]) => [name, yearsOf(table, `weather "${name}"`)]));
}

/** Checks a table of days, and cuts it into years. Dates are handled as numbers such as 20120131. */
function yearsOf(table: Table, label: string): WeatherYear[] {
  const dated = table.column("date") && !table.column("day");
  expectColumns(label, table, [...dated ? ["date"] : ["year", "month", "day"], "max_temp", "prec"]);
  const minimum = table.column("min_temp")
    ? undefined
    : table.columnNames().find((name) => /t.*min|min.*t/i.test(name));
  if (minimum) {
    throw new InputError(`${label} has the column ${showCell(minimum)}; name it "min_temp", or remove it`);
  }
  if (table.numRows() === 0) throw new InputError(`${label} has no rows; give whole years, a row a day`);
  const dates = dated ? parseDates(table, label) : joinDates(table, label);
  const problems: string[] = [];
  const read = (name: string, least: number, most: number, unit: string): Float64Array =>
    Float64Array.from(columnOf(table, name)!, (value, row) => {
      if (isNumber(value) && value >= least && value <= most) return value;
      const found = `${name} ${showCell(value)} on ${dateText(dates[row])}`;
      problems.push(`${label} has ${found}; expected ${least} to ${most} ${unit}`);
      return NaN;
    });
  const maxTemp = read("max_temp", -90, 60, "°C"), precipitation = read("prec", 0, 2000, "mm");
  const minTemp = table.column("min_temp") ? read("min_temp", -90, 60, "°C") : maxTemp;

  const years: WeatherYear[] = [];
  let expected = yearOf(dates[0]) * 10_000 + 101, first = 0;
  for (const [row, date] of dates.entries()) {
    // Climate models often have no leap day, and synthetic years have theirs anywhere.
    if (date === expected - 72 && date % 10_000 === 229 && dates[row - 1] !== date) continue;
    if (date !== expected) {
      problems.push(
        `${label} has ${dateText(date)} where ${dateText(expected)} should come; give every day of whole ` +
          `years, once and in order`,
      );
    }
    expected = dayAfter(date);
    if (date % 10_000 !== 1231) continue;
    const part = (values: Float64Array): Float64Array => values.subarray(first, row + 1);
    years.push({
      year: yearOf(date),
      maxTemp: part(maxTemp),
      minTemp: part(minTemp),
      precipitation: part(precipitation),
    });
    first = row + 1;
  }
  if (first < dates.length) {
    problems.push(`${label} ends on ${dateText(dates.at(-1)!)}; complete that year, or leave it out`);
  }
  refuse(`Cannot use ${label}`, problems);
  return years;
}

function parseDates(table: Table, label: string): number[] {
  return Array.from(columnOf(table, "date")!, (date, row) => {
    const text = typeof date === "object" ? (date as Date | null)?.toJSON?.() : date;
    const parts = /^(\d{4})-(\d\d)-(\d\d)(?!\d)/.exec(String(text));
    if (parts) return Number(parts.slice(1).join(""));
    throw new InputError(
      `${label}, row ${row + 1}: expected a date such as 2012-01-31, got ${showCell(date)}`,
    );
  });
}

function joinDates(table: Table, label: string): number[] {
  const [years, months, days] = ["year", "month", "day"].map((name) => columnOf(table, name)!);
  return Array.from(years, (year, row) => {
    const month = months[row], day = days[row];
    if (isWhole(year, 0, 1e6) && isWhole(month, 1, 12) && isWhole(day, 1, 31)) {
      return year * 10_000 + month * 100 + day;
    }
    const found = `year ${showCell(year)}, month ${showCell(month)} and day ${showCell(day)}`;
    throw new InputError(`${label}, row ${row + 1}: ${found} are no date`);
  });
}

const yearOf = (date: number): number => Math.floor(date / 10_000);
const dateText = (date: number): string => String(date).padStart(5, "0").replace(/(\d\d)(\d\d)$/, "-$1-$2");

function dayAfter(date: number): number {
  const day = date % 100, month = Math.floor(date / 100) % 100;
  if (day < MONTH_DAYS[month - 1]) return date + 1;
  return month < 12 ? date - day + 101 : (yearOf(date) + 1) * 10_000 + 101;
}

/** Chooses the weather of a year of the run; the function returned finds it in any series. */
export function chooseYear(
  order: Params["weatherYears"],
  { time, start, random }: { time: number; start: number; random: Random },
): (series: readonly WeatherYear[]) => WeatherYear {
  const step = Math.round(time - start) - 1;
  if (Array.isArray(order)) return (series) => series[order[step % order.length]];
  if (order === "random") {
    const draw = random.next();
    return (series) => series[Math.floor(draw * series.length)];
  }
  return (series) => {
    // A run in calendar years meets the weather of those years.
    const offset = start === 0 ? 0 : Math.max(0, series.findIndex(({ year }) => year === start + 1));
    return series[(offset + step) % series.length];
  };
}
