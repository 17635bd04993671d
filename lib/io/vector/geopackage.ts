// OGC's GeoPackage: an SQLite database whose shapes are well-known binary behind a short header.
import type { Buffer } from "node:buffer";
import { describeValue, type Named } from "../../base/values.ts";
import { isCrs } from "../../space/crs.ts";
import type { Feature, Geometry, Position, Vector } from "../../space/gis/vector.ts";
import { damaged, FileProblem } from "../files.ts";
import { unknownCrs } from "../projection.ts";
import { type Query, readSqlite, SqliteProblem, sqlName } from "../sqlite.ts";
import { chooseLayer } from "./layers.ts";

const MULTI_TYPES: Record<number, string> = {
  4: "MultiPoint",
  5: "MultiLineString",
  6: "MultiPolygon",
  11: "MultiLineString",
  12: "MultiPolygon",
};

/** A layer has arcs or surfaces, which only GDAL can turn into straight edges. */
export class CurvedShapes extends FileProblem {}

/** A layer of a GeoPackage. A `crs` that is given stands in for the file's. */
export async function readGeoPackage(
  bytes: Buffer,
  layer: string | undefined,
  crs?: string,
): Promise<Vector> {
  try {
    // The built-in SQLite refuses whole numbers of over 53 bits, which a field may hold.
    return await readSqlite(bytes, (query) => readLayer(query, layer, crs), { builtIn: false });
  } catch (error) {
    if (error instanceof RangeError) throw damaged("a shape is incomplete");
    throw error instanceof SqliteProblem ? damaged(error.message) : error;
  }
}

function readLayer(query: Query, wanted: string | undefined, crs?: string): Vector {
  const columnsOf = (table: string): Named[] => [...query(`PRAGMA table_info(${table})`)];
  if (columnsOf("gpkg_geometry_columns").length === 0) {
    throw new FileProblem("it is a database, but not a GeoPackage of points, lines or polygons");
  }
  const layers = [
    ...query("SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns ORDER BY rowid"),
  ];
  const name = chooseLayer(layers.map((layer) => String(layer.table_name)), wanted);
  const layer = layers.find((layer) => layer.table_name === name)!;
  const table = sqlName(name);
  const columns = columnsOf(table);
  const shapes = columns.find(({ name }) => `${name}`.toLowerCase() === `${layer.column_name}`.toLowerCase());
  if (!shapes) throw damaged(`the layer ${table} has no column of shapes`);
  const fields = columns.filter((column) => column !== shapes && !column.pk);
  const features = Array.from(query(`SELECT * FROM ${table}`), (row): Feature => ({
    type: "Feature",
    geometry: parseBlob(row[`${shapes.name}`] as Uint8Array | null),
    properties: Object.fromEntries(fields.map(({ name, type }) => {
      const value = row[`${name}`];
      if (type === "BOOLEAN" && value !== null) return [name, Boolean(value)];
      return [name, typeof value === "bigint" ? `${value}` : value];
    })),
  }));
  const [system] = query("SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?", `${layer.srs_id}`);
  return { crs: crs ?? crsOf(system), features };
}

function crsOf(system: Record<string, unknown> | undefined): string | null {
  if (!system) return null;
  const code = `${system.organization}:${system.organization_coordsys_id}`.toUpperCase();
  const texts = [system.definition, system.definition_12_063].map(String)
    .filter((text) => !/^(undefined|null|$|LOCAL_CS|ENGCRS)/i.test(text));
  const crs = [.../^(EPSG|ESRI):/.test(code) ? [code] : [], ...texts].find(isCrs);
  if (crs || texts.length === 0) return crs ?? null;
  throw unknownCrs(describeValue(texts[0]));
}

function parseBlob(blob: Uint8Array | null): Geometry | null {
  if (blob === null) return null;
  if (blob[0] !== 0x47 || blob[1] !== 0x50) throw damaged("a shape has no header");
  const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
  const flags = view.getUint8(3);
  if (flags & 0x10) return null; // Empty
  let at = 8 + ([0, 32, 48, 48, 64][flags >> 1 & 7] ?? blob.length);

  const shape = (depth: number): Geometry => {
    const little = view.getUint8(at++) === 1;
    const integer = (): number => view.getUint32((at += 4) - 4, little);
    const code = integer();
    // Heights and measures, which are left out, are flagged by thousands or by the top bits.
    const kind = (code & 0xffff) % 1000;
    const extras = [0, 1, 1, 2][Math.floor((code & 0xffff) / 1000)] + (code >>> 31) + (code >>> 30 & 1);
    const point = (): Position => {
      const position = [view.getFloat64(at, little), view.getFloat64(at + 8, little)];
      at += 16 + 8 * extras;
      if (!Number.isFinite(position[0] + position[1] + at)) throw new RangeError();
      return position;
    };
    const list = <T>(item: () => T): T[] => {
      const length = integer();
      if (length > blob.length - at || depth > 20) throw new RangeError();
      return Array.from({ length }, item);
    };
    const inner = (): unknown => (shape(depth + 1) as { coordinates: unknown }).coordinates;
    if (kind === 1) return { type: "Point", coordinates: point() };
    if (kind === 2) return { type: "LineString", coordinates: list(point) };
    if (kind === 3) return { type: "Polygon", coordinates: list(() => list(point)) };
    if (kind === 7) return { type: "GeometryCollection", geometries: list(() => shape(depth + 1)) };
    // ArcGIS exports straight edges under the types of curves too.
    if (kind === 9) return { type: "LineString", coordinates: list(inner).flat() as Position[] };
    if (kind === 10) return { type: "Polygon", coordinates: list(inner) as Position[][] };
    if (MULTI_TYPES[kind]) return { type: MULTI_TYPES[kind], coordinates: list(inner) } as Geometry;
    throw new CurvedShapes("it has surfaces in three dimensions; export it as polygons from a GIS");
  };
  return shape(0);
}
