// The forms that `speciesLayers` may take: folders, files or layers by species, alone or in a list.
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { InputError } from "../../../lib/mod.ts";
import { speciesFiles } from "../../species_data/mod.ts";
import {
  hasField,
  isRasterLike,
  type LayerOptions,
  type LayerSource,
  type OpenLayer,
  openLayer,
  pathOf,
  type Reading,
} from "../../layers/mod.ts";

/** One source of species' cover: a folder of layers, one file named after its species, or layers by species. */
export type CoverSource = string | LayerOptions | Record<string, LayerSource>;

/** The sources of cover, worst first, each as its layers by species. */
export async function openCover(given: unknown, reading: Reading): Promise<Record<string, OpenLayer>[]> {
  const { problems } = reading;
  const list = [given].flat();
  if (list.length === 0) problems.add("landscape.speciesLayers is an empty list; name a folder of layers");
  const sources: Record<string, OpenLayer>[] = [];
  for (const [i, source] of list.entries()) {
    const where = `landscape.speciesLayers${list.length > 1 ? `[${i}]` : ""}`;
    const layers: Record<string, OpenLayer> = {};
    const named = await layersBySpecies(source, reading).catch((error) => problems.note(error, where));
    for (const [name, each] of Object.entries(named ?? {})) {
      const layer = await openLayer(each, `${where}.${name}`, reading);
      if (layer && hasField(name, layer, problems)) layers[name] = layer;
    }
    sources.push(layers);
  }
  return sources;
}

async function layersBySpecies(source: unknown, reading: Reading): Promise<object> {
  const options = (typeof source === "string" ? { file: source } : source) as LayerOptions;
  if (typeof options !== "object" || isRasterLike(options) || Object.keys(options ?? {}).length === 0) {
    throw new InputError(`expected a folder of layers, or layers by species as in { "Pice_mar": path }`);
  }
  if (typeof options.file !== "string") return options;
  const path = pathOf(options.file, reading);
  const isFile = await stat(path).then((found) => found.isFile(), () => /\.\w{3,7}$/.test(path));
  const files = isFile
    ? { [basename(path).replace(/^NFI_.*_Species_|(_v1)?\.\w+$/g, "")]: path }
    : await speciesFiles(path);
  return Object.fromEntries(Object.entries(files).map(([name, file]) => [name, { ...options, file }]));
}
