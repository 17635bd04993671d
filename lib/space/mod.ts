export { distancesBetween, influenceMap, type InfluenceMapOptions } from "./distances.ts";
export { rastersFromTable } from "./from_table.ts";
export { gaussianMap, type GaussianMapOptions } from "./generate/gaussian_map.ts";
export * from "./gis/mod.ts";
export {
  areaScale,
  cellAreaHa,
  cellAt,
  cellCentre,
  createGrid,
  type Grid,
  gridMismatch,
  type GridOptions,
} from "./grid.ts";
export type { Links, Sources } from "./links.ts";
export { neighbourPairs, type NeighbourPairsOptions } from "./neighbours.ts";
export { neutralLandscape, type NeutralLandscapeOptions } from "./generate/neutral_landscape.ts";
export { patchStats } from "./patch_stats.ts";
export { labelPatches, type Patches } from "./patches.ts";
export { placeAgents, type PlaceAgentsOptions } from "./place_agents.ts";
export { headingDegrees, type Point, wrapPoints } from "./points.ts";
export { type CellValues, createRaster, hasValue, type Raster } from "./raster.ts";
export { cellsAround, type CellsAroundOptions } from "./rings.ts";
export { spokes, type SpokesOptions } from "./spokes.ts";
export * from "./tools/mod.ts";
export { randomStudyArea, type RandomStudyAreaOptions } from "./generate/study_area.ts";
export { type Agent, randomWalk, type RandomWalkOptions } from "./walk.ts";
