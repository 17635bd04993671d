import type { Raster, Table } from "../../../lib/mod.ts";
import type { BurnTimes, FireRegime } from "../fire/regime.ts";
import type { Landscape } from "../landscape/landscape.ts";
import type { SpinUpPoint } from "./spin_up.ts";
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
  fireSizes: Table;
  burnTimes: BurnTimes;
  /** Whether no module of the study changes the vegetation. */
  fixedVegetation: boolean;
  /** Whether a module keeps a `lastCutYear`. */
  cutsStands: boolean;
  /** The names of the modules beside the fire model and `timeSinceFire`. */
  ownModules: string[];
}

/** Those of the sentences whose condition held. */
export function sentences(...candidates: (string | false | undefined)[]): string[] {
  return candidates.filter((sentence) => typeof sentence === "string");
}
