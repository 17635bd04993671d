// The fuel types of the Canadian Fire Behaviour Prediction System (Forestry Canada 1992; Wotton, Alexander and
// Taylor 2009): their constants, and the ways in which people write their names.
import { InputError, portableMath } from "../../lib/mod.ts";

const { exp, pow } = portableMath;

/** 1 − e^(−kx), the shape of most of the system's equations. */
export function rise(k: number, x: number): number {
  return 1 - exp(-k * x);
}

/** The rate of spread at a spread index i is a × rise(b, i)^c, in m/min. */
export type Curve = Readonly<Record<"a" | "b" | "c", number>>;

/** A row of the system's tables. */
export interface FuelType {
  readonly name: string;
  readonly curve: Curve;
  /** The buildup effect is 1 at `usualBui`, and `q` sets its strength. */
  readonly q: number;
  readonly usualBui: number;
  readonly crownBaseM: number;
  /** 0 for a fuel without a crown. */
  readonly crownKgM2: number;
  /** What burns on the ground, in kg/m². For M-1 and M-2 it is that of the conifers. */
  surfaceKgM2(bui: number, ffmc: number): number;
}

type Consumption = FuelType["surfaceKgM2"];

const lichen: Consumption = (_, ffmc) =>
  0.75 + 0.75 * Math.sign(ffmc - 84) * Math.sqrt(rise(0.23, Math.abs(ffmc - 84)));
const spruce: Consumption = (bui) => 5 * rise(0.0115, bui);
const jackPine: Consumption = (bui) => 5 * pow(rise(0.0164, bui), 2.24);
const redPine: Consumption = (bui) => 5 * pow(rise(0.0149, bui), 2.48);
const ponderosa: Consumption = (bui, ffmc) =>
  2 * rise(0.104, Math.max(0, ffmc - 70)) + 1.5 * rise(0.0201, bui);
const aspen: Consumption = (bui) => 1.5 * rise(0.0183, bui);
const pineSlash: Consumption = (bui) => 4 * rise(0.025, bui) + 4 * rise(0.034, bui);
const spruceSlash: Consumption = (bui) => 10 * rise(0.013, bui) + 6 * rise(0.06, bui);
const cedarSlash: Consumption = (bui) => 12 * rise(0.0166, bui) + 20 * rise(0.021, bui);
const grass: Consumption = () => 0.35;

const TABLE: readonly [string, number, number, number, number, number, number, number, Consumption][] = [
  // name, a, b, c, q, usual BUI, crown base, crown load, surface consumption
  ["C-1", 90, 0.0649, 4.5, 0.9, 72, 2, 0.75, lichen],
  ["C-2", 110, 0.0282, 1.5, 0.7, 64, 3, 0.8, spruce],
  ["C-3", 110, 0.0444, 3, 0.75, 62, 8, 1.15, jackPine],
  ["C-4", 110, 0.0293, 1.5, 0.8, 66, 4, 1.2, jackPine],
  ["C-5", 30, 0.0697, 4, 0.8, 56, 18, 1.2, redPine],
  ["C-6", 30, 0.08, 3, 0.8, 62, 7, 1.8, redPine],
  ["C-7", 45, 0.0305, 2, 0.85, 106, 10, 0.5, ponderosa],
  ["D-1", 30, 0.0232, 1.6, 0.9, 32, 0, 0, aspen],
  ["D-2", 30, 0.0232, 1.6, 0.9, 32, 0, 0, aspen],
  ["M-1", 110, 0.0282, 1.5, 0.8, 50, 6, 0.8, spruce],
  ["M-2", 110, 0.0282, 1.5, 0.8, 50, 6, 0.8, spruce],
  ["M-3", 120, 0.0572, 1.4, 0.8, 50, 6, 0.8, spruce],
  ["M-4", 100, 0.0404, 1.48, 0.8, 50, 6, 0.8, spruce],
  ["S-1", 75, 0.0297, 1.3, 0.75, 38, 0, 0, pineSlash],
  ["S-2", 40, 0.0438, 1.7, 0.75, 63, 0, 0, spruceSlash],
  ["S-3", 55, 0.0829, 3.2, 0.75, 31, 0, 0, cedarSlash],
  ["O-1a", 190, 0.031, 1.4, 1, 1, 0, 0, grass],
  ["O-1b", 250, 0.035, 1.7, 1, 1, 0, 0, grass],
];

const TYPES = new Map<string, FuelType>(
  TABLE.map(([name, a, b, c, q, usualBui, crownBaseM, crownKgM2, surfaceKgM2]) => [
    name.replace("-", "").toLowerCase(),
    { name, curve: { a, b, c }, q, usualBui, crownBaseM, crownKgM2, surfaceKgM2 },
  ]),
);

/** Leafless aspen, which is also the other part of every mixed wood. */
export const ASPEN: FuelType = TYPES.get("d1")!;

/** A fuel as a map names it. Most are one type all year; "D-1/D-2" and its kin change at green-up. */
export interface Fuel {
  /** In the usual spelling. */
  readonly name: string;
  readonly leafless: FuelType;
  readonly green: FuelType;
  /** The conifers of M-1 and M-2, or the dead fir of M-3 and M-4, if the name gives it. */
  readonly percent?: number;
}

export const NON_FUEL = "Non-fuel";

const PAIRS = ["d1d2", "m1m2", "m3m4", "o1ao1b"];

/** The fuel of a name such as "C2", "D-1/D-2" or "M-1 (25 PC)"; null for non-fuel. */
export function parseFuel(text: string): Fuel | null {
  const plain = String(text).toLowerCase().replace(/[\s\p{Pd}_()%]/gu, "");
  if (/^(nonfuel|nf|wa|water)$/.test(plain)) return null;
  const [, first, second, digits, unit] = /^([cdms]\d|o1[ab])(?:\/?([dm]\d|o1b))?(?:(\d{1,3})(pc|pdf))?$/
    .exec(plain) ?? [];
  const leafless = TYPES.get(first), green = TYPES.get(second ?? first);
  const percent = digits === undefined ? undefined : Number(digits);
  const ownUnit = /^m[12]/.test(plain) ? "pc" : /^m[34]/.test(plain) ? "pdf" : undefined;
  const isSound = (!second || PAIRS.includes(first + second)) &&
    (!unit || unit === ownUnit && percent! <= 100);
  if (!leafless || !green || !isSound) {
    throw new InputError(
      `${JSON.stringify(text)} is no FBP fuel type; expected C-1 to C-7, D-1, D-2, M-1 to M-4, S-1 to S-3, ` +
        `O-1a, O-1b or ${NON_FUEL}, a pair such as D-1/D-2, or a mixture such as M-1 (25 PC)`,
    );
  }
  const name = leafless.name + (second ? `/${green.name}` : "") +
    (unit ? ` (${percent} ${unit.toUpperCase()})` : "");
  return { name, leafless, green, percent };
}
