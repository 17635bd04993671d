import { addToGroup } from "../../base/lists.ts";
import { InputError } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { checkGrid, type Grid } from "../grid.ts";
import { type CellValues, createRaster, type Raster } from "../raster.ts";
import { boundsOf, boundsOfShapes, noOverlap, overlap, SNAP } from "./bounds.ts";
import { checkCrsPair, checkVector } from "./checks.ts";
import { pointMover } from "./reproject.ts";
import { type Feature, type Geometry, mapPositions, partsOf, type Position, type Vector } from "./vector.ts";

/** What `rasterize` puts in which cells. */
export interface RasterizeOptions {
  /** The field whose values the cells take. Without one the result is a mask: 1 inside, missing outside. */
  readonly field?: string;
  /** Take every cell that a polygon reaches into, and not only those whose centre it holds. */
  readonly touched?: boolean;
}

/** Takes the cells of a row from one column up to, but without, another. They may lie off the grid. */
type Paint = (row: number, from: number, to: number) => void;

/**
 * Draws a vector, in any CRS, on a grid. A field of text gives a raster with labels, in which whole numbers
 * keep their values. Where features overlap the later one wins, and a cell without a feature, or whose feature
 * has no value, is missing.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * const geometry = { type: "Polygon", coordinates: [[[0, 0], [2, 0], [2, 1], [0, 1], [0, 0]]] } as const;
 * const park = { type: "Feature", geometry, properties: { name: "Park" } } as const;
 * const zones = rasterize({ crs: null, features: [park] }, createGrid({ rows: 1, cols: 3 }), { field: "name" });
 * deepEqual([[...zones.values], zones.labels], [[1, 1, 0], { 1: "Park" }]);
 * ```
 */
export function rasterize(vector: Vector, grid: Grid, options: RasterizeOptions = {}): Raster {
  checkVector("rasterize", vector);
  checkGrid("rasterize", grid);
  checkOptions("rasterize", options, ["field", "touched"]);
  checkCrsPair("rasterize", { "the vector": vector.crs, "the grid": grid.crs });
  const { rows, cols } = grid;
  const { codes, Type, noData, names } = encodeField(vector, options.field);
  const values = new Type(rows * cols).fill(noData);
  const inCells = shapePlacer(vector.crs, grid);
  let reached = false;
  vector.features.forEach(({ geometry }, i) => {
    const shape = inCells(geometry);
    if (!shape) return;
    reached ||= overlap(boundsOfShapes([shape]), { west: 0, south: 0, east: cols, north: rows });
    const code = codes[i];
    if (code === undefined) return;
    const paint: Paint = (row, from, to) => {
      if (row < 0 || row >= rows || to <= 0) return;
      values.fill(code, row * cols + Math.max(0, from), row * cols + Math.min(cols, to));
    };
    const { points, lines, polygons } = partsOf(shape);
    for (const [x, y] of points) paint(Math.floor(y), Math.floor(x), Math.floor(x) + 1);
    for (const line of lines) paintPath(line, rows, 0, paint);
    for (const rings of polygons) {
      paintCentres(rings, rows, paint);
      if (options.touched) { for (const ring of rings) paintPath(ring, rows, SNAP, paint); }
    }
  });
  if (!reached) throw noOverlap("rasterize", { "the vector": vector, "the grid": grid });
  if (!names) return createRaster(grid, values, { noData });
  const drawn = new Set<number>();
  for (let cell = 0; cell < values.length; cell++) {
    if (values[cell] !== values[cell - 1]) drawn.add(values[cell]);
  }
  const labels = names.filter(([code]) => drawn.has(code));
  return createRaster(grid, values, { noData, labels: Object.fromEntries(labels) });
}

/** Gives a shape with its points in columns and rows of a grid, or null for one that lies far from it. */
function shapePlacer(crs: string | null, grid: Grid): (shape: Geometry | null) => Geometry | null {
  const move = pointMover(crs, grid.crs), reach = boundsOf(grid, { crs });
  const toCells = (point: Position): Position => {
    const [x, y] = move(point);
    return [(x - grid.west) / grid.cellWidth, (grid.north - y) / grid.cellHeight];
  };
  return (shape) => {
    if (!shape) return null;
    // Far shapes may have no place in the grid's CRS. Near ones are kept, since long edges move when reprojected.
    const { west, south, east, north } = boundsOfShapes([shape]);
    const slack = Math.max(east - west, north - south) / 4;
    const near = { west: west - slack, south: south - slack, east: east + slack, north: north + slack };
    return overlap(reach, near) ? mapPositions(shape, toCells) : null;
  };
}

/**
 * Gives a function that lists the cells whose centres lie in the polygons of some features, each cell once. A call
 * costs no more than those cells, however large the grid.
 */
export function cellFinder(crs: string | null, grid: Grid): (features: readonly Feature[]) => Int32Array {
  checkCrsPair("find the cells in polygons", { "the vector": crs, "the grid": grid.crs });
  const { rows, cols } = grid, inCells = shapePlacer(crs, grid);
  const isFound = new Uint8Array(rows * cols), found = new Int32Array(rows * cols);
  return (features) => {
    let count = 0;
    const list: Paint = (row, from, to) => {
      for (let cell = row * cols + Math.max(0, from); cell < row * cols + Math.min(cols, to); cell++) {
        if (isFound[cell] === 0) found[count++] = cell;
        isFound[cell] = 1;
      }
    };
    for (const { geometry } of features) {
      for (const rings of partsOf(inCells(geometry)).polygons) paintCentres(rings, rows, list);
    }
    for (let i = 0; i < count; i++) isFound[found[i]] = 0;
    return found.slice(0, count);
  };
}

