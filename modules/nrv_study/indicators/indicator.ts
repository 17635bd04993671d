// An indicator turns one moment of a forest into a few numbers. It sees only maps and zones, so the same function
// measures today's forest, every snapshot of every replicate, and kept maps years later.
import type { Raster } from "../../../lib/mod.ts";

/** A forest at one moment, over the whole study area. Read its maps; do not change them. */
export interface SnapshotMaps {
  /** 0 for today. */
  readonly year: number;
  /** The area of one cell, in hectares. */
  readonly cellHa: number;
  /** Whole years since a cell last burned or was cut; NaN where it cannot burn or has no age. */
  readonly age: Raster;
  /** Whole years since it last burned. Today's stand age stands in for that at the start. */
  readonly timeSinceFire: Raster;
  /** Each cell's leading type, by label; 0 where it has no trees. */
  readonly vegetation: Raster;
  /** Each cell's zone, by label; 0 outside all. */
  readonly zones: Raster;
  /** The objects that the indicator `needs`, by name. */
  readonly objects: Readonly<Record<string, unknown>>;
}

/** A zone that has forest, or the total of them. */
export interface ReportingZone {
  /** The total is "all". */
  readonly name: string;
  /** Its forest, as cells in ascending order. */
  readonly cells: Int32Array;
}

/** The study's settings that say how to measure. */
export interface MeasuringRules {
  /** The ages at which the young, immature, mature and old classes begin. */
  readonly ageClassStarts: readonly number[];
  /** The least sizes of the patches that are counted, in hectares. */
  readonly patchSizesHa: readonly number[];
  /** Whether a patch is joined by cell sides (4) or by corners too (8). */
  readonly patchNeighbours: 4 | 8;
}

/** One number, with what it is of. */
export interface Measurement {
  /** The name of a zone. */
  zone: string;
  /** A finite number. */
  value: number;
  /** The columns that the indicator's `by` names. */
  [column: string]: string | number;
}

/** Something to measure in every snapshot. A study gives it a value today, a natural range and a verdict. */
export interface Indicator {
  /** What the tables and the report call it. */
  readonly name: string;
  /** What it measures, in a sentence for the report. */
  readonly description?: string;
  /** Such as "ha". */
  readonly unit?: string;
  /** `import.meta.url` of the file that exports it, so that threads can load it. */
  readonly url?: string;
  /** Further layers of the landscape, or objects of the study's modules, that it reads. */
  readonly needs?: readonly string[];
  /** The columns that tell a zone's measurements apart, if it has several. */
  readonly by?: readonly string[];
  /** Gives a row for each zone. The first of `zones` is the total. */
  measure(maps: SnapshotMaps, zones: readonly ReportingZone[], rules: MeasuringRules): Measurement[];
}
