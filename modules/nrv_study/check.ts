import type { Problems } from "../../lib/internal.ts";
import type { Raster } from "../../lib/mod.ts";
import type { LeadingOptions } from "../species_data/mod.ts";
import type { FireModel } from "./fire/fire_model.ts";
import { landMineModel } from "./fire/landmine.ts";
import { checkLandscape, type Landscape } from "./landscape/landscape.ts";
import type { StudySettings } from "./results/result.ts";
import { resolveSettings } from "./settings.ts";

export const CANNOT_START = "Cannot start the study";

/** Checks all that can be checked with the layers that are there, so that no mistake hides another. */
export function checkStudy(
  options: Record<string, unknown>,
  landscape: Partial<Landscape>,
  problems: Problems,
): { settings: StudySettings; fire: FireModel; vegetation?: Raster<Uint8Array> } {
  const fire = landMineModel;
  const settings = resolveSettings(options, fire.module, problems);
  const { mixedType, vegLeadingProportion, sppEquivCol } = settings
    .params[fire.module.name] as LeadingOptions;
  const vegetation = checkLandscape(landscape, { mixedType, vegLeadingProportion, sppEquivCol }, problems);
  const types = Object.values(vegetation?.labels ?? { 1: "Mixed" });
  const usable = typeof landscape.ROSTable?.columnNames === "function"
    ? landscape
    : { ...landscape, ROSTable: undefined };
  for (const problem of fire.problems(settings, usable, types)) problems.add(problem);
  return { settings, fire, vegetation };
}
