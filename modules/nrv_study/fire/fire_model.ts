// A study needs only `burn` and `burnCount` of its fire model. Whatever else it can learn from one, such as the
// sizes of its fires or the cause of a missed interval, comes through this interface.
import type { Grid, Module, Raster, Table } from "../../../lib/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import type { StudyArea } from "../landscape/study_area.ts";
import type { Evidence } from "../results/evidence.ts";
import type { ExampleFires, StudySettings } from "../results/result.ts";
import type { ShapePair } from "./example_fires.ts";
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

/** One variant of a study, as far as its fires go. */
export interface FireSetting {
  settings: StudySettings;
  landscape: Landscape;
  area: StudyArea;
  vegetation: Raster;
}

/** How the fires before year 1 are burned. */
export interface TrialOptions {
  /** The study's own key, if it has it. */
  matchIntervals?: boolean;
  signal?: AbortSignal;
}

/** What the fires before year 1 have shown for one variant. */
export interface FireTrials {
  /** Parameters that the variant is to run with. */
  params?: Record<string, unknown>;
  warnings: string[];
  zoneFactors?: Table;
  examples?: ExampleFires[];
  shapes?: ShapePair[];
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
  /** What its own objects say that they assumed, and doubt. */
  remarks?(objects: Record<string, unknown>): Record<"notes" | "warnings", readonly string[]>;
  /** Burns what it must before year 1, for each variant. The first is the study as given. */
  trials?(variants: readonly FireSetting[], options: TrialOptions): Promise<FireTrials[]>;
  /** Its parameters, with the values that it works out itself. */
  paramsAsRun(settings: StudySettings, landscape: Landscape): Record<string, unknown>;
  /** Why a zone missed its interval by more than chance, as a sentence. */
  causeOfMiss(zone: FireRegime, settings: StudySettings): string;
  /** What the answer hangs on so much that the report must open with it. */
  caveats?(evidence: Evidence): string[];
  warnings(evidence: Evidence): string[];
  assumptions(evidence: Evidence): string[];
  /** What `sensitivity` tries. */
  alternatives(settings: StudySettings, landscape: Landscape, grid: Grid): Alternative[];
}
