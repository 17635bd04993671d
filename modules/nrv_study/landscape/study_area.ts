// Where fire runs, and where results are wanted.
import type { Problems } from "../../../lib/internal.ts";
import { cellAreaHa, createRaster, hasValue, type Raster } from "../../../lib/mod.ts";
import { release } from "../memory.ts";
import type { Landscape } from "./landscape.ts";
import { type ReportedArea, type ZoneSet, zoneSetOf } from "./zone_sets.ts";

/** A landscape cut to where fire runs and to where results are wanted. */
export interface StudyArea {
  /** 1 where fire can burn. */
  flammable: Raster<Uint8Array>;
  /** Those cells, in ascending order. */
  cells: Int32Array;
  /** The reporting zones, and then the landscape's `zoneSets`. */
  zoneSets: ZoneSet[];
  /** All that the reporting zones cover. */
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

/** Works out what burns and what is reported. The layers have passed `checkLandscape`. */
export function delimitStudyArea(landscape: Landscape, vegetation: Raster, problems: Problems): StudyArea {
  const { grid, values: types } = vegetation, { standAge, reportingZones, coveredZones = [] } = landscape;
  const inside = landscape.studyArea && isSet(landscape.studyArea);
  const burnable = isSet(landscape.flammable ?? vegetation);
  const hasInterval = isSet(landscape.fireReturnInterval);
  const flammable = new Uint8Array(types.length);
  for (let cell = 0; cell < types.length; cell++) {
    flammable[cell] = burnable[cell] & hasInterval[cell] & (inside ? inside[cell] : 1);
  }
  const ground = { vegetation, inside, cells: cellsOf(flammable) };

  const mainMaps = reportingZones ? [reportingZones, ...coveredZones] : [];
  const zoneSets = [zoneSetOf(mainMaps, "landscape.reportingZones", ground, problems)];
  const [[reported]] = zoneSets;
  if (reported.forest.length === 0) {
    problems.add(
      "no forest is left to report on: no cell has trees, is flammable, has a fire return interval above 0, " +
        "and lies in both the study area and a reporting zone; check that the layers overlap",
    );
  }
  for (const [name, maps] of Object.entries(landscape.zoneSets ?? {})) {
    const where = `landscape.zoneSets.${name}`, sheets = zoneSetOf([maps].flat(), where, ground, problems);
    if (sheets[0].forest.length === 0) {
      problems.add(`${where} has no zone on the study's forest; check its place and CRS`);
    }
    zoneSets.push(sheets);
  }

  const counts = { notFlammable: 0, withoutInterval: 0, treeless: 0, withoutAge: 0 },
    zoneOf = reported.zones.values;
  for (let cell = 0; cell < types.length; cell++) {
    if (types[cell] === 0) counts.treeless += flammable[cell];
    else if (zoneOf[cell] === 0) continue;
    else if (flammable[cell] === 0) counts[burnable[cell] ? "withoutInterval" : "notFlammable"]++;
    else if (standAge && !hasValue(standAge, cell)) counts.withoutAge++;
  }
  release(burnable, hasInterval);
  const buffer = ground.cells.length - reported.cells.length;
  const areas = Object.entries({ ...counts, buffer }).map(([key, count]) => [key, count * cellAreaHa(grid)]);
  return {
    flammable: createRaster(grid, flammable),
    cells: ground.cells,
    zoneSets,
    reported,
    areasHa: Object.fromEntries(areas),
  };
}

function cellsOf(mask: Uint8Array): Int32Array {
  let count = 0;
  for (let cell = 0; cell < mask.length; cell++) count += mask[cell];
  const cells = new Int32Array(count);
  for (let cell = 0, next = 0; next < count; cell++) if (mask[cell] === 1) cells[next++] = cell;
  return cells;
}

/** 1 where a raster has a value other than 0. */
export function isSet({ values, noData }: Raster): Uint8Array {
  const set = new Uint8Array(values.length);
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value !== noData && (value > 0 || value < 0)) set[cell] = 1;
  }
  return set;
}
