// Where polygons overlap, a map shows only the last. This finds the zones that lose cells so, and draws them
// whole on further maps.
import { cellFinder, groupFeatures } from "../../lib/internal.ts";
import { createRaster, type Grid, type Raster, rasterize, type Vector } from "../../lib/mod.ts";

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
  const drawn = rasterize(vector, grid, { field }), cellsIn = cellFinder(vector.crs, grid);
  const sheets: { values: Uint16Array; labels: Record<number, string> }[] = [];
  for (const [name, zone] of zonesByName(vector, field)) {
    const cells = cellsIn(zone.features);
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
  return new Map(
    [...groupFeatures(vector, field)].map(([name, features]) => [`${name}`, { ...vector, features }]),
  );
}
