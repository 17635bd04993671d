// The quantities that we read, their units, and what a column's or a field's name says about both.
import { InputError, refuse } from "../base/errors.ts";
import { optionsOf } from "../base/options.ts";

/** The units of values whose own names state none. A unit in a name always wins. */
export interface WeatherUnits {
  /** Of temperatures. */
  readonly temperature?: "C" | "F" | "K";
  /** Of relative humidity. */
  readonly humidity?: "%" | "fraction";
  /** Of rain. */
  readonly rain?: "mm" | "cm" | "in";
  /** Of wind speed. */
  readonly wind?: "km/h" | "m/s" | "mph" | "kn";
}

export type Quantity = keyof WeatherUnits;

interface Unit {
  /** How names spell it, in lower case and without punctuation. */
  readonly spelt: RegExp;
  /** To °C, %, mm or km/h. */
  convert(value: number): number;
}

const same = (value: number): number => value;

const UNITS: Record<Quantity, Record<string, Unit>> = {
  temperature: {
    C: { spelt: /^(deg(rees?)?|o)?(c|celsius)$/, convert: same },
    F: { spelt: /^(deg(rees?)?|o)?(f|fahrenheit)$/, convert: (value) => (value - 32) / 1.8 },
    K: { spelt: /^(k|kelvin)$/, convert: (value) => value - 273.15 },
  },
  humidity: {
    "%": { spelt: /^(pct|percent|perc)(rh)?$/, convert: same },
    fraction: { spelt: /^frac(tion)?$/, convert: (value) => value * 100 },
  },
  rain: {
    mm: { spelt: /^(mm|millimet(er|re)s?)$/, convert: same },
    cm: { spelt: /^cm$/, convert: (value) => value * 10 },
    in: { spelt: /^(in|inch|inches)$/, convert: (value) => value * 25.4 },
  },
  wind: {
    "km/h": { spelt: /^(kmh|kph|kmph|kmhr|kmh1)$/, convert: same },
    "m/s": { spelt: /^(ms|mps|ms1|msec|met(er|re)s(per)?second)$/, convert: (value) => value * 3.6 },
    mph: { spelt: /^(mph|miles(per)?hour)$/, convert: (value) => value * 1.609344 },
    kn: { spelt: /^(kn|kt|kts|knots?)$/, convert: (value) => value * 1.852 },
  },
};

/** A name in lower case without punctuation: "Temp (°C)" is "tempc". */
export function simplify(name: string): string {
  return name.normalize("NFKD").toLowerCase().replaceAll("%", "pct").replace(/[^a-z0-9]/g, "");
}

/** The unit that a piece of a name spells, if any. */
export function unitSpelt(quantity: Quantity, text: string): string | undefined {
  const simple = simplify(text);
  return Object.entries(UNITS[quantity]).find(([, { spelt }]) => spelt.test(simple))?.[0];
}

/** A value in °C, %, mm or km/h. */
export function toMetric(quantity: Quantity, unit: string, value: number): number {
  return UNITS[quantity][unit].convert(value);
}

/** A unit as a sentence has it. Where a column has none, its cells state their own, or a humidity is in percent. */
export function unitWords({ quantity, unit }: { quantity: Quantity; unit?: string }): string {
  if (unit === undefined) return quantity === "humidity" ? "%" : "the unit of each cell";
  return { C: "°C", F: "°F", in: "inches", kn: "knots", fraction: "fractions" }[unit] ?? unit;
}

export const unitNames = (quantity: Quantity): string[] => Object.keys(UNITS[quantity]);

export function checkUnits(units: WeatherUnits): void {
  const problems: string[] = [];
  optionsOf<Record<string, string>>("units", units, Object.keys(UNITS), problems);
  refuse("Cannot use the units", problems);
  for (const [quantity, unit] of Object.entries(units)) {
    const known = unitNames(quantity as Quantity);
    if (unit === undefined || known.includes(unit)) continue;
    throw new InputError(`The unit of ${quantity} is "${unit}"; expected one of ${known.join(", ")}`);
  }
}

/** Units from a list such as "F,in,mph". No two quantities share a spelling. */
export function parseUnits(list: string): WeatherUnits {
  const quantities = Object.keys(UNITS) as Quantity[];
  const units: Record<string, string> = {};
  for (const word of list.split(",")) {
    const quantity = quantities.find((quantity) => unitSpelt(quantity, word));
    if (quantity === undefined) {
      throw new InputError(
        `"${word}" is no unit; expected some of ${quantities.flatMap(unitNames).join(", ")}`,
      );
    }
    if (quantity in units) throw new InputError(`"${list}" has two units of ${quantity}; give one`);
    units[quantity] = unitSpelt(quantity, word)!;
  }
  return units;
}
