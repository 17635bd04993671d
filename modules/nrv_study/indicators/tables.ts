// From the indicators' rows in one set of zones to its tables: the values, and the natural range of each.
import { createTable, type Table } from "../../../lib/mod.ts";
import type { ZoneTables } from "../results/result.ts";
import { biomass, withoutTotal } from "../succession/indicators.ts";
import { ageClasses } from "./age_classes.ts";
import type { Indicator } from "./indicator.ts";
import { type Measurements, tableOf } from "./measurements.ts";
import { departure, type Series, seriesOf } from "./ranges.ts";
import { hasOwnTable, OWN_TABLES } from "./standard.ts";

const RANGE_COLUMNS = [
  "indicator",
  "zone",
  "today",
  "p05",
  "median",
  "p95",
  "percentile",
  "verdict",
  "samples",
];

/** `snapshots` counts those of all replicates, and `worth` is what each counts for as a sample. */
export function indicatorTables(
  found: Measurements,
  indicators: readonly Indicator[],
  snapshots: number,
  worth: number,
): Omit<ZoneTables, "zoneRegime"> {
  const own = indicators.filter(hasOwnTable).map((indicator) => {
    const table = tableOf(found, indicator).rename({ value: OWN_TABLES[indicator.name].value });
    return [indicator.name, indicator === biomass ? withoutTotal(table) : table];
  });
  const others = indicators.filter((indicator) => !hasOwnTable(indicator));
  const ranges = indicators.filter((indicator) => indicator !== ageClasses)
    .flatMap((indicator) => rangesOf(tableOf(found, indicator), indicator, snapshots, worth));
  return {
    ...Object.fromEntries(own) as Record<"ageClasses" | "largePatches", Table>,
    departure: departureTable(found, worth),
    ranges: createTable(
      Object.fromEntries(RANGE_COLUMNS.map((name) => [name, ranges.map((row) => row[name])])),
    ),
    ...others.length > 0 && { indicators: createTable(others.flatMap((each) => namedRows(found, each))) },
  };
}

/** A share exists only in the snapshots that have some forest of its zone and type. */
export function departureTable(found: Measurements, worth = 1): Table {
  const shares = seriesOf(tableOf(found, ageClasses), ageClasses.by).filter(({ samples }) =>
    samples.length > 0
  );
  return createTable(
    shares.map(({ of, today, samples }) => ({ ...of, ...departure(today, samples, worth) })),
  );
}

function rangesOf(
  table: Table,
  indicator: Indicator,
  snapshots: number,
  worth: number,
): Record<string, unknown>[] {
  const all = seriesOf(table, indicator.by);
  const series = hasOwnTable(indicator)
    ? withZeros(all, snapshots)
    : all.filter(({ samples }) => samples.length > 0);
  return series.map(({ of, today, samples }) => ({
    indicator: fullName(indicator, of),
    zone: of.zone,
    ...departure(today, samples, worth),
  }));
}

/** Our own indicators give no row for a type that is absent, which has no patches, area or biomass. */
function withZeros(series: Series[], snapshots: number): Series[] {
  const knownToday = new Set(series.filter(({ today }) => today !== undefined).map(({ of }) => of.zone));
  return series.map(({ of, today, samples }) => ({
    of,
    today: today ?? (knownToday.has(of.zone) ? 0 : undefined),
    samples: [...samples, ...new Array(snapshots - samples.length).fill(0)],
  }));
}

function namedRows(found: Measurements, indicator: Indicator): Record<string, unknown>[] {
  return (tableOf(found, indicator).objects() as Series["of"][]).map((row) => {
    const { replicate, year, zone, value } = row;
    return { indicator: fullName(indicator, row), replicate, year, zone, value };
  });
}

/** Such as "patches:Pice_mar:old:1000". */
function fullName(indicator: Indicator, row: Series["of"]): string {
  const name = hasOwnTable(indicator) && OWN_TABLES[indicator.name].rangeName || indicator.name;
  return [name, ...(indicator.by ?? []).map((column) => row[column])].join(":");
}