/**
 * A vector's features under the label, or else the number, that `rasterize` gives them, in the order of the file.
 * Those without a shape or a value are left out.
 */
export function groupFeatures(vector: Vector, field?: string): Map<string | number, Feature[]> {
  const { codes, names } = encodeField(vector, field), labels = new Map(names);
  const groups = new Map<string | number, Feature[]>();
  vector.features.forEach((feature, i) => {
    const code = codes[i] ?? NaN;
    if (feature.geometry && !Number.isNaN(code)) addToGroup(groups, labels.get(code) ?? code, feature);
  });
  return groups;
}

/** A number for each feature, and how to store them. */
interface Encoding {
  codes: (number | undefined)[];
  Type: new (length: number) => CellValues;
  noData: number;
  names?: [code: number, name: string][];
}

/** Not "007", which is a name. */
const WHOLE_AS_TEXT = /^(0|-?[1-9]\d{0,8})$/;
const MISSING_AS_TEXT = /^\s*(|na|n\/a|#n\/a|nan|null|-)\s*$/i;

function encodeField(vector: Vector, field: string | undefined): Encoding {
  if (field === undefined) return { codes: vector.features.map(() => 1), Type: Uint8Array, noData: 0 };
  const name = findField(vector, field);
  const found = vector.features.map(({ properties }) => {
    const value = properties?.[name] ?? "";
    return value === "" ? undefined : typeof value === "boolean" ? Number(value) : value;
  });
  const given = found.filter((value) => value !== undefined);
  if (given.some((value) => typeof value === "object")) {
    throw new InputError(
      `Cannot rasterize: the field "${name}" holds lists or objects; expected numbers or text`,
    );
  }
  // Numbering these as classes would turn intervals of "75" and "120" years into 2 and 1.
  const isNumber = (value: unknown): boolean => typeof value === "number" || WHOLE_AS_TEXT.test(`${value}`);
  const isAmount = (value: unknown): boolean => isNumber(value) || MISSING_AS_TEXT.test(`${value}`);
  if (given.length === 0 || (given.some(isNumber) && given.every(isAmount))) {
    const codes = found.map((value) => isNumber(value) ? Number(value) : undefined);
    if (!codes.every((code = 0) => Number.isInteger(code) && Math.abs(code) < 2 ** 31)) {
      return { codes, Type: Float64Array, noData: NaN };
    }
    const isText = given.length > 0 && given.every((value) => typeof value === "string");
    const names = isText
      ? [...new Set(given.filter(isNumber))].map((text): [number, string] => [Number(text), `${text}`])
      : undefined;
    return { codes, Type: Int32Array, noData: -(2 ** 31), names };
  }
  const names = [...new Set(given.map(String))].sort().map((text, i): [number, string] => [i + 1, text]);
  const numbers = new Map(names.map(([code, text]) => [text, code]));
  const codes = found.map((value) => value === undefined ? undefined : numbers.get(String(value)));
  return { codes, Type: names.length < 256 ? Uint8Array : Int32Array, noData: 0, names };
}

/** A field's name as the vector spells it: Shapefiles often have theirs in capitals. */
function findField({ features }: Vector, field: string): string {
  const fields = new Set<string>();
  for (const { properties } of features) for (const name in properties) fields.add(name);
  if (fields.has(field) || features.length === 0) return field;
  const alike = [...fields].filter((name) => name.toLowerCase() === String(field).toLowerCase());
  if (alike.length === 1) return alike[0];
  const list = [...fields].map((name) => JSON.stringify(name)).join(", ");
  const known = list ? `the fields are ${list}` : "the vector has none";
  throw new InputError(`Cannot rasterize: there is no field "${field}"; ${known}`);
}

/** Paints the cells whose centres lie inside an odd number of rings, with GDAL's rule for a centre on an edge. */
function paintCentres(rings: readonly (readonly Position[])[], rows: number, paint: Paint): void {
  const crossings = new Map<number, number[]>();
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i++) {
      const a = ring[i], b = ring[(i + 1) % ring.length];
      const [[x0, y0], [x1, y1]] = a[1] < b[1] ? [a, b] : [b, a];
      for (let row = Math.max(0, Math.ceil(y0 - 0.5)); row < rows && row + 0.5 < y1; row++) {
        addToGroup(crossings, row, Math.floor(x0 + (row + 0.5 - y0) * (x1 - x0) / (y1 - y0) + 0.5));
      }
    }
  }
  for (const [row, cols] of crossings) {
    cols.sort((a, b) => a - b);
    for (let i = 0; i < cols.length; i += 2) paint(row, cols[i], cols[i + 1]);
  }
}

/** Paints the cells that a path enters by more than `inset`. With no inset, a cell owns its west and north edges. */
function paintPath(path: readonly Position[], rows: number, inset: number, paint: Paint): void {
  const end = (value: number): number => inset > 0 ? Math.ceil(value - inset) : Math.floor(value) + 1;
  for (let i = 1; i < path.length; i++) {
    const from = path[i - 1], to = path[i];
    const [[x0, y0], [x1, y1]] = from[1] < to[1] ? [from, to] : [to, from];
    const xAt = (y: number): number => y <= y0 ? x0 : y >= y1 ? x1 : x0 + (y - y0) * (x1 - x0) / (y1 - y0);
    for (let row = Math.max(0, Math.floor(y0 + inset)); row < Math.min(rows, end(y1)); row++) {
      const [a, b] = [xAt(row), xAt(row + 1)];
      paint(row, Math.floor(Math.min(a, b) + inset), end(Math.max(a, b)));
    }
  }
}
