// The forest that a study's replicates begin with. Cohorts are made from cover, and growth is estimated, once and
// before year 1, so that every replicate has the same and every mistake is found early.
import { cellsWhere, hectares, number, percent, type Problems, shown } from "../../../lib/internal.ts";
import {
  cellAreaHa,
  createRaster,
  gridMismatch,
  hasValue,
  type Raster,
  type Table,
} from "../../../lib/mod.ts";
import { overlaySpeciesLayers } from "../../species_data/mod.ts";
import {
  ASSUMED_AGE,
  biomassMap,
  type CohortMap,
  firstCohorts,
  type ForestInputs,
  readStart,
  type Start,
  startWarnings,
  type SuccessionSettings,
  vegetationMap,
} from "../../succession/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import { isRasterLike } from "../../layers/mod.ts";
import type { StudyArea } from "../landscape/study_area.ts";
import { sentences } from "../results/evidence.ts";
import { NO_TREES, type StudySettings } from "../results/result.ts";
import { SUCCESSION_KEYS, SUCCESSION_MAPS, SUCCESSION_TABLES, type SuccessionLayers } from "./layers.ts";

/** A smaller share of the forest without a biomass is the ragged edge of a map. */
const NOTABLE_GAP = 0.01;

/** A forest that is ready to grow. */
export interface GrowingForest {
  /** What the module reads, and the leading types as the fire model sees them. */
  objects: ForestInputs & { vegetation: Raster };
  /** What indicators may read of the module's outputs, as they are today. */
  today: { cohorts: CohortMap; biomass: Raster };
  /** Today's leading types. Forest without trees has a type of its own here, so that it counts as forest. */
  vegetation: Raster<Uint8Array>;
  /** The table of growth, if none was given. */
  estimated?: Table;
  notes: string[];
  warnings: string[];
}

/** What a forest is set up on. */
export interface Ground {
  settings: StudySettings;
  landscape: Landscape;
  area: StudyArea;
  /** The leading types as they would be without succession. */
  vegetation: Raster;
}

/** Undefined if that added to the problems. `objects` are the user's, which may hold the module's tables too. */
export function startForest(ground: Ground, objects: unknown, problems: Problems): GrowingForest | undefined {
  const before = problems.count, layers = checkedLayers(ground, problems);
  if (problems.count > before) return undefined;
  const own: ForestInputs = Object(objects), { landscape, settings } = ground;
  const forest = cellsWhere(ground.area.cells, (cell) => ground.vegetation.values[cell] !== 0);
  const inputs = {
    ...treesOf(ground, layers, forest),
    species: own.species ?? layers.species,
    speciesEcoregion: own.speciesEcoregion ?? layers.speciesEcoregion,
    ecoregionMap: own.ecoregionMap ?? layers.ecoregions,
    sppEquiv: landscape.sppEquiv,
  };
  const start = problems.attempt(() => readStart(inputs, settings.params.succession as SuccessionSettings));
  const cohorts = start && problems.attempt(() => firstCohorts(start, inputs.ecoregionMap, 0));
  if (!cohorts) return undefined;

  const { pixelGroupMap, cohortData, speciesEcoregion } = start;
  const { species, ecoregionMap } = inputs, types = vegetationMap(cohorts);
  const { vegetation, emptyCells } = withEmptyForest(types, ground);
  return {
    objects: {
      pixelGroupMap,
      cohortData,
      speciesEcoregion,
      vegetation: types,
      ...species && { species },
      ...ecoregionMap && { ecoregionMap },
    },
    today: { cohorts, biomass: biomassMap(cohorts) },
    vegetation,
    ...!inputs.speciesEcoregion && { estimated: speciesEcoregion },
    notes: notesOn(ground, inputs, emptyCells),
    warnings: sentences(
      ...startWarnings(start, { cohorts, ecoregionMap, times: { start: 0, end: settings.years } }),
      unmappedBiomass(forest, layers),
      shortSpinUp(settings, start),
    ),
  };
}

function checkedLayers({ landscape, vegetation: { grid } }: Ground, problems: Problems): SuccessionLayers {
  const layers: SuccessionLayers = problems.fieldsOf(landscape.succession, "succession", SUCCESSION_KEYS);
  for (const name of SUCCESSION_TABLES.filter((name) => name in layers)) {
    if (typeof layers[name]!.columnNames === "function") continue;
    problems.add(
      `succession.${name} must be a table, got ${shown(layers[name])}; readTable reads one from a file`,
    );
  }
  for (const name of SUCCESSION_MAPS.filter((name) => name in layers)) {
    const map = layers[name], mismatch = isRasterLike(map) && gridMismatch(map.grid, grid);
    if (mismatch) {
      problems.add(`succession.${name} is not on the study's grid; resample it first: ${mismatch}`);
    }
    if (isRasterLike(map)) continue;
    problems.add(
      `succession.${name} must be a raster, got ${shown(map)}; readLandscape takes paths and polygons`,
    );
  }
  const { speciesLayers, cohortData } = landscape;
  problems.add(...sentences(
    !speciesLayers && !cohortData &&
      "succession needs trees to start from: pixelGroupMap and cohortData, or speciesLayers and succession.biomass",
    speciesLayers && !layers.biomass &&
      "succession.biomass is required with speciesLayers: a map of today's biomass in t/ha, which the species share",
    cohortData && layers.biomass &&
      "succession.biomass has no use beside cohortData, which holds the biomass; remove it",
  ));
  return layers;
}

