// A study's `fireSizes`: LandMine takes its sizes and its bad years from the record of fires.
import { isFields, type Problems } from "../../../lib/internal.ts";
import { z } from "../../../lib/mod.ts";
import { LARGE_HA, regimeParams, SIZE_MODELS, sizeParams } from "../../fire_record/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import { observedFireProblems } from "./observed_fires.ts";

const SIZES = z.enum(SIZE_MODELS).describe('"observed", "pareto" or "lognormal"');

/** The study's `params`, with the record's added. Those that the study sets itself win. */
export function withRecordParams(
  { params = {}, fireSizes }: Record<string, unknown>,
  landscape: Partial<Landscape>,
  problems: Problems,
): unknown {
  const { observedFires, observedRegime } = landscape, model = problems.valid("fireSizes", fireSizes, SIZES);
  const own = Object(params).landMine ?? {};
  if (!model || !isFields(params) || !isFields(own)) return params;
  if (!observedRegime && !("observedFires" in landscape)) {
    problems.add(`fireSizes is "${model}", which needs a record of fires; add landscape.observedFires`);
  }
  const hasSizes = typeof observedFires?.columnNames === "function" &&
    observedFireProblems(observedFires).length === 0;
  const recorded = problems.attempt(
    () =>
      observedRegime
        ? regimeParams(observedRegime, model)
        : hasSizes && sizeParams(observedFires.array("size_ha") as number[], LARGE_HA, model),
    "fireSizes",
  );
  return { ...params, landMine: { ...recorded, ...own } };
}
