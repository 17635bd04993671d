// The maps of a growing forest, as files among a study's results.
import { join } from "node:path";
import { type Raster, readRaster } from "../../../lib/mod.ts";
import type { ForestMaps } from "../results/result.ts";

const fileOf = (map: "vegetation" | "biomass", year: number): string => `${map}_year_${year}.tif`;

export function forestMapFiles(maps: readonly ForestMaps[] = []): Record<string, Raster> {
  return Object.fromEntries(maps.flatMap(({ year, vegetation, biomass }) => [
    [fileOf("vegetation", year), vegetation],
    [fileOf("biomass", year), biomass],
  ]));
}

/** `files` are those that the folder's manifest lists. */
export async function readForestMaps(folder: string, files: readonly string[]): Promise<ForestMaps[]> {
  const maps: ForestMaps[] = [];
  for (const year of files.flatMap((file) => /^biomass_year_(\d+)\.tif$/.exec(file)?.[1] ?? []).map(Number)) {
    const vegetation = await readRaster(join(folder, fileOf("vegetation", year)));
    maps.push({ year, vegetation, biomass: await readRaster(join(folder, fileOf("biomass", year))) });
  }
  return maps;
}
