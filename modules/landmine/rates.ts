// LandMine's rate of spread (ROS) by fuel type and age. It steers a fire; it sets neither speed nor size.
import { portableMath, suggestName, type Table } from "../../lib/mod.ts";

/** The fuel types. A type's number is its place here. */
export const FUELS = ["decid", "mixed", "pine", "softwood", "spruce"] as const;
type Fuel = typeof FUELS[number];
/** The number of the fuel that can burn but has no trees. */
export const NON_FOREST = FUELS.length;
/** The number of what carries fire across a gap. */
export const GAP = NON_FOREST + 1;

const AGES = ["young", "immature", "mature"];
export const OLDEST_YOUNG = 40, OLDEST_IMMATURE = 120;

/** Each fuel's rates, in the order of `AGES`. */
type Rates = Record<Fuel, number[]>;

const PUBLISHED_RATES: Rates = {
  decid: [6, 6, 9],
  mixed: [12, 12, 17],
  pine: [22, 14, 21],
  softwood: [18, 18, 27],
  spruce: [20, 20, 30],
};

/** The first four letters of the genera in each fuel type. The manual counts larch as deciduous. */
const GENERA: Record<Fuel, string[]> = {
  decid: "popu betu lari acer alnu cary fagu frax jugl ostr prun quer sali sorb tili ulmu".split(" "),
  mixed: [],
  pine: ["pinu"],
  softwood: "abie cham juni pseu taxu thuj tsug".split(" "),
  spruce: ["pice"],
};

/** The module's parameters that bear on rates. */
export interface RateOptions {
  readonly ROStype: "default" | "burny" | "equal" | "log";
  readonly ROSother?: number;
  readonly asOriginal: boolean;
  readonly gapCrossingM?: number;
}

const plain = (text: unknown): string => String(text ?? "").trim().toLowerCase();

/** The fuel of a species code (`Pice_mar`), a Latin name or a fuel's own name; undefined if it is none. */
export function fuelOf(label: string, asOriginal: boolean): Fuel | undefined {
  const name = plain(label), genus = name.slice(0, 4);
  if (name === "deciduous") return "decid";
  const named = FUELS.find((fuel) => fuel === name);
  if (named) return named;
  const fuel = FUELS.find((fuel) => GENERA[fuel].includes(genus));
  // The original knows no deciduous tree but poplar.
  return asOriginal && fuel === "decid" && genus !== "popu" ? "softwood" : fuel;
}

/**
 * The rate of each fuel, then non-forest and any gaps, as [age unknown, mature, immature, young]. `present` says which
 * fuels are on the map. What is wrong with the table or the options is added to `problems`.
 */
export function ratesOfSpread(
  table: Table | undefined,
  { ROStype, ROSother, asOriginal, gapCrossingM }: RateOptions,
  present: readonly boolean[],
  problems: string[],
): number[][] {
  const known = problems.length;
  const rates = table ? readRates(table, problems) : PUBLISHED_RATES;
  if (problems.length > known) return [];
  FUELS.forEach((fuel, number) => {
    const absent = AGES.filter((_, age) => rates[fuel][age] === undefined);
    if (present[number] && absent.length > 0) {
      problems.push(`ROSTable has no rate for ${absent.join(" or ")} ${fuel}, a fuel on the map; add a row`);
    }
  });

  const all = Object.values(rates).flat();
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const usual = usualOtherRate(rates, ROStype);
  const other = ROSother ?? usual;
  if (other === undefined) {
    const row = ROStype === "burny" ? "young decid" : "mature spruce";
    problems.push(`ROSTable has no rate for ${row}, which non-forest takes; add a row or set ROSother`);
  } else if (ROStype === "burny" && usual !== undefined && other !== usual) {
    problems.push(
      `ROSother is ${other}, but ROStype "burny" gives non-forest the rate of young deciduous forest, ` +
        `${usual}; leave one of them out`,
    );
  } else if (ROStype !== "equal" && (other < least || other > most)) {
    problems.push(`ROSother is ${other}; expected a rate on the table's scale, from ${least} to ${most}`);
  }
  const [gap] = rates.decid;
  if (gapCrossingM && gap === undefined) {
    problems.push("ROSTable has no rate for young decid, at which fire crosses gaps; add a row");
  }
  if (ROStype === "log" && least <= 1) {
    problems.push(
      `ROStype "log" needs rates above 1, but ROSTable has ${least}; give the untransformed rates`,
    );
  }

  const rows = FUELS.map((fuel) => {
    const [young = other, immature = other, mature = other] = asOriginal && fuel === "mixed"
      ? []
      : rates[fuel];
    const losesYoung = asOriginal && !present[FUELS.indexOf("pine")];
    return [other, mature, immature, losesYoung ? other : young];
  });
  const transform = ROStype === "equal" ? () => 1 : ROStype === "log" ? portableMath.log : Number;
  const ageless = (gapCrossingM ? [other, gap] : [other]).map((rate) => [rate, rate, rate, rate]);
  return [...rows, ...ageless].map((row) => row.map((rate) => transform(rate)));
}

