// Joins the records that LandMine keeps in each replicate into the study's tables of fire.
import { rounded, sum } from "../../../lib/internal.ts";
import { createTable, type Table } from "../../../lib/mod.ts";
import { ENDINGS } from "../../landmine/mod.ts";
import type { FireRecords } from "./fire_model.ts";

const SUMMED = ["planned_fires", "planned_ha", "scars", "burned_ha"] as const;
type SizeClass = Record<"from_ha" | "to_ha" | typeof SUMMED[number], number>;
type ZoneSummary = Record<"target_years" | "burned_ha_per_year" | "carried_share", number>;

export class LandMineLogs {
  readonly #burnedArea: FireLog[] = [];
  readonly #fires: FireLog[] = [];
  readonly #zones = new Map<number, ZoneSummary[]>();
  readonly #sizeClasses = new Map<number, SizeClass>();

  add(logs: Record<string, unknown>): void {
    const { burnedArea, fireSizes, fireSizeClasses, friSummary } = logs as Record<string, Table>;
    this.#burnedArea.push(toFireLog(burnedArea, "carried_ha"));
    this.#fires.push(toFireLog(fireSizes));
    for (const zone of friSummary.objects() as ZoneSummary[]) {
      if (!this.#zones.has(zone.target_years)) this.#zones.set(zone.target_years, []);
      this.#zones.get(zone.target_years)!.push(zone);
    }
    for (const row of fireSizeClasses.objects() as SizeClass[]) {
      const total = this.#sizeClasses.get(row.from_ha);
      if (total === undefined) this.#sizeClasses.set(row.from_ha, row);
      else for (const key of SUMMED) total[key] += row[key];
    }
  }

  finish(): FireRecords {
    const sizeClasses = [...this.#sizeClasses.values()].map((row) => ({
      ...row,
      planned_ha: rounded(row.planned_ha, "ha"),
      burned_ha: rounded(row.burned_ha, "ha"),
    }));
    return {
      tables: {
        burnedArea: joinFireLogs(this.#burnedArea),
        fires: joinFireLogs(this.#fires),
        fireSizes: createTable(sizeClasses),
      },
      carriedShares: new Map([...this.#zones].map(([target, runs]) => [target, carriedShare(runs)])),
    };
  }
}

function carriedShare(runs: ZoneSummary[]): number {
  const carried = sum(runs.map((zone) => zone.burned_ha_per_year * zone.carried_share));
  return carried > 0 ? rounded(carried / sum(runs.map((zone) => zone.burned_ha_per_year)), "share") : 0;
}

/** One replicate's rows, by column: in a list a number takes three times the room. An ending is its place in `ENDINGS`. */
type FireLog = Record<string, Float64Array>;

/** One of LandMine's logs, rounded as the study shows it. */
function toFireLog(table: Table, leftOut?: string): FireLog {
  const names = table.columnNames().filter((name) => name !== leftOut);
  return Object.fromEntries(names.map((name) => {
    const column = table.column(name)!, values = new Float64Array(table.numRows());
    const unit = name.endsWith("_ha") ? "ha" : name === "x" || name === "y" ? "metres" : undefined;
    for (let row = 0; row < values.length; row++) {
      const value = column.at(row);
      values[row] = name === "ended" ? ENDINGS.indexOf(value) : unit ? rounded(value, unit) : value;
    }
    return [name, values];
  }));
}

/** The logs of replicates 1, 2 and so on as one table. */
function joinFireLogs(logs: FireLog[]): Table {
  const names = Object.keys(logs[0]), starts = [0];
  for (const log of logs) starts.push(starts.at(-1)! + log[names[0]].length);
  const replicate = new Float64Array(starts.at(-1)!);
  logs.forEach((_, i) => replicate.fill(i + 1, starts[i], starts[i + 1]));
  const columns = names.map((name) => {
    const values = new Float64Array(replicate.length);
    logs.forEach((log, i) => values.set(log[name], starts[i]));
    return [name, name === "ended" ? Array.from(values, (place) => ENDINGS[place]) : values];
  });
  return createTable({ replicate, ...Object.fromEntries(columns) });
}
