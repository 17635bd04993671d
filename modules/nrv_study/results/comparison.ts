// What each scenario does to the age classes. A replicate of a scenario has the random streams of the same replicate
// of the baseline, so the difference is taken within each pair, and its error from the spread of those differences.
import { mean, rounded, standardError } from "../../../lib/internal.ts";
import { createTable, type Table } from "../../../lib/mod.ts";
import type { StudyResult } from "./result.ts";

/** The mean of a quantity in the baseline and in a scenario, over the replicates that have it in both. */
export interface PairedDifference {
  baseline: number;
  value: number;
  difference: number;
  /** Null with a single pair. */
  difference_se: number | null;
}

type Row = Record<string, string | number>;

/** By a quantity's key: what it is of, and its values in each replicate. */
type ByReplicate = Map<string, { of: Row; replicates: Map<number, number[]> }>;

export function comparisonTable(baseline: StudyResult, scenarios: Record<string, StudyResult>): Table {
  const rows = Object.entries(scenarios).flatMap(([scenario, { tables }]) =>
    pairedDifferences(
      baseline.tables.ageClasses,
      tables.ageClasses,
      ["zone", "vegetation", "age_class"],
      "share",
    )
      .map((row) => ({ scenario, ...row }))
  );
  return createTable(rows);
}

/** For each quantity that the columns `keys` tell apart in two tables of snapshots. */
export function pairedDifferences(
  baseline: Table,
  scenario: Table,
  keys: string[],
  value: string,
): (Record<string, unknown> & PairedDifference)[] {
  const after = byReplicate(scenario, keys, value);
  return [...byReplicate(baseline, keys, value)].flatMap(([key, { of, replicates }]) => {
    const pairs = [...replicates].flatMap(([replicate, values]) => {
      const partner = after.get(key)?.replicates.get(replicate);
      return partner ? [[mean(values), mean(partner)]] : [];
    });
    if (pairs.length === 0) return [];
    const differences = pairs.map(([from, to]) => to - from);
    return {
      ...of,
      baseline: rounded(mean(pairs.map(([from]) => from)), "share"),
      value: rounded(mean(pairs.map(([, to]) => to)), "share"),
      difference: rounded(mean(differences), "share") + 0, // Never -0.
      difference_se: pairs.length > 1 ? rounded(standardError(differences), "share") : null,
    };
  });
}

function byReplicate(table: Table, keys: string[], value: string): ByReplicate {
  const found: ByReplicate = new Map();
  for (const row of table.objects() as Row[]) {
    const replicate = row.replicate as number, key = keys.map((name) => row[name]).join("\0");
    if (replicate === 0) continue;
    if (!found.has(key)) {
      found.set(key, {
        of: Object.fromEntries(keys.map((name) => [name, row[name]])),
        replicates: new Map(),
      });
    }
    const { replicates } = found.get(key)!;
    if (!replicates.has(replicate)) replicates.set(replicate, []);
    replicates.get(replicate)!.push(row[value] as number);
  }
  return found;
}
