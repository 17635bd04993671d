// The part of a landscape that follows the vegetation: each flammable cell's fuel, and the rates of spread. It can
// be read again for a few cells, so a module that changes some stands costs LandMine only those.
import type { Raster, Table } from "../../lib/mod.ts";
import * as site from "./kernel/site.ts";
import { fuelOf, FUELS, NON_FOREST, type RateOptions, ratesOfSpread } from "./rates.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { FLAMMABLE, FUEL_BITS, FUEL_SHIFT } = site;

/** The most unknown types that are listed. */
const MAX_UNKNOWN = 10;

/** The fuels on one ground. */
export class Fuels {
  /** From `ratesOfSpread`. They depend on which fuels the map has. */
  rates: number[][] = [];
  readonly #sites: Int32Array;
  /** How many flammable cells have each fuel. */
  readonly #counts = new Int32Array(NON_FOREST + 1);

  constructor(sites: Int32Array) {
    this.#sites = sites;
  }

  /** Reads the fuel of all cells, or of some that changed since, and adds what is wrong to `problems`. */
  read(
    { vegetation, ROSTable }: { vegetation?: Raster; ROSTable?: Table },
    options: RateOptions,
    problems: string[],
    cells?: Int32Array,
  ): void {
    if (vegetation) this.#setFuels(vegetation, options.asOriginal, problems, cells);
    this.rates = ratesOfSpread(ROSTable, options, Array.from(this.#counts, Boolean), problems);
  }

  #setFuels(vegetation: Raster, asOriginal: boolean, problems: string[], cells?: Int32Array): void {
    const sites = this.#sites, counts = this.#counts, { values } = vegetation;
    const known = new Map<number, number>();
    const lookUp = (value: number): number => {
      if (!known.has(value)) known.set(value, fuelNumber(value, vegetation, asOriginal, problems));
      return known.get(value)!;
    };
    // Types are nearly always small numbers, for which an array is several times quicker than the map.
    const small = new Int8Array(256).fill(-1);
    const enough = problems.length + MAX_UNKNOWN;
    if (!cells) counts.fill(0);
    for (let i = 0, end = (cells ?? sites).length; i < end && problems.length < enough; i++) {
      const cell = cells ? cells[i] : i, bits = sites[cell], value = values[cell];
      if (!(bits & FLAMMABLE)) continue;
      const isSmall = value === (value & 0xff);
      if (isSmall && small[value] < 0) small[value] = lookUp(value);
      const fuel = isSmall ? small[value] : lookUp(value);
      if (cells) counts[(bits >> FUEL_SHIFT) & FUEL_BITS]--;
      counts[fuel]++;
      sites[cell] = (bits & ~(FUEL_BITS << FUEL_SHIFT)) | (fuel << FUEL_SHIFT);
    }
  }
}

/** The fuel that a value of the map stands for. Missing, or 0 without a label, means no trees. */
function fuelNumber(
  value: number,
  { labels, noData }: Raster,
  asOriginal: boolean,
  problems: string[],
): number {
  const label = labels?.[value];
  if (value === noData || Number.isNaN(value) || (value === 0 && label === undefined)) return NON_FOREST;
  const fuel = label === undefined ? undefined : fuelOf(label, asOriginal);
  if (fuel) return FUELS.indexOf(fuel);
  const found = label === undefined ? `the value ${value} without a label` : `the label "${label}"`;
  problems.push(
    `vegetation has ${found}; expected a species code such as Pice_mar, or one of ${FUELS.join(", ")}`,
  );
  return NON_FOREST;
}
