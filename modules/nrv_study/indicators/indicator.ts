// An indicator turns one moment of a forest into a few numbers. It sees only maps and zones, so the same function
// measures today's forest and every snapshot of every replicate.
import type { Raster } from "../../../lib/mod.ts";
import type { StudySettings } from "../results/result.ts";

/** A forest at one moment. */
export interface SnapshotMaps {
  /** 0 for today. */
  readonly year: number;
  /** The year in which each cell last burned; NaN where it has no age. */
  readonly lastBurnYear: Raster;
  /** Each cell's leading type, by label. */
  readonly vegetation: Raster;
  /** Each cell's reporting zone, as its place in the list of zones; 0 outside all. */
  readonly zones: Raster;
}

/** A reporting zone, or the total of them. */
export interface ReportingZone {
  readonly name: string;
  /** Its forest, as cells in ascending order. */
  readonly cells: Int32Array;
}

/** The study's settings that say how to measure. */
export type MeasuringRules = Pick<StudySettings, "ageClassStarts" | "patchSizesHa" | "patchNeighbours">;

/** One number, with what it is of. */
export interface Measurement {
  zone: string;
  value: number;
  [column: string]: string | number;
}

/** Something to measure in every snapshot. */
export interface Indicator {
  readonly name: string;
  /** The columns that tell a zone's measurements apart, if it has several. */
  readonly by?: readonly string[];
  /** The first of `zones` is the total, "all". */
  measure(maps: SnapshotMaps, zones: readonly ReportingZone[], rules: MeasuringRules): Measurement[];
}
