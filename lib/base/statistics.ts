export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** The sample variance; NaN for a single value. */
export function variance(values: readonly number[]): number {
  const centre = mean(values);
  const squares = sum(values.map((value) => (value - centre) * (value - centre)));
  return squares / (values.length - 1);
}

/** The standard error of the mean; NaN for a single value. */
export function standardError(values: readonly number[]): number {
  return Math.sqrt(variance(values) / values.length);
}

/** Interpolates between the ordered values, as R's `quantile` does by default. */
export function quantile(sorted: readonly number[], p: number): number {
  const place = p * (sorted.length - 1);
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}

/** The percentage of the values that lie below `x`, ties counting half. */
export function percentileOf(x: number, values: readonly number[]): number {
  return 100 * mean(values.map((value) => value < x ? 1 : value === x ? 0.5 : 0));
}

/** Drops the noise of floating point, so that 16 cells are 100 ha in a table and not 99.99999999999952. */
export function rounded(value: number, unit: keyof typeof STEPS): number {
  return Math.round(value * STEPS[unit]) / STEPS[unit];
}

const STEPS = { share: 1e10, ha: 1e4, years: 1e4, metres: 100 };
