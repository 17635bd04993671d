// Where polygons overlap, a map shows only the last. This finds the zones that lose cells so, and draws them
// whole on further maps.
import {
  createRaster,
  type Grid,
  hasValue,
  InputError,
  type Raster,
  rasterize,
  type Vector,
} from "../../lib/mod.ts";
import { frameAround } from "./frame.ts";

/** Whether polygons with different values share a cell. */
export function orderMatters(vector: Vector, field: string, grid: Grid): boolean {
  if (vector.features.length < 2) return false;
  const drawn = rasterize(vector, grid, { field });
  const backwards = rasterize({ ...vector, features: vector.features.toReversed() }, grid, { field });
  return drawn.values.some((value, cell) => !Object.is(value, backwards.values[cell]));
}

/** Maps that between them hold each covered zone whole, without overlap on any one. */
export function coveredZones(vector: Vector, field: string, grid: Grid): Raster[] {
  if (!orderMatters(vector, field, grid)) return [];
  const drawn = rasterize(vector, grid, { field });
  const sheets: { values: Uint16Array; labels: Record<number, string> }[] = [];
  for (const [name, zone] of zonesByName(vector, field)) {
    const cells = cellsOf(zone, drawn.grid);
    const nameAt = (cell: number): string => drawn.labels?.[drawn.values[cell]] ?? String(drawn.values[cell]);
    if (cells.every((cell) => nameAt(cell) === name)) continue;
    let sheet = sheets.find(({ values }) => cells.every((cell) => values[cell] === 0));
    if (!sheet) sheets.push(sheet = { values: new Uint16Array(drawn.values.length), labels: {} });
    const number = Object.keys(sheet.labels).length + 1;
    sheet.labels[number] = name;
    for (const cell of cells) sheet.values[cell] = number;
  }
  return sheets.map(({ values, labels }) => createRaster(drawn.grid, values, { noData: 0, labels }));
}

/** Each zone's polygons, under the name that a map of them all gives it. */
export function zonesByName(vector: Vector, field: string): Map<string, Vector> {
  // On a row of cells, one for each feature, `rasterize` itself says how it reads the field.
  const row: Grid = {
    rows: 1,
    cols: vector.features.length,
    west: 0,
    north: 1,
    cellWidth: 1,
    cellHeight: 1,
    crs: null,
  };
  const points = vector.features.map((feature, i) => ({
    ...feature,
    geometry: { type: "Point" as const, coordinates: [i + 0.5, 0.5] as [number, number] },
  }));
  const named = rasterize({ ...vector, crs: null, features: points }, row, { field });
  const zones = new Map<string, Vector["features"][number][]>();
  vector.features.forEach((feature, i) => {
    if (!hasValue(named, i) || !feature.geometry) return;
    const name = named.labels?.[named.values[i]] ?? String(named.values[i]);
    if (!zones.has(name)) zones.set(name, []);
    zones.get(name)!.push(feature);
  });
  return new Map([...zones].map(([name, features]) => [name, { ...vector, features }]));
}

/** The cells of a grid whose centres lie in some polygons. Only the window around those is drawn. */
function cellsOf(zone: Vector, grid: Grid): number[] {
  try {
    const window = frameAround(grid, zone).grid, { values } = rasterize(zone, window), cells: number[] = [];
    const top = Math.round((grid.north - window.north) / grid.cellHeight);
    const left = Math.round((window.west - grid.west) / grid.cellWidth);
    values.forEach((value, i) => {
      if (value === 1) cells.push((top + Math.floor(i / window.cols)) * grid.cols + left + i % window.cols);
    });
    return cells;
  } catch (error) {
    if (error instanceof InputError) return []; // This zone lies off the map.
    throw error;
  }
}
