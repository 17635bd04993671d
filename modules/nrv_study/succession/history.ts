// The forest through time: its composition and biomass as curves, and a few maps.
import { rounded } from "../../../lib/internal.ts";
import { createRaster, createTable, type Grid, type Raster, type Table } from "../../../lib/mod.ts";
import { biomassByCell, type CohortMap } from "../../succession/mod.ts";
import { ALL, type ForestMaps, NO_TREES } from "../results/result.ts";
import { cellsByType, gramsByZone, tonnesPerHa } from "./indicators.ts";

/** The whole reported forest in one year. */
export interface ForestPoint {
  year: number;
  /** By leading type. */
  shares: Record<string, number>;
  /** By species, in t/ha. */
  biomass: Record<string, number>;
}

/** One year's maps as lists, which are a fraction of the size of a map that is mostly not forest. */
export interface ForestFrame {
  year: number;
  cells: Int32Array;
  types: Uint8Array;
  labels: Readonly<Record<number, string>>;
  tonnesPerHa: Uint16Array;
}

/** What a run with succession hands back beside its measurements. */
export interface ForestSamples {
  curve: ForestPoint[];
  /** From replicate 1 only. */
  frames: ForestFrame[];
}

const NO_BIOMASS = 65535;

/** The years of the curves' points: 40 steps, but fewer in a short study, since each reads every cohort. */
export function tracedYears(end: number): Set<number> {
  const steps = Math.min(40, Math.max(10, Math.floor(end / 10)));
  return new Set(Array.from({ length: steps + 1 }, (_, i) => Math.round(end * i / steps)));
}

/** The years that are mapped after today. A forest changes most at first. */
export function mappedYears(end: number): Set<number> {
  return new Set([0.1, 0.3, 1].map((share) => Math.max(1, Math.round(share * end))));
}

export function forestPoint(
  year: number,
  cohorts: CohortMap,
  vegetation: Raster,
  { zones, forest }: { zones: Raster; forest: Int32Array },
): ForestPoint {
  const each = (amounts: Record<string, number>, change: (amount: number) => number) =>
    Object.fromEntries(Object.entries(amounts).map(([name, amount]) => [name, change(amount)]));
  return {
    year,
    shares: each(cellsByType(forest, vegetation), (cells) => rounded(cells / forest.length, "share")),
    biomass: each(gramsByZone(cohorts, zones).get(ALL)!, (grams) => tonnesPerHa(grams, forest.length)),
  };
}

export function forestFrame(year: number, cohorts: CohortMap, { values, labels }: Raster): ForestFrame {
  const { cells, grams } = biomassByCell(cohorts);
  const types = new Uint8Array(cells.length), tonnes = new Uint16Array(cells.length);
  const none = Object.keys(labels!).length + 1;
  for (let i = 0; i < cells.length; i++) {
    types[i] = values[cells[i]] || none;
    tonnes[i] = Math.min(Math.round(grams[i] / 100), NO_BIOMASS - 1);
  }
  return { year, cells, types, labels: { ...labels, [none]: NO_TREES }, tonnesPerHa: tonnes };
}

export function mapsOfFrame({ year, cells, labels, ...frame }: ForestFrame, grid: Grid): ForestMaps {
  const types = new Uint8Array(grid.rows * grid.cols),
    tonnes = new Uint16Array(types.length).fill(NO_BIOMASS);
  for (let i = 0; i < cells.length; i++) {
    types[cells[i]] = frame.types[i];
    tonnes[cells[i]] = frame.tonnesPerHa[i];
  }
  return {
    year,
    vegetation: createRaster(grid, types, { noData: 0, labels }),
    biomass: createRaster(grid, tonnes, { noData: NO_BIOMASS }),
  };
}

/** The replicates' curves, as tables. */
export function historyTables(curves: ForestPoint[][]): Record<"spinUpComposition" | "spinUpBiomass", Table> {
  const table = (part: "shares" | "biomass", key: string, value: string): Table =>
    createTable(
      curves.flatMap((curve, place) =>
        curve.flatMap((point) =>
          Object.entries(point[part]).map(([name, amount]) => ({
            replicate: place + 1,
            year: point.year,
            [key]: name,
            [value]: amount,
          }))
        )
      ),
    );
  return {
    spinUpComposition: table("shares", "vegetation", "share"),
    spinUpBiomass: table("biomass", "species", "biomass_t_per_ha"),
  };
}
