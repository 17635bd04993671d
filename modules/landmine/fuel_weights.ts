import type { Raster } from "../../lib/mod.ts";
import { type Ground, toWeight } from "./kernel/ground.ts";
import { Prefetcher } from "./kernel/prefetch.ts";
import * as rates from "./rates.ts";
import * as site from "./kernel/site.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { OLDEST_IMMATURE, OLDEST_YOUNG } = rates;
const { FUEL_BITS, FUEL_SHIFT, WEIGHT_BITS, WEIGHT_SHIFT } = site;

const ALL_BUT_WEIGHT = ~(WEIGHT_BITS << WEIGHT_SHIFT);

/** A stand's age counts from the later of these years. */
export interface StandOrigins {
  readonly lastBurnYear: Raster;
  readonly lastCutYear?: Raster;
}

/**
 * Looks a cell's rate of spread up from its fuel and age when fire first reaches it in a season. So a
 * season's work follows the area burned, and any module may change the ages between seasons.
 */
export class FuelWeights {
  readonly #ground: Ground;
  #rates: number[][] = [];
  #weights = new Int32Array(0);
  readonly #prefetcher: Prefetcher;
  #lastBurnYear: ArrayLike<number> = new Float32Array(0);
  #noData = NaN;
  #lastCutYear?: Raster;
  #year = NaN;
  readonly #weighFrom = (from: number): void => this.#weigh(from);

  /** `table` is what `ratesOfSpread` returns. The ground's flammable cells must start out stale. */
  constructor(ground: Ground, table: number[][]) {
    this.#ground = ground;
    this.#prefetcher = new Prefetcher(ground);
    this.setRates(table);
  }

  /** Takes another table of rates, between two seasons. */
  setRates(table: number[][]): void {
    if (table === this.#rates) return;
    const fastest = Math.max(...table.flat());
    this.#rates = table;
    this.#weights = Int32Array.from(table.flat(), (rate) => toWeight(rate, fastest));
  }

  /** Sets the year, and the maps that ages are counted from. */
  beginSeason(year: number, { lastBurnYear, lastCutYear }: StandOrigins): void {
    this.#lastCutYear = lastCutYear;
    this.#ground.weigh = this.#weighFrom; // Other runs may have burned this ground since the last season.
    this.#year = year;
    this.#lastBurnYear = lastBurnYear.values;
    this.#noData = lastBurnYear.noData ?? NaN;
  }

  /** Makes ready for a fire of so many cells. */
  beginFire(cell: number, fireCells: number): void {
    this.#prefetcher.ignition(cell, fireCells, this.#lastBurnYear);
  }

  #weigh(from: number): void {
    const { sites, reached: { cells, count } } = this.#ground;
    const weights = this.#weights, lastBurnYear = this.#lastBurnYear;
    const noData = this.#noData, year = this.#year, cuts = this.#lastCutYear;
    this.#prefetcher.front(cells[from], lastBurnYear);
    for (let i = from, end = count[0]; i < end; i++) {
      const cell = cells[i], bits = sites[cell];
      let ageClass = ageClassOf(lastBurnYear[cell], noData, year);
      if (cuts) ageClass = Math.max(ageClass, ageClassOf(cuts.values[cell], cuts.noData ?? NaN, year));
      sites[cell] = (bits & ALL_BUT_WEIGHT) | weights[4 * ((bits >> FUEL_SHIFT) & FUEL_BITS) + ageClass];
    }
  }
}

/** 0 for no age, then mature, immature and young. Branches would be misguessed at every old scar. */
function ageClassOf(origin: number, noData: number, year: number): number {
  const age = year - origin;
  return origin === noData ? 0 : +(age === age) + +(age <= OLDEST_IMMATURE) + +(age <= OLDEST_YOUNG);
}
