import { InputError, type Raster, type Table } from "../../../lib/mod.ts";
import type { RecordedFile } from "../../layers/mod.ts";

/** The age classes, youngest first. */
export const AGE_CLASSES = ["young", "immature", "mature", "old"] as const;

/** The name of the total in the `zone` and `vegetation` columns. */
export const ALL = "all";

/** The type of forest that has lost its trees. */
export const NO_TREES = "none";

/** What a study was asked to do, with every default filled in. */
export interface StudySettings {
  /** The report's title. */
  name: string;
  /** Years in each replicate. */
  years: number;
  /** Independent runs from today's forest. */
  replicates: number;
  /** Decides every random draw. */
  seed: number;
  /** The years at which each replicate is sampled. Those before the first are the spin-up. */
  snapshotYears: number[];
  /** The ages at which the young, immature, mature and old classes begin. */
  ageClassStarts: number[];
  /** The least sizes of the patches that are counted, in hectares. */
  patchSizesHa: number[];
  /** Whether a patch is joined by cell sides (4) or by corners too (8). */
  patchNeighbours: 4 | 8;
  /** The parameters of each module. */
  params: Record<string, Record<string, unknown>>;
}

/** A module or an indicator that a study ran. */
export interface CodeCredit {
  /** Its name. */
  name: string;
  /** What it does. */
  description?: string;
  /** A module's version. */
  version?: string;
  /** What to cite for a module. */
  citation?: string;
  /** An indicator's unit. */
  unit?: string;
  /** For code that is not Fireweed's own: the name of its file. */
  file?: string;
  /** The digest of that file. */
  digest?: string;
}

/** The maps that a study kept, in their stored form. `summariseStudy` and `keptSnapshot` read them. */
export interface KeptMaps {
  /** The layers at the start. */
  readonly landscape: Uint8Array;
  /** Each replicate's snapshots and burn counts. */
  readonly replicates: readonly Uint8Array[];
}

/** Single fires of one size on the study's landscape. */
export interface ExampleFires {
  /** The size that they were to reach. */
  plannedHa: number;
  /** Their scars side by side, each with its surroundings. */
  map: Raster;
}

/** A growing forest in one year of replicate 1, over the whole study area. */
export interface ForestMaps {
  /** 0 for today. */
  year: number;
  /** The leading type, by label. */
  vegetation: Raster;
  /** Live aboveground biomass, in whole t/ha. */
  biomass: Raster;
}

/** The tables that a study has for each set of zones. */
export type ZoneTables = Pick<
  StudyResult["tables"],
  | "ageClasses"
  | "largePatches"
  | "departure"
  | "ranges"
  | "indicators"
  | "zoneRegime"
  | "composition"
  | "biomass"
>;

