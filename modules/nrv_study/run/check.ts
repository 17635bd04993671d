import type { Problems } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import type { LeadingOptions } from "../../species_data/mod.ts";
import { withRecordParams } from "../fire/record_params.ts";
import { checkLandscape, type Landscape } from "../landscape/landscape.ts";
import type { StudySettings } from "../results/result.ts";
import { resolveSettings } from "../settings.ts";
import { withSharedRule } from "../succession/settings.ts";
import type { StudyCode } from "./own_code.ts";

export const CANNOT_START = "Cannot start the study";

/** Checks all that can be checked with the layers that are there, so that no mistake hides another. */
export function checkStudy(
  options: Record<string, unknown>,
  landscape: Partial<Landscape>,
  { fire, modules }: StudyCode,
  problems: Problems,
): { settings: StudySettings; vegetation?: Raster<Uint8Array> } {
  const isLandMine = fire.module.name === "landMine";
  if (!isLandMine && (options.fireSizes !== undefined || options.matchIntervals === true)) {
    problems.add(
      `fireSizes and matchIntervals are for LandMine, but the fire model is ${fire.module.name}; leave them out`,
    );
  }
  options = { ...options, params: withSharedRule(options.params, modules, problems) };
  const params = isLandMine ? withRecordParams(options, landscape, problems) : options.params;
  const settings = resolveSettings({ ...options, params }, modules, problems);
  const { mixedType, vegLeadingProportion, sppEquivCol } =
    (settings.params.landMine ?? settings.params.succession ?? {}) as LeadingOptions;
  const vegetation = checkLandscape(landscape, { mixedType, vegLeadingProportion, sppEquivCol }, problems);
  const types = Object.values(vegetation?.labels ?? { 1: "Mixed" });
  const ROSTable = typeof landscape.ROSTable?.columnNames === "function" ? landscape.ROSTable : undefined;
  problems.add(...fire.problems(settings, { ...landscape, ROSTable }, types));
  return { settings, vegetation };
}
