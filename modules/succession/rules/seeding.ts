// Which species get a new cohort in each cell: those that have enough light, whose seed arrives, and that establish.
// One draw decides all three. Light and establishment come first, since they rule most pairs out. This file
// makes the table by which kernel/seed.as and kernel/arrive.as draw.
import type { Parameters, Sites } from "./parameters.ts";
import * as layout from "../kernel/layout.ts";
import { thresholdOf } from "./draws.ts";
import { SHADE_CLASSES, shadeClass } from "./light.ts";

const { SURVEYED, ODDS_ROWS, SITE_MAX_B } = layout;

/** Where a place's numbers start in the survey. */
export const surveyOf = (place: number): number => (place >> 2) * SURVEYED + (place & 3);

/** The numbers in a row of `oddsOf`: whole vectors, and at least two. */
export const oddsWidth = (species: number): number => Math.max(8, 4 * Math.ceil(species / 4));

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
