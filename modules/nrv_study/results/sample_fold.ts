// Folds what the replicates measured into the tables of each set of zones, and their burn counts into maps. It needs
// nothing of the models, so it serves a run and kept maps alike.
import { rounded } from "../../../lib/internal.ts";
import {
  cellAreaHa,
  createRaster,
  createTable,
  hasValue,
  type Raster,
  type Table,
} from "../../../lib/mod.ts";
import { mapOf, numberZones, Tally, ZoneTally } from "../../burn_probability/mod.ts";
import { targetOf } from "../fire/landmine.ts";
import { achievedInterval, type FireRegime } from "../fire/regime.ts";
import type { Indicator } from "../indicators/indicator.ts";
import { addMeasurements, type Measurements, measureMoment } from "../indicators/measurements.ts";
import { indicatorTables } from "../indicators/tables.ts";
import type { KeptSnapshot } from "../kept_maps/snapshots.ts";
import type { Landscape } from "../landscape/landscape.ts";
import type { StudyArea } from "../landscape/study_area.ts";
import type { ReportedArea } from "../landscape/zone_sets.ts";
import type { ForestSamples } from "../succession/history.ts";
import { biomass, composition } from "../succession/indicators.ts";
import { ALL, type StudyResult, type StudySettings, type ZoneTables } from "./result.ts";
import { worthOfSnapshot } from "./samples.ts";
import type { SpinUpPoint } from "./spin_up.ts";

/** What a study's samples are of. */
export interface Basis {
  settings: StudySettings;
  landscape: Landscape;
  area: StudyArea;
  /** At the start. */
  vegetation: Raster;
  /** The standard ones first. */
  indicators: Indicator[];
  /** The years whose fires a replicate's burn counts hold. */
  years: number;
  /** Today's forest in each set of zones, if it has ages. */
  today: Measurements[];
}

/** What a run hands back. */
export interface Samples {
  /** For each set of zones. */
  measurements: Measurements[];
  spinUp: SpinUpPoint[];
  /** With succession. */
  forest?: ForestSamples;
  /** Empty unless maps are kept. */
  snapshots: KeptSnapshot[];
  /** How often each flammable cell burned. */
  burnCounts?: Uint16Array | Uint32Array;
  /** The years since fire at the end; from replicate 1 only. */
  timeSinceFire?: Raster;
}

/** An indicator that needs an object which only a running module makes has no value today. */
export function measureToday(basis: Omit<Basis, "today">, objects: Record<string, unknown>): Measurements[] {
  const { landscape: { standAge }, area: { cells, zoneSets }, vegetation, settings } = basis;
  const found: Measurements[] = [];
  // Composition and biomass are known today even where ages are not.
  const known = basis.indicators.filter((each) => standAge || each === composition || each === biomass);
  if (known.length === 0) return found;
  const age = mapOf(
    vegetation.grid,
    cells,
    (i) => standAge && hasValue(standAge, cells[i]) ? Math.floor(standAge.values[cells[i]]) : NaN,
  );
  const indicators = known.filter(({ needs = [] }) => needs.every((name) => name in objects));
  const moment = { replicate: 0, year: 0, age, timeSinceFire: age, vegetation, objects };
  measureMoment(found, indicators, moment, { zoneSets, rules: settings });
  return found;
}

export class SampleFold {
  readonly #basis: Basis;
  readonly #measurements: Measurements[];
  /** Its zones are those of one target interval. */
  readonly #byInterval: Tally;
  readonly #bySheet: Map<ReportedArea, ZoneTally>;
  #timeSinceFire?: Raster;

