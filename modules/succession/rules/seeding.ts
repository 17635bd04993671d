// Which species get a new cohort in each cell: those that have enough light, whose seed arrives, and that establish.
// One draw decides all three. Light and establishment come first, since they cost nothing and rule most pairs out.
import type { CohortMap } from "../cohorts.ts";
import type { Parameters, Sites } from "./parameters.ts";
import * as layout from "../kernel/layout.ts";
import { lowestBit, type SeedSources } from "./dispersal.ts";
import { drawFor, thresholdOf } from "./draws.ts";
import { SHADE_CLASSES, shadeClass } from "./light.ts";

const { SHADING, FALLEN, SOURCES, SURVEYED } = layout;

/** V8 compiles one long loop before it has seen what follows it, so long ones are run in pieces of this size. */
export const PIECE = 4096;

/** One seeding event. */
export interface Seeding {
  /** From the kernel's survey. */
  readonly surveyed: Int32Array;
  readonly salts: Int32Array;
  /** By species; none unless seed travels by Ward's kernel. */
  readonly sources: readonly SeedSources[];
}

/** Where a place's numbers start in the survey. */
export const surveyOf = (place: number): number => (place >> 2) * SURVEYED + (place & 3);

/** Writes, for each place, a bit for each species that establishes there. */
export function chooseRecruits(
  { cells, regions, grid: { cols } }: CohortMap,
  parameters: Parameters,
  sites: Sites,
  { surveyed, salts, sources }: Seeding,
  recruits: Int32Array,
): void {
  const { seedingAlgorithm, minRelativeB } = parameters, { siteMaxB } = sites, kinds = salts.length;
  const thresholds = thresholdsOf(parameters, sites);
  const everywhere = seedingAlgorithm === "universalDispersal" ? -1 : 0;

  function markSources(first: number, end: number): void {
    for (let place = first; place < end; place++) {
      const row = cells[place] / cols | 0, col = cells[place] - row * cols;
      for (let ripe = surveyed[surveyOf(place) + SOURCES]; ripe !== 0; ripe &= ripe - 1) {
        sources[lowestBit(ripe)].add(row, col);
      }
    }
  }

  function choose(first: number, end: number): void {
    for (let place = first; place < end; place++) {
      const at = surveyOf(place), cell = cells[place], region = regions[place];
      const shade = shadeClass(
        surveyed[at + SHADING],
        surveyed[at + FALLEN],
        siteMaxB[region],
        minRelativeB[region],
      );
      const firstThreshold = (region * SHADE_CLASSES + shade) * kinds;
      let hopeful = 0;
      for (let kind = 0; kind < kinds; kind++) {
        hopeful |= drawFor(cell, salts[kind]) - thresholds[firstThreshold + kind] >>> 31 << kind;
      }
      if (cell < 0) hopeful = 0;
      let seeded = hopeful & (surveyed[at + SOURCES] | everywhere);
      const row = cell / cols | 0, col = cell - row * cols;
      for (let waiting = sources.length > 0 ? hopeful ^ seeded : 0; waiting !== 0; waiting &= waiting - 1) {
        // A draw that fell below its threshold is uniform below it.
        const kind = lowestBit(waiting),
          draw = (drawFor(cell, salts[kind]) + 0.5) / thresholds[firstThreshold + kind];
        if (sources[kind].arrives(row, col, draw)) seeded |= 1 << kind;
      }
      recruits[place] = seeded;
    }
  }

  for (const each of sources) each.clear();
  if (sources.length > 0) inPieces(cells.length, markSources);
  inPieces(cells.length, choose);
}

export function inPieces(length: number, work: (first: number, end: number) => void): void {
  for (let first = 0; first < length; first += PIECE) work(first, Math.min(length, first + PIECE));
}

/** By ecoregion, shade and species: the threshold for having light and establishing. */
function thresholdsOf({ species, ecoregions, light }: Parameters, { establishprob }: Sites): Int32Array {
  const kinds = species.length;
  return new Int32Array(ecoregions.length * SHADE_CLASSES * kinds).map((_, i) => {
    const kind = i % kinds, shade = Math.floor(i / kinds) % SHADE_CLASSES;
    const region = Math.floor(i / kinds / SHADE_CLASSES);
    return thresholdOf(light[kind * SHADE_CLASSES + shade] * establishprob[region * kinds + kind]);
  });
}
