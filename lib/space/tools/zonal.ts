import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { rounded } from "../../base/statistics.ts";
import { createTable, type Table } from "../../base/table.ts";
import { CallProblems } from "../checks.ts";
import { crsUnit } from "../crs.ts";
import { boundsOf, noOverlap, overlap } from "../gis/bounds.ts";
import { cellFinder, groupFeatures } from "../gis/rasterize.ts";
import { isVector, type Vector } from "../gis/vector.ts";
import { cellAreaHa } from "../grid.ts";
import { hasValue, type Raster } from "../raster.ts";
import { classesOf, holdsClasses } from "./cells.ts";

/** A zone's label or value, and its cells. */
type Zone = readonly [name: string | number, cells: Int32Array];

const MAX_ZONES = 5_000_000;
const MAX_CLASSES = 10_000;

/**
 * A row of statistics for each zone: `zone`, `cells` that have a value, `missingCells`, the `areaHa` of the first,
 * and their `mean`, `sd` (over n − 1, as in R), `min`, `median`, `max` and `sum`. What a zone has too few values
 * for is null, as is `areaHa` on a grid that is not in metres.
 *
 * `zones` is a raster on the same grid, or polygons in any CRS, named by `field`. A polygon has the cells whose
 * centres it holds, even where it overlaps another.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const grid = createGrid({ rows: 1, cols: 4 });
 * const stats = zonalStats(createRaster(grid, [10, 30, 70, NaN]), createRaster(grid, [1, 1, 2, 2]));
 * deepEqual([stats.array("mean"), stats.array("missingCells")], [[20, 70], [0, 1]]);
 * ```
 */
export function zonalStats(raster: Raster, zones: Raster | Vector, options: { field?: string } = {}): Table {
  const check = checkZones("summarise zones", raster, zones, options);
  check.that(
    !holdsClasses(raster),
    "the raster has labels, and a mean of classes is no class; use zonalAreas, or reclassify it to amounts",
  );
  check.finish();
  const cellHa = crsUnit(raster.grid.crs) === "metres" ? cellAreaHa(raster.grid) : null;
  const rows = Array.from(zonesOf("summarise zones", raster, zones, options.field), ([zone, cells]) => {
    const values = valuesAt(raster, cells).sort();
    const areaHa = cellHa && rounded(cellHa * values.length, "ha");
    return {
      zone,
      cells: values.length,
      missingCells: cells.length - values.length,
      areaHa,
      ...describe(values),
    };
  });
  return createTable(rows);
}

/**
 * How much each class of a map covers of each zone: `zone`, `class`, `cells`, `areaHa`, and `share` of the zone's
 * cells that have a class. Every zone has a row for every class of the map. Zones are given as for `zonalStats`.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const grid = createGrid({ rows: 1, cols: 4, cellSize: 100 });
 * const cover = createRaster(grid, [1, 2, 2, 2], { labels: { 1: "pine", 2: "aspen" } });
 * deepEqual(zonalAreas(cover, createRaster(grid, [1, 1, 2, 2])).array("areaHa"), [1, 1, 0, 2]);
 * ```
 */
export function zonalAreas(classes: Raster, zones: Raster | Vector, options: { field?: string } = {}): Table {
  const task = "measure classes by zone";
  checkZones(task, classes, zones, options).finish();
  const cellHa = cellAreaHa(classes.grid),
    { names, places } = namedValues(task, "classes", classes, MAX_CLASSES);
  const rows: object[] = [];
  for (const [zone, cells] of zonesOf(task, classes, zones, options.field)) {
    const values = valuesAt(classes, cells), counts = names.map(() => 0);
    for (const value of values) counts[places.get(value)!]++;
    counts.forEach((cells, i) => {
      const share = values.length > 0 ? cells / values.length : null;
      rows.push({ zone, class: names[i], cells, areaHa: rounded(cells * cellHa, "ha"), share });
    });
    if (rows.length <= MAX_ZONES) continue;
    throw new InputError(`Cannot ${task}: zones times classes are more than the limit of ${MAX_ZONES}`);
  }
  return createTable(rows);
}

