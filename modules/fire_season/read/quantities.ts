// The number of fires, their days and their hours, however they are given.
import { basename } from "node:path";
import { brief, isFields, number, plainName, shown, typedNumber } from "../../../lib/internal.ts";
import { InputError, readTable, unknownOptions } from "../../../lib/mod.ts";
import { pathOf, type Reading, someOf } from "../../layers/mod.ts";
import { type Distribution, distributionOf, weighted } from "../sampling/distribution.ts";
import { nameKey, type Rule } from "../sampling/rules.ts";
import { scopeOf, type Zones } from "./zones.ts";

export type QuantityKey = "firesPerYear" | "spreadDays" | "burningHours";

const BOUNDS = { firesPerYear: [0, 10_000], spreadDays: [1, 366], burningHours: [0, 24] };
const CURVES = ["normal", "gamma", "poisson"] as const;

function within(value: unknown, key: QuantityKey, what = "a value"): number {
  const [least, most] = BOUNDS[key], typed = typedNumber(value);
  if (typeof typed === "number" && typed >= least && typed <= most) return typed;
  throw new InputError(`${what} is ${shown(value)}; expected ${least} to ${number(most)}`);
}

export function constants(values: readonly unknown[], key: QuantityKey): Distribution {
  if (values.length === 0) throw new InputError("it lists no values");
  return distributionOf(values.map((value) => within(value, key)));
}

export function withWeights(pairs: readonly (readonly [unknown, unknown])[], key: QuantityKey): Distribution {
  const checked = pairs.map(([value, weight]) => [value, weightOf(weight)] as const).filter(([, weight]) =>
    weight > 0
  );
  if (checked.length === 0) throw new InputError("no value has a weight above 0");
  return weighted(checked.map(([value, weight]) => [within(value, key), weight]));
}

export function weightOf(given: unknown): number {
  const weight = typedNumber(given);
  if (typeof weight === "number" && weight >= 0 && weight < 1e100) return weight;
  throw new InputError(`a weight is ${shown(given)}; expected 0 or more`);
}

export function curveOf(given: Record<string, unknown>, key: QuantityKey): Distribution {
  const [unknown] = unknownOptions(given, ["distribution", "mean", "sd", "min", "max"]);
  if (unknown) throw new InputError(unknown);
  const curve = CURVES.find((name) => name === String(given.distribution).trim().toLowerCase());
  if (!curve) {
    throw new InputError(
      `distribution is ${shown(given.distribution)}; expected "normal", "gamma" or "poisson"`,
    );
  }
  const mean = within(given.mean, key, "the mean"),
    sd = typedNumber(given.sd ?? (curve === "poisson" ? 0 : undefined));
  const min = within(given.min ?? (key === "firesPerYear" ? 0 : 1), key, "the minimum");
  const max = within(given.max ?? BOUNDS[key][1], key, "the maximum");
  if (curve === "poisson" && sd !== 0) throw new InputError("a Poisson count takes no SD; leave it out");
  if (!(typeof sd === "number" && sd >= 0 && sd < 1e6)) {
    throw new InputError(`the SD is ${shown(given.sd)}; a ${curve} distribution needs one of 0 or more`);
  }
  if (min > max) throw new InputError(`the minimum, ${brief(min)}, is above the maximum, ${brief(max)}`);
  if (curve === "gamma" && mean === 0) throw new InputError("a gamma distribution needs a mean above 0");
  return { curve, mean, sd, min, max };
}

/** A `Quantity` of the season file. A table may have rules for several seasons and zones. */
export async function readQuantity(
  given: unknown,
  key: QuantityKey,
  zones: Zones,
  reading: Reading,
): Promise<Rule<Distribution>[]> {
  const typed = typedNumber(given);
  if (typeof typed === "string" && /[a-z]/i.test(typed)) {
    return await readWeights(pathOf(typed, reading), key, zones, reading);
  }
  if (!isFields(typed)) return [{ value: constants([typed].flat(), key) }];
  const isCurve = "distribution" in typed || "mean" in typed;
  return [{ value: isCurve ? curveOf(typed, key) : withWeights(Object.entries(typed), key) }];
}

const WEIGHT_NAME = /percent|pct|weight|freq|spevdays|prob|likelihood|share|proportion|^(count|n)$/;
/** A column that numbers the rows of a table of observations. */
const LABEL_NAME = /year$|^(yr|id|fire|fireid|iteration|date)$/;
const VALUE_NAME = /per(fire)?year$/;

/** Only the names tell weights from values: the 2001 of a table of fires by year is no number of fires. */
function valueAndWeight(names: string[], file: string): [value: string, weight: string] {
  const weights = names.filter((name) => WEIGHT_NAME.test(plainName(name)));
  const isLabel = (name: string): boolean =>
    LABEL_NAME.test(plainName(name)) && !VALUE_NAME.test(plainName(name));
  const value = names.find((name) => !weights.includes(name) && !isLabel(name));
  if (weights.length === 1 && value !== undefined) return [value, weights[0]];
  throw new InputError(
    `${file} has the columns ${someOf(names)}; expected values, and how often each comes in a column named ` +
      "weight or percent. For a value of each year or fire, list those, as in [3, 0, 5]",
  );
}

/** Such tables as Burn-P3's `days, sp_ev_days` and `Hours, Percent`. */
async function readWeights(
  path: string,
  key: QuantityKey,
  zones: Zones,
  reading: Reading,
): Promise<Rule<Distribution>[]> {
  reading.files.push(path);
  const table = await readTable(path), names = table.columnNames();
  const [season, zone] = [/^season$/, /^(fire)?zone$/].map((name) =>
    names.find((own) => name.test(plainName(own)))
  );
  const own = names.filter((name) => key === "firesPerYear" || (name !== season && name !== zone));
  if (own.length !== 2) {
    throw new InputError(
      `${basename(path)} has the columns ${someOf(names)}; expected values and their weights`,
    );
  }
  const [value, weight] = valueAndWeight(own, basename(path));
  const groups = new Map<string, Rule<[unknown, unknown][]>>();
  for (const row of table.objects() as Record<string, unknown>[]) {
    const scope = scopeOf({ season: row[season!], zone: row[zone!] }, zones),
      id = nameKey(JSON.stringify(scope));
    if (!groups.has(id)) groups.set(id, { ...scope, value: [] });
    groups.get(id)!.value.push([row[value], row[weight]]);
  }
  if (groups.size === 0) throw new InputError(`${basename(path)} has no rows`);
  return [...groups.values()].map((rule) => ({ ...rule, value: withWeights(rule.value, key) }));
}
