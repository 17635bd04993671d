// Starting cohorts from maps of cover, biomass and age, after LandR's Biomass_borealDataPrep: one cohort for each
// species, of the stand's age, with a share of the stand's biomass that follows its cover.
import { number } from "../../../lib/internal.ts";
import {
  createRaster,
  createTable,
  gridMismatch,
  hasValue,
  type Raster,
  type Table,
} from "../../../lib/mod.ts";
import { coverProblems, shareProblems, type SpeciesLayers } from "../../species_data/mod.ts";
import type { Traits, TraitTable } from "./traits.ts";

/** A species with this percent cover, or less, is left out of a cell. */
const TRACE_COVER = 5;
/** LandR's fit of what a percent of broadleaf cover weighs, against one of conifer. */
const BROADLEAF_WEIGHT = 0.8418911;
/** For a stand that no map dates. */
export const ASSUMED_AGE = 60;
/** No cohort starts at more than this share of its longevity, or old stands would lose their short-lived trees at once. */
const OLDEST_SHARE = 0.9;
/** More than any forest has. */
const MAX_TONNES_PER_HA = 2500;

export interface CoverMaps {
  readonly speciesLayers: SpeciesLayers;
  /** In t/ha. */
  readonly rawBiomassMap: Raster;
  readonly standAge?: Raster;
}

/** Every cell with some cover is forest, and a group of its own unless it has no biomass or an age of 0. */
export function cohortsFromCover(
  maps: CoverMaps,
  traits: TraitTable,
  problems: string[],
): { pixelGroupMap: Raster; cohortData: Table } | undefined {
  const { speciesLayers, rawBiomassMap, standAge } = maps;
  problems.push(...coverProblems(speciesLayers));
  if (problems.length === 0) problems.push(...shareProblems(speciesLayers), ...mapProblems(maps));
  if (problems.length > 0) return undefined;
  const layers = Object.values(speciesLayers);
  const ofLayer = Object.keys(speciesLayers).map((name) => traits.of(name, "speciesLayers")!);
  if (problems.length > 0) return undefined;

  const species = [...new Set(ofLayer)], kindOf = ofLayer.map((each) => species.indexOf(each));
  const groups = new Int32Array(rawBiomassMap.values.length).fill(-1),
    cover = new Float64Array(species.length);
  const columns = { pixelGroup: [], speciesCode: [], age: [], B: [], cover: [] } as CohortColumns;
  for (let cell = 0; cell < groups.length; cell++) {
    cover.fill(0);
    for (let i = 0; i < layers.length; i++) {
      const percent = hasValue(layers[i], cell) ? Math.round(layers[i].values[cell]) : NaN;
      if (!(percent <= TRACE_COVER)) cover[kindOf[i]] += percent;
    }
    if (!(cover.reduce((a, b) => a + b) > 0)) continue;
    const biomass = hasValue(rawBiomassMap, cell) ? Math.round(100 * rawBiomassMap.values[cell]) : 0;
    const age = standAge && hasValue(standAge, cell) ? Math.round(standAge.values[cell]) : ASSUMED_AGE;
    if (age > 0) addStand(columns, { group: cell + 1, age, biomass }, species, cover);
    groups[cell] = columns.pixelGroup.at(-1) === cell + 1 ? cell + 1 : 0;
  }
  return {
    pixelGroupMap: createRaster(layers[0].grid, groups, { noData: -1 }),
    cohortData: createTable(columns),
  };
}

type CohortColumns = Record<"pixelGroup" | "age" | "B" | "cover", number[]> & { speciesCode: string[] };

function addStand(
  columns: CohortColumns,
  { group, age, biomass }: { group: number; age: number; biomass: number },
  species: readonly Traits[],
  cover: Float64Array,
): void {
  const weightOf = (kind: number): number => cover[kind] * (species[kind].deciduous ? BROADLEAF_WEIGHT : 1);
  const totalCover = cover.reduce((a, b) => a + b),
    totalWeight = cover.reduce((sum, _, kind) => sum + weightOf(kind), 0);
  species.forEach(({ code, longevity }, kind) => {
    const B = Math.round(biomass * weightOf(kind) / totalWeight);
    if (B === 0) return;
    columns.pixelGroup.push(group);
    columns.speciesCode.push(code);
    columns.age.push(Math.min(age, Math.floor(OLDEST_SHARE * longevity)));
    columns.B.push(B);
    columns.cover.push(100 * (cover[kind] / totalCover));
  });
}

function* mapProblems({ speciesLayers, rawBiomassMap, standAge }: CoverMaps): Generator<string> {
  const [{ grid }] = Object.values(speciesLayers);
  for (const [name, map] of Object.entries({ rawBiomassMap, standAge })) {
    const mismatch = map && gridMismatch(map.grid, grid);
    if (mismatch) yield `${name} must be resampled to the grid of speciesLayers: ${mismatch}`;
    const negative = map?.values.findIndex((value, cell) => value < 0 && hasValue(map, cell)) ?? -1;
    if (negative >= 0) {
      yield `${name} has ${map!.values[negative]} in cell ${negative}; is that its no-data value?`;
    }
  }
  let most = 0;
  rawBiomassMap.values.forEach((value, cell) =>
    most = value > most && hasValue(rawBiomassMap, cell) ? value : most
  );
  if (most === 0) yield "the biomass map has no value above 0; does it cover the area?";
  if (most > MAX_TONNES_PER_HA) {
    yield `the biomass map reaches ${
      number(most)
    }, which looks like g/m²; this map is in t/ha, so divide by 100`;
  }
}
