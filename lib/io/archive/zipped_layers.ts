// The maps in a zip archive. A map may be several files or a folder, so it is unpacked to be read.
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { describeValue } from "../../base/values.ts";
import { checkSize, FileProblem, staysInside, stemOf } from "../files.ts";
import { chooseLayer } from "../vector/layers.ts";
import type { Entry } from "./zip.ts";

const MAX_UNPACKED_MEGABYTES = 20_000;

/** What is named in an archive, up to the end of a map's own file or folder. */
const PATTERNS = {
  raster: /^.*\.(tiff?|asc|img|gis|lan|grd|bil|bip|bsq|flt|dat|lcp|gpkg)$|^.*\.gdb(?=\/)|^.*(?=\/hdr\.adf$)/i,
  vector: /^.*\.(shp|gpkg|geojson)$/i,
  rarerVector: /^.*\.(kml|fgb)$|^.*\.gdb(?=\/)/i,
};

/** Whether a file holds layers of its own, among which "layer" chooses. */
export const isDatabase = (name: string): boolean => /\.(gpkg|gdb|kml)$/i.test(name);

function find(entries: readonly Entry[], pattern: RegExp): string[] {
  // The folder "info" holds the tables of ESRI grids, in files that end in .dat.
  const names = entries.map(({ name }) => name).filter((name) => !/(^|\/)info\/arc\d+\.dat$/i.test(name));
  return [...new Set(names.flatMap((name) => pattern.exec(name)?.[0] ?? []))];
}

/** The paths of an archive's rasters or vectors. A KML beside a Shapefile is a copy, and counts only if asked for. */
export function zippedMaps(entries: readonly Entry[], kind: "raster" | "vector", layer?: string): string[] {
  const common = find(entries, PATTERNS[kind]);
  if (kind === "raster") return common;
  const isMeant = (path: string): boolean =>
    stemOf(posix.basename(path)).toLowerCase() === layer?.toLowerCase();
  const rarer = find(entries, PATTERNS.rarerVector);
  return common.length === 0 || (!common.some(isMeant) && rarer.some(isMeant)) ? rarer : common;
}

/** The map that `layer` names, or the only one; and `layer` again, if that is left to choose within it. */
export function chooseZipped(paths: string[], layer: string | undefined): { path: string; layer?: string } {
  if (paths.length === 1 && isDatabase(paths[0])) return { path: paths[0], layer };
  const stems = paths.map((path) => stemOf(posix.basename(path)));
  const names = new Set(stems).size === stems.length ? stems : paths;
  return { path: paths[names.indexOf(chooseLayer(names, layer))] };
}

/** Unpacks a map and its companions into a temporary folder, for the length of a job. */
export async function withUnpacked<T>(
  entries: readonly Entry[],
  path: string,
  job: (unpacked: string) => Promise<T>,
): Promise<T> {
  const starts = [`${stemOf(path)}.`, `${path}/`, posix.join(posix.dirname(path), "info/")];
  const parts = entries.filter(({ name }) =>
    starts.some((start) => name.toLowerCase().startsWith(start.toLowerCase()))
  );
  const unsafe = parts.find(({ name, isLink }) => isLink || !staysInside(name));
  if (unsafe) {
    throw new FileProblem(`its entry ${describeValue(unsafe.name)} is a link or leads out of the archive`);
  }
  checkSize(parts.reduce((sum, { size }) => sum + size, 0), MAX_UNPACKED_MEGABYTES);
  const folder = await mkdtemp(join(tmpdir(), "fireweed-zip-"));
  try {
    for (const part of parts) {
      await mkdir(dirname(join(folder, part.name)), { recursive: true });
      await writeFile(join(folder, part.name), part.chunks());
    }
    return await job(join(folder, path));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
