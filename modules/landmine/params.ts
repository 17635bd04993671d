// LandMine's parameters. Those of a fire's shape are in `shape.ts`.
import { type Grid, z } from "../../lib/mod.ts";
import { brief, hectares, inWords } from "../../lib/internal.ts";
import { cellsCrossed } from "./gaps.ts";
import { shapeParams } from "./shape.ts";
import { sizeDistributionSchema } from "./sizes.ts";

/** At this dispersion the yearly number of large fires is as good as Poisson. */
export const MOST_DISPERSION = 1000;

/** The bounds of `biggestPossibleFireSizeHa`. */
export const SIZE_LIMITS_HA = { least: 1e4, most: 2e6 };

export const params = {
  biggestPossibleFireSizeHa: z.number().min(SIZE_LIMITS_HA.least).max(SIZE_LIMITS_HA.most).default(1e6)
    .describe("The upper limit of fire sizes, in hectares"),
  sizeDistribution: sizeDistributionSchema.optional()
    .describe(
      "A sample of fire sizes, sizesHa, with optional weights; by default sizes are Pareto-distributed",
    ),
  dispersion: z.number().min(0.01).max(MOST_DISPERSION).optional()
    .describe("The lower, the more the number of fires differs between years, in all zones together"),
  intervalFactor: z.number().min(0.01).max(100).default(1).describe("Multiplies every return interval"),
  zoneFactors: z.record(z.string(), z.number().min(0).max(100)).optional()
    .describe("Multiplies the number of fires in a zone, which is named by its interval on the map"),
  stalledFires: z.enum(["rekindle", "carry"]).default("rekindle")
    .describe(
      "A fire that goes out too soon is lit again from its own edge, or hands the rest to new ignitions",
    ),
  gapCrossingM: z.number().min(0).max(10_000).default(0)
    .describe("The widest gap in the fuel that fire crosses, without burning it, in metres"),
  burnInitialTime: z.number().optional().describe("The year of the first burn; by default the start plus 1"),
  fireTimestep: z.number().int().min(1).max(100).default(1)
    .describe("Years between burn events, each of which has the fires of that many years"),
  maxReburns: z.number().int().min(0).max(20).optional()
    .describe("How often a fire that falls short is erased; by default once, or 10 times with asOriginal"),
  minPropBurn: z.number().min(0).max(1).default(0.9)
    .describe("The run ends with a warning if less than this share of the planned area burned"),
  minLoggedFireHa: z.number().min(0).default(200).describe("The smallest planned size that fireSizes lists"),
  ROStype: z.enum(["default", "burny", "equal", "log"]).default("default")
    .describe(
      "Rates of spread as in the table; with non-forest like young deciduous; all 1; or their logarithms",
    ),
  ROSother: z.number().positive().optional()
    .describe("The rate of flammable cells without trees or age; by default that of mature spruce, 30"),
  mixedType: z.literal([1, 2]).default(2)
    .describe("A stand is mixed when no species is dominant (1), or when it is partly deciduous (2)"),
  vegLeadingProportion: z.number().min(0).max(1).default(0.8)
    .describe("The share of the biomass that makes a stand pure"),
  sppEquivCol: z.string().default("LandR").describe(
    "The column of sppEquiv that cohortData's species follow",
  ),
  asOriginal: z.boolean().default(false)
    .describe("Drop fires that keep falling short, and give fuels the rates that the R module does"),
  ...shapeParams,
};

/** The parameters as a run has them. */
export type LandMineParams = z.output<z.ZodObject<typeof params>>;

/** What a user should hear of parameters that do less on this map than she may think. */
export function parameterWarnings(
  { gapCrossingM, sizeDistribution, biggestPossibleFireSizeHa: limitHa, zoneFactors = {} }: LandMineParams,
  { grid, zones }: { grid: Grid; zones: readonly { intervalYears: number }[] },
): string[] {
  const warnings: string[] = [], cellM = Math.min(grid.cellWidth, grid.cellHeight);
  if (gapCrossingM > 0 && cellsCrossed(gapCrossingM, cellM) === 0) {
    warnings.push(
      `gapCrossingM is ${gapCrossingM}, less than a cell of ${brief(cellM)} m, so no gap is crossed`,
    );
  }
  if (sizeDistribution?.sizesHa.some((ha) => ha > limitHa)) {
    warnings.push(
      `sizeDistribution has fires above biggestPossibleFireSizeHa, which are cut to ${hectares(limitHa)}`,
    );
  }
  const intervals = zones.map((zone) => String(zone.intervalYears));
  const unknown = Object.keys(zoneFactors).filter((name) => !intervals.includes(name));
  if (unknown.length > 0) {
    warnings.push(`zoneFactors names ${inWords(unknown)}, but the map's intervals are ${inWords(intervals)}`);
  }
  return warnings;
}
