// Which species get a new cohort in each cell: those that have enough light, whose seed arrives, and that establish.
// One draw decides all three. Light and establishment come first, in the kernel, since they rule most pairs out.
import type { CohortMap } from "../cohorts.ts";
import type { Parameters, Sites } from "./parameters.ts";
import * as layout from "../kernel/layout.ts";
import { lowestBit, type SeedSources } from "./dispersal.ts";
import { drawFor, thresholdOf } from "./draws.ts";
import { SHADE_CLASSES, shadeClass } from "./light.ts";

const { SHADE, SOURCES, SURVEYED, ODDS_ROWS, SITE_MAX_B } = layout;

/** V8 compiles one long loop before it has seen what follows it, so long ones are run in pieces of this size. */
export const PIECE = 4096;

/** One seeding event. */
export interface Seeding {
  /** From the kernel's survey. */
  readonly surveyed: Int32Array;
  /** From `oddsOf`. */
  readonly odds: Int32Array;
  /** Room for each cell's sources, as bits by species. It must be 0 outside the forest. */
  readonly ripeIn: Int32Array;
  /** By species; none unless seed travels by Ward's kernel. */
  readonly sources: readonly SeedSources[];
}

/** Where a place's numbers start in the survey. */
export const surveyOf = (place: number): number => (place >> 2) * SURVEYED + (place & 3);

/** The numbers in a row of `oddsOf`: whole vectors, and at least two. */
export const oddsWidth = (species: number): number => Math.max(8, 4 * Math.ceil(species / 4));

/** Of each place's bits for the species that would establish, keeps those whose seed arrives. */
export function keepSeeded(
  { cells, regions, species, grid: { cols } }: CohortMap,
  { surveyed, odds, ripeIn, sources }: Seeding,
  recruits: Int32Array,
): void {
  const width = oddsWidth(species.length);
  const travelling = sources.reduce((bits, each, kind) => bits | Number(each.passesNeighbours) << kind, 0);
  const neighbourMisses = Float64Array.from(sources, (each) => each.neighbourMisses);

  function markSources(first: number, end: number): void {
    for (let place = first; place < end; place++) {
      const cell = cells[place], row = cell / cols | 0, col = cell - row * cols;
      if (cell < 0) continue;
      for (let ripe = ripeIn[cell] = surveyed[surveyOf(place) + SOURCES]; ripe !== 0; ripe &= ripe - 1) {
        sources[lowestBit(ripe)].add(row, col);
      }
    }
  }

  /** Which of some species that are no source at a place reach it from elsewhere. */
  function arriving(place: number, wanted: number): number {
    const cell = cells[place], row = cell / cols | 0, col = cell - row * cols;
    const beside = (col > 0 ? ripeIn[cell - 1] : 0) | (col + 1 < cols ? ripeIn[cell + 1] : 0) |
      (row > 0 ? ripeIn[cell - cols] : 0) | (cell + cols < ripeIn.length ? ripeIn[cell + cols] : 0);
    const thresholds = width * (2 + ODDS_ROWS * regions[place] + surveyed[surveyOf(place) + SHADE]);
    let arrived = 0;
    for (let waiting = wanted & (beside | travelling); waiting !== 0; waiting &= waiting - 1) {
      // A draw that fell below its threshold is uniform below it.
      const kind = lowestBit(waiting), draw = (drawFor(cell, odds[kind]) + 0.5) / odds[thresholds + kind];
      // One source next door is nearly always enough, which spares the search.
      const isCertain = (beside >> kind & 1) === 1 && neighbourMisses[kind] < 1 - draw;
      if (isCertain || sources[kind].arrives(row, col, draw)) arrived |= 1 << kind;
    }
    return arrived;
  }

  function choose(first: number, end: number): void {
    for (let place = first; place < end; place++) {
      const ripe = surveyed[surveyOf(place) + SOURCES], wanted = recruits[place] & ~ripe;
      recruits[place] &= ripe;
      if (wanted !== 0 && sources.length > 0) recruits[place] |= arriving(place, wanted);
    }
  }

  for (const each of sources) each.clear();
  if (sources.length > 0) inPieces(cells.length, markSources);
  inPieces(cells.length, choose);
}

export function inPieces(length: number, work: (first: number, end: number) => void): void {
  for (let first = 0; first < length; first += PIECE) work(first, Math.min(length, first + PIECE));
}

/**
 * The table by which the kernel draws. Its first row is the salts. Each ecoregion then has a row with the g/m² at
 * which shade classes 1 to 5 begin and its greatest maxB, and for each class a row of the species' thresholds for
 * having light and establishing.
 */
export function oddsOf(
  { ecoregions, light, minRelativeB }: Parameters,
  { establishprob, siteMaxB }: Sites,
  salts: Int32Array,
): Int32Array {
  const kinds = salts.length, width = oddsWidth(kinds);
  const odds = new Int32Array(width * (1 + ODDS_ROWS * ecoregions.length));
  odds.set(salts);
  for (let region = 0; region < ecoregions.length; region++) {
    const first = width * (1 + ODDS_ROWS * region);
    odds[first + SITE_MAX_B] = siteMaxB[region];
    for (let shade = 0; shade < SHADE_CLASSES; shade++) {
      if (shade > 0) odds[first + shade - 1] = leastCover(shade, siteMaxB[region], minRelativeB[region]);
      for (let kind = 0; kind < kinds; kind++) {
        const probability = light[kind * SHADE_CLASSES + shade] * establishprob[region * kinds + kind];
        odds[first + width * (1 + shade) + kind] = thresholdOf(probability);
      }
    }
  }
  return odds;
}

/** The least that `siteMaxB` less mortality can be in a full stand of this shade, by bisection. */
function leastCover(shade: number, siteMaxB: number, thresholds: readonly number[]): number {
  let tooLittle = -siteMaxB - 1, enough = siteMaxB + 1;
  while (enough - tooLittle > 1) {
    const cover = Math.floor((tooLittle + enough) / 2);
    if (shadeClass(Infinity, siteMaxB - cover, siteMaxB, thresholds) >= shade) enough = cover;
    else tooLittle = cover;
  }
  return enough;
}
