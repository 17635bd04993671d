// What the module keeps of its seasons, and the tables that it makes of that.
import { cellCentre, createRaster, createTable, type Raster, type Table } from "../../lib/mod.ts";
import { sum } from "../../lib/internal.ts";
import type { BurnableLandscape, Zone } from "./landscape.ts";
import type { FireRegime, Season, SizeCounts } from "./season.ts";
import { SIZE_CLASS_BOUNDS } from "./sizes.ts";

type Row = Record<string, number | string>;

/** One zone's sums over all seasons, inside the reporting area, in cells. */
export interface ZoneTotals {
  /** Flammable cells times years, which stays right if the flammable area changes during the run. */
  exposed: number;
  burned: number;
  carried: number;
}

const LOWER_BOUNDS = SIZE_CLASS_BOUNDS.slice(0, -1);

const emptyTable = (names: string): Table =>
  createTable(Object.fromEntries(names.split(" ").map((name) => [name, []])));

/** `burnedArea` before the first season. */
export const emptyBurnedArea = (): Table =>
  emptyTable("year target_years fires planned_ha burned_ha carried_ha");

/** `fireSizes` before the first season. */
export const emptyFireSizes = (): Table =>
  emptyTable("year x y planned_ha burned_ha largest_scar_ha ignitions ended");

/** The zones that results are given for, with their numbers and targets, from the shortest interval up. */
function reportedZones(regime: FireRegime): { zone: Zone; number: number; target: number }[] {
  return regime.landscape.zones
    .map((zone, index) => ({ zone, number: index + 1, target: regime.targetYears(zone) }))
    .filter(({ zone }) => zone.reportedCells > 0)
    .sort((a, b) => a.target - b.target);
}

/** Adds a season's cells to `burnCount`. It has 16 bits, which are quicker; a wider copy is returned once a cell needs it. */
export function countBurns({ grid, values }: Raster, cells: Int32Array): Raster | undefined {
  let full = false;
  for (let i = 0; i < cells.length; i++) if (++values[cells[i]] === 0xffff) full = true;
  return full && values instanceof Uint16Array ? createRaster(grid, Uint32Array.from(values)) : undefined;
}

/** A season's rows of `burnedArea`. */
export function burnedAreaRows(year: number, season: Season, regime: FireRegime): Row[] {
  const { cellHa } = regime.landscape;
  return reportedZones(regime).map(({ number, target }) => ({
    year,
    target_years: target,
    fires: season.fires[number],
    planned_ha: season.planned[number] * cellHa,
    burned_ha: season.burned[number] * cellHa,
    carried_ha: season.carried[number] * cellHa,
  }));
}

/** A season's rows of `fireSizes`. */
export function fireRows(year: number, season: Season, { grid, cellHa }: BurnableLandscape): Row[] {
  return season.log.map(({ cell, planned, burned, largestScar, ignitions, ended }) => {
    const { x, y } = cellCentre(grid, cell);
    return {
      year,
      x,
      y,
      planned_ha: planned * cellHa,
      burned_ha: burned * cellHa,
      largest_scar_ha: largestScar * cellHa,
      ignitions,
      ended,
    };
  });
}

/** Adds a season that stands for `years` years to the totals, which are keyed by return interval. */
export function addToTotals(
  totals: Record<string, ZoneTotals>,
  season: Season,
  regime: FireRegime,
  years: number,
): void {
  for (const { zone, number, target } of reportedZones(regime)) {
    const sums = totals[target] ??= { exposed: 0, burned: 0, carried: 0 };
    sums.exposed += zone.reportedCells * years;
    sums.burned += season.burned[number];
    sums.carried += season.carried[number];
  }
}

/** `friSummary`. The interval achieved is infinite where nothing burned. */
export function intervalSummary(totals: Record<string, ZoneTotals>, years: number, cellHa: number): Table {
  const intervals = Object.keys(totals).map(Number).sort((a, b) => a - b);
  const sums = intervals.map((interval) => totals[interval]);
  return createTable({
    target_years: intervals,
    flammable_ha: sums.map(({ exposed }) => exposed / years * cellHa),
    burned_ha_per_year: sums.map(({ burned }) => burned * cellHa / years),
    achieved_years: sums.map(({ exposed, burned }) => exposed / burned),
    carried_share: sums.map(({ burned, carried }) => burned > 0 ? carried / burned : 0),
  });
}

/** `fireSizeClasses`. */
export function sizeClassTable(sizes: SizeCounts, cellHa: number): Table {
  // This runs every season, and `Array.from` takes several times as long over a typed array.
  const list = (counts: Float64Array, unit: number): number[] => LOWER_BOUNDS.map((_, i) => counts[i] * unit);
  return createTable({
    from_ha: [...LOWER_BOUNDS],
    to_ha: SIZE_CLASS_BOUNDS.slice(1),
    planned_fires: list(sizes.plannedFires, 1),
    planned_ha: list(sizes.planned, cellHa),
    scars: list(sizes.scars, 1),
    burned_ha: list(sizes.burned, cellHa),
  });
}

/** `numFiresPerYear`. */
export function expectedFires(regime: FireRegime): Table {
  const zones = regime.landscape.zones.toSorted((a, b) => a.intervalYears - b.intervalYears);
  return createTable({
    target_years: zones.map((zone) => regime.targetYears(zone)),
    fires_per_year: zones.map((zone) => regime.firesPerYear(zone, zone.flammableCells)),
  });
}

/** The share of all planned area that burned; 1 if none was planned. */
export function shareBurned({ planned, burned }: SizeCounts): number {
  const total = sum([...planned]);
  return total > 0 ? sum([...burned]) / total : 1;
}
