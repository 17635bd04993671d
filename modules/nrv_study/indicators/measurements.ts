// Applies the indicators to a snapshot, and gathers their rows into a table each.
import { describeValue, messageOf } from "../../../lib/internal.ts";
import {
  appendRows,
  cellAreaHa,
  createTable,
  InputError,
  type Raster,
  suggestName,
  type Table,
} from "../../../lib/mod.ts";
import { forestOf, type ZoneSet } from "../landscape/zone_sets.ts";
import { ALL } from "../results/result.ts";
import type { Indicator, Measurement, MeasuringRules, ReportingZone, SnapshotMaps } from "./indicator.ts";
import { hasOwnTable, STANDARD_INDICATORS } from "./standard.ts";

/** By indicator, its rows in one set of zones. */
export type Measurements = Record<string, Table>;

/** A forest at one moment. Replicate 0 is today's. */
export interface Moment extends Omit<SnapshotMaps, "cellHa" | "zones"> {
  readonly replicate: number;
}

/** Where and how moments are measured. */
export interface Measuring {
  /** The reporting zones, and then any further sets. */
  zoneSets: ZoneSet[];
  rules: MeasuringRules;
}

/** The rows that one of a user's indicators may give for one snapshot. */
const MAX_ROWS = 100_000;

/** Adds a moment's rows, each with its replicate and year, to the measurements of each set of zones. */
export function measureMoment(
  found: Measurements[],
  indicators: readonly Indicator[],
  moment: Moment,
  { zoneSets, rules }: Measuring,
): void {
  const { replicate, ...layers } = moment;
  const needsEachZone = indicators.some((indicator) => !STANDARD_INDICATORS.includes(indicator));
  zoneSets.forEach((sheets, set) => {
    const tables = found[set] ??= {};
    for (const sheet of sheets) {
      const total = { name: ALL, cells: forestOf(sheet, moment.vegetation) };
      if (total.cells.length === 0) continue;
      const zones = needsEachZone ? [total, ...splitByZone(total.cells, sheet.zones)] : [total];
      const maps = { ...layers, cellHa: cellAreaHa(sheet.zones.grid), zones: sheet.zones };
      for (const indicator of indicators) {
        const rows = rowsOf(indicator, maps, zones, rules, replicate)
          .filter(({ zone }) => !sheet.leftOut.includes(zone))
          .map((row) => ({ replicate, year: moment.year, ...row }));
        tables[indicator.name] = appendRows(tableIn(tables, indicator.name), rows);
      }
    }
  });
}

/** Adds a replicate's tables to the study's. */
export function addMeasurements(found: Measurements, more: Measurements = {}): void {
  for (const [name, table] of Object.entries(more)) {
    found[name] = appendRows(tableIn(found, name), table.objects() as Record<string, unknown>[]);
  }
}

/** An indicator's table, which has its columns even if it has no rows. */
export function tableOf(found: Measurements, { name, by = [] }: Indicator): Table {
  const table = tableIn(found, name), columns = ["replicate", "year", "zone", ...by, "value"];
  return table.numRows() > 0 ? table : createTable(Object.fromEntries(columns.map((column) => [column, []])));
}

function tableIn(found: Measurements, name: string): Table {
  return Object.hasOwn(found, name) ? found[name] : createTable({});
}

function splitByZone(forest: Int32Array, { values, labels }: Raster): ReportingZone[] {
  const names = Object.values(labels!), counts = new Int32Array(names.length);
  for (let i = 0; i < forest.length; i++) counts[values[forest[i]] - 1]++;
  const lists = Array.from(counts, (count) => new Int32Array(count));
  for (let i = forest.length - 1; i >= 0; i--) {
    const place = values[forest[i]] - 1;
    lists[place][--counts[place]] = forest[i];
  }
  const zones = names.map((name, place) => ({ name, cells: lists[place] }));
  return zones.filter(({ name, cells }) => name !== ALL && cells.length > 0);
}

/** An indicator's rows. If it fails, or gives anything but numbers by zone, the error says where and when. */
function rowsOf(
  indicator: Indicator,
  maps: SnapshotMaps,
  zones: ReportingZone[],
  rules: MeasuringRules,
  replicate: number,
): Measurement[] {
  if (hasOwnTable(indicator)) return indicator.measure(maps, zones, rules);
  const when = replicate === 0
    ? "today's forest (replicate 0, year 0)"
    : `replicate ${replicate}, year ${maps.year}`;
  try {
    return checkedRows(indicator.measure(maps, zones, rules), indicator, zones.map(({ name }) => name));
  } catch (cause) {
    throw new InputError(`The indicator "${indicator.name}" failed in ${when}: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function checkedRows(rows: Measurement[], { name, by = [] }: Indicator, zones: string[]): Measurement[] {
  if (!Array.isArray(rows) || rows.length === 0 || rows.length > MAX_ROWS) {
    throw new InputError(
      `it gave ${describeValue(rows)}; expected a list of 1 to ${MAX_ROWS} rows like { zone, value }`,
    );
  }
  const known = new Set(zones), seen = new Set<string>();
  return rows.map((row) => {
    const { zone, value } = Object(row) as Measurement;
    if (typeof zone !== "string") {
      throw new InputError(`it gave ${describeValue(row)}; expected { zone, value }, with a zone's name`);
    }
    if (!known.has(zone)) throw new InputError(`it named the zone "${zone}"; ${suggestName(zone, zones)}`);
    if (!Number.isFinite(value)) {
      throw new InputError(
        `it gave ${describeValue(value)} for the zone "${zone}"; expected a finite number`,
      );
    }
    const lacking = by.find((column) => !["string", "number"].includes(typeof row[column]));
    if (lacking) {
      throw new InputError(`its row for the zone "${zone}" has no ${lacking}, which its "by" names`);
    }
    const key = JSON.stringify([zone, ...by.map((column) => row[column])]);
    if (seen.has(key)) {
      throw new InputError(
        `it gave two rows for ${key}; name the columns that tell them apart in the "by" of ${name}`,
      );
    }
    seen.add(key);
    return { zone, ...Object.fromEntries(by.map((column) => [column, row[column]])), value };
  });
}
