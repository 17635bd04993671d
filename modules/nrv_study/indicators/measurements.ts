// Applies the indicators to a snapshot, and gathers their rows into a table each.
import { appendRows, createTable, type Raster, type Table } from "../../../lib/mod.ts";
import { ALL } from "../results/result.ts";
import type { Indicator, MeasuringRules, ReportingZone, SnapshotMaps } from "./indicator.ts";
import { forgetStands } from "./stands.ts";

/** By indicator, its rows so far. */
export type Measurements = Record<string, Table>;

/** The total, and then each zone. A zone's own cells are listed only if an indicator asks for them. */
export function listZones({ values, labels }: Raster, forest: Int32Array): ReportingZone[] {
  const names = Object.values(labels!).filter((name) => name !== ALL);
  let lists: Int32Array[] | undefined;
  function split(): Int32Array[] {
    const cells = names.map((): number[] => []);
    for (const cell of forest) cells[values[cell] - 1].push(cell);
    return cells.map((list) => Int32Array.from(list));
  }
  const zones = names.map((name, place) => ({
    name,
    get cells(): Int32Array {
      return (lists ??= split())[place];
    },
  }));
  return [{ name: ALL, cells: forest }, ...zones];
}

/** Adds a snapshot's rows, each with its replicate and year. Replicate 0 is today's forest. */
export function measureSnapshot(
  found: Measurements,
  indicators: readonly Indicator[],
  snapshot: { replicate: number; maps: SnapshotMaps; zones: ReportingZone[]; rules: MeasuringRules },
): void {
  const { replicate, maps, zones, rules } = snapshot;
  for (const indicator of indicators) {
    const rows = indicator.measure(maps, zones, rules).map((row) => ({ replicate, year: maps.year, ...row }));
    found[indicator.name] = appendRows(found[indicator.name] ?? createTable({}), rows);
  }
  forgetStands(maps);
}

/** Adds a replicate's tables to the study's. */
export function addMeasurements(found: Measurements, more: Measurements): void {
  for (const [name, table] of Object.entries(more)) {
    found[name] = appendRows(found[name] ?? createTable({}), table.objects() as Record<string, unknown>[]);
  }
}

/** An indicator's table, which has its columns even if it has no rows. */
export function tableOf(found: Measurements, { name, by = [] }: Indicator): Table {
  const columns = ["replicate", "year", "zone", ...by, "value"];
  return found[name].numRows() > 0
    ? found[name]
    : createTable(Object.fromEntries(columns.map((c) => [c, []])));
}
