// The forest at the start, as LandR gives it: a map of pixel groups and a table of each group's cohorts.
import { number } from "../../../lib/internal.ts";
import { hasValue, type Raster, type Table } from "../../../lib/mod.ts";
import { MAX_COHORTS, MAX_FOREST_CELLS } from "../cohorts.ts";
import { MAX_AGE } from "../kernel/layout.ts";
import { PIXEL_GROUP, yearProblems } from "./cohort_table.ts";
import { ColumnReader } from "./columns.ts";
import { BIOMASS } from "./parameters.ts";
import type { Traits, TraitTable } from "./traits.ts";

/** The starting cohorts, by forest cell. */
export interface Stands {
  /** The cells that have a pixel group, or 0 for one without trees. */
  readonly cells: Int32Array;
  /** Each of those cells' stand. Stand 0 has no cohorts. */
  readonly standOf: Int32Array;
  /** Where each stand's entries start in `rows`, and where the last's end. */
  readonly starts: Int32Array;
  /** The table's rows, stand by stand, in the order of their species' codes and from old to young. */
  readonly rows: Int32Array;
  /** By row. */
  readonly species: readonly Traits[];
  readonly age: Float64Array;
  readonly B: Float64Array;
  /** NaN where the table gives none. */
  readonly cover: Float64Array;
}

/** Undefined if there are problems, its own or earlier ones. */
export function readStands(
  { pixelGroupMap, cohortData }: { pixelGroupMap: Raster; cohortData: Table },
  traits: TraitTable,
  problems: string[],
): Stands | undefined {
  const table = new ColumnReader(cohortData, "cohortData", problems);
  const groups = table.numbers("pixelGroup", PIXEL_GROUP);
  problems.push(...yearProblems(table, groups));
  const species = table.texts("speciesCode").map((name) => traits.of(name, "cohortData")!);
  const age = table.numbers("age", { from: 0, to: MAX_AGE, unit: "years" }).map(Math.round);
  const B = table.numbers("B", BIOMASS).map(Math.round);
  // The cover serves only to estimate growth, which can do without, so what is wrong with it is dropped.
  const cover = new ColumnReader(cohortData, "cohortData", []).numbers("cover", { from: 0, to: 100 });
  if (problems.length > 0) return undefined;

  const numbers = new Map([[0, 0]]);
  const standOfRow = Int32Array.from(
    groups,
    (group) => numbers.get(group) ?? numbers.set(group, numbers.size).size - 1,
  );
  const starts = new Int32Array(numbers.size + 1);
  for (const stand of standOfRow) starts[stand + 1]++;
  for (let stand = 1; stand < starts.length; stand++) starts[stand] += starts[stand - 1];
  const codes = [...new Set(species.map(({ code }) => code))].sort();
  const ranks = Int32Array.from(species, ({ code }) => codes.indexOf(code));
  const rows = Int32Array.from(groups.keys())
    .sort((a, b) => standOfRow[a] - standOfRow[b] || ranks[a] - ranks[b] || age[b] - age[a] || a - b);
  const placed = placeStands(pixelGroupMap, numbers, starts, problems);
  return placed && { ...placed, starts, rows, species, age, B, cover };
}

function placeStands(
  map: Raster,
  numbers: Map<number, number>,
  starts: Int32Array,
  problems: string[],
): Pick<Stands, "cells" | "standOf"> | undefined {
  const { values } = map;
  let count = 0, cohorts = 0;
  for (let cell = 0; cell < values.length; cell++) if (hasValue(map, cell)) count++;
  if (count > MAX_FOREST_CELLS) {
    problems.push(
      `there are ${number(count)} forest cells, but the limit is ${
        number(MAX_FOREST_CELLS)
      }; use a smaller area`,
    );
    return undefined;
  }
  const cells = new Int32Array(count), standOf = new Int32Array(count);
  for (let cell = 0, i = 0; cell < values.length; cell++) {
    if (!hasValue(map, cell)) continue;
    const stand = numbers.get(values[cell]);
    if (stand === undefined) {
      problems.push(
        `pixelGroupMap has the group ${
          values[cell]
        } in cell ${cell}, which has no cohorts in cohortData; add them, ` +
          `or use 0 for forest without trees and no data for other land`,
      );
      return undefined;
    }
    cells[i] = cell;
    standOf[i++] = stand;
    cohorts += starts[stand + 1] - starts[stand];
  }
  if (cohorts <= MAX_COHORTS) return { cells, standOf };
  problems.push(
    `the map has ${number(cohorts)} cohorts, but the limit is ${number(MAX_COHORTS)}; use a smaller area`,
  );
  return undefined;
}
