// A study needs only `burn` and `burnCount` of its fire model. Whatever else it can learn from one, such as the
// sizes of its fires or the cause of a missed interval, comes through this interface.
import type { Grid, Module, Table } from "../../../lib/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import type { Evidence } from "../results/evidence.ts";
import type { StudySettings } from "../results/result.ts";
import type { BurnTimes, FireRegime } from "./regime.ts";

/** What a model's own records add up to, over all replicates. */
export interface FireRecords {
  tables: Record<"burnedArea" | "fires" | "fireSizes", Table>;
  /** By target interval, the share of the burned area that was handed on to new ignitions. */
  carriedShares: Map<number, number>;
}

/** Another defensible value for one of a fire model's assumptions. */
export interface Alternative {
  /** Such as "fire return interval". */
  assumption: string;
  /** Such as "20% shorter". */
  variant: string;
  /** The parameters that differ. */
  params: Record<string, unknown>;
}

/** A fire model as a study sees it. */
export interface FireModel {
  readonly module: Module;
  /** The objects in which a run leaves its records. */
  readonly logs: readonly string[];
  /** Starts gathering the `logs`. Replicates must come in their order. */
  gather(): { add(logs: Record<string, unknown>): void; finish(): FireRecords };
  burnTimes(settings: StudySettings): BurnTimes;
  /** What is wrong with the set-up, as far as it is there. `types` are the labels of the vegetation. */
  problems(settings: StudySettings, landscape: Partial<Landscape>, types: string[]): string[];
  /** Its parameters, with the values that it works out itself. */
  paramsAsRun(settings: StudySettings, landscape: Landscape): Record<string, unknown>;
  /** Why a zone missed its interval by more than chance, as a sentence. */
  causeOfMiss(zone: FireRegime, settings: StudySettings): string;
  warnings(evidence: Evidence): string[];
  assumptions(evidence: Evidence): string[];
  /** What `sensitivity` tries. */
  alternatives(settings: StudySettings, landscape: Landscape, grid: Grid): Alternative[];
}
