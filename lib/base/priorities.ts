/**
 * The priorities that order the events of one year, lowest first: fires burn, then ordinary events see them,
 * then trees grow, and last the year is sampled.
 */
export const YEAR_ORDER = { fire: 2.5, ordinary: 5, growth: 6, sampling: 8 } as const;
