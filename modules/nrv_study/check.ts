import { type Problems } from "../../lib/internal.ts";
import { createGrid, createRaster, createSimulation, InputError, type Raster } from "../../lib/mod.ts";
import { landMine } from "../landmine/mod.ts";
import type { LeadingOptions } from "../species_data/mod.ts";
import { checkLandscape, type Landscape } from "./landscape/landscape.ts";
import type { StudySettings } from "./results/result.ts";
import { resolveSettings } from "./settings.ts";

export const CANNOT_START = "Cannot start the study";

/** Checks all that can be checked with the layers that are there, so that no mistake hides another. */
export async function checkStudy(
  options: Record<string, unknown>,
  landscape: Partial<Landscape>,
  problems: Problems,
): Promise<{ settings: StudySettings; vegetation?: Raster<Uint8Array> }> {
  const settings = resolveSettings(options, problems);
  const { mixedType, vegLeadingProportion, sppEquivCol } = settings.params.landMine as LeadingOptions;
  const vegetation = checkLandscape(landscape, { mixedType, vegLeadingProportion, sppEquivCol }, problems);
  // LandMine judges its rates of spread itself. One cell of each leading type is enough for that.
  const labels = vegetation?.labels ?? { 1: "Mixed" };
  const types = Object.keys(labels).map(Number);
  if (types.length === 0) return { settings, vegetation };
  const grid = createGrid({ rows: 1, cols: types.length, cellSize: 100 });
  const { ROSTable } = landscape;
  await createSimulation({
    times: { start: 0, end: settings.years },
    modules: [landMine],
    params: { landMine: settings.params.landMine },
    objects: {
      fireReturnInterval: createRaster(grid, 100),
      flammable: createRaster(grid, 1),
      lastBurnYear: createRaster(grid, 0),
      vegetation: createRaster(grid, types, { labels }),
      ...(ROSTable && { ROSTable }),
    },
  }).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    for (const problem of error.problems) problems.add(inOwnTerms(problem, landscape));
  });
  return { settings, vegetation };
}

/** LandMine speaks of the map of leading types, which the study made and the user never saw. */
function inOwnTerms(problem: string, { sppEquiv }: Partial<Landscape>): string {
  const [, name] = /vegetation has the label "(.*)"; expected/.exec(problem) ?? [];
  if (name === undefined) return problem;
  return sppEquiv?.columnNames().includes("LandR") === false
    ? `landscape.sppEquiv has no column "LandR", so the fuel of its species is unknown; add one with each ` +
      `species' code, such as Pice_mar for black spruce`
    : `the fuel of the species "${name}" is unknown; in the column "LandR" of landscape.sppEquiv, give it one ` +
      `code of a tree that burns like it, such as Pice_mar, Pinu_sp, Abie_sp or Popu_sp`;
}
