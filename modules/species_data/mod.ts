export { coverProblems, overlaySpeciesLayers, shareProblems, type SpeciesLayers } from "./cover.ts";
export { speciesFiles } from "./folder.ts";
export {
  type Cohorts,
  type Cover,
  leaderOf,
  type LeadingOptions,
  leadingVegetation,
} from "./leading_vegetation.ts";
export { speciesData, type SpeciesDataVariant } from "./module.ts";
export type { SpeciesRequest, SpeciesSource } from "./source.ts";
export { identifySpecies, rowsNamed } from "./species_names.ts";
export { borealSpecies } from "./species_table.ts";