/** The landscape's trees where the study has forest. Those that a map puts on a lake must neither grow nor seed. */
function treesOf(
  { landscape, vegetation, settings }: Ground,
  { biomass }: SuccessionLayers,
  forest: Int32Array,
): ForestInputs {
  const { pixelGroupMap, cohortData, speciesLayers, standAge, sppEquiv } = landscape, { grid } = vegetation;
  function inForest(map: Raster, values: Int32Array | Float32Array): Raster {
    values.fill(-1);
    for (let i = 0; i < forest.length; i++) {
      if (hasValue(map, forest[i])) values[forest[i]] = map.values[forest[i]];
    }
    return createRaster(grid, values, { noData: -1 });
  }
  const cells = grid.rows * grid.cols,
    amounts = (map: Raster): Raster => inForest(map, new Float32Array(cells));
  if (!speciesLayers) return { pixelGroupMap: inForest(pixelGroupMap!, new Int32Array(cells)), cohortData };
  const sppEquivCol = settings.params.succession.sppEquivCol as string;
  const cover = Object.entries(overlaySpeciesLayers([speciesLayers], { sppEquiv, sppEquivCol }));
  return {
    speciesLayers: Object.fromEntries(cover.map(([name, map]) => [name, amounts(map)])),
    rawBiomassMap: amounts(biomass!),
    standAge,
  };
}

function withEmptyForest(
  { grid, values, labels }: Raster<Uint8Array>,
  { area: { cells }, vegetation: mapped }: Ground,
): { vegetation: Raster<Uint8Array>; emptyCells: number } {
  const empty = cellsWhere(cells, (cell) => mapped.values[cell] !== 0 && values[cell] === 0);
  const types = values.slice(), none = Object.keys(labels!).length + 1;
  for (const cell of empty) types[cell] = none;
  const named = { ...labels, ...empty.length > 0 && { [none]: NO_TREES } };
  return { vegetation: createRaster(grid, types, { noData: 0, labels: named }), emptyCells: empty.length };
}

function notesOn(
  { landscape, vegetation, settings }: Ground,
  inputs: ForestInputs,
  emptyCells: number,
): string[] {
  return sentences(
    "Trees grow, seed and die by the rules of LandR's Biomass_core, and fire kills every tree in a cell. Only " +
      "today's flammable forest can carry trees.",
    "A stand's type is that of its biomass in each snapshot. Its age class does not follow the " +
      "age of its trees, so a stand whose first trees have died of old age stays old.",
    settings.params.succession.mixedType === 2 &&
      "As in LandR, a stand is Mixed where any one deciduous species is neither dominant nor minor. So a stand of " +
        "two deciduous species is Mixed too, and burns as that fuel.",
    "How far seed spreads depends on the size of the cells, as it does in LandR and LANDIS-II.",
    !inputs.species && "The species' traits are Fireweed's defaults for the Canadian boreal forest.",
    inputs.speciesLayers &&
      "Each species starts as one cohort, with a share of the cell's biomass that follows its cover" +
        (landscape.standAge
          ? `. Where there is no stand age, trees start at ${ASSUMED_AGE} years.`
          : `, and at an assumed age of ${ASSUMED_AGE} years.`),
    emptyCells > 0 &&
      `${
          hectares(emptyCells * cellAreaHa(vegetation.grid))
        } have tree cover, but no biomass or an age of 0. They ` +
        "start as forest without trees.",
  );
}

/** A gap in the map is no measurement of 0, but it counts as one in today's figures. */
function unmappedBiomass(forest: Int32Array, { biomass }: SuccessionLayers): string | false {
  if (!biomass) return false;
  const share = cellsWhere(forest, (cell) => !hasValue(biomass, cell)).length / forest.length;
  return share > NOTABLE_GAP &&
    `The biomass map has no value in ${
        percent(share)
      } of the forest. That starts without trees, so today's ` +
      "biomass is too low and its composition is off. Fill the gaps, or leave them out of the study area.";
}

function shortSpinUp({ snapshotYears: [first] }: StudySettings, { parameters }: Start): string | false {
  const longest = Math.max(...parameters.species.map(({ longevity }) => longevity));
  return first < longest &&
    `The first snapshot is in year ${number(first)}, and trees live up to ${
        number(longest)
      } years, so the ranges ` +
      "of composition and biomass still reflect today's forest. Run more years.";
}
