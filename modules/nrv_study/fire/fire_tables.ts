import { mean, rounded, standardError, sum } from "../../../lib/internal.ts";
import { createTable, type Table } from "../../../lib/mod.ts";
import { type FireLog, joinFireLogs } from "./fire_logs.ts";
import type { ReplicateResult } from "../replicate.ts";

/** One replicate's row of LandMine's interval summary. */
interface ZoneSummary {
  target_years: number;
  flammable_ha: number;
  burned_ha_per_year: number;
  carried_share: number | null;
}

const SUMMED = ["planned_fires", "planned_ha", "scars", "burned_ha"] as const;
type SizeClass = Record<"from_ha" | "to_ha" | typeof SUMMED[number], number>;

/** Joins the replicates' records of fire into the study's tables. */
export class FireTables {
  readonly #burnedArea: FireLog[] = [];
  readonly #fires: FireLog[] = [];
  readonly #zones = new Map<number, ZoneSummary[]>();
  readonly #sizeClasses = new Map<number, SizeClass>();

  /** Replicates must come in their order. */
  add({ burnedArea, fireSizes, fireSizeClasses, friSummary }: ReplicateResult): void {
    this.#burnedArea.push(burnedArea);
    this.#fires.push(fireSizes);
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

  finish(): Record<"fireRegime" | "burnedArea" | "fires" | "fireSizes", Table> {
    const sizeClasses = [...this.#sizeClasses.values()].sort((a, b) => a.from_ha - b.from_ha).map((row) => ({
      ...row,
      planned_ha: rounded(row.planned_ha, "ha"),
      burned_ha: rounded(row.burned_ha, "ha"),
    }));
    return {
      fireRegime: createTable(
        [...this.#zones.values()].map(fireRegime).sort((a, b) => a.target_years - b.target_years),
      ),
      burnedArea: joinFireLogs(this.#burnedArea),
      fires: joinFireLogs(this.#fires),
      fireSizes: createTable(sizeClasses),
    };
  }
}

/** An interval may miss its target by this share without a warning. */
export const INTERVAL_TOLERANCE = 0.2;

/** A row of the table of target against achieved intervals. */
export interface FireRegime {
  target_years: number;
  flammable_ha: number;
  burned_ha_per_year: number;
  achieved_years: number;
  achieved_se_years: number | null;
  carried_share: number;
}

/**
 * A zone's achieved interval is its area over the mean area burned in a year. To first order, its relative
 * error is therefore that of the mean.
 */
export function fireRegime(replicates: ZoneSummary[]): FireRegime {
  const { target_years, flammable_ha } = replicates[0];
  const burned = replicates.map((zone) => zone.burned_ha_per_year);
  const carried = sum(replicates.map((zone) => zone.burned_ha_per_year * (zone.carried_share || 0)));
  const achieved = flammable_ha / mean(burned);
  const error = achieved * standardError(burned) / mean(burned);
  return {
    target_years,
    flammable_ha: rounded(flammable_ha, "ha"),
    burned_ha_per_year: rounded(mean(burned), "ha"),
    achieved_years: rounded(achieved, "years"),
    achieved_se_years: Number.isFinite(error) ? rounded(error, "years") : null,
    carried_share: carried > 0 ? rounded(carried / sum(burned), "share") : 0,
  };
}
