// Which format a file is in, told by its first bytes where they tell, and else by its name.
import { Buffer } from "node:buffer";
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { FileProblem, ifPresent } from "../files.ts";
import { isUrl } from "../net/http.ts";

/** GDAL's name for a format that we let it read, and what to look for. */
type Sign = readonly [driver: string, where: "start" | "name", pattern: RegExp];

const RASTERS: Sign[] = [
  ["HFA", "start", /^EHFA_HEADER_TAG/],
  ["LAN", "start", /^(HEAD74|HEADER)[^ -~]/],
  ["GPKG", "start", /^SQLite format 3/],
  ["RRASTER", "name", /\.gr[di]$/i],
  ["LCP", "name", /\.lcp$/i],
];
const VECTORS: Sign[] = [
  ["FlatGeobuf", "start", /^fgb.fgb/s],
  ["KML", "start", /<(\w+:)?kml[\s>]/],
];

const TO_RASTER = "gdal_translate IN OUT.tif";
const TO_VECTOR = "ogr2ogr OUT.gpkg IN";

/** Formats that stay unread, with the command that converts each. */
const UNREAD: [start: RegExp, name: string, command: string][] = [
  [/^(CDF[^ -~]|\x89HDF)/, "a netCDF or HDF5 file", 'gdal_translate NETCDF:"IN":VARIABLE OUT.tif'],
  [new RegExp(`^${String.fromCharCode(14, 3, 19, 1)}`), "an HDF4 file", "gdal_translate -sds IN OUT.tif"],
  [/^GRIB/, "a GRIB file", TO_RASTER],
  [/^(\0\0\0\fjP|\xffO\xffQ)/, "a JPEG 2000 image", TO_RASTER],
  [/^(\x89PNG|\xff\xd8\xff)/, "a PNG or JPEG picture", TO_RASTER],
  [/^msid/, "a MrSID image", TO_RASTER],
  [/^DS(AA|BB|RB)/, "a Surfer grid", TO_RASTER],
  [/<VRTDataset/, "a virtual raster (VRT), which may name any other file or address", TO_RASTER],
  [/<OGRVRTDataSource/, "a virtual layer (VRT), which may name any other file or address", TO_VECTOR],
  [/^.{4}Standard (Jet|ACE) DB/s, "an Access database (a personal geodatabase)", TO_VECTOR],
  [/^PAR1/, "a Parquet file", TO_VECTOR],
  [/opengis\.net\/gml/, "a GML file", TO_VECTOR],
  [/<gpx[\s>]/, "a GPX file", TO_VECTOR],
];

const latin1 = (start: Uint8Array): string => Buffer.from(start.subarray(0, 1024)).toString("latin1");

function driverOf(signs: Sign[], path: string, start: Uint8Array): string | undefined {
  const subjects = { start: latin1(start), name: path };
  return signs.find(([, where, pattern]) => pattern.test(subjects[where]))?.[0];
}

export const rasterDriver = (path: string, start: Uint8Array): string | undefined =>
  driverOf(RASTERS, path, start);

export const vectorDriver = (path: string, start: Uint8Array): string | undefined =>
  driverOf(VECTORS, path, start);

/** Refuses, by name and with the command that converts it, a format that we know and do not read. */
export function refuseUnread(path: string, start: Uint8Array): void {
  const found = UNREAD.find(([pattern]) => pattern.test(latin1(start)));
  if (!found) return;
  const [, name, command] = found;
  const filled = command.replace(/\bIN\b/, () => basename(path));
  throw new FileProblem(`it is ${name}, and is not read; convert it with GDAL: ${filled}`);
}

/** The format that is a whole folder, an ESRI grid or a File Geodatabase, if a path is one or a file in one. */
export async function folderFormat(path: string): Promise<{ folder: string; driver: string } | undefined> {
  if (isUrl(path)) return undefined;
  const isPart = /(\.adf|\.gdbtable|\.gdbtablx|\.gdb[\\/]gdb)$/i.test(path);
  const stats = await ifPresent(stat(path));
  if (!stats || !(isPart || stats.isDirectory())) return undefined;
  const folder = resolve(stats.isDirectory() ? path : dirname(path));
  const names = await readdir(folder);
  if (names.some((name) => /^hdr\.adf$/i.test(name))) return { folder, driver: "AIG" };
  if (/\.gdb$/i.test(folder)) return { folder, driver: "OpenFileGDB" };
  if (!names.some((name) => name.endsWith(".gdbtable"))) return undefined;
  throw new FileProblem("it is a File Geodatabase, whose folder's name must end in .gdb; rename it");
}

/** Refuses a GeoPackage that is open in a GIS, and so not whole. */
export async function checkNoOpenLog(path: string): Promise<void> {
  if (!(await ifPresent(stat(`${path}-wal`)))?.size) return;
  throw new FileProblem("its latest changes are still in the -wal file beside it; close it in the GIS first");
}
