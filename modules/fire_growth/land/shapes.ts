// Places on a map that a user draws or names: where a fire starts, a fuel break, an observed scar.
import { holdsVector, isFields, shown } from "../../../lib/internal.ts";
import {
  boundsOf,
  type Geometry,
  type Grid,
  hasValue,
  InputError,
  isVector,
  type Position,
  type Raster,
  rasterize,
  readVector,
  reprojectVector,
  suggestName,
  type Vector,
} from "../../../lib/mod.ts";
import { isRasterLike, type LayerOptions, pathOf, type Reading } from "../../layers/mod.ts";

/** A file of points, lines or polygons, or one GeoJSON geometry in the map's own coordinates. */
export type Shapes = Vector | Geometry;

/** Shapes, or a raster in which cells other than 0 count, in memory or in a file. */
export type PlaceSource = string | Shapes | Raster | LayerOptions;

const GEOMETRIES = ["Point", "LineString", "Polygon"].flatMap((type) => [type, `Multi${type}`]).concat(
  "GeometryCollection",
);

const isGeometry = (value: unknown): value is Geometry =>
  isFields(value) && GEOMETRIES.includes(value.type as string);

/** How many lists lie around the points of a single shape. */
const DEPTHS: Readonly<Record<string, number>> = { Point: 0, LineString: 1, Polygon: 2 };

function isWellFormed(shape: Geometry): boolean {
  if (shape.type === "GeometryCollection") {
    return Array.isArray(shape.geometries) &&
      shape.geometries.every((part) => isGeometry(part) && isWellFormed(part));
  }
  const isSound = (item: unknown, depth: number): boolean =>
    Array.isArray(item) &&
    (depth === 0
      ? item.length >= 2 && item.every(Number.isFinite)
      : item.length > 0 && item.every((inner) => isSound(inner, depth - 1)));
  return isSound(
    shape.coordinates,
    DEPTHS[shape.type.replace("Multi", "")] + Number(shape.type.startsWith("Multi")),
  );
}

export function vectorOf(geometries: readonly Geometry[], crs: string | null): Vector {
  return { crs, features: geometries.map((geometry) => ({ type: "Feature", geometry, properties: {} })) };
}

/** Shapes in memory, in the CRS of a grid. Undefined for anything else. */
export function shapesOn(grid: Grid, value: unknown): Vector | undefined {
  if (isGeometry(value)) {
    if (isWellFormed(value)) return vectorOf([value], grid.crs);
    throw new InputError(
      `its coordinates are not those of a GeoJSON ${value.type}, in which each point is [x, y]`,
    );
  }
  if (isFields(value) && "coordinates" in value) {
    throw new InputError(`its type is ${shown(value.type)}; ${suggestName(String(value.type), GEOMETRIES)}`);
  }
  if (!isVector(value)) return undefined;
  if (value.crs !== null && grid.crs === null) {
    throw new InputError("it has a CRS, but the fuel map states none; give the map's as crs");
  }
  return value.crs === null || value.crs === grid.crs
    ? { ...value, crs: grid.crs }
    : reprojectVector(value, grid.crs!);
}

/** The shapes that a source holds or names. Undefined if it is something else, such as a raster. */
export async function readShapes(source: unknown, grid: Grid, reading: Reading): Promise<Vector | undefined> {
  const own = shapesOn(grid, source);
  if (own || isRasterLike(source)) return own;
  const { file, data, layer, crs, ...others } =
    (isFields(source) ? source : { file: source }) as LayerOptions;
  if (typeof file !== "string" || !await holdsVector(pathOf(file, reading), layer)) {
    return shapesOn(grid, data);
  }
  const [unknown] = Object.keys(others);
  if (unknown) {
    throw new InputError(`${shown(unknown)} does not apply to shapes; expected file, layer or crs`);
  }
  const path = pathOf(file, reading);
  reading.files.push(path);
  return shapesOn(grid, await readVector(path, { layer, crs }));
}

/** Each single point, line and polygon of some shapes. */
export function simpleShapes({ features }: Vector): Geometry[] {
  function split(shape: Geometry | null): Geometry[] {
    if (shape === null) return [];
    if (shape.type === "GeometryCollection") return shape.geometries.flatMap(split);
    if (!shape.type.startsWith("Multi")) return [shape];
    const type = shape.type.slice("Multi".length);
    return (shape.coordinates as unknown[]).map((coordinates) => ({ type, coordinates }) as Geometry);
  }
  return features.flatMap(({ geometry }) => split(geometry));
}

export function reachesOffMap(shapes: Vector, grid: Grid): boolean {
  const own = boundsOf(shapes), map = boundsOf(grid);
  return own.west < map.west || own.east > map.east || own.south < map.south || own.north > map.north;
}

/** The cells of a raster that are neither 0 nor missing. */
export function markedCells(mask: Raster): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < mask.values.length; cell++) {
    if (mask.values[cell] !== 0 && hasValue(mask, cell)) cells.push(cell);
  }
  return cells;
}

/** The cells that hold points, that lines cross, and whose centres lie in polygons or in a strip along a line. */
export function cellsUnder(shapes: Vector, grid: Grid, widthM = 0): number[] {
  const strips = widthM === 0
    ? []
    : simpleShapes(shapes).flatMap((shape) =>
      shape.type === "LineString" ? stripAlong(shape.coordinates, widthM / 2) : []
    );
  const features = [...shapes.features, ...vectorOf(strips, grid.crs).features];
  return markedCells(rasterize({ crs: grid.crs, features }, grid));
}

/** A rectangle for each stretch of a line. Each reaches past its ends, which fills the bends. */
function stripAlong(line: readonly Position[], reach: number): Geometry[] {
  return line.slice(1).flatMap(([x1, y1], i): Geometry[] => {
    const [x0, y0] = line[i], length = Math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0));
    if (length === 0) return [];
    const dx = (x1 - x0) / length * reach, dy = (y1 - y0) / length * reach;
    const ring = [
      [x0 - dx - dy, y0 - dy + dx],
      [x0 - dx + dy, y0 - dy - dx],
      [x1 + dx + dy, y1 + dy - dx],
      [x1 + dx - dy, y1 + dy + dx],
    ];
    return [{ type: "Polygon", coordinates: [[...ring, ring[0]]] }];
  });
}
