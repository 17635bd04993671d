// A plain folder of layers, one for each species.
import { join, parse } from "node:path";
import { InputError } from "../../lib/mod.ts";
import type { SpeciesLayers } from "./cover.ts";
import { namesInFolder, type SpeciesRequest } from "./source.ts";
import { plain } from "./species_names.ts";

const RASTER_FILE = /^(?:NFI_MODIS250m_\d{4}_kNN_Species_(.+)_v1|(.+))\.(?:tiff?|asc|dat|img|gis|grd|bil)$/i;
/** Of two files of one name, that in one of these formats is taken for the converted copy, and read. */
const FIRST_CHOICE = /\.(tiff?|asc|dat)$/i;
const OTHER_KNN_FILE = /_kNN_(?!Species_)/i;

/**
 * The paths of a folder's rasters, by the species that each is named after: `Pice_mar.tif`, `Jack pine.asc`,
 * or a kNN file's own name. kNN's maps of other things are passed over.
 */
export async function speciesFiles(folder: string): Promise<Record<string, string>> {
  const found = new Map<string, [name: string, file: string]>();
  const files = await namesInFolder(folder);
  const preferred = files.filter((file) => FIRST_CHOICE.test(file));
  const stems = new Set(preferred.map((file) => parse(file).name));
  for (const file of files.filter((file) => preferred.includes(file) || !stems.has(parse(file).name))) {
    const name = RASTER_FILE.exec(file)?.slice(1).find(Boolean);
    if (name === undefined || OTHER_KNN_FILE.test(file)) continue;
    const rival = found.get(plain(name));
    if (rival) {
      throw new InputError(`${folder} has two layers of ${name}, ${rival[1]} and ${file}; move one out`);
    }
    found.set(plain(name), [name, file]);
  }
  if (found.size === 0) {
    throw new InputError(
      `${folder} has no species layers; expected a raster for each species, such as Pice_mar.tif`,
    );
  }
  return Object.fromEntries([...found.values()].map(([name, file]) => [name, join(folder, file)]));
}

/** The layers of a folder, on the template. */
export async function folderLayers(request: SpeciesRequest, folder: string): Promise<SpeciesLayers> {
  const layers: SpeciesLayers = {};
  for (const [name, path] of Object.entries(await speciesFiles(folder))) {
    layers[name] = await request.read(path, "bilinear");
  }
  return layers;
}
