// The rules of succession one at a time, for a user who wants to see what her parameters imply.
import { sum } from "../../lib/internal.ts";
import { InputError, z } from "../../lib/mod.ts";
import { params } from "./inputs/settings.ts";
import { type SeedDistances, wardProbability } from "./rules/dispersal.ts";
import { decayAt, weightOf, type YearOfGrowth, yearOfGrowth } from "./rules/growth.ts";
import { lightProbability, SHADE_CLASSES, shadeClass } from "./rules/light.ts";

/** A cohort, with its species' traits and how that grows at the site. */
export type GrowingCohort = Record<
  "age" | "B" | "longevity" | "mortalityshape" | "growthcurve" | "maxB" | "maxANPP",
  number
>;

/** The rules that `succession` applies to every cell. Biomass is in g/m², and tables default to LandR's. */
export interface SuccessionRules {
  /** What each of a cell's cohorts gains and loses in a year, unrounded, if all compete and none dies. */
  growth(cohorts: readonly GrowingCohort[]): YearOfGrowth[];
  /** A cell's shade class, from 0 to 5. `maxB` is the greatest of any species in its ecoregion. */
  shade(
    cohorts: readonly { age: number; B: number; mortality?: number }[],
    site: { maxB: number; minRelativeB?: readonly number[] },
  ): number;
  /** The probability that a seedling has enough light. */
  light(seedling: { shadetolerance: number; shade: number; sufficientLight?: readonly number[][] }): number;
  /** The yearly probability that one source seeds a cell `distance` metres away, centre to centre. */
  seedArrival(species: SeedDistances, where: { distance: number; cellSize: number }): number;
}

const amount = z.number().min(0), positive = z.number().positive();
const GROWING = z.array(z.object({
  age: amount,
  B: amount,
  longevity: positive,
  mortalityshape: positive,
  growthcurve: amount.max(1),
  maxB: amount,
  maxANPP: amount,
}));
const SHADING = z.array(z.object({ age: amount, B: amount, mortality: amount.default(0) }));
const SITE = z.strictObject({ maxB: positive, minRelativeB: params.minRelativeB.pipe(z.array(z.number())) });
const SEEDLING = z.strictObject({
  shadetolerance: z.number().min(1).max(5),
  shade: z.int().min(0).max(SHADE_CLASSES - 1),
  sufficientLight: params.sufficientLight,
});
const DISTANCES = z.object({ seeddistance_eff: positive, seeddistance_max: positive });
const WHERE = z.strictObject({ distance: amount, cellSize: positive });

/**
 * The rules that `succession` applies to every cell, one at a time.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const shade = successionRules.shade([{ age: 60, B: 3000 }], { maxB: 10_000 });
 * equal(shade, 2);
 * equal(successionRules.light({ shadetolerance: 1, shade }), 0);
 * ```
 */
export const successionRules: SuccessionRules = Object.freeze<SuccessionRules>({
  growth(given) {
    const cohorts = checked(GROWING, given);
    const total = sum(cohorts.map(({ B }) => B)), weights = sum(cohorts.map(({ B }) => weightOf(B)));
    return cohorts.map((cohort) => {
      const { age, B, maxB, maxANPP, growthcurve } = cohort;
      return yearOfGrowth(
        B,
        maxANPP * weightOf(B) / weights,
        maxB - total + B,
        decayAt(age, cohort),
        growthcurve,
      );
    });
  },
  shade(cohorts, site) {
    const shading = checked(SHADING, cohorts).filter(({ age }) => age > 5),
      { maxB, minRelativeB } = checked(SITE, site);
    return shadeClass(
      sum(shading.map(({ B }) => B)),
      sum(shading.map(({ mortality }) => mortality)),
      maxB,
      minRelativeB,
    );
  },
  light(seedling) {
    const { shadetolerance, shade, sufficientLight } = checked(SEEDLING, seedling);
    return lightProbability(shadetolerance, shade, sufficientLight);
  },
  seedArrival(species, where) {
    const distances = checked(DISTANCES, species), { distance, cellSize } = checked(WHERE, where);
    return distance < cellSize ? 1 : wardProbability(distance, cellSize, distances);
  },
});

function checked<Value>(schema: z.ZodType<Value>, given: unknown): Value {
  const { data, error } = schema.safeParse(given);
  if (!error) return data;
  const problems = error.issues.slice(0, 10).map(({ path, message }) =>
    `${path.join(".") || "the argument"}: ${message}`
  );
  throw new InputError("Cannot apply this rule of succession", { problems });
}
