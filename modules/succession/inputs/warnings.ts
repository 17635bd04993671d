// What a user must know of her parameters before she trusts a run.
import { brief, count, inWords, number } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import type { CohortMap } from "../cohorts.ts";
import { decayAt, newCohortB, yearOfGrowth } from "../rules/growth.ts";
import { type Parameters, type Sites, sitesIn } from "../rules/parameters.ts";
import { ecoregionWarnings } from "./ecoregion_warnings.ts";
import { greatestBySpecies, standWarnings } from "./stand_warnings.ts";
import type { Stands } from "./stands.ts";

const ESTIMATE_WARNING =
  "Growth and establishment are estimated from the starting maps, not measured, so they decide the forest's " +
  "future more than the data do. Replace the estimated speciesEcoregion table with one fitted to plots.";

/** A year's growth is some tenth to thirtieth of `maxB`. Beyond these shares, the two are likely in different units. */
const SLOWEST = 1 / 500, FASTEST = 1 / 3;

/** Where and when a forest grows. */
interface Setting {
  readonly cohorts: CohortMap;
  readonly ecoregionMap?: Raster;
  readonly times: { readonly start: number; readonly end: number };
}

/** All that is doubtful about a forest at its start, as sentences. */
export function startWarnings(
  { parameters, stands }: { parameters: Parameters; stands: Stands },
  { cohorts, ecoregionMap, times }: Setting,
): string[] {
  const sites = sitesIn(parameters, times.start);
  return [
    ...parameters.isEstimated ? [ESTIMATE_WARNING] : [],
    ...growthWarnings(parameters, times.start),
    ...paceWarnings(parameters, sites),
    ...standWarnings(stands, parameters, sites),
    ...ecoregionWarnings(parameters, stands, cohorts, ecoregionMap),
    ...yearWarnings(parameters, times),
  ];
}

/** A sentence for each species whose `maxANPP` is out of all proportion to its `maxB`. */
function paceWarnings({ species }: Parameters, sites: Sites): string[] {
  const fastest = greatestBySpecies(sites.maxANPP, species), largest = greatestBySpecies(sites.maxB, species);
  return species.flatMap(({ code }, kind) => {
    const share = fastest[kind] / largest[kind];
    if (!(share > 0) || (share >= SLOWEST && share <= FASTEST)) return [];
    return `${code} has a maxANPP of up to ${brief(fastest[kind])} beside a maxB of up to ${
      number(largest[kind])
    }, ` +
      "where a tenth to a thirtieth is usual. Check that both are in g/m².";
  });
}

/** A sentence if growth is to change by year, but the run ends first, as it does where those are calendar years. */
function yearWarnings({ periods }: Parameters, { start, end }: Setting["times"]): string[] {
  const next = periods.find(({ from }) => from > start);
  if (!next || next.from <= end) return [];
  return [
    `speciesEcoregion first changes in year ${next.from}, but the run lasts from year ${start} to ${end}, so ` +
    "growth never changes. Give its years as the run counts them.",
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
