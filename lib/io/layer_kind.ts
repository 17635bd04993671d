// Whether a file holds a vector or a raster, for those who take either.
import { InputError } from "../base/errors.ts";
import { listZip } from "./archive/zip.ts";
import { chooseZipped, isDatabase, withUnpacked, zippedMaps } from "./archive/zipped_layers.ts";
import { withFile, withFileErrors } from "./files.ts";
import { withGdalFile } from "./gdal/open.ts";
import { rasterLayers } from "./gdal/raster.ts";
import { namesWithShapes } from "./gdal/vector.ts";
import { readSqlite } from "./sqlite.ts";

/** Whether a file's name is that of a vector. A GeoPackage, a geodatabase or a zip archive may yet hold a raster. */
export const isVectorFile = (path: string): boolean =>
  /\.(shp|gpkg|geojson|json|zip|kml|kmz|fgb|gdb[\\/]?)$/i.test(path);

/**
 * Whether a file, or the layer of it that is named, is one for `readVector` and not for `readRaster`. A file with
 * both counts as a vector. So does one that cannot be opened, for `readVector` to say why.
 */
export async function holdsVector(path: string, layer?: string): Promise<boolean> {
  if (!isVectorFile(path)) return false;
  try {
    return await withFileErrors("read", path, () => looksInside(path, layer));
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

async function looksInside(path: string, layer: string | undefined): Promise<boolean> {
  const prefersVector = (vectors: string[], rasters: string[]): boolean => {
    const isMeant = (name: string): boolean => name.toLowerCase() === `${layer}`.toLowerCase();
    return rasters.length === 0 || (vectors.length > 0 && (vectors.some(isMeant) || !rasters.some(isMeant)));
  };
  if (/\.gpkg$/i.test(path)) {
    const tables = await readSqlite(
      path,
      (query) => [...query("SELECT table_name, data_type FROM gpkg_contents")],
    );
    const named = (type: RegExp) =>
      tables.filter((row) => type.test(`${row.data_type}`)).map((row) => `${row.table_name}`);
    return prefersVector(named(/features/), named(/tiles|coverage/));
  }
  if (/\.gdb[\\/]?$/i.test(path)) {
    return withGdalFile(path, (engine, seen) => {
      const rasters = [...rasterLayers(engine, seen, "OpenFileGDB").keys()];
      const how = { kind: "vector" as const, drivers: ["OpenFileGDB"] };
      return rasters.length === 0 ||
        prefersVector(engine.withDataset(seen, how, (dataset) => namesWithShapes(engine, dataset)), rasters);
    });
  }
  if (!/\.zip$/i.test(path)) return true;
  return await withFile(path, async (source) => {
    const entries = await listZip(source);
    const [vectors, rasters] = [zippedMaps(entries, "vector", layer), zippedMaps(entries, "raster")];
    const maps = [...new Set([...vectors, ...rasters])];
    if (layer === undefined && vectors.some((name) => !isDatabase(name))) return true;
    if (vectors.length === 0) return rasters.length === 0;
    const chosen = chooseZipped(maps, layer);
    if (!isDatabase(chosen.path)) return vectors.includes(chosen.path);
    return await withUnpacked(entries, chosen.path, (unpacked) => looksInside(unpacked, chosen.layer));
  });
}
