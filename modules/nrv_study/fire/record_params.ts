// A study's `fireSizes`: LandMine takes its sizes and its bad years from the record of fires.
import { count, hectares, isFields, number, type Problems } from "../../../lib/internal.ts";
import { z } from "../../../lib/mod.ts";
import { LARGE_HA, regimeParams, SIZE_MODELS, sizeParams } from "../../fire_record/mod.ts";
import { type LandMineParams, largestFireHa } from "../../landmine/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import type { StudySettings } from "../results/result.ts";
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

/** A list of sizes is enough for `fireSizes`, but gives less than a record that is read in full. */
export function recordWarnings(
  { fireSizes }: Record<string, unknown>,
  { observedRegime }: Landscape,
): string[] {
  return fireSizes === undefined || observedRegime ? [] : [
    "The fire record could not be placed in the study area year by year, so all its fires give their sizes, " +
    `wherever they burned, and bad years stay LandMine's. Give landscape.observedFires its "years" to have it ` +
    "read in full, or to hear why it cannot be.",
  ];
}

/** A limit can cut a record's sizes but not stretch them, so a scenario that raises it would change nothing. */
export function idleLimitWarnings(study: Record<string, unknown>, { params }: StudySettings): string[] {
  const limitHa = Object(study.params).landMine?.biggestPossibleFireSizeHa;
  if (study.fireSizes === undefined || limitHa === undefined) return [];
  const largestHa = largestFireHa(params.landMine as LandMineParams);
  return limitHa <= Math.ceil(largestHa) ? [] : [
    `biggestPossibleFireSizeHa is ${hectares(limitHa)}, but with fireSizes no fire is larger than ` +
    `${hectares(largestHa)}. To try larger fires, use sensitivity or give a sizeDistribution.`,
  ];
}

/** Intervals from a record are far less sure than any error between replicates would suggest. */
export function recordCaveats({ observedRegime, fireReturnInterval }: Landscape): string[] {
  if (observedRegime?.fireReturnInterval?.values !== fireReturnInterval.values) return [];
  const [whole] = observedRegime.tables.zones.objects() as Record<string, number>[];
  const [low, high] = [whole.interval_p05, whole.interval_p95];
  const range = high === Infinity
    ? `${number(low)} years or more`
    : `${number(low)} to ${number(high)} years`;
  return [
    `This takes the fire record's interval of ${number(whole.interval_years, 1)} years as exact. ` +
    (low < high
      ? `A record of ${count(whole.years, "year")} leaves room for ${range} (90% range).`
      : "It is not."),
  ];
}
