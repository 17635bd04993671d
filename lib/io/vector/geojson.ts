// GeoJSON as in RFC 7946, and with the `crs` member that came before it.
import { messageOf } from "../../base/errors.ts";
import { describeValue, type Named } from "../../base/values.ts";
import { isCrs } from "../../space/crs.ts";
import { boundsOfShapes } from "../../space/gis/bounds.ts";
import { reprojectVector } from "../../space/gis/reproject.ts";
import { type Geometry, mapPositions, type Position, ringArea, type Vector } from "../../space/gis/vector.ts";
import { FileProblem } from "../files.ts";
import { unknownCrs } from "../projection.ts";
import { chooseLayer } from "./layers.ts";

const WGS84 = "EPSG:4326";
/** How many lists lie around each type's points. */
const DEPTHS = new Map(
  Object.entries({ Point: 0, MultiPoint: 1, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 }),
);

/** Any object of a GeoJSON file, before it is checked. */
type Item = Record<string, unknown> | null | undefined;

/** The layer in a text, which is called `stem` unless it names itself. A `crs` that is given stands in for its own. */
export function parseGeoJson(text: string, stem: string, layer: string | undefined, given?: string): Vector {
  let root: NonNullable<Item>;
  try {
    root = parseWithNaN(text);
  } catch (error) {
    throw new FileProblem(`it is cut short or not valid JSON (${messageOf(error)}); export it again`);
  }
  if (layer !== stem) chooseLayer([String(root.name ?? stem)], layer);
  const isShape = DEPTHS.has(`${root.type}`) || root.type === "GeometryCollection";
  const collected = root.type === "FeatureCollection" && root.features;
  const items = isShape ? [{ geometry: root }] : root.type === "Feature" ? [root] : collected;
  if (!Array.isArray(items)) {
    throw new FileProblem("it is JSON but not GeoJSON; expected a FeatureCollection, a Feature or a shape");
  }
  const features = items.map((item: Item, i) => {
    const shape = DEPTHS.has(`${item?.type}`) ? item : item?.geometry;
    const geometry = parseGeometry(shape as Item, `feature ${i + 1}`);
    return { type: "Feature" as const, geometry, properties: (item?.properties ?? {}) as Named };
  });
  const crs = given ?? (root.crs ? parseCrsMember(root.crs as Item) : WGS84);
  const { west, south, east, north } = boundsOfShapes(features.map(({ geometry }) => geometry));
  // Programs leave out a CRS that has no code; such numbers are no degrees, and their CRS is unknown.
  if (!given && !root.crs && Math.max(-west, east, -south, north) > 360) return { crs: null, features };
  if (crs === WGS84 && Math.max(-south, north) > 90.000001) {
    throw new FileProblem(
      `it has latitudes from ${south} to ${north}; write longitude before latitude, or state its CRS with the option crs`,
    );
  }
  return { crs, features };
}

/** Python writes a missing number as NaN, which JSON lacks. */
function parseWithNaN(text: string): NonNullable<Item> {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!text.includes("NaN")) throw error;
    return JSON.parse(
      text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN/g, (found) => found === "NaN" ? "null" : found),
    );
  }
}

function parseCrsMember(member: Item): string {
  const { name, code } = (member?.properties ?? {}) as Record<string, unknown>;
  const text = code === undefined ? String(name ?? JSON.stringify(member)) : `EPSG:${code}`;
  const crs = /CRS:?84$/i.test(text)
    ? WGS84
    : text.replace(/^(?:urn|http).*\b(EPSG|ESRI)\b.*[:/](\d+)$/i, "$1:$2");
  if (isCrs(crs)) return crs;
  throw unknownCrs(describeValue(text));
}

/** A shape with its rings closed, or null if it is empty. `where` names it in an error. */
export function parseGeometry(item: Item, where: string, nesting = 0): Geometry | null {
  if (item === null || item === undefined) return null;
  const { type, coordinates, geometries } = item;
  if (type === "GeometryCollection" && Array.isArray(geometries) && nesting < 20) {
    return { type, geometries: geometries.flatMap((part) => parseGeometry(part, where, nesting + 1) ?? []) };
  }
  const depth = DEPTHS.get(`${type}`);
  if (depth === undefined) {
    const known = [...DEPTHS.keys()].join(", ");
    throw new FileProblem(
      `${where} has a shape of type ${describeValue(`${type}`)}; expected one of ${known}`,
    );
  }
  if (Array.isArray(coordinates) && coordinates.length === 0) return null;
  const parse = (value: unknown, depth: number): unknown[] => {
    if (!Array.isArray(value) || (depth === 0 && !(Number.isFinite(value[0]) && Number.isFinite(value[1])))) {
      throw new FileProblem(
        `${where} has coordinates that do not fit a ${type}; check its numbers and brackets`,
      );
    }
    if (depth === 0) return value.length === 2 ? value : value.slice(0, 2);
    const list = value.map((inner) => parse(inner, depth - 1));
    const isOpenRing = depth === 1 && `${type}`.endsWith("Polygon") && `${list[0]}` !== `${list.at(-1)}`;
    return isOpenRing ? [...list, list[0]] : list;
  };
  return { type, coordinates: parse(coordinates, depth) } as Geometry;
}

/** A vector as standard GeoJSON: longitude and latitude to a ninth decimal, outer rings anticlockwise. */
export function formatGeoJson(vector: Vector): string {
  if (vector.crs === null) {
    throw new FileProblem(
      "GeoJSON is in longitude and latitude, but the vector has no CRS; give it one, as in { ...vector, crs }",
    );
  }
  const round = (point: Position): Position => point.map((degrees) => Math.round(degrees * 1e9) / 1e9);
  const lines = reprojectVector(vector, WGS84).features.map(({ geometry, properties }) =>
    JSON.stringify({
      type: "Feature",
      properties: properties ?? {},
      geometry: geometry && rewind(mapPositions(geometry, round)),
    })
  );
  return `{"type":"FeatureCollection","features":[\n${lines.join(",\n")}\n]}\n`;
}

function rewind(shape: Geometry): Geometry {
  const wind = (rings: readonly (readonly Position[])[]): (readonly Position[])[] =>
    rings.map((ring, i) => ringArea(ring) > 0 === (i === 0) ? ring : ring.toReversed());
  if (shape.type === "GeometryCollection") return { ...shape, geometries: shape.geometries.map(rewind) };
  if (shape.type === "Polygon") return { ...shape, coordinates: wind(shape.coordinates) };
  return shape.type === "MultiPolygon" ? { ...shape, coordinates: shape.coordinates.map(wind) } : shape;
}