/** `ROSother`, or its default, on the scale of a table that is sound. */
export function otherRate(table: Table | undefined, { ROStype, ROSother }: RateOptions): number {
  return ROSother ?? usualOtherRate(table ? readRates(table, []) : PUBLISHED_RATES, ROStype);
}

function usualOtherRate(
  { decid: [young], spruce: [, , mature] }: Rates,
  type: RateOptions["ROStype"],
): number {
  return type === "burny" ? young : mature;
}

function readRates(table: Table, problems: string[]): Rates {
  const rates: Rates = { decid: [], mixed: [], pine: [], softwood: [], spruce: [] };
  const names = table.columnNames();
  const [ages, fuels, values] = ["age", "leading", "ros"].map((wanted) => {
    const name = names.find((name) => plain(name) === wanted);
    if (name === undefined) {
      problems.push(`ROSTable has no column "${wanted}"; ${suggestName(wanted, names)}`);
    }
    return name === undefined ? undefined : table.array(name) as unknown[];
  });
  if (!ages || !fuels || !values) return rates;
  if (values.length === 0) problems.push("ROSTable has no rows; leave it out to use the published rates");

  // A table with more rows than there are fuels and ages repeats itself, which the first of them will show.
  for (let row = 0; row < Math.min(values.length, 2 * FUELS.length * AGES.length); row++) {
    const complain = (text: string): number => problems.push(`ROSTable, row ${row + 1}: ${text}`);
    const name = plain(fuels[row]), rate = values[row];
    const fuel = name === "deciduous" ? "decid" : FUELS.find((fuel) => fuel === name);
    if (!fuel) complain(`unknown fuel "${fuels[row]}"; ${suggestName(name, FUELS)}`);
    if (!(typeof rate === "number" && rate > 0 && rate < Infinity)) {
      complain(`ros is ${JSON.stringify(rate)}; expected a number above 0`);
    }
    for (const age of plain(ages[row]).split(/[_\s]+/)) {
      const index = AGES.indexOf(age);
      if (index < 0) complain(`unknown age "${age}"; ${suggestName(age, AGES)}`);
      else if (fuel && rates[fuel][index] !== undefined) complain(`${age} ${fuel} has a rate already`);
      else if (fuel) rates[fuel][index] = rate as number;
    }
  }
  return rates;
}

/** Those labels of a vegetation map whose fuel cannot be told. */
export function unknownFuels(labels: readonly string[]): string[] {
  return labels.filter((label) => fuelOf(label, false) === undefined);
}

/** What is wrong with the rates for a map with these labels. Labels of unknown fuel are passed over. */
export function rateTableProblems(
  ROSTable: Table | undefined,
  labels: readonly string[],
  { ROStype = "default", ROSother, asOriginal = false, gapCrossingM }: Partial<RateOptions>,
): string[] {
  const problems: string[] = [];
  const present = FUELS.map((fuel) => labels.some((label) => fuelOf(label, asOriginal) === fuel));
  ratesOfSpread(ROSTable, { ROStype, ROSother, asOriginal, gapCrossingM }, present, problems);
  return problems;
}
