// The module's parameters, under LandR's names.
import { z } from "../../../lib/mod.ts";
import { MIN_RELATIVE_B, SHADE_CLASSES, SUFFICIENT_LIGHT } from "../rules/light.ts";

const share = z.number().min(0).max(1);
const thresholds = z.array(share).length(SHADE_CLASSES - 1)
  .refine(
    (shares) => shares.every((each, i) => each > (shares[i - 1] ?? 0)),
    "expected shares that rise from above 0",
  );

export const params = {
  successionTimestep: z.number().int().min(1).max(1000).default(10)
    .describe("Years between seedings; growth is yearly"),
  seedingAlgorithm: z.enum(["wardDispersal", "noDispersal", "universalDispersal", "noSeeding"])
    .default("wardDispersal").describe("Seed comes from nearby cells, from the cell alone, always, or never"),
  initialB: z.union([z.number().int().min(1).max(10_000), z.literal("formula")], {
    error: 'expected a whole number of g/m² from 1 to 10000, or "formula"',
  }).optional()
    .describe(
      "A new cohort's g/m², or LANDIS-II's formula; 10 by default, but the formula with an estimated table",
    ),
  minCohortBiomass: z.number().min(0).max(10_000).default(0).describe("A cohort with fewer g/m² dies"),
  minRelativeB: z.union([thresholds, z.record(z.string(), thresholds)], {
    error: "expected five rising shares from 0 to 1, or such a list for each ecoregion",
  }).default(MIN_RELATIVE_B)
    .describe("The shares of an ecoregion's greatest maxB at which shade classes 1 to 5 begin"),
  sufficientLight: z.array(z.array(share).length(SHADE_CLASSES)).length(5).default(SUFFICIENT_LIGHT)
    .describe("The probability of enough light, for shade tolerances 1 to 5 (rows) and shade classes 0 to 5"),
  mixedType: z.literal([0, 1, 2]).default(2)
    .describe(
      "A stand is mixed never (0), when no species is dominant (1), or when it is partly deciduous (2)",
    ),
  vegLeadingProportion: share.default(0.8).describe("The share of the biomass that makes a stand pure"),
  sppEquivCol: z.string().default("LandR").describe("The column of sppEquiv that the species' names follow"),
  summaryTimestep: z.number().int().min(1).optional()
    .describe(
      "Years between updates of the maps of biomass, productivity and age; by default successionTimestep",
    ),
};

export type Settings = { readonly [Name in keyof typeof params]: z.output<typeof params[Name]> };