  constructor(basis: Basis) {
    const { landscape, area: { zoneSets, reported, flammable }, today, years } = basis;
    const intervals = numberZones({ ...landscape.fireReturnInterval, labels: undefined }, {
      inside: flammable.values,
    })!;
    this.#basis = basis;
    this.#measurements = zoneSets.map((_, set) => ({ ...today[set] }));
    this.#byInterval = new Tally(
      { map: { ...intervals, grid: flammable.grid }, cells: reported.cells },
      years,
    );
    this.#bySheet = new Map(
      zoneSets.flat().map((sheet) => [sheet, new ZoneTally({ map: sheet.zones, cells: sheet.cells }, years)]),
    );
  }

  /** Replicates must come in their order. */
  add({ measurements, burnCounts, timeSinceFire }: Samples): void {
    const { cells, reported } = this.#basis.area;
    this.#measurements.forEach((found, set) => addMeasurements(found, measurements[set]));
    for (const [sheet, tally] of this.#bySheet) {
      const counts = countsIn(sheet.cells, cells, burnCounts!);
      tally.add(counts);
      if (sheet === reported) this.#byInterval.add(counts);
    }
    this.#timeSinceFire ??= timeSinceFire;
  }

  /** `carriedShares` are by target interval. */
  finish(carriedShares: Map<number, number>): Pick<StudyResult, "maps" | "zoneSets"> & {
    tables: ZoneTables & { fireRegime: Table };
  } {
    const { landscape, area: { reported, zoneSets }, vegetation } = this.#basis,
      { zones, cells, forest } = reported;
    const others = Object.keys(landscape.zoneSets ?? {}).map((name, i) => [
      name,
      { zones: zoneSets[i + 1][0].zones, tables: this.#zoneTables(i + 1) },
    ]);
    return {
      tables: { fireRegime: createTable(this.#regime(carriedShares)), ...this.#zoneTables(0) },
      maps: {
        burnProbability: this.#byInterval.meanMap(),
        burnProbabilitySe: this.#byInterval.errorMap(),
        timeSinceFire: cutTo(cells, this.#timeSinceFire!, zones),
        vegetation: typesOf(forest, vegetation),
        ...startingMaps(landscape, reported),
      },
      ...others.length > 0 && { zoneSets: Object.fromEntries(others) },
    };
  }

  #regime(carriedShares: Map<number, number>): FireRegime[] {
    const { settings, vegetation: { grid } } = this.#basis;
    return this.#byInterval.totals().slice(0, -1).filter(({ cells }) => cells > 0).map((zone) => {
      const target_years = targetOf(Number(zone.name), settings);
      const carried_share = carriedShares.get(target_years) ?? 0;
      return { target_years, ...achievedInterval(zone, cellAreaHa(grid)), carried_share };
    });
  }

  #zoneTables(set: number): ZoneTables {
    const { settings, indicators, area } = this.#basis;
    const snapshots = settings.replicates * settings.snapshotYears.length;
    const zoneRegime = createTable(area.zoneSets[set].flatMap((sheet) => this.#zoneRegime(sheet)));
    return {
      ...indicatorTables(this.#measurements[set], indicators, snapshots, worthOfSnapshot(settings)),
      zoneRegime,
    };
  }

  /** A zone with several intervals has the target that would burn the same area: their harmonic mean. */
  #zoneRegime(sheet: ReportedArea): Record<string, unknown>[] {
    const { settings, landscape: { fireReturnInterval: { values: intervals } } } = this.#basis;
    const totals = this.#bySheet.get(sheet)!.totals(), zoneOf = sheet.zones.values;
    const cellsPerYear = new Float64Array(totals.length);
    for (let i = 0; i < sheet.cells.length; i++) {
      cellsPerYear[zoneOf[sheet.cells[i]] - 1] += 1 / intervals[sheet.cells[i]];
    }
    cellsPerYear[totals.length - 1] = cellsPerYear.reduce((all, rate) => all + rate);
    const rows = totals.map((zone, i) => {
      const { achieved_years, achieved_se_years } = achievedInterval(zone, 1);
      const target_years = rounded(targetOf(zone.cells / cellsPerYear[i], settings), "years");
      return { zone: zone.name, target_years, achieved_years, achieved_se_years };
    });
    const total = rows.pop()!;
    return [total, ...rows.filter(({ zone }, i) => zone !== ALL && totals[i].cells > 0)]
      .filter(({ zone }) => !sheet.leftOut.includes(zone));
  }
}

/** The layers that a result shows as they were given, cut to what is reported. */
export function startingMaps(
  { fireReturnInterval, standAge }: Landscape,
  { zones, cells, forest }: ReportedArea,
): Pick<StudyResult["maps"], "zones" | "fireReturnInterval" | "standAge"> {
  return {
    zones,
    fireReturnInterval: cutTo(cells, fireReturnInterval, zones),
    ...standAge && { standAge: cutTo(forest, standAge, zones) },
  };
}

/** Of the counts for `all` the cells, those for `some` of them. Both lists ascend. */
function countsIn(some: Int32Array, all: Int32Array, counts: ArrayLike<number>): ArrayLike<number> {
  if (some.length === all.length) return counts;
  const taken = new Uint32Array(some.length);
  for (let i = 0, next = 0; next < some.length; i++) if (all[i] === some[next]) taken[next++] = counts[i];
  return taken;
}

/** A layer's values in some cells, on the grid of another, which knows its CRS. */
function cutTo(cells: Int32Array, raster: Raster, { grid }: Raster): Raster {
  return mapOf(grid, cells, (i) => hasValue(raster, cells[i]) ? raster.values[cells[i]] : NaN);
}

function typesOf(cells: Int32Array, { grid, values, labels }: Raster): Raster {
  const types = new Uint8Array(values.length);
  for (let i = 0; i < cells.length; i++) types[cells[i]] = values[cells[i]];
  return createRaster(grid, types, { noData: 0, labels });
}
