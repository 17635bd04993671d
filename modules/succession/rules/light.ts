// How dark a stand is, and how likely a seedling is to bear that.

export const SHADE_CLASSES = 6;

/** LandR's shares of the site's greatest biomass at which shade classes 1 to 5 begin. */
export const MIN_RELATIVE_B = [0.15, 0.25, 0.5, 0.75, 0.85];

/** LandR's probabilities of enough light: a row for each shade tolerance, a column for each shade class. */
export const SUFFICIENT_LIGHT = [
  [1, 0, 0, 0, 0, 0],
  [1, 1, 0, 0, 0, 0],
  [1, 1, 1, 0, 0, 0],
  [1, 1, 1, 1, 0, 0],
  [0, 0, 1, 1, 1, 1],
];

/** From the biomass and last year's mortality of the cohorts older than 5, and the ecoregion's greatest maxB. */
export function shadeClass(
  biomass: number,
  mortality: number,
  siteMaxB: number,
  thresholds: readonly number[],
): number {
  if (biomass === 0) return 0;
  const relative = Math.floor(1000 * Math.min(biomass, siteMaxB - mortality) / siteMaxB + 0.5) / 1000;
  let shade = 0;
  for (let i = 0; i < SHADE_CLASSES - 1; i++) shade += Number(relative >= thresholds[i]);
  return shade;
}

/** A tolerance between two whole numbers lies between their rows. */
export function lightProbability(tolerance: number, shade: number, table: readonly number[][]): number {
  const lower = table[Math.floor(tolerance) - 1][shade], upper = table[Math.ceil(tolerance) - 1][shade];
  return lower + (upper - lower) * (tolerance % 1);
}
