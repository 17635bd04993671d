// Adds up the fires of the landscape as it is, or of one scenario, year by year.
import { type BatchFires, LOG_FIELDS, type LoggedFire } from "../batch.ts";
import { namesIn, sameName } from "../sampling/rules.ts";
import type { SeasonVariant } from "../season.ts";
import { CellTally, errorOfMean, YearCounts } from "./cell_tally.ts";
import type { PlaceIndex } from "./place_index.ts";

/** Running sums of some yearly counts. They are whole numbers, so nothing is lost. */
export class YearlySums {
  readonly #sums: Float64Array;
  readonly #squares: Float64Array;
  #years = 0;

  constructor(length: number) {
    this.#sums = new Float64Array(length);
    this.#squares = new Float64Array(length);
  }

  add(counts: Float64Array, less?: Float64Array): void {
    for (let i = 0; i < counts.length; i++) {
      const value = less ? counts[i] - less[i] : counts[i];
      this.#sums[i] += value;
      this.#squares[i] += value * value;
    }
    this.#years++;
  }

  mean(i: number): number {
    return this.#sums[i] / this.#years;
  }

  standardError(i: number): number {
    return errorOfMean(this.#sums[i], this.#squares[i], this.#years);
  }
}

/** A fire that reached a place. */
export type Arrival = Record<"place" | "year" | "fire" | "cell" | "cellsInside", number>;

/** Where, among a year's counts, the cells burned in a place are, and whether fire reached it. The whole map is place −1. */
export const burnedAt = (place: number): number => 2 * place + 2;
export const reachedAt = (place: number): number => 2 * place + 3;

export class VariantFold {
  readonly variant: SeasonVariant;
  readonly cells: CellTally;
  readonly seasons: Map<string, YearCounts>;
  readonly sums: YearlySums;
  /** For a scenario: its counts less the baseline's, and the years in which each cell burned in both. */
  readonly paired?: { baseline: VariantFold; differences: YearlySums; both: Uint32Array };
  /** For each year. */
  readonly fireCounts: number[] = [];
  readonly burnedCells: number[] = [];
  /** For each fire. */
  readonly peakIntensities: number[] = [];
  readonly arrivals: Arrival[] = [];
  readonly #logs: Float64Array[] = [];
  readonly #places: PlaceIndex;
  readonly #seasonOfKind: (YearCounts | undefined)[];
  readonly #thisYear: Float64Array;
  #batch?: { fires: BatchFires; year: number; fire: number; cell: number };

  constructor(variant: SeasonVariant, places: PlaceIndex, baseline?: VariantFold) {
    const { fuels } = variant.landscape, { kinds } = variant.sampling, names = namesIn(kinds, "season");
    const counts = 2 * places.reaches.length + 2, size = fuels.values.length;
    this.variant = variant;
    this.cells = new CellTally(fuels);
    this.seasons = new Map(names.length > 1 ? names.map((name) => [name, new YearCounts(size)]) : []);
    this.sums = new YearlySums(counts);
    this.paired = baseline && { baseline, differences: new YearlySums(counts), both: new Uint32Array(size) };
    this.#places = places;
    this.#seasonOfKind = kinds.map(({ season }) =>
      this.seasons.get(names.find((name) => sameName(name, season))!)
    );
    this.#thisYear = new Float64Array(counts);
  }

  beginBatch(fires: BatchFires): void {
    this.#batch = { fires, year: 0, fire: 0, cell: 0 };
    this.#logs.push(fires.log);
  }

  /** Adds the batch's next year. The baseline must have had it already. */
  addYear(): void {
    const batch = this.#batch!,
      { counts, log, cells, intensity } = batch.fires,
      thisYear = this.#thisYear.fill(0);
    const fires = counts[batch.year++], year = this.fireCounts.push(fires);
    for (let fire = 1; fire <= fires; fire++) {
      const at = LOG_FIELDS.length * batch.fire++,
        field = (name: keyof LoggedFire) => log[at + LOG_FIELDS.indexOf(name)];
      const from = batch.cell, own = cells.subarray(from, batch.cell += field("cells"));
      this.peakIntensities.push(this.cells.addIntensity(own, intensity.subarray(from, batch.cell)));
      if (this.#places.reaches.length > 0) this.#addArrivals(own, { year, fire, cell: field("cell") });
      this.#addBurns(own, year, this.#seasonOfKind[field("kind")]);
    }
    thisYear[reachedAt(-1)] = +(thisYear[burnedAt(-1)] > 0);
    this.burnedCells.push(thisYear[burnedAt(-1)]);
    this.sums.add(thisYear);
    this.paired?.differences.add(thisYear, this.paired.baseline.#thisYear);
  }

  #addBurns(cells: Int32Array, year: number, season?: YearCounts): void {
    const { paired } = this, tally = this.cells;
    let fresh = 0;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      season?.add(cell, year);
      if (!tally.add(cell, year)) continue;
      fresh++;
      if (paired?.baseline.cells.latest[cell] === year) paired.both[cell]++;
    }
    this.#thisYear[burnedAt(-1)] += fresh;
  }

  /** This comes before the fire's cells are counted, to tell those that the year has burned already. */
  #addArrivals(cells: Int32Array, fire: Pick<Arrival, "year" | "fire" | "cell">): void {
    const { membershipOf, memberships } = this.#places, arrivals = new Map<number, Arrival>();
    for (let i = 0; i < cells.length; i++) {
      if (membershipOf[cells[i]] === 0) continue;
      const { inside, reached } = memberships[membershipOf[cells[i]]];
      for (const place of reached) {
        if (!arrivals.has(place)) arrivals.set(place, { place, ...fire, cellsInside: 0 });
      }
      for (const place of inside) {
        arrivals.get(place)!.cellsInside++;
        if (this.cells.latest[cells[i]] !== fire.year) this.#thisYear[burnedAt(place)]++;
      }
    }
    for (const [place, arrival] of arrivals) {
      this.#thisYear[reachedAt(place)] = 1;
      this.arrivals.push(arrival);
    }
  }

  /** One field of every fire that has been added. The last batch may hold more. */
  column(field: keyof LoggedFire): Float64Array {
    const values = new Float64Array(this.peakIntensities.length);
    let fire = 0;
    for (const log of this.#logs) {
      for (
        let at = LOG_FIELDS.indexOf(field);
        at < log.length && fire < values.length;
        at += LOG_FIELDS.length
      ) {
        values[fire++] = log[at];
      }
    }
    return values;
  }
}
