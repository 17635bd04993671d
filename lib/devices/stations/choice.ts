// Picks the column for each quantity. Where two could hold one, the numbers decide: an empty column, one that
// repeats another, or a total of the other is left out. If they do not decide, the user is asked.
import { groupBy } from "../../base/lists.ts";
import { describeValue } from "../../base/values.ts";
import type { DecimalMark } from "../../io/table/numbers.ts";
import { HOUR } from "../../weather/reading.ts";
import { type Quantity, unitNames } from "../units.ts";
import { couldBoth, type Layout, type MeasureColumn } from "./columns.ts";
import { type Measure, spanNamed } from "./names.ts";
import { rainKind, usualStepMs } from "./rain.ts";
import type { RainKind, RainPoint } from "./rain_totals.ts";
import { FAULT, looseNumber, measuredValue } from "./values.ts";

/** A row of the table, with its time on the table's own clock. */
export interface SampleRow {
  readonly station: string;
  readonly time: number;
  readonly cells: readonly string[];
}

/** The columns that are read. In a daily table the temperature and humidity are noon's, or else the extremes. */
export interface Choice extends Partial<Record<Exclude<Measure, "minHumidity">, MeasureColumn>> {
  readonly rainKind: RainKind;
  /** The column of the wind's direction, which counts degrees or tens of them. */
  readonly direction?: { readonly index: number; readonly degreesPerUnit: number };
  /** Why a column was left out, by its index. */
  readonly reasons: ReadonlyMap<number, string>;
  readonly warnings: readonly string[];
  readonly problems: readonly string[];
}

/** What the first reading of a table found. */
export interface Findings {
  readonly layout: Layout;
  readonly daily: boolean;
  readonly mark?: DecimalMark;
  readonly sample: readonly SampleRow[];
  /** The columns with a number whose unit nothing states. */
  readonly unitless: ReadonlySet<MeasureColumn>;
}

/** Two columns that differ by no more than this hold the same values, rounded in different units. */
const ROUNDING: Record<Quantity, number> = { temperature: 0.6, humidity: 0.6, rain: 0.13, wind: 1.8 };
const TOTALS: Record<RainKind, string> = {
  "step": "a total of the other",
  "count": "a running total",
  "past day": "a total of 24 hours",
  "past hour": "a total of the past hour",
};

export function chooseColumns(findings: Findings): Choice {
  return new Chooser(findings).choose();
}

class Chooser {
  readonly #findings: Findings;
  readonly #measures: readonly MeasureColumn[];
  readonly #values = new Map<MeasureColumn, number[]>();
  readonly #reasons = new Map<number, string>();
  readonly #warnings: string[] = [];
  readonly #problems: string[] = [];

  constructor(findings: Findings) {
    this.#findings = findings;
    this.#measures = inTenths(findings) ?? findings.layout.measures;
  }

