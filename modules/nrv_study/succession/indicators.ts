// What a study measures when its forest grows: the area that each type leads, and each species' biomass.
import { rounded, sum } from "../../../lib/internal.ts";
import { createTable, type Raster, type Table } from "../../../lib/mod.ts";
import { biomassByZone, type CohortMap, GRAMS_PER_M2_IN_A_TONNE_PER_HA } from "../../succession/mod.ts";
import type { Indicator } from "../indicators/indicator.ts";
import { ALL, NO_TREES } from "../results/result.ts";

/** The share of a zone's forest that each type leads. A type that leads nowhere has a row too. */
export const composition: Indicator = {
  name: "composition",
  by: ["vegetation"],
  measure: ({ vegetation, cellHa }, zones) =>
    zones.flatMap(({ name: zone, cells }) =>
      Object.entries(cellsByType(cells, vegetation)).map(([type, count]) => ({
        zone,
        vegetation: type,
        area_ha: rounded(count * cellHa, "ha"),
        value: rounded(count / cells.length, "share"),
      }))
    ),
};

/** Each species' mean biomass over a zone's forest, with or without trees, and that of all species. */
export const biomass: Indicator = {
  name: "biomass",
  by: ["species"],
  needs: ["cohorts"],
  measure(maps, zones) {
    const sums = gramsByZone(maps.objects.cohorts as CohortMap, maps.zones);
    return zones.flatMap(({ name: zone, cells }) => {
      const grams = sums.get(zone)!, withTotal = { ...grams, [ALL]: sum(Object.values(grams)) };
      return Object.entries(withTotal).map(([species, total]) => ({
        zone,
        species,
        value: tonnesPerHa(total, cells.length),
      }));
    });
  },
};

/** The total has a natural range, but no rows in the table of biomass, whose rows add up to it. */
export function withoutTotal(table: Table): Table {
  return createTable((table.objects() as Record<string, unknown>[]).filter(({ species }) => species !== ALL));
}

/** How many of some cells each type leads. Those without trees come last. */
export function cellsByType(cells: Int32Array, { values, labels = {} }: Raster): Record<string, number> {
  const counts = new Int32Array(256);
  for (let i = 0; i < cells.length; i++) counts[values[cells[i]]]++;
  const led = Object.entries(labels).filter(([, type]) => type !== NO_TREES)
    .map(([value, type]) => [type, counts[Number(value)]] as const);
  return { ...Object.fromEntries(led), [NO_TREES]: cells.length - sum(led.map(([, count]) => count)) };
}

/** By zone, and for all zones: each species' g/m², summed over the cells. */
export function gramsByZone(cohorts: CohortMap, zones: Raster): Map<string, Record<string, number>> {
  const names = Object.values(zones.labels!), sums = biomassByZone(cohorts, zones.values, names.length);
  const over = (some: Float64Array[]): Record<string, number> =>
    Object.fromEntries(cohorts.species.map((code, kind) => [code, sum(some.map((grams) => grams[kind]))]));
  return new Map(names.map((name, zone) => [name, over([sums[zone]])])).set(ALL, over(sums));
}

/** The mean of cells whose g/m² add up to `grams`. */
export function tonnesPerHa(grams: number, cells: number): number {
  return rounded(grams / cells / GRAMS_PER_M2_IN_A_TONNE_PER_HA, "ha");
}
