// Whether a study's verdicts survive other defensible assumptions.
import { createTable, type Table } from "../../../lib/mod.ts";
import type { Range } from "../indicators/ranges.ts";
import { ALL } from "./result.ts";

type Departure = Range & Record<"zone" | "vegetation" | "age_class", string>;

/** The `assumption` of the rows that repeat the study as it was given. */
export const AS_GIVEN = "baseline";

/** From the departures of the study, and of its reruns under each other assumption. */
export function sensitivityTables(
  baseline: Table,
  alternatives: { assumption: string; variant: string; departure: Table }[],
): Record<"sensitivity" | "robustness", Table> {
  const all = [{ assumption: AS_GIVEN, variant: "as given", departure: baseline }, ...alternatives];
  const wholeForest = all.flatMap(({ assumption, variant, departure }) =>
    (departure.objects() as Departure[]).filter(({ zone, vegetation }) => zone === ALL && vegetation === ALL)
      .map(({ age_class, today, p05, median, p95, verdict }) => (
        { assumption, variant, age_class, today, p05, median, p95, verdict }
      ))
  );
  const keyOf = ({ zone, vegetation, age_class }: Departure): string =>
    [zone, vegetation, age_class].join("\0");
  const verdicts = alternatives.map(({ departure }) =>
    new Map((departure.objects() as Departure[]).map((row) => [keyOf(row), row.verdict]))
  );
  const robustness = (baseline.objects() as Departure[]).map((row) => {
    const { zone, vegetation, age_class, verdict } = row;
    const holds_in = verdict && verdicts.filter((other) => other.get(keyOf(row)) === verdict).length;
    return { zone, vegetation, age_class, verdict, holds_in, variants: alternatives.length };
  });
  return { sensitivity: createTable(wholeForest), robustness: createTable(robustness) };
}
