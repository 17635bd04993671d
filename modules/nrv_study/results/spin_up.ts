import { mean, rounded, standardError, variance } from "../../../lib/internal.ts";
import { appendRows, createTable, type Table } from "../../../lib/mod.ts";
import { AGE_CLASSES } from "./result.ts";

/** The forest's age-class shares in one year. */
export interface SpinUpPoint {
  year: number;
  shares: number[];
}

/** The replicates' age-class shares through time, as a table. */
export function spinUpTable(curves: SpinUpPoint[][]): Table {
  return curves.reduce((table, curve, place) => {
    const rows = curve.flatMap(({ year, shares }) =>
      AGE_CLASSES.map((age_class, age) => ({
        replicate: place + 1,
        year,
        age_class,
        share: rounded(shares[age], "share"),
      }))
    );
    return appendRows(table, rows);
  }, createTable({}));
}

/** Student's t that chance passes once in 500, by degrees of freedom. With four classes, under 1% of false alarms. */
const CRITICAL_T: [freedom: number, t: number][] = [
  [60, 3.232],
  [30, 3.385],
  [20, 3.552],
  [14, 3.787],
  [9, 4.297],
  [7, 4.785],
  [5, 5.893],
  [4, 7.173],
  [3, 10.21],
  [2, 22.33],
  [1, 318.3],
];

/** A smaller change hardly moves the range, however sure: as a share, and in standard deviations of the samples. */
const LEAST_DRIFT = 0.02, LEAST_DEVIATIONS = 0.5;

/**
 * The classes, of age by default, whose share is still moving from year `from` on: the replicates agree, beyond chance, that
 * it differs between the first and the second half of that time.
 */
export function driftingClasses(
  curves: SpinUpPoint[][],
  from: number,
  classes: readonly string[] = AGE_CLASSES,
): { ageClass: string; change: number }[] {
  const critical = CRITICAL_T.find(([freedom]) => freedom < curves.length)?.[1];
  const sampled = curves.map((curve) => curve.filter(({ year }) => year >= from));
  const half = Math.floor(sampled[0].length / 2);
  if (critical === undefined || half === 0) return [];
  return classes.flatMap((ageClass, age) => {
    const changes = sampled.map((curve) => {
      const shares = curve.map((point) => point.shares[age]);
      return mean(shares.slice(-half)) - mean(shares.slice(0, half));
    });
    const change = mean(changes);
    const deviation = Math.sqrt(variance(sampled.flat().map((point) => point.shares[age])));
    const least = Math.max(LEAST_DRIFT, LEAST_DEVIATIONS * deviation, critical * standardError(changes));
    return Math.abs(change) > least ? [{ ageClass, change }] : [];
  });
}