/** What a study found. In its tables today's forest is replicate 0, year 0, and null is a missing value. */
export interface StudyResult {
  /** What was run. */
  settings: StudySettings;
  /** For results read from a folder: the version of Fireweed that made them. */
  productVersion?: string;
  /** The modules that were run, the fire model first. */
  modules?: CodeCredit[];
  /** The user's indicators. */
  indicators?: CodeCredit[];
  /** Each scenario's own result. */
  scenarios?: Record<string, StudyResult>;
  /** The map and the tables of each of the landscape's `zoneSets`. */
  zoneSets?: Record<string, { zones: Raster; tables: ZoneTables }>;
  /** With succession: today, and after a tenth, three tenths and all of the years. */
  forestMaps?: ForestMaps[];
  /** With `keepMaps`. */
  keptMaps?: KeptMaps;
  /** Fires to look at. They are not stored with the results. */
  exampleFires?: ExampleFires[];
  /** What the answer hangs on so much that the report opens with it, as whole sentences. */
  caveats?: string[];
  /** What a reader must know before using the numbers, as whole sentences. */
  warnings: string[];
  /** What the results assume and how the layers were prepared, as whole sentences. */
  assumptions: string[];
  /** Whether the landscape is made up. */
  synthetic: boolean;
  /** Whether these results were measured from another study's kept maps. */
  summarised?: boolean;
  /** The digest of each layer's content, which tells whether two studies began from the same data. */
  inputDigests: Record<string, string>;
  /** The files that the layers were read from. */
  inputFiles: string[];
  /** Those files by name and digest, as they were when they were read. Release 0.1.0 recorded none. */
  inputs?: RecordedFile[];
  /** The English name of each vegetation type that has one, by its code. */
  vegetationNames?: Record<string, string>;
  /** The landscape's real fires of a cell or more, in the classes of `fireSizes`: `from_ha, to_ha, fires, burned_ha` */
  observedFireSizes?: Table;
  /** The results as tables, each written to the CSV file of the same name. */
  tables: {
    /** `target_years, flammable_ha, burned_ha_per_year, achieved_years, achieved_se_years, carried_share` */
    fireRegime: Table;
    /** `replicate, year, target_years, fires, planned_ha, burned_ha` */
    burnedArea: Table;
    /** `replicate, year, x, y, planned_ha, burned_ha, largest_scar_ha, ignitions, ended` */
    fires: Table;
    /** `from_ha, to_ha, planned_fires, planned_ha, scars, burned_ha`: size classes, over all replicates */
    fireSizes: Table;
    /** `replicate, year, zone, vegetation, age_class, area_ha, share` */
    ageClasses: Table;
    /** `replicate, year, zone, vegetation, age_class, min_ha, patches` */
    largePatches: Table;
    /** `zone, vegetation, age_class, today, p05, median, p95, percentile, verdict, samples` */
    departure: Table;
    /** `replicate, year, age_class, share`: the whole reported forest, from year 0 to the end */
    spinUp: Table;
    /** `zone, target_years, achieved_years, achieved_se_years`. Results of release 0.1.0 lack it, and those below. */
    zoneRegime?: Table;
    /** `target_years, factor, expected_years, expected_se_years`: how the pilot scaled each zone's number of fires */
    zoneFactors?: Table;
    /** The table `zones` of the landscape's `observedRegime` */
    observedRegime?: Table;
    /** Its table `sizeFits` */
    observedSizeFits?: Table;
    /** `measure, least_ha, observed, simulated, low, high, verdict`: the simulated fires against the record */
    regimeCheck?: Table;
    /** `indicator, zone, today, p05, median, p95, percentile, verdict, samples`: all but the age classes */
    ranges?: Table;
    /** `indicator, replicate, year, zone, value`: the user's indicators */
    indicators?: Table;
    /** `replicate, year, zone, vegetation, area_ha, share`, with succession, like the next four */
    composition?: Table;
    /** `replicate, year, zone, species, biomass_t_per_ha` */
    biomass?: Table;
    /** `replicate, year, vegetation, share`: the whole reported forest, from year 0 to the end */
    spinUpComposition?: Table;
    /** `replicate, year, species, biomass_t_per_ha`, in the same way */
    spinUpBiomass?: Table;
    /** `ecoregion, speciesCode, maxB, maxANPP, establishprob, source`, if the study was given no such table */
    estimatedSpeciesEcoregion?: Table;
    /** `replicate, year, planned_ha, cut_ha, blocks, mean_age`, with the module `harvest` */
    harvest?: Table;
    /** `scenario, zone, vegetation, age_class, baseline, value, difference, difference_se`: mean shares */
    comparison?: Table;
    /** `assumption, variant, age_class, today, p05, median, p95, verdict`: the whole forest */
    sensitivity?: Table;
    /** `zone, vegetation, age_class, verdict, holds_in, variants`: under how many other assumptions each verdict holds */
    robustness?: Table;
  };
  /** The results as maps. */
  maps: {
    /** The chance that a cell burns in a year. */
    burnProbability: Raster;
    /** Its standard error, between replicates. */
    burnProbabilitySe: Raster;
    /** Years since fire in replicate 1 at the end. */
    timeSinceFire: Raster;
    /** The leading type of each forest cell. */
    vegetation: Raster;
    /** The reporting zones, by name. */
    zones: Raster;
    /** The target fire return interval, in years. */
    fireReturnInterval: Raster;
    /** Today's stand age, if the landscape has one. */
    standAge?: Raster;
  };
}

/** Notebook cells are not type-checked, and a forgotten `await` is common. */
export function checkResult(result: StudyResult, action: string): void {
  if (result?.tables && result.settings) return;
  const found = result instanceof Promise ? "a promise; write await before nrvStudy" : String(result);
  throw new InputError(`Cannot ${action}: expected the result of nrvStudy, got ${found}`);
}
