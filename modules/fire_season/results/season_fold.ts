// Turns the batches, in their order, into a season's result.
import { number } from "../../../lib/internal.ts";
import type { BatchFires } from "../batch.ts";
import type { SeasonSetUp } from "../season.ts";
import { errorOfMean } from "./cell_tally.ts";
import { doubtsOf } from "./doubts.ts";
import { PlaceIndex } from "./place_index.ts";
import type { SeasonOutcome, SeasonResult, SeasonScenarioOutcome } from "./result.ts";
import { comparisonTable, fireTable, iterationTable, placeTables, sizeTable } from "./tables.ts";
import { VariantFold } from "./variant_fold.ts";

/** The precision is looked at after every so many years. */
const LOOK_EVERY = 100;

export class SeasonFold {
  isDone = false;
  readonly #season: SeasonSetUp;
  readonly #places: PlaceIndex;
  /** The baseline's, and then each scenario's. */
  readonly #folds: VariantFold[];
  #years = 0;

  constructor(season: SeasonSetUp) {
    const places = this.#places = new PlaceIndex(
      season.landscape.fuels.grid,
      season.places,
      season.placeReachM,
    );
    const baseline = new VariantFold(season, places);
    this.#season = season;
    this.#folds = [
      baseline,
      ...Object.values(season.scenarios).map((each) => new VariantFold(each, places, baseline)),
    ];
  }

  add(batch: BatchFires[]): this {
    this.#folds.forEach((fold, i) => fold.beginBatch(batch[i]));
    for (let left = batch[0].counts.length; left > 0 && !this.isDone; left--) {
      for (const fold of this.#folds) fold.addYear();
      this.#years++;
      this.isDone = this.#years === this.#season.iterations ||
        (this.#years % LOOK_EVERY === 0 && this.#isPrecise());
    }
    return this;
  }

  /** Every map must be. An error of 0 only shows that no year has differed yet. */
  #isPrecise(): boolean {
    const { precision } = this.#season;
    if (precision === undefined) return false;
    const errors = this.#folds.map(({ cells }) => cells.typicalError(this.#years));
    return errors[0] > 0 && !errors.some((error) => error > precision);
  }

  finish(): SeasonResult {
    const season = this.#season,
      { precision } = season,
      [baseline, ...others] = this.#folds,
      years = this.#years;
    const scenarios = Object.keys(season.scenarios).map((
      name,
      i,
    ): [string, VariantFold] => [name, others[i]]);
    const outcome = this.#outcomeOf(baseline),
      { notes, warnings } = doubtsOf(season, baseline, outcome, this.#places);
    const reached = precision === undefined ? undefined : this.#isPrecise();
    if (reached === false) {
      const worst = Math.max(...this.#folds.map(({ cells }) => cells.typicalError(years) || 0)),
        ratio = worst / precision!;
      warnings.push(
        `The precision of ${precision} was not reached in ${number(years)} iterations.` +
          (ratio > 1
            ? ` That would take about ${number(Number((years * ratio * ratio).toPrecision(2)))}.`
            : ""),
      );
    }
    return {
      ...outcome,
      notes: [...outcome.notes, ...notes],
      warnings: [...warnings, ...outcome.warnings],
      iterations: years,
      ...reached !== undefined && { reached },
      scenarios: Object.fromEntries(scenarios.map(([name, fold]) => [name, this.#scenarioOf(fold)])),
      comparison: comparisonTable(scenarios, season.places),
    };
  }

  #outcomeOf(fold: VariantFold): SeasonOutcome {
    const { places, record } = this.#season, years = this.#years, fires = fireTable(fold);
    const seasons = [...fold.seasons].map((
      [name, counts],
    ) => [name, fold.cells.map((cell) => counts.years[cell] / years)]);
    return {
      maps: fold.cells.maps(years),
      seasons: Object.fromEntries(seasons),
      tables: {
        fires,
        iterations: iterationTable(fold),
        fireSizes: sizeTable(fires, years, record),
        ...placeTables(fold, places, this.#places),
      },
      typicalError: fold.cells.typicalError(years),
      notes: [...fold.variant.notes],
      warnings: [...fold.variant.warnings],
    };
  }

  /** In a year a cell's difference is 1, −1 or 0, so its square counts the years in which only one side burned it. */
  #scenarioOf(fold: VariantFold): SeasonScenarioOutcome {
    const { baseline, both } = fold.paired!,
      own = fold.cells.years,
      base = baseline.cells.years,
      years = this.#years;
    return {
      ...this.#outcomeOf(fold),
      difference: fold.cells.map((cell) => (own[cell] - base[cell]) / years),
      differenceSe: fold.cells.map((cell) =>
        errorOfMean(own[cell] - base[cell], own[cell] + base[cell] - 2 * both[cell], years)
      ),
    };
  }
}
