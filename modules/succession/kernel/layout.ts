// What the compiled kernel and the TypeScript around it must agree on: a cohort's tag, and the fixed addresses.

/** A cohort's tag is its age plus 1, times this, plus its species. A tag below it is an empty slot. */
export const ONE_YEAR = 32;
export const SPECIES_BITS = ONE_YEAR - 1;

/** The greatest age, longevity and time step. */
export const MAX_AGE = 5000;
export const TAGS = (MAX_AGE + 4) * ONE_YEAR;
export const MAX_COHORTS_IN_CELL = 20_000;

/** The entries of the table of B^0.95. The last is NaN, which sends a heavier cohort's cell to `growStand`. */
export const POWER_COUNT = 65_536;

/** The most blocks in one call, so that the cells which it leaves are still in the cache when they are done. */
export const BATCH = 1024;

/** The passes of `grow` take so many blocks, or about so many rows, at a time. Their scratch fits the first cache. */
export const GROUP_BLOCKS = 32, GROUP_ROWS = 64, SCRATCH_BYTES = 128;
export const MOST_GROUP_ROWS = GROUP_ROWS + MAX_COHORTS_IN_CELL;

/** The numbers of `survey` for a block: four each, at these places. */
export const SHADING = 0, FALLEN = 4, COUNTED = 8, SOURCES = 12, LIVING = 16, SURVEYED = 20;
/** Once a cell's shade class is known, it takes the place of its mortality. */
export const SHADE = FALLEN;

/** In the table of `oddsOf`: an ecoregion's rows, and where the first has its greatest maxB. */
export const ODDS_ROWS = 7, SITE_MAX_B = 5;

/** The cells of a row that are searched for sources at a time. */
export const SEARCHED = 56;

// Addresses, in bytes. The kernel keeps those below the first for itself.
export const LIST_LENGTHS_AT = 1024;
export const CHANGED_AT = 2048;
export const UNSURE_AT = CHANGED_AT + 16 * BATCH;
export const POWERS_AT = UNSURE_AT + 16 * BATCH;
export const DECAY_AT = POWERS_AT + 4 * POWER_COUNT;
export const SEED_BITS_AT = DECAY_AT + 4 * TAGS;
export const SUMS_AT = SEED_BITS_AT + 4 * TAGS;
export const CURVED_AT = SUMS_AT + 32 * GROUP_BLOCKS;
export const SCRATCH_AT = CURVED_AT + 4 * MOST_GROUP_ROWS;
export const SITES_AT = SCRATCH_AT + SCRATCH_BYTES * MOST_GROUP_ROWS;
