// Burn counts, replicate by replicate, folded into yearly means and their standard errors. Counts are whole numbers,
// so their sums and the sums of their squares are exact in doubles, and one pass loses nothing.
import type { Raster } from "../../lib/mod.ts";
import { mapOf, type Zones } from "./zones.ts";

/** The yearly means of a list of counts. */
class Means {
  replicates = 0;
  readonly sums: Float64Array;
  readonly #squares: Float64Array;
  readonly #years: number;

  /** `years` is the length of a replicate. */
  constructor(length: number, years: number) {
    this.sums = new Float64Array(length);
    this.#squares = new Float64Array(length);
    this.#years = years;
  }

  add(counts: ArrayLike<number>): void {
    const sums = this.sums, squares = this.#squares;
    for (let i = 0; i < counts.length; i++) {
      sums[i] += counts[i];
      squares[i] += counts[i] * counts[i];
    }
    this.replicates++;
  }

  mean(i: number): number {
    return this.sums[i] / this.replicates / this.#years;
  }

  standardError(i: number): number {
    const n = this.replicates, spread = Math.max(0, n * this.#squares[i] - this.sums[i] * this.sums[i]);
    return Math.sqrt(spread / (n - 1)) / n / this.#years;
  }
}

/** A zone's cells, and how many of them burn in a year. */
export interface ZoneTotal {
  name: string;
  cells: number;
  mean: number;
  standardError: number;
}

/** A tally by zone. Cells burn together, so a zone's error does not follow from theirs. */
export class ZoneTally {
  readonly #zones: Zones;
  readonly #names: string[];
  readonly #means: Means;

  constructor(zones: Zones, years: number) {
    this.#zones = zones;
    this.#names = [...Object.values(zones.map.labels ?? {}), "all"];
    this.#means = new Means(this.#names.length, years);
  }

  /** Adds a replicate's count for each of the zones' `cells`. */
  add(counts: ArrayLike<number>): void {
    this.#means.add(this.#sum(counts));
  }

  /** Each zone, and then all of them. */
  totals(): ZoneTotal[] {
    const cells = this.#sum();
    return this.#names.map((name, i) => ({
      name,
      cells: cells[i],
      mean: this.#means.mean(i),
      standardError: this.#means.standardError(i),
    }));
  }

  /** Without `counts`, each cell counts once. */
  #sum(counts?: ArrayLike<number>): number[] {
    const { cells, map: { values } } = this.#zones, totals = new Float64Array(this.#names.length);
    addByZone(totals, values, cells, counts);
    return [...totals.subarray(1), totals.reduce((all, total) => all + total)];
  }
}

/** Neighbours mostly share a zone, and are added up before its total is touched. */
function addByZone(
  totals: Float64Array,
  zoneOf: ArrayLike<number>,
  cells: Int32Array,
  counts?: ArrayLike<number>,
): void {
  for (let i = 0; i < cells.length;) {
    const zone = zoneOf[cells[i]];
    let total = 0;
    for (; i < cells.length && zoneOf[cells[i]] === zone; i++) total += counts ? counts[i] : 1;
    totals[zone] += total;
  }
}

/** A tally by cell as well. */
export class Tally extends ZoneTally {
  readonly #zones: Zones;
  readonly #cells: Means;

  constructor(zones: Zones, years: number) {
    super(zones, years);
    this.#zones = zones;
    this.#cells = new Means(zones.cells.length, years);
  }

  get replicates(): number {
    return this.#cells.replicates;
  }

  override add(counts: ArrayLike<number>): void {
    super.add(counts);
    this.#cells.add(counts);
  }

  /**
   * The root mean square of the standard errors of the cells that have burned in any of some tallies, or NaN
   * if none has. Lakes, and cells that fire has yet to reach, have an error of 0 that would flatter it.
   */
  typicalError(burned: readonly Tally[] = [this]): number {
    const [first, last] = [burned[0].#cells.sums, burned.at(-1)!.#cells.sums];
    let sum = 0, cells = 0;
    for (let i = 0; i < first.length; i++) {
      if (first[i] === 0 && last[i] === 0) continue;
      const error = this.#cells.standardError(i);
      sum += error * error;
      cells++;
    }
    return Math.sqrt(sum / cells);
  }

  /** Each cell's count in all replicates. */
  countMap(): Raster<Float32Array> {
    return mapOf(this.#zones.map.grid, this.#zones.cells, (i) => this.#cells.sums[i]);
  }

  meanMap(): Raster<Float32Array> {
    return mapOf(this.#zones.map.grid, this.#zones.cells, (i) => this.#cells.mean(i));
  }

  errorMap(): Raster<Float32Array> {
    return mapOf(this.#zones.map.grid, this.#zones.cells, (i) => this.#cells.standardError(i));
  }
}
