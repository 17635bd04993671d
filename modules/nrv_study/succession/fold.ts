// Gathers what the replicates of a growing forest hand back, for their variant's result.
import { digest, type Table } from "../../../lib/mod.ts";
import type { StudyResult } from "../results/result.ts";
import { compositionDrift, upheavals } from "./fates.ts";
import { forestFrame, type ForestSamples, historyTables, mapsOfFrame } from "./history.ts";
import type { GrowingForest } from "./start.ts";

const CAVEAT = "Under succession the forest moves far from today's; read the first warning.";

/** A variant's result, with what its forest did. `runs` are in the order of their replicates. */
export function withForest(
  result: StudyResult,
  start: GrowingForest,
  runs: ForestSamples[],
  ownModules: string[],
): StudyResult {
  const { today: { cohorts }, objects: { vegetation, species, speciesEcoregion, ecoregionMap }, estimated } =
      start,
    curves = runs.map(({ curve }) => curve);
  const changes = upheavals(result.tables as Record<"composition" | "biomass", Table>, result, ownModules);
  const drift = compositionDrift(curves, result.settings.snapshotYears[0], result);
  const frames = [forestFrame(0, cohorts, vegetation), ...runs[0].frames], { grid } = result.maps.vegetation;
  return {
    ...result,
    inputDigests: {
      ...result.inputDigests,
      succession: digest([species, speciesEcoregion, ecoregionMap, cohorts]),
    },
    caveats: [...result.caveats ?? [], ...changes.length > 0 ? [CAVEAT] : []],
    warnings: [...changes, ...drift, ...result.warnings],
    tables: {
      ...result.tables,
      ...historyTables(curves),
      ...estimated && { estimatedSpeciesEcoregion: estimated },
    },
    forestMaps: frames.map((frame) => mapsOfFrame(frame, grid)),
  };
}
