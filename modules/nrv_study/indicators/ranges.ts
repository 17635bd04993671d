// The natural range of whatever was measured: from the 5th to the 95th percentile of its snapshots.
import { percentileOf, quantile, rounded } from "../../../lib/internal.ts";
import type { Table } from "../../../lib/mod.ts";

/** Where today's value lies against the simulated ones. */
export interface Range {
  today: number | null;
  p05: number;
  median: number;
  p95: number;
  percentile: number | null;
  verdict: "below" | "within" | "above" | null;
  samples: number;
}

/** One quantity, today and in the snapshots. */
export interface Series {
  /** Its zone, and its values in the indicator's other columns. */
  of: Record<string, string | number>;
  today?: number;
  samples: number[];
}

/** The quantities in an indicator's table, zone by zone. */
export function seriesOf(table: Table, by: readonly string[] = []): Series[] {
  const names = ["zone", ...by];
  const columns = names.map((name) => table.array(name) as (string | number)[]);
  const [replicates, values] = ["replicate", "value"].map((name) => table.array(name) as number[]);
  const keyOf = (row: number): string => columns.map((column) => column[row]).join("\0");
  const found = new Map<string, Series>();
  function seriesAt(row: number): Series {
    const key = keyOf(row);
    if (!found.has(key)) {
      found.set(key, {
        of: Object.fromEntries(names.map((name, i) => [name, columns[i][row]])),
        samples: [],
      });
    }
    return found.get(key)!;
  }
  // The snapshots decide the order, since today's forest may lack ages where they have some.
  for (let row = 0; row < values.length; row++) {
    if (replicates[row] > 0) seriesAt(row).samples.push(values[row]);
  }
  for (let row = 0; replicates[row] === 0; row++) seriesAt(row).today = values[row];
  const zones = new Map(
    [...new Set([...found.values()].map(({ of }) => of.zone))].map((zone, place) => [zone, place]),
  );
  return [...found.values()].sort((a, b) => zones.get(a.of.zone)! - zones.get(b.of.zone)!);
}

/** `worth` is what each of the samples counts for, where they are not independent. */
export function departure(today: number | undefined, samples: number[], worth = 1): Range {
  const sorted = samples.toSorted((a, b) => a - b);
  const [p05, median, p95] = [0.05, 0.5, 0.95].map((p) => rounded(quantile(sorted, p), "share"));
  return {
    today: today ?? null,
    p05,
    median,
    p95,
    percentile: today === undefined ? null : Math.round(100 * percentileOf(today, samples)) / 100,
    verdict: today === undefined ? null : today < p05 ? "below" : today > p95 ? "above" : "within",
    samples: Math.max(1, Math.round(samples.length * worth)),
  };
}