function checkZones(
  task: string,
  raster: Raster,
  zones: Raster | Vector,
  options: { field?: string },
): CallProblems {
  const check = new CallProblems(task).raster("raster", raster).options(options, ["field"]);
  if (isVector(zones)) {
    check.that(
      options.field !== undefined || zones.features.length === 1,
      'say which field names the zones, as in { field: "NAME" }',
    );
    return check;
  }
  check.raster("zones", zones, raster.grid);
  check.that(options.field === undefined, "zones is a raster, so field does not apply");
  return check;
}

/** One zone at a time, so that polygons that overlap many times over need no more memory than the map. */
function* zonesOf(task: string, { grid }: Raster, zones: Raster | Vector, field?: string): Generator<Zone> {
  if (!isVector(zones)) return yield* rasterZones(task, zones);
  const cellsIn = cellFinder(zones.crs, grid);
  let isReached = false;
  for (const [name, polygons] of groupFeatures(zones, field)) {
    const cells = cellsIn(polygons);
    isReached ||= cells.length > 0;
    yield [name, cells];
  }
  if (isReached) return;
  if (overlap(boundsOf(zones), boundsOf(grid, { crs: zones.crs }))) {
    throw new InputError(
      `Cannot ${task}: no cell has its centre in a polygon of the zones; points and lines hold none`,
    );
  }
  throw noOverlap(task, { "the raster": grid, "the zones": zones });
}

/** The cells are sorted into their zones by counting. */
function rasterZones(task: string, zones: Raster): Zone[] {
  const { names, places } = namedValues(task, "zones", zones, MAX_ZONES), { values } = zones;
  const zoneOf = new Int32Array(values.length), ends = new Int32Array(names.length);
  for (let cell = 0, zone = -1; cell < values.length; cell++) {
    if (values[cell] !== values[cell - 1]) zone = places.get(values[cell]) ?? -1;
    zoneOf[cell] = zone;
    if (zone >= 0) ends[zone]++;
  }
  for (let zone = 1; zone < ends.length; zone++) ends[zone] += ends[zone - 1];
  const cells = new Int32Array(ends.at(-1)!), starts = ends.slice();
  for (let cell = 0; cell < zoneOf.length; cell++) {
    if (zoneOf[cell] >= 0) cells[--starts[zoneOf[cell]]] = cell;
  }
  return names.map((name, zone) => [name, cells.subarray(starts[zone], ends[zone])]);
}

/** A map's values by label where it has labels, and the place of each in that list. Values that share a label are one. */
function namedValues(
  task: string,
  what: string,
  map: Raster,
  most: number,
): { names: Zone[0][]; places: Map<number, number> } {
  const { labels } = map;
  const groups = groupBy(classesOf(task, map, most), (value) => labels ? labels[value] || `${value}` : value);
  if (groups.size === 0) throw new InputError(`Cannot ${task}: every cell of the ${what} is missing`);
  const places = [...groups.values()].flatMap((values, place) =>
    values.map((value) => [value, place] as const)
  );
  return { names: [...groups.keys()], places: new Map(places) };
}

function valuesAt(raster: Raster, cells: Int32Array): Float64Array {
  const values = new Float64Array(cells.length);
  let count = 0;
  for (let i = 0; i < cells.length; i++) {
    if (hasValue(raster, cells[i])) values[count++] = raster.values[cells[i]];
  }
  return values.subarray(0, count);
}

function describe(sorted: Float64Array): Record<string, number | null> {
  const count = sorted.length;
  if (count === 0) return { mean: null, sd: null, min: null, median: null, max: null, sum: null };
  const [min, max] = [sorted[0], sorted[count - 1]];
  let sum = 0, squares = 0;
  for (let i = 0; i < count; i++) sum += sorted[i];
  const mean = min === max ? min : sum / count;
  for (let i = 0; i < count; i++) squares += (sorted[i] - mean) * (sorted[i] - mean);
  const sd = count > 1 ? Math.sqrt(squares / (count - 1)) : null;
  return { mean, sd, min, median: (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2, max, sum };
}
