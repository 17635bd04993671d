// The map that is kept is the year of each cell's last burn, which makes ageing free.
import {
  type Burn,
  createRaster,
  InputError,
  type Random,
  type Raster,
  rasterSchema,
} from "../../lib/mod.ts";
import { refuse, schemaProblems } from "../../lib/internal.ts";

/** How a cell without a known age gets one from its fire return interval. */
export type StartingAge = "interval" | "median" | "exponential";

/** The layers that starting ages come from, all on one grid. */
export interface AgeSources {
  readonly standAge?: Raster;
  readonly fireReturnInterval?: Raster;
  readonly flammable?: Raster;
}

/** Older than any forest, so a larger value must be a code for something else. */
const OLDEST = 9000;

/**
 * The years since each cell last burned; NaN where it has no age.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const lastBurnYear = createRaster(createGrid({ rows: 1, cols: 3 }), [-30, 100, NaN]);
 * deepEqual([...agesAt(lastBurnYear, 100).values], [130, 0, NaN]);
 * ```
 */
export function agesAt(lastBurnYear: Raster, year: number): Raster<Float32Array> {
  refuse("Cannot work out ages", schemaProblems("lastBurnYear", rasterSchema, lastBurnYear));
  if (!Number.isFinite(year)) throw new InputError(`Cannot work out ages: expected a year, got ${year}`);
  const { grid, values } = lastBurnYear, missing = lastBurnYear.noData ?? NaN;
  const later = firstBurnedAfter(lastBurnYear, year);
  if (later >= 0) {
    throw new InputError(
      `Cannot work out the ages in year ${year}: cell ${later} last burned in ${values[later]}, and ` +
        `the map does not hold earlier fires; pause the run at the year you want`,
    );
  }
  const ages = new Float32Array(values.length);
  for (let cell = 0; cell < ages.length; cell++) {
    ages[cell] = values[cell] === missing ? NaN : Math.max(0, year - values[cell]);
  }
  return createRaster(grid, ages);
}

/** The first cell whose last burn is later than a year, or -1. */
export function firstBurnedAfter({ values, noData }: Raster, year: number): number {
  const latest = Math.max(year, Math.fround(year)); // A fractional year may have been rounded up when stored.
  for (let cell = 0; cell < values.length; cell++) {
    if (values[cell] > latest && values[cell] !== noData) return cell;
  }
  return -1;
}

/** The year of each cell's last burn at the start of a run, or undefined if no layer gives ages. */
export function startingBurnYears(
  { standAge, fireReturnInterval, flammable }: AgeSources,
  { start, rule, random }: { start: number; rule: StartingAge; random: Random },
): Raster<Float32Array> | undefined {
  const grid = (standAge ?? fireReturnInterval)?.grid;
  if (!grid) return undefined;
  const years = new Float32Array(grid.rows * grid.cols);
  if (standAge) subtractAges(years, start, standAge);
  else years.fill(NaN);
  if (!fireReturnInterval) return createRaster(grid, years);

  const intervals = fireReturnInterval.values, noInterval = fireReturnInterval.noData ?? NaN;
  const burnable = flammable?.values, unknown = flammable?.noData ?? NaN;
  for (let cell = 0; cell < years.length; cell++) {
    if (burnable && !(burnable[cell] > 0 && burnable[cell] !== unknown)) continue;
    const interval = intervals[cell];
    if (!Number.isNaN(years[cell]) || !(interval > 0) || interval === noInterval) continue;
    // Where fire ignores age, ages settle to an exponential distribution whose mean is the interval.
    const age = rule === "interval"
      ? interval
      : interval * (rule === "median" ? Math.LN2 : random.exponential());
    years[cell] = start - Math.round(age);
  }
  return createRaster(grid, years);
}

function subtractAges(years: Float32Array, start: number, { values, noData }: Raster): void {
  const missing = noData ?? NaN;
  for (let cell = 0; cell < years.length; cell++) {
    const age = values[cell] === missing ? NaN : values[cell];
    if (age < 0 || age > OLDEST) {
      throw new InputError(
        `standAge has ${age} in cell ${cell}; expected 0 to ${OLDEST} years; if that value marks missing ` +
          `cells, make it the raster's no-data value`,
      );
    }
    years[cell] = start - age;
  }
}

/** Writes a burn's year into its cells. */
export function recordBurn({ values }: Raster, { year, cells }: Burn): void {
  for (let i = 0; i < cells.length; i++) {
    if (cells[i] < 0 || cells[i] >= values.length) {
      throw new InputError(
        `The burn of year ${year} has cell ${cells[i]}, but lastBurnYear's cells run from 0 to ` +
          `${values.length - 1}; put the fire model and the ages on one grid`,
      );
    }
    values[cells[i]] = year;
  }
}

/** The same map in 32-bit floats, with NaN for no data: any year fits, and none is taken for missing. */
export function asYears(raster: Raster): Raster {
  const { grid, values, noData } = raster;
  if (values instanceof Float32Array && (noData === null || Number.isNaN(noData))) return raster;
  return createRaster(grid, Float32Array.from(values, (year) => year === noData ? NaN : year));
}
