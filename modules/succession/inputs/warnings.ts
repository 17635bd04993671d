// What a user must know of her parameters before she trusts a run.
import { count, inWords, percent, sum } from "../../../lib/internal.ts";
import { decayAt, newCohortB, yearOfGrowth } from "../rules/growth.ts";
import { type Parameters, type Sites, sitesIn } from "../rules/parameters.ts";
import type { Stands } from "./stands.ts";

/** A smaller share of the biomass is within what age takes in any year. */
const NOTABLE_LOSS = 0.01;

const ESTIMATE_WARNING =
  "Growth and establishment are estimated from the starting maps, not measured, so they decide the forest's " +
  "future more than the data do. Replace the estimated speciesEcoregion table with one fitted to plots.";

/** All that is doubtful about a forest that starts in this year, as sentences. */
export function startWarnings(
  { parameters, stands }: { parameters: Parameters; stands: Stands },
  year: number,
): string[] {
  return [
    ...parameters.isEstimated ? [ESTIMATE_WARNING] : [],
    ...growthWarnings(parameters, year),
    ...overageWarnings(stands),
  ];
}

/** A sentence if much of the starting biomass is in cohorts that have reached their longevity, and die at once. */
function overageWarnings({ standOf, starts, rows, species, age, B }: Stands): string[] {
  const cells = new Float64Array(starts.length), lost = new Map<string, number>();
  for (let i = 0; i < standOf.length; i++) cells[standOf[i]]++;
  let total = 0;
  for (let stand = 0; stand < starts.length - 1; stand++) {
    for (const row of rows.subarray(starts[stand], starts[stand + 1])) {
      const { code, longevity } = species[row], grams = cells[stand] * B[row];
      total += grams;
      if (age[row] >= longevity && grams > 0) lost.set(code, (lost.get(code) ?? 0) + grams);
    }
  }
  const share = sum([...lost.values()]) / total;
  if (!(share > NOTABLE_LOSS)) return [];
  return [
    `${percent(share)} of the starting biomass dies in the first year, since cohorts of ${
      inWords([...lost.keys()].sort())
    } have reached their longevity. Lower their ages, or raise the longevity.`,
  ];
}

/** A sentence for each species whose seedlings stay as they are, even alone in the open. */
function growthWarnings(parameters: Parameters, year: number): string[] {
  const { species, ecoregions, initialB } = parameters, sites = sitesIn(parameters, year);
  return species.flatMap(({ code }, kind) => {
    const able = [...ecoregions.keys()].filter((region) => sites.hasRow[region * species.length + kind]);
    const stalled = able.filter((region) => !canGrow(parameters, sites, region, kind));
    // A row that gives a species no room says that it does not belong there.
    const meant = stalled.every((region) => sites.maxB[region * species.length + kind] === 0);
    if (stalled.length === 0 || (meant && stalled.length < able.length)) return [];
    const where = stalled.length === able.length
      ? "at all"
      : stalled.length <= 3
      ? `in ecoregion ${inWords(stalled.map((region) => ecoregions[region]))}`
      : `in ${stalled.length} of ${count(able.length, "ecoregion")}`;
    const advice = initialB === "formula"
      ? "Raise its maxANPP or maxB"
      : 'Set initialB to "formula", or raise its maxANPP';
    return `${code} cannot grow ${where}: a seedling alone in the open gains under half a gram a year, which ` +
      `rounds to nothing. ${advice}.`;
  });
}

function canGrow({ species, initialB }: Parameters, sites: Sites, region: number, kind: number): boolean {
  const site = region * species.length + kind, traits = species[kind];
  const B = newCohortB(initialB, sites.maxANPP[site], 0, sites.siteMaxB[region]);
  const { growth, mortality } = yearOfGrowth(
    B,
    sites.maxANPP[site],
    sites.maxB[site] + B,
    decayAt(1, traits),
    traits.growthcurve,
  );
  return Math.round(growth - mortality) > 0;
}
