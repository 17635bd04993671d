// How a year's fires are drawn, as plain data. It has the form of BurnP3+'s tables: each rule may be narrowed to a
// season, a cause or a zone, and holds for all of those that it does not name.

import type { Raster } from "../../../lib/mod.ts";
import type { FireWeather, FuelSettings } from "../../fbp/mod.ts";
import type { Distribution } from "./distribution.ts";

/** Which fires something applies to. A zone is a value of a map of zones. */
export interface Scope {
  season?: string;
  cause?: string;
  zone?: number;
}

export interface Rule<Value> extends Scope {
  value: Value;
}

/** The weather of a day on which fires spread. Its zone is a weather zone. */
export interface SpreadDay extends FireWeather, Scope {
  /** Where the day has a date. */
  foliarMoisturePct?: number;
  /** Days that follow each other in a station's record share this number. */
  spell?: number;
}

export interface Sampling {
  firesPerYear: Distribution;
  /** The kinds of fire, with their weights. */
  kinds: Rule<number>[];
  ignitionWeights: Rule<Raster>[];
  /** Codes of the fuel map in which no fire starts. */
  restrictions: Rule<number>[];
  spreadDays: Rule<Distribution>[];
  burningHours: Rule<Distribution>[];
  /** All that apply are merged, and later ones win. */
  fuelSettings: Rule<FuelSettings>[];
  weather: SpreadDay[];
  sequentialWeather: boolean;
  /** Every value has a label. */
  fireZones?: Raster;
  weatherZones?: Raster;
  /** Every day's hours are multiplied by this, up to 24. */
  hoursFactor: number;
  minFireHa: number;
  windTurnDeg: number;
}

/** What is left of a name without the ways in which typing and word processors vary it. "1-1" is not "11". */
export function nameKey(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[\s_]|\.$/g, "").replace(/\p{Pd}/gu, "-").replace(
    /[‘’]/g,
    "'",
  );
}

export function sameName(a: string | undefined, b: string | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && nameKey(a) === nameKey(b));
}

export function applies({ season, cause, zone }: Scope, fire: Scope): boolean {
  return (season === undefined || sameName(season, fire.season)) &&
    (cause === undefined || sameName(cause, fire.cause)) && (zone === undefined || zone === fire.zone);
}

/** Of the rules that apply to a fire, those that name the most. More than one is a contradiction. */
export function narrowest<Value>(rules: readonly Rule<Value>[], fire: Scope): Rule<Value>[] {
  const named = ({ season, cause, zone }: Scope): number =>
    [season, cause, zone].filter((part) => part !== undefined).length;
  const fitting = rules.filter((rule) => applies(rule, fire)), most = Math.max(...fitting.map(named));
  return fitting.filter((rule) => named(rule) === most);
}

export function fuelSettingsIn(
  { fuelSettings }: Pick<Sampling, "fuelSettings">,
  season?: string,
): FuelSettings {
  return Object.assign(
    {},
    ...fuelSettings.filter((rule) => applies(rule, { season })).map(({ value }) => value),
  );
}

/** The seasons, or the causes, that some rules name, each in its first spelling. */
export function namesIn(rules: readonly Scope[], key: "season" | "cause"): string[] {
  const names = [...new Set(rules.map((rule) => rule[key]))].filter((name) => name !== undefined);
  return names.filter((name, i) => names.findIndex((other) => sameName(name, other)) === i);
}
