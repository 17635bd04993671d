// The tables and maps by which a study's forest grows, and how they are read from a study file.
import type { Raster, Table } from "../../../lib/mod.ts";
import { hasField, type LayerSource, openLayer, placeWithNotes, type Placing } from "../../layers/mod.ts";
import { tableFrom } from "../landscape/table_layers.ts";

/** What succession needs beside the landscape's trees. Each has a default. */
export interface SuccessionLayers {
  /** Each species' traits; `borealTraits()` by default. */
  species?: Table;
  /** `maxB`, `maxANPP` and `establishprob` by species and ecoregion; estimated from the forest by default. */
  speciesEcoregion?: Table;
  /** Each cell's ecoregion, by number or label; one for all by default. */
  ecoregions?: Raster;
  /** Today's live aboveground biomass in t/ha. A landscape of `speciesLayers` needs it. */
  biomass?: Raster;
}

/** The same, as a study file gives them. */
export type SuccessionSources =
  & Partial<Record<"species" | "speciesEcoregion", string | Table | { file: string }>>
  & Partial<Record<"ecoregions" | "biomass", LayerSource>>;

export const SUCCESSION_TABLES = ["species", "speciesEcoregion"] as const;
export const SUCCESSION_MAPS = ["ecoregions", "biomass"] as const;
export const SUCCESSION_KEYS = [...SUCCESSION_TABLES, ...SUCCESSION_MAPS];

const MEANINGS = { ecoregions: "names", biomass: "amounts" } as const;

/** Reads what can be read, onto the study's grid, and adds the rest to the problems. */
export async function readSuccessionLayers(given: unknown, placing: Placing): Promise<SuccessionLayers> {
  const { reading } = placing, { problems } = reading, layers: SuccessionLayers = {};
  const sources = problems.fieldsOf(given, "succession", SUCCESSION_KEYS);
  for (const name of SUCCESSION_TABLES.filter((name) => name in sources)) {
    const where = `succession.${name}`;
    layers[name] = await tableFrom(sources[name], where, reading).catch((error) =>
      problems.note(error, where)
    );
  }
  for (const name of SUCCESSION_MAPS.filter((name) => name in sources)) {
    const layer = await openLayer(sources[name], `succession.${name}`, reading);
    if (!layer || !hasField(name, layer, problems)) continue;
    layers[name] = await placeWithNotes(layer, name, MEANINGS[name], placing);
  }
  return layers;
}
