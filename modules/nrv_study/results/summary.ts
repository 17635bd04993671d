import { createTable, type Summary } from "../../../lib/mod.ts";
import { ALL, type StudyResult } from "./result.ts";

/** What a notebook cell that ends in a study shows. */
export function studySummary({ settings, synthetic, warnings, tables, maps }: StudyResult): Summary {
  const wholeForest = (tables.departure.objects() as Record<string, unknown>[])
    .filter(({ zone, vegetation }) => zone === ALL && vegetation === ALL)
    .map(({ zone: _zone, vegetation: _vegetation, ...row }) => row);
  return {
    title: settings.name,
    blocks: [
      `Years: ${settings.years}. Replicates: ${settings.replicates}. Seed: ${settings.seed}.` +
      (synthetic ? " The landscape is synthetic." : ""),
      ...warnings.map((warning) => ({ warning })),
      ...wholeForest.length > 0
        ? [{ table: createTable(wholeForest), caption: "Shares of the whole forest, today and simulated:" }]
        : [],
      { table: tables.fireRegime, caption: "Fire return intervals, target and achieved:" },
      `Its tables: ${Object.keys(tables).join(", ")}. Its maps: ${Object.keys(maps).join(", ")}.`,
    ],
  };
}
