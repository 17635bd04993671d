// ESRI's Shapefile. It is read here because the shapefile package revives deleted rows, gives a hole to the
// wrong one of nested rings, and ends without a word where a file is cut short.
import type { Buffer } from "node:buffer";
import { boundsOfPaths } from "../../space/gis/bounds.ts";
import { type Feature, type Geometry, type Position, ringArea, type Vector } from "../../space/gis/vector.ts";
import { damaged, FileProblem } from "../files.ts";
import { parsePrj } from "../projection.ts";
import { decodeText } from "../text.ts";
import { parseDbf } from "./dbf.ts";

/** Gives the file beside the `.shp` that has an extension, if there is one. */
export type PartReader = (extension: string) => Promise<Buffer | undefined>;

export const isShapefile = (bytes: Buffer): boolean => bytes.length >= 4 && bytes.readInt32BE(0) === 9994;

/** The layer in a `.shp` and its parts. A `crs` that is given stands in for the `.prj`. */
export async function readShapefile(shp: Buffer, readPart: PartReader, crs?: string): Promise<Vector> {
  const [shx, dbf] = [await readPart("shx"), await readPart("dbf")];
  if (!shx || !dbf) {
    const absent = [!shx && ".shx", !dbf && ".dbf"].filter(Boolean).join(" and ");
    throw new FileProblem(
      `it lacks its ${absent}; a Shapefile is several files of one name, so copy the .shp, .shx, .dbf and .prj together`,
    );
  }
  const text = async (extension: string): Promise<string | undefined> => {
    const bytes = await readPart(extension);
    return bytes && decodeText(bytes).trim();
  };
  const rows = parseDbf(dbf, await text("cpg"));
  const count = Math.max(0, Math.floor((shx.length - 100) / 8));
  if (shp.length < 100) throw damaged("it has no header");
  if (count !== rows.length) {
    throw damaged(`its .shx lists ${count} shapes, but its .dbf has ${rows.length} rows`);
  }
  const features: Feature[] = [];
  let total = 0;
  for (const [i, properties] of rows.entries()) {
    if (!properties) continue;
    const [start, length] = [2 * shx.readUInt32BE(100 + 8 * i) + 8, 2 * shx.readUInt32BE(104 + 8 * i)];
    total += length;
    if (Math.max(start + length, total) > shp.length) throw damaged(`shape ${i + 1} lies beyond its end`);
    try {
      const geometry = parseShape(shp.subarray(start, start + length));
      features.push({ type: "Feature", geometry, properties });
    } catch (error) {
      throw error instanceof FileProblem ? error : damaged(`shape ${i + 1} is incomplete`);
    }
  }
  return { crs: crs ?? parsePrj(await text("prj")) ?? null, features };
}

/** Types 11 to 28 are types 1 to 8 followed by heights or measures, which are left out. */
function parseShape(record: Buffer): Geometry | null {
  const type = record.length === 0 ? 0 : record.readInt32LE(0);
  if (type === 0) return null;
  const kind = type < 30 ? type % 10 : NaN;
  const points = (at: number, count: number): Position[] => {
    if (count < 0 || at + 16 * count > record.length) throw new RangeError();
    return Array.from({ length: count }, (_, i) => {
      const point = [record.readDoubleLE(at + 16 * i), record.readDoubleLE(at + 16 * i + 8)];
      if (!Number.isFinite(point[0] + point[1])) throw new RangeError();
      return point;
    });
  };
  if (kind === 1) return { type: "Point", coordinates: points(4, 1)[0] };
  if (kind === 8) return { type: "MultiPoint", coordinates: points(40, record.readInt32LE(36)) };
  if (kind !== 3 && kind !== 5) {
    throw new FileProblem(`it has shapes of type ${type}; expected points, lines or polygons`);
  }
  const [parts, count] = [record.readUInt32LE(36), record.readUInt32LE(40)];
  if (44 + 4 * parts + 16 * count > record.length) throw new RangeError();
  const startOf = (part: number): number => part < parts ? record.readUInt32LE(44 + 4 * part) : count;
  const pathAt = (i: number) => points(44 + 4 * parts + 16 * startOf(i), startOf(i + 1) - startOf(i));
  const paths = Array.from({ length: parts }, (_, i) => pathAt(i)).filter((path) => path.length > 0);
  if (paths.length === 0) return null;
  if (kind === 3 && paths.length === 1) return { type: "LineString", coordinates: paths[0] };
  if (kind === 3) return { type: "MultiLineString", coordinates: paths };
  const polygons = nestRings(paths);
  if (polygons.length === 1) return { type: "Polygon", coordinates: polygons[0] };
  return { type: "MultiPolygon", coordinates: polygons };
}

/**
 * A clockwise ring is an outer one, and any other is a hole in the smallest that holds it. Some programs
 * wind outer rings the wrong way, so a hole in nothing becomes one.
 */
function nestRings(paths: Position[][]): Position[][][] {
  const rings = paths.map((path) => {
    const area = ringArea(path);
    const holes: Position[][] = [];
    return { path, size: Math.abs(area), isOuter: area < 0, holes, ...boundsOfPaths([path]) };
  });
  const outers = rings.filter(({ isOuter }) => isOuter);
  for (const ring of rings.filter(({ isOuter }) => !isOuter).sort((a, b) => b.size - a.size)) {
    const around = outers.filter(({ west, south, east, north }) =>
      west <= ring.west && east >= ring.east && south <= ring.south && north >= ring.north
    ).sort((a, b) => a.size - b.size);
    const owner = around.find(({ path }) => holds(path, ring.path));
    if (owner) owner.holes.push(ring.path);
    else {
      ring.isOuter = true;
      outers.push(ring);
    }
  }
  return rings.filter(({ isOuter }) => isOuter).map(({ path, holes }) => [path, ...holes]);
}

/** A hole may touch its outer ring at a vertex, so the middles of three of its edges vote. */
function holds(outer: Position[], hole: Position[]): boolean {
  const votes = [0, 1, 2].filter((third) => {
    const at = Math.floor(third * (hole.length - 1) / 3);
    const [x, y] = [0, 1].map((axis) => (hole[at][axis] + hole[(at + 1) % hole.length][axis]) / 2);
    let inside = false;
    for (let i = 1; i < outer.length; i++) {
      const a = outer[i - 1], b = outer[i];
      if (a[1] > y !== b[1] > y && x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])) inside = !inside;
    }
    return inside;
  });
  return votes.length >= 2;
}
