// The checks of `cohortData` that need no other table and no map.
import { refuse } from "../../../lib/internal.ts";
import type { Table } from "../../../lib/mod.ts";
import { ColumnReader, type Range, withLandRNames } from "./columns.ts";
import { BIOMASS } from "./parameters.ts";

export const PIXEL_GROUP: Range = { from: 1, to: Number.MAX_SAFE_INTEGER };

/** The table with LandR's names for what a study reads of it. That drops a header's unit, so it is checked first. */
export function landRCohorts(cohortData: Table): Table {
  const problems: string[] = [], table = new ColumnReader(cohortData, "cohortData", problems);
  table.numbers("pixelGroup", PIXEL_GROUP);
  table.texts("speciesCode");
  table.numbers("B", BIOMASS);
  refuse("Cannot read the cohorts", problems);
  return withLandRNames(cohortData, ["pixelGroup", "speciesCode", "B"]);
}

/** A table of results that holds the forest of several years would add them up into one. */
export function yearProblems(table: ColumnReader, groups: Float64Array): string[] {
  if (!table.has("year")) return [];
  const years = table.texts("year", { isOptional: true }), first = new Map<number, string>();
  for (const [row, year] of years.entries()) {
    const group = groups[row], earlier = first.get(group) ?? year;
    first.set(group, earlier);
    if (year === earlier || Number.isNaN(group)) continue;
    return [
      `cohortData has the pixelGroup ${group} in year ${earlier} and in year ${year}; keep the rows of one year, ` +
      "or remove the column year if all these cohorts stand together",
    ];
  }
  return [];
}
