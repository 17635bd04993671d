import { type Problems } from "../../../lib/internal.ts";
import { cellAreaHa, createRaster, type Grid, type Raster } from "../../../lib/mod.ts";
import type { Landscape } from "./landscape.ts";
import { release } from "../memory.ts";
import { ALL } from "../results/result.ts";

/** The forest that a study reports on, as lists, because it may be a small part of the map. */
export interface Forest {
  grid: Grid;
  /** The cells, in ascending order. */
  cells: Int32Array;
  /** Each cell's stratum: its zone's place in `zones` × the number of types + its type's place in `types`. */
  strata: Uint16Array | Uint32Array;
  zones: string[];
  types: string[];
}

/** A landscape cut to where fire runs and to where results are wanted. */
export interface StudyArea {
  /** 1 where fire can burn. */
  flammable: Raster<Uint8Array>;
  /** The reporting zones, numbered from 1 and labelled. */
  zones: Raster<Uint16Array>;
  /** The flammable cells in the reporting zones. */
  reportedCells: Int32Array;
  forest: Forest;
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
  };
}

const MAX_ZONES = 1000;

/** Works out what burns and what is reported. The layers have passed `checkLandscape`. */
export function delimitStudyArea(
  landscape: Landscape,
  vegetation: Raster<Uint8Array>,
  problems: Problems,
): StudyArea {
  const { grid, values: types, labels: typeNames = {} } = vegetation;
  const inside = landscape.studyArea && isSet(landscape.studyArea);
  const burnable = isSet(landscape.flammable ?? vegetation);
  const hasInterval = isSet(landscape.fireReturnInterval);
  const zones = numberZones(landscape.reportingZones, grid, inside, problems);
  const zoneOf = zones.values;

  const flammable = new Uint8Array(types.length);
  const reported = new Int32Array(types.length);
  const counts = { notFlammable: 0, withoutInterval: 0, buffer: 0, treeless: 0 };
  let reportedCount = 0;
  for (let cell = 0; cell < types.length; cell++) {
    if (inside?.[cell] === 0) continue;
    const burns = flammable[cell] = burnable[cell] & hasInterval[cell];
    if (burns && zoneOf[cell]) reported[reportedCount++] = cell;
    if (zoneOf[cell] === 0) counts.buffer += burns;
    if (types[cell] === 0) counts.treeless += burns;
    else if (zoneOf[cell] !== 0 && !burns) counts[burnable[cell] ? "withoutInterval" : "notFlammable"]++;
  }
  const reportedCells = reported.slice(0, reportedCount);
  release(reported, burnable, hasInterval);
  const cells = counts.treeless === 0 ? reportedCells : reportedCells.filter((cell) => types[cell] !== 0);
  if (cells.length === 0) {
    problems.add(
      "no forest is left to report on: no cell has trees, is flammable, has a fire return interval above 0, " +
        "and lies in both the study area and a reporting zone; check that the layers overlap",
    );
  }

  const typeNumbers = Object.keys(typeNames).map(Number);
  const typePlace = Uint8Array.from({ length: 256 }, (_, type) => typeNumbers.indexOf(type));
  const zoneNames = Object.values(zones.labels ?? {});
  const strata = new (zoneNames.length * typeNumbers.length <= 0x10000 ? Uint16Array : Uint32Array)(
    cells.length,
  );
  for (let i = 0; i < cells.length; i++) {
    strata[i] = (zoneOf[cells[i]] - 1) * typeNumbers.length + typePlace[types[cells[i]]];
  }
  const cellHa = cellAreaHa(grid);
  return {
    flammable: createRaster(grid, flammable),
    zones,
    reportedCells,
    forest: {
      grid,
      cells,
      strata,
      zones: zoneNames,
      types: Object.values(typeNames),
    },
    areasHa: Object.fromEntries(
      Object.entries(counts).map(([key, count]) => [key, count * cellHa]),
    ) as typeof counts,
  };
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

/** Numbers the zones from 1, in the order of their values. Values that share a label are one zone. */
function numberZones(
  given: Raster | undefined,
  grid: Grid,
  inside: Uint8Array | undefined,
  problems: Problems,
): Raster<Uint16Array> {
  const numbers = new Uint16Array(grid.rows * grid.cols);
  if (given === undefined) {
    if (inside) numbers.set(inside);
    else numbers.fill(1);
    return createRaster(grid, numbers, { noData: 0, labels: { 1: ALL } });
  }
  const { values, noData, labels = {} } = given;
  const met = new Map<number, number>();
  let last = NaN;
  let number = 0;
  for (let cell = 0; cell < values.length && met.size <= MAX_ZONES; cell++) {
    const value = values[cell];
    if (value === noData || Number.isNaN(value) || inside?.[cell] === 0) continue;
    if (value !== last) {
      if (!met.has(value)) met.set(value, met.size + 1);
      [last, number] = [value, met.get(value)!];
    }
    numbers[cell] = number;
  }
  if (met.size > MAX_ZONES) {
    problems.add(
      `landscape.reportingZones has more than the limit of ${MAX_ZONES} zones; merge some of them`,
    );
  }
  const nameOf = (value: number): string => labels[value] ?? String(value);
  const names = [...new Set([...met.keys()].sort((a, b) => a - b).map(nameOf))];
  if (names.includes(ALL)) {
    problems.add(
      `landscape.reportingZones has a zone named "${ALL}", which is the name of the total; rename it`,
    );
  }
  const sorted = Uint16Array.of(0, ...[...met.keys()].map((value) => names.indexOf(nameOf(value)) + 1));
  for (let cell = 0; cell < numbers.length; cell++) numbers[cell] = sorted[numbers[cell]];
  return createRaster(grid, numbers, {
    noData: 0,
    labels: Object.fromEntries(names.map((name, i) => [i + 1, name])),
  });
}