  choose(): Choice {
    const air = this.#findings.daily ? this.#dailyAir() : {
      temperature: this.#pick("temperature") ?? this.#pick("maxTemperature"),
      humidity: this.#pick("humidity") ?? this.#pick("minHumidity"),
    };
    const { rain, kind } = this.#pickRain();
    // Open-Meteo's "rain" leaves out showers, which its "precipitation" includes.
    const showers = rain && /^rain/i.test(rain.name) && kind === "step" ? this.#pick("showers") : undefined;
    return {
      ...air,
      rain,
      showers,
      rainKind: kind,
      wind: this.#pick("wind"),
      direction: this.#direction(),
      reasons: this.#reasons,
      warnings: this.#warnings,
      problems: this.#problems,
    };
  }

  /** A column's values in the sample, with NaN for those that are missing. */
  #valuesOf(column: MeasureColumn): number[] {
    const { sample, mark } = this.#findings;
    if (!this.#values.has(column)) {
      const values = sample.map(({ cells }) => measuredValue(cells[column.index], column, mark) ?? NaN);
      this.#values.set(column, values.map((value) => value <= FAULT ? NaN : value));
    }
    return this.#values.get(column)!;
  }

  /** The columns that could hold a measure, but for empty ones and those that repeat another. */
  #candidates(measure: Measure): MeasureColumn[] {
    const all = this.#measures.filter((column) => column.measure === measure);
    if (all.length < 2) return all;
    const count = (column: MeasureColumn): number => this.#valuesOf(column).filter(Number.isFinite).length;
    const lacksUnit = (column: MeasureColumn): number => Number(this.#findings.unitless.has(column));
    all.sort((a, b) => count(b) - count(a) || lacksUnit(a) - lacksUnit(b) || +b.plain - +a.plain);
    const kept = [all[0]];
    for (const column of all.slice(1)) {
      const twin = kept.find((other) => this.#agree(column, other));
      if (count(column) === 0) this.#reasons.set(column.index, "empty");
      else if (twin) this.#reasons.set(column.index, `the same as ${describeValue(twin.name)}`);
      else kept.push(column);
    }
    return kept.sort((a, b) => a.index - b.index);
  }

  #agree(one: MeasureColumn, other: MeasureColumn): boolean {
    const others = this.#valuesOf(other);
    const tolerance = one.unit === other.unit ? 1e-9 : ROUNDING[one.quantity];
    return this.#valuesOf(one).every((value, i) =>
      Number.isNaN(value) || Math.abs(value - others[i]) <= tolerance
    );
  }

  #pick(measure: Measure): MeasureColumn | undefined {
    return this.#only(this.#candidates(measure));
  }

  /** The one of these to read. A plain name is preferred, with a warning; between equals the user must choose. */
  #only(columns: readonly MeasureColumn[]): MeasureColumn | undefined {
    if (columns.length === 0) return undefined;
    const plain = columns.filter((column) => column.plain);
    const [first, second] = plain.length > 0 ? plain : columns;
    const { quantity, measure } = first;
    if (second) {
      const problem = couldBoth(first.name, second.name, measure);
      if (!first.plain && this.#canDoWithout(first)) {
        return void this.#warnings.push(`${problem}. Neither is used`);
      }
      this.#problems.push(problem);
      return first;
    }
    const rival = columns.find((column) => column !== first);
    if (rival) {
      const [taken, left] = [first.name, rival.name].map(describeValue);
      this.#warnings.push(
        `column ${taken} is taken for the ${quantity}, but ${left} could be it too; choose with --fields ${quantity}=NAME`,
      );
    }
    return this.#withUnit(first);
  }

  /** A column whose name only suggests its quantity does not stop a table that has plainly named ones. */
  #canDoWithout({ plain, chosen }: MeasureColumn): boolean {
    const hasOthers = this.#measures.some((column) => column.plain || column.chosen);
    return !plain && !chosen && hasOthers && !this.#findings.layout.agency;
  }

  #withUnit(column: MeasureColumn): MeasureColumn | undefined {
    if (!this.#findings.unitless.has(column)) return column;
    const { name, quantity } = column;
    const problem = `column ${describeValue(name)} states no unit; add it to the name, ` +
      `or give --units with one of ${unitNames(quantity).join(", ")}`;
    if (this.#canDoWithout(column)) return void this.#warnings.push(`${problem}. It is not used`);
    this.#problems.push(problem);
    return column;
  }

  /** The Canadian indices want noon's air. Where a day has only its mean, its extremes come closer to that. */
  #dailyAir(): Partial<Record<Measure, MeasureColumn>> {
    const [maxTemperature, minTemperature] = [this.#pick("maxTemperature"), this.#pick("minTemperature")];
    const [own] = this.#measures.filter(({ measure }) => measure === "temperature");
    const isNoon = own !== undefined && maxTemperature !== undefined &&
      this.#isNoon(own, maxTemperature, minTemperature);
    const wantsNoonHumidity = isNoon || this.#findings.layout.agency?.noon ||
      this.#measures.some(({ measure, chosen, name }) =>
        measure === "humidity" && (chosen || /noon/i.test(name))
      );
    const humidity = wantsNoonHumidity
      ? this.#pick("humidity") ?? this.#pick("minHumidity")
      : this.#pick("minHumidity") ?? this.#pick("humidity");
    if (isNoon) return { temperature: this.#pick("temperature"), maxTemperature, minTemperature, humidity };
    return { temperature: maxTemperature ?? this.#pick("temperature"), minTemperature, humidity };
  }

  #isNoon(own: MeasureColumn, highest: MeasureColumn, lowest: MeasureColumn | undefined): boolean {
    if (own.chosen || /noon/i.test(own.name) || this.#findings.layout.agency?.noon) return true;
    if (!own.plain || this.#findings.unitless.has(own)) return false;
    const [values, highs] = [own, highest].map((column) => this.#valuesOf(column));
    if (!values.some(Number.isFinite)) return false;
    if (!lowest) {
      const [one, other] = [own.name, highest.name].map(describeValue);
      this.#warnings.push(
        `column ${one} is taken for the temperature at noon; if it is the day's mean, give --fields temperature=${other}`,
      );
      return true;
    }
    // A day's mean lies about halfway between its extremes, and noon near the top.
    const lows = this.#valuesOf(lowest);
    const heights = values.map((value, i) => (value - lows[i]) / (highs[i] - lows[i])).filter(
      Number.isFinite,
    );
    return heights.filter((height) => height > 2 / 3).length > heights.length / 2;
  }

  #pickRain(): { rain?: MeasureColumn; kind: RainKind } {
    const columns = this.#candidates("rain");
    const spanOf = ({ index }: MeasureColumn) => spanNamed(this.#findings.layout.known[index]);
    const kinds = new Map(
      columns.map((column) => [column, rainKind(this.#seriesOf(column), spanOf(column))]),
    );
    // Lower is better: the rain of the step by name, by its numbers, or what must be worked out from a total.
    const rank = (column: MeasureColumn): number => {
      const [span, { kind }] = [spanOf(column), kinds.get(column)!];
      if (span === "step" || (span === (this.#findings.daily ? "day" : "hour") && kind === "step")) return 0;
      if (kind === "step") return span ? 3 : 1;
      return { "past hour": 2, "count": 4, "past day": 5 }[kind];
    };
    const best = Math.min(...columns.map(rank));
    let left = columns.filter((column) => rank(column) === best);
    for (const column of columns) {
      const { kind } = kinds.get(column)!;
      const isTotal = kind !== "step" ||
        left.some((other) => other !== column && this.#isTotalOf(column, other));
      if (isTotal) this.#reasons.set(column.index, TOTALS[kind]);
      if (isTotal && kind === "step") left = left.filter((other) => other !== column);
    }
    const whole = left.find((column) =>
      left.every((other) => other === column || this.#includes(column, other))
    );
    const rain = this.#only(whole ? [whole] : left);
    if (!rain) return { kind: "step" };
    const { kind, doubtful = false } = kinds.get(rain)!;
    const doubt = this.#doubtOfRain(rain, kind, doubtful);
    if (doubt) this.#warnings.push(`column ${describeValue(rain.name)} ${doubt}`);
    return { rain, kind };
  }

  #doubtOfRain(rain: MeasureColumn, kind: RainKind, mayBeTotal: boolean): string | undefined {
    const span = spanNamed(this.#findings.layout.known[rain.index]);
    if (kind === "past hour" && /rate|\/\s*h/i.test(rain.name)) {
      return "looks like a rate; one value an hour is taken for that hour's rain, which is rough";
    }
    if (mayBeTotal) {
      return "may be a running total, but is read as the rain of each step; if it is a total, " +
        `name it "cumulative rain" or "rain 24h", or give each step's rain`;
    }
    if (kind !== "step" && span === undefined) {
      return `looks like ${TOTALS[kind]}, so the rain of each step is worked out from it; ` +
        `if it is not one, name it "rain per step"`;
    }
    if (span === "hour" && usualStepMs(this.#seriesOf(rain)) >= 2 * HOUR) {
      return "holds one hour's rain, but the rows are further apart, so the rain between them is missing; " +
        "give a row for each hour";
    }
    return undefined;
  }

  #seriesOf(column: MeasureColumn): RainPoint[][] {
    const values = this.#valuesOf(column);
    const points = this.#findings.sample.map(({ station, time }, i) => ({ station, time, value: values[i] }));
    const stations = groupBy(points.filter(({ value }) => value >= 0), ({ station }) => station);
    return [...stations.values()].map((own) => own.sort((a, b) => a.time - b.time));
  }

  /** Whether one column grows by the other's amounts, and stays up after them. */
  #isTotalOf(total: MeasureColumn, part: MeasureColumn): boolean {
    const { sample } = this.#findings;
    const [totals, parts] = [this.#valuesOf(total), this.#valuesOf(part)];
    let carried = 0;
    for (let i = 1; i < sample.length; i++) {
      if (sample[i].station !== sample[i - 1].station) continue;
      const [before, now] = sample[i].time > sample[i - 1].time ? [i - 1, i] : [i, i - 1];
      const excess = totals[now] - totals[before] - parts[now];
      if (excess > ROUNDING.rain || totals[now] < parts[now] - ROUNDING.rain) return false;
      if (totals[before] > ROUNDING.rain && Math.abs(excess) <= ROUNDING.rain / 2) carried++;
    }
    return carried >= 2;
  }

  /** Whether one column is all precipitation, and the other its liquid part. */
  #includes(all: MeasureColumn, part: MeasureColumn): boolean {
    if (!/prec|prcp/i.test(all.name) || !/rain/i.test(part.name)) return false;
    const [totals, parts] = [this.#valuesOf(all), this.#valuesOf(part)];
    if (totals.some((value, i) => value < parts[i] - ROUNDING.rain)) return false;
    // A total is never less than the rain either, but it mostly stands still where it is more.
    const more = [...totals.keys()].filter((i) => i > 0 && totals[i] > parts[i] + ROUNDING.rain);
    return more.filter((i) => totals[i] === totals[i - 1]).length <= more.length / 2;
  }

  #direction(): Choice["direction"] {
    const { layout: { extras: { direction: index }, known }, sample } = this.#findings;
    if (index === undefined) return undefined;
    if (/10s/i.test(known[index])) return { index, degreesPerUnit: 10 };
    // Some tables number the points of the compass, or count tens of degrees, without saying so.
    const values = sample.flatMap(({ cells }) => looseNumber(cells[index]) ?? []).filter((value) =>
      value >= 0
    );
    const isCoded = values.length >= 24 && new Set(values).size >= 4 && values.every((value) => value <= 36);
    if (!isCoded || /deg|°/i.test(known[index])) return { index, degreesPerUnit: 1 };
    return void this.#reasons.set(index, "never over 36, so hardly degrees");
  }
}

/** NOAA's own files of GHCN-Daily count whole tenths of °C, mm and m/s. Those of its order form have decimals. */
function inTenths({ layout: { agency, measures, known }, sample }: Findings): MeasureColumn[] | undefined {
  if (!agency?.tenths) return undefined;
  const cellsOf = (quantity: Quantity): string[] =>
    measures.filter((column) => column.quantity === quantity)
      .flatMap(({ index }) => sample.map(({ cells }) => cells[index])).filter((cell) => cell !== "");
  const [rains, temperatures] = [cellsOf("rain"), cellsOf("temperature")];
  if (![...rains, ...temperatures].every((cell) => /^-?\d+$/.test(cell))) return undefined;
  const tooHot = temperatures.filter((cell) => Number(cell) > 140).length > temperatures.length / 20;
  const hasFlags = known.some((name) => /^prcp.attributes$/i.test(name));
  if (!tooHot && !(hasFlags && rains.some((cell) => Number(cell) > 0))) return undefined;
  const units = { temperature: "C", humidity: "%", rain: "mm", wind: "m/s" };
  return measures.map((column) => ({
    ...column,
    unit: units[column.quantity],
    tenths: column.quantity !== "humidity",
  }));
}
