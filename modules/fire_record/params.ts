// From an observed regime to LandMine's parameters.
import { hectares, shown } from "../../lib/internal.ts";
import { InputError } from "../../lib/mod.ts";
import { SIZE_LIMITS_HA, type SizeDistribution } from "../landmine/mod.ts";
import type { ObservedRegime } from "./regime.ts";
import { canFit, largeSizes, type SizeModel, smallSizes } from "./size_fits.ts";

export const SIZE_MODELS: readonly SizeModel[] = ["observed", "pareto", "lognormal"];

/**
 * The parameters with which `landMine` has a record's sizes and bad years. Its intervals are in the regime's map.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createTable } from "fireweed";
 * import { readFireRegime } from "fireweed/modules";
 * const regime = await readFireRegime(createTable({ year: [2001, 2010], size_ha: [300, 40_000] }));
 * deepEqual(regimeParams(regime).sizeDistribution.sizesHa, [300, 40_000]);
 * ```
 */
export function regimeParams(
  regime: ObservedRegime,
  sizes: SizeModel = "observed",
): { sizeDistribution: SizeDistribution; biggestPossibleFireSizeHa: number; dispersion?: number } {
  if (!regime?.tables?.fires) {
    throw new InputError(`Expected the result of readFireRegime, got ${shown(regime)}`);
  }
  const { largeHa, dispersion, tables: { fires } } = regime;
  return {
    ...sizeParams(fires.array("size_ha") as number[], largeHa, sizes),
    ...dispersion && { dispersion },
  };
}

/** The same of a bare list of sizes, which may have gaps. */
export function sizeParams(
  sizesHa: ArrayLike<number | null>,
  largeHa: number,
  model: SizeModel,
): { sizeDistribution: SizeDistribution; biggestPossibleFireSizeHa: number } {
  if (!SIZE_MODELS.includes(model)) {
    throw new InputError(`Fire sizes must be "observed", "pareto" or "lognormal", got ${shown(model)}`);
  }
  const all = Array.from(sizesHa, Number).filter((ha) => ha > 0).sort((a, b) => a - b);
  const large = all.filter((ha) => ha >= largeHa);
  if (all.length === 0) throw new InputError("The record has no fire with a size above 0");
  if (model !== "observed" && !canFit(large)) {
    throw new InputError(
      `A ${model} curve needs 3 different sizes of ${hectares(largeHa)} or more, but the record has ` +
        `${new Set(large).size}; use "observed", a lower largeHa or a longer record`,
    );
  }
  const sizes = [...smallSizes(all.filter((ha) => ha < largeHa)), ...largeSizes(large, largeHa, model)];
  const short = (value: number): number => Number(value.toPrecision(7));
  const { least, most } = SIZE_LIMITS_HA;
  return {
    sizeDistribution: {
      sizesHa: sizes.map(({ ha }) => short(ha)),
      weights: sizes.map(({ weight }) => short(weight)),
    },
    biggestPossibleFireSizeHa: Math.min(most, Math.max(least, Math.ceil(short(all.at(-1)!)))),
  };
}
