import type { Raster } from "../../../lib/mod.ts";
import type { FireRegime } from "../fire/fire_tables.ts";
import type { Landscape } from "../landscape/landscape.ts";
import type { SpinUpPoint } from "../module.ts";
import type { StudySettings } from "./result.ts";
import type { StudyArea } from "../landscape/study_area.ts";

/** What the warnings and assumptions are drawn from. */
export interface Evidence {
  settings: StudySettings;
  landscape: Landscape;
  area: StudyArea;
  regime: FireRegime[];
  curves: SpinUpPoint[][];
  burnProbability: Raster;
  /** The share of the planned area that burned. */
  shareBurned: number;
  /** Reported forest that has no stand age, though other forest has one. */
  withoutAgeHa: number;
}

/** Those of the sentences whose condition held. */
export function sentences(...candidates: (string | false | undefined)[]): string[] {
  return candidates.filter((sentence) => typeof sentence === "string");
}
