export type { IntervalsFromRecord, ObservedFireSource } from "./fire/read_observed.ts";
export type {
  Indicator,
  Measurement,
  MeasuringRules,
  ReportingZone,
  SnapshotMaps,
} from "./indicators/indicator.ts";
export { keptSnapshot, type SummariseOptions, summariseStudy } from "./kept_maps/summarise.ts";
export type { CoverSource } from "./landscape/cover_sources.ts";
export type { Landscape } from "./landscape/landscape.ts";
export type { LayerOptions, LayerSource, RecordedFile } from "../layers/mod.ts";
export { type LandscapeSources, readLandscape } from "./landscape/read_landscape.ts";
export { type SyntheticLandscape, syntheticLandscape } from "./landscape/synthetic_landscape.ts";
export { type StudyFigures, studyFigures } from "./report/mod.ts";
export { readStudyResults } from "./results/read_results.ts";
export type { ExampleFires, ForestMaps, StudyResult, StudySettings } from "./results/result.ts";
export { writeStudy } from "./results/write_study.ts";
export type { StudyOptions } from "./settings.ts";
export { keepReplicates, nrvStudy, type Study, type StudyRunOptions, type StudyScenario } from "./study.ts";
export type { SuccessionLayers, SuccessionSources } from "./succession/layers.ts";
export { readStudy } from "./study_file.ts";
