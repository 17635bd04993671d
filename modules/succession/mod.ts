export type { CohortMap } from "./cohorts.ts";
export { borealTraits } from "./inputs/boreal_traits.ts";
export { succession } from "./module.ts";
export { type GrowingCohort, type SuccessionRules, successionRules } from "./stand_rules.ts";
export { cohortTables, speciesBiomass } from "./summaries.ts";

// For the study alone.
export { GRAMS_PER_M2_IN_A_TONNE_PER_HA } from "./cohorts.ts";
export { ASSUMED_AGE } from "./inputs/from_cover.ts";
export { landRCohorts } from "./inputs/cohort_table.ts";
export type { Settings as SuccessionSettings } from "./inputs/settings.ts";
export { firstCohorts, type ForestInputs, readStart, type Start } from "./inputs/start.ts";
export { startWarnings } from "./inputs/warnings.ts";
export { biomassByCell, biomassByZone, biomassMap, vegetationMap } from "./summaries.ts";
