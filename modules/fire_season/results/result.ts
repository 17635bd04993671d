// What `simulateSeasons` gives.
import type { Raster, Table } from "../../../lib/mod.ts";

/** The fires of the landscape as it is, or of a scenario. */
export interface SeasonOutcome {
  /** Missing off the map. The intensities, in kW/m, are also missing where nothing burned. */
  maps: {
    /** Each cell's chance of burning in a year. */
    burnProbability: Raster;
    /** Its standard error. */
    burnProbabilitySe: Raster;
    /** That chance over its mean among the cells that ever burned. */
    relativeBurnProbability: Raster;
    /** The mean over the fires that burned a cell. */
    intensity: Raster;
    /** The highest of them. */
    maxIntensity: Raster;
  };
  /** The chance of burning in each part of the year, if there are several. */
  seasons: Record<string, Raster>;
  /** `docs/season.md` lists their columns. */
  tables: {
    /** A row for each fire. */
    fires: Table;
    /** A row for each year. */
    iterations: Table;
    /** Fires and area a year by class of size, beside the record's. */
    fireSizes: Table;
    /** The exposure of the whole map, as "all", and then of each place. */
    places: Table;
    /** Each fire that reached a place, and where it came from. */
    placeFires: Table;
  };
  /** The root mean square of the standard errors of the cells that burned; NaN if none did. */
  typicalError: number;
  /** What was read, derived and assumed, as whole sentences. A scenario has only those that are its own. */
  notes: string[];
  /** Reasons for doubt, in the same way. */
  warnings: string[];
}

/** A scenario's fires, and how they differ from those of the landscape as it is. */
export interface SeasonScenarioOutcome extends SeasonOutcome {
  /** Its chance of burning less the baseline's. */
  difference: Raster;
  /** The standard error of that, from the differences within each year. */
  differenceSe: Raster;
}

/** Burn probability, and what else many simulated years show. */
export interface SeasonResult extends SeasonOutcome {
  /** The years that were simulated. */
  iterations: number;
  /** Whether `precision` was reached, if one was asked for. */
  reached?: boolean;
  /** The scenarios, by name. */
  scenarios: Record<string, SeasonScenarioOutcome>;
  /** `scenario, place, measure, baseline, value, difference, difference_se` */
  comparison: Table;
}
