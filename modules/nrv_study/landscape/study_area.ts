// Where fire runs, and where results are wanted.
import type { Problems } from "../../../lib/internal.ts";
import { cellAreaHa, createRaster, type Grid, hasValue, type Raster } from "../../../lib/mod.ts";
import { numberZones } from "../../burn_probability/mod.ts";
import { release } from "../memory.ts";
import { ALL } from "../results/result.ts";
import type { Landscape } from "./landscape.ts";

/** What a study reports on, as lists of cells in ascending order, because it may be a small part of the map. */
export interface ReportedArea {
  /** The reporting zones, numbered from 1 and labelled. */
  zones: Raster<Uint16Array>;
  /** The flammable cells in those zones. */
  cells: Int32Array;
  /** Those of them that have trees at the start. */
  forest: Int32Array;
  /** The others. */
  treeless: Int32Array;
}

/** A landscape cut to where fire runs and to where results are wanted. */
export interface StudyArea {
  /** 1 where fire can burn. */
  flammable: Raster<Uint8Array>;
  reported: ReportedArea;
  /** Areas that the report must account for, in hectares. */
  areasHa: {
    /** Trees in the reporting zones, left out because they are not flammable. */
    notFlammable: number;
    /** Trees in the reporting zones, left out because they have no fire return interval. */
    withoutInterval: number;
    /** Flammable cells of the study area that are in no reporting zone. */
    buffer: number;
    /** Flammable cells without trees. */
    treeless: number;
    /** Reported forest that has no stand age, though other forest has one. */
    withoutAge: number;
  };
}

const MAX_ZONES = 1000;

/** Works out what burns and what is reported. The layers have passed `checkLandscape`. */
export function delimitStudyArea(
  landscape: Landscape,
  vegetation: Raster<Uint8Array>,
  problems: Problems,
): StudyArea {
  const { grid, values: types } = vegetation, { standAge } = landscape;
  const inside = landscape.studyArea && isSet(landscape.studyArea);
  const burnable = isSet(landscape.flammable ?? vegetation);
  const hasInterval = isSet(landscape.fireReturnInterval);
  const zones = reportingZonesOf(landscape.reportingZones, grid, inside, problems);
  const zoneOf = zones.values;

  const flammable = new Uint8Array(types.length);
  const reported = new Int32Array(types.length);
  const counts = { notFlammable: 0, withoutInterval: 0, buffer: 0, treeless: 0, withoutAge: 0 };
  let reportedCount = 0;
  for (let cell = 0; cell < types.length; cell++) {
    if (inside?.[cell] === 0) continue;
    const burns = flammable[cell] = burnable[cell] & hasInterval[cell];
    if (burns && zoneOf[cell]) reported[reportedCount++] = cell;
    if (zoneOf[cell] === 0) counts.buffer += burns;
    if (types[cell] === 0) counts.treeless += burns;
    else if (zoneOf[cell] !== 0 && !burns) counts[burnable[cell] ? "withoutInterval" : "notFlammable"]++;
  }
  const cells = reported.slice(0, reportedCount);
  release(reported, burnable, hasInterval);
  const forest = counts.treeless === 0 ? cells : cells.filter((cell) => types[cell] !== 0);
  const treeless = counts.treeless === 0 ? new Int32Array(0) : cells.filter((cell) => types[cell] === 0);
  if (forest.length === 0) {
    problems.add(
      "no forest is left to report on: no cell has trees, is flammable, has a fire return interval above 0, " +
        "and lies in both the study area and a reporting zone; check that the layers overlap",
    );
  }
  if (standAge) counts.withoutAge = forest.reduce((total, cell) => total + +!hasValue(standAge, cell), 0);
  const cellHa = cellAreaHa(grid);
  return {
    flammable: createRaster(grid, flammable),
    reported: { zones, cells, forest, treeless },
    areasHa: Object.fromEntries(
      Object.entries(counts).map(([key, count]) => [key, count * cellHa]),
    ) as typeof counts,
  };
}

/** The reported cells that had trees at the start or have them now. Forest that loses its trees is still forest. */
export function forestOf({ forest, treeless }: ReportedArea, { values, labels = {} }: Raster): Int32Array {
  const grown = treeless.filter((cell) => values[cell] !== 0 && values[cell] in labels);
  if (grown.length === 0) return forest;
  const cells = new Int32Array(forest.length + grown.length);
  cells.set(forest);
  cells.set(grown, forest.length);
  return cells.sort();
}

/** 1 where a raster has a value other than 0. */
function isSet({ values, noData }: Raster): Uint8Array {
  const set = new Uint8Array(values.length);
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value !== noData && (value > 0 || value < 0)) set[cell] = 1;
  }
  return set;
}

/** In a study 0 is a zone like any other, and values that share a label are one zone. */
function reportingZonesOf(
  given: Raster | undefined,
  grid: Grid,
  inside: Uint8Array | undefined,
  problems: Problems,
): Raster<Uint16Array> {
  const zones = given && numberZones(given, { inside, most: MAX_ZONES, zeroIsZone: true, mergeLabels: true });
  if (given && !zones) {
    problems.add(
      `landscape.reportingZones has more than the limit of ${MAX_ZONES} zones; merge some of them`,
    );
  }
  if (Object.values(zones?.labels ?? {}).includes(ALL)) {
    problems.add(
      `landscape.reportingZones has a zone named "${ALL}", which is the name of the total; rename it`,
    );
  }
  if (zones) return { ...zones, grid };
  const numbers = inside ? Uint16Array.from(inside) : new Uint16Array(grid.rows * grid.cols).fill(1);
  return createRaster(grid, numbers, { noData: 0, labels: { 1: ALL } });
}
