// What a user must know of her parameters before she trusts a run.
import { count, inWords } from "../../../lib/internal.ts";
import { decayAt, newCohortB, yearOfGrowth } from "../rules/growth.ts";
import { type Parameters, type Sites, sitesIn } from "../rules/parameters.ts";

export const ESTIMATE_WARNING =
  "Growth and establishment are estimated from the starting maps, not measured, so they decide the forest's " +
  "future more than the data do. Replace the estimated speciesEcoregion table with one fitted to plots.";

/** A sentence for each species whose seedlings stay as they are, even alone in the open. */
export function growthWarnings(parameters: Parameters, year: number): string[] {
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
