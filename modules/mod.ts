/**
 * Fireweed's models, and the studies that are made of them.
 *
 * @module
 */
export {
  type BurnComparison,
  type BurnProbability,
  burnProbability,
  type BurnProbabilityOptions,
  compareBurnProbability,
} from "./burn_probability/mod.ts";
export * from "./calibration/mod.ts";
export {
  fbp,
  type FbpInputs,
  type FireBehaviour,
  type FireFront,
  type FireWeather,
  type FuelSettings,
  slopeAndAspect,
  type Terrain,
} from "./fbp/mod.ts";
export {
  type FireRecordOptions,
  type FireRegimeOptions,
  type ObservedRegime,
  readFireRegime,
  regimeParams,
  type SizeModel,
} from "./fire_record/mod.ts";
export {
  type BurningPeriod,
  type FbpMaps,
  fbpMaps,
  type Fire,
  type FireFigures,
  fireFigures,
  type FireGrowth,
  firePerimeters,
  type FireSettings,
  type FireSources,
  type FuelChange,
  type FuelLandscape,
  type FuelSources,
  growFire,
  type Ignition,
  type Overlap,
  plotFuels,
  readFire,
  syntheticFuels,
  type WeatherSource,
  type WeatherStep,
  writeFire,
} from "./fire_growth/mod.ts";
export {
  fbpFire,
  type PartOfYear,
  type Quantity,
  readSeason,
  type SamplingOptions,
  type Season,
  type SeasonOptions,
  type SeasonOutcome,
  type SeasonResult,
  type SeasonRunOptions,
  type SeasonScenario,
  type SeasonScenarioOutcome,
  simulateSeasons,
} from "./fire_season/mod.ts";
export * from "./forest_safe/mod.ts";
export * from "./harvest/mod.ts";
export * from "./iland_fire/mod.ts";
export {
  type Burner,
  createBurner,
  type FireOptions,
  type FireShape,
  landMine,
  type Scar,
  type SizeDistribution,
} from "./landmine/mod.ts";
export * from "./nrv_study/mod.ts";
export * from "./samples/mod.ts";
export {
  borealSpecies,
  type Cohorts,
  type Cover,
  type LeadingOptions,
  leadingVegetation,
  overlaySpeciesLayers,
  speciesData,
  type SpeciesDataVariant,
  type SpeciesLayers,
  type SpeciesRequest,
  type SpeciesSource,
} from "./species_data/mod.ts"; // Its other exports serve our own models alone, as do those of succession.
export {
  borealTraits,
  type CohortMap,
  cohortTables,
  type GrowingCohort,
  speciesBiomass,
  succession,
  type SuccessionRules,
  successionRules,
} from "./succession/mod.ts";
export * from "./time_since_fire/mod.ts";
