import { Buffer } from "node:buffer";
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { checkOptions } from "../../base/options.ts";
import { parseCrs } from "../../space/crs.ts";
import { checkVector } from "../../space/gis/checks.ts";
import type { Vector } from "../../space/gis/vector.ts";
import { type Entry, isZip, listZip, readEntry } from "../archive/zip.ts";
import { writeFileAtomic } from "../atomic.ts";
import { FileProblem, ifPresent, readAll, readSource, stemOf, withFileErrors } from "../files.ts";
import { isSqlite } from "../sqlite.ts";
import { decodeText } from "../text.ts";
import { formatGeoJson, parseGeoJson } from "./geojson.ts";
import { readGeoPackage } from "./geopackage.ts";
import { chooseLayer } from "./layers.ts";
import { isShapefile, type PartReader, readShapefile } from "./shapefile.ts";

/** Which part of a file `readVector` reads. */
export interface ReadVectorOptions {
  /** The layer of a GeoPackage, or the Shapefile in a zip archive. Needed only if there are several. */
  readonly layer?: string;
  /** The CRS of the file, where it states none or a wrong one. Nothing is reprojected. */
  readonly crs?: string;
}

const MAX_MEGABYTES = 500;

const toBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Reads a Shapefile, GeoJSON or a GeoPackage, each also from a zip archive. Heights are left out. */
export function readVector(path: string, options: ReadVectorOptions = {}): Promise<Vector> {
  return readSource(path, async (source) => {
    checkOptions(`read ${path}`, options, ["layer", "crs"]);
    if (options.crs !== undefined) parseCrs(options.crs);
    if (isZip(await source.read(0, 4))) return readZipped(await listZip(source), options);
    if ((await ifPresent(stat(`${path}-wal`)))?.size) {
      throw new FileProblem(
        "its latest changes are still in the -wal file beside it; close it in the GIS first",
      );
    }
    const readPart: PartReader = async (extension) => {
      const name = findPart(await readdir(dirname(path)), basename(path), extension);
      if (!name) return undefined;
      const part = join(dirname(path), name);
      return toBuffer(await readSource(part, (source) => readAll(source, MAX_MEGABYTES)));
    };
    return parseVector(path, toBuffer(await readAll(source, MAX_MEGABYTES)), readPart, options);
  });
}

/** The name of a Shapefile's part, whose letter case may differ if it comes from Windows. */
function findPart(names: readonly string[], shp: string, extension: string): string | undefined {
  const wanted = `${stemOf(shp)}.${extension}`;
  return names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());
}

async function readZipped(entries: Entry[], { layer, crs }: ReadVectorOptions): Promise<Vector> {
  const files = entries.filter(({ name }) => /\.(shp|gpkg|geojson)$/i.test(name));
  const stems = files.map(({ name }) => stemOf(basename(name)));
  const layers = new Set(stems).size === stems.length ? stems : files.map(({ name }) => name);
  const isPackage = files.length === 1 && /gpkg$/i.test(files[0].name);
  const file = isPackage ? files[0] : files[layers.indexOf(chooseLayer(layers, layer))];
  const readPart: PartReader = async (extension) => {
    const part = findPart(entries.map(({ name }) => name), file.name, extension);
    const entry = entries.find(({ name }) => name === part);
    return entry && toBuffer(await readEntry(entry, MAX_MEGABYTES));
  };
  const bytes = toBuffer(await readEntry(file, MAX_MEGABYTES));
  return parseVector(file.name, bytes, readPart, { layer: isPackage ? layer : undefined, crs });
}

async function parseVector(
  path: string,
  bytes: Buffer,
  readPart: PartReader,
  { layer, crs }: ReadVectorOptions,
): Promise<Vector> {
  const stem = stemOf(basename(path));
  if (/\.(shx|dbf|prj|cpg)$/i.test(path)) {
    throw new FileProblem(`it is a part of a Shapefile; name ${stem}.shp instead`);
  }
  if (isSqlite(bytes)) return await readGeoPackage(bytes, layer, crs);
  if (isShapefile(bytes)) {
    chooseLayer([stem], layer);
    return await readShapefile(bytes, readPart, crs);
  }
  const start = bytes.toString("latin1", 0, 1024).replace(/[^!-~]/g, "");
  if (start.startsWith("{")) return parseGeoJson(decodeText(bytes), stem, layer, crs);
  const found = bytes.length === 0 ? "empty" : "neither a Shapefile, GeoJSON nor a GeoPackage";
  throw new FileProblem(`it is ${found}; export the layer from a GIS as a GeoPackage`);
}

/**
 * Writes a vector, atomically, as standard GeoJSON (`.geojson`, `.json`), which is in longitude and latitude.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { createGrid, createRaster, polygonize, readVector } from "fireweed";
 * const folder = await mkdtemp(`${tmpdir()}/fires-`);
 * const grid = createGrid({ rows: 1, cols: 3, cellSize: 250, crs: "EPSG:3978" });
 * await writeVector(`${folder}/fires.geojson`, polygonize(createRaster(grid, [1, 0, 2], { noData: 0 })));
 * equal((await readVector(`${folder}/fires.geojson`)).features.length, 2);
 * await rm(folder, { recursive: true });
 * ```
 */
export function writeVector(path: string, vector: Vector): Promise<void> {
  return withFileErrors("write", path, async () => {
    checkVector(`write ${path}`, vector);
    if (!/\.(geo)?json$/i.test(path)) throw new FileProblem("the name must end in .geojson or .json");
    await writeFileAtomic(path, formatGeoJson(vector));
  });
}
