import { byName, folderNameProblems, isFields, type Problems, shown } from "../../../lib/internal.ts";
import {
  cellAreaHa,
  type Grid,
  gridMismatch,
  InputError,
  type Raster,
  type Table,
} from "../../../lib/mod.ts";
import type { ObservedRegime } from "../../fire_record/mod.ts";
import { sizeProblem } from "../../landmine/mod.ts";
import {
  type LeadingOptions,
  leadingVegetation,
  overlaySpeciesLayers,
  type SpeciesLayers,
} from "../../species_data/mod.ts";
import { isRasterLike, type RecordedFile } from "../../layers/mod.ts";
import type { SuccessionLayers } from "../succession/layers.ts";
import { leadingByLabel } from "./land_cover.ts";
import { observedFireProblems } from "../fire/observed_fires.ts";

/** The maps and tables of a study. Every raster lies on the vegetation's grid; `readLandscape` brings them there. */
export interface Landscape {
  /** The target mean years between fires. Where it is 0 or missing, nothing burns. */
  fireReturnInterval: Raster;
  /** Each cell's group in `cohortData`; 0 or missing where there are no trees. */
  pixelGroupMap?: Raster;
  /** The trees of each group: `pixelGroup`, `speciesCode` and `B`. */
  cohortData?: Table;
  /** In place of those two, percent cover by species. It needs `flammable`. */
  speciesLayers?: SpeciesLayers;
  /** In place of either, the leading types themselves: labels such as `Pice_mar` or `Mixed`, and 0 for no trees. */
  vegetation?: Raster;
  /** Today's stand age in years. Without it there is no "today" to compare. */
  standAge?: Raster;
  /** 1 where fire can burn, 0 or missing elsewhere. By default, the cells that have a group. */
  flammable?: Raster;
  /** Fire runs where this has a value other than 0. By default, everywhere. */
  studyArea?: Raster;
  /** Results cover the cells that have a value here, zone by zone. By default, the whole study area. */
  reportingZones?: Raster;
  /** Where reporting zones overlap: further maps, which between them hold each covered zone whole. */
  coveredZones?: readonly Raster[];
  /** More sets of zones, each with tables of its own. A list is a map of them all, and then its `coveredZones`. */
  zoneSets?: Readonly<Record<string, Raster | readonly Raster[]>>;
  /** Further maps by name, for the study's modules and indicators: `reserves` for `harvest`, say. */
  layers?: Readonly<Record<string, Raster>>;
  /** The tables and maps by which the forest grows, in a study that has `succession`. */
  succession?: SuccessionLayers;
  /** Species names and types, if `borealSpecies()` does not have them all. */
  sppEquiv?: Table;
  /** Rates of spread by `age` and `leading` type, in place of LandMine's own. */
  ROSTable?: Table;
  /** Real fires, with a column `size_ha`, which the report draws beside the simulated ones. */
  observedFires?: Table;
  /** What a record of fires says of the study area, from `readFireRegime`. The report checks the simulation against it. */
  observedRegime?: ObservedRegime;
  /** Marks a made-up landscape, so that its report says so. */
  synthetic?: boolean;
  /** How the layers were prepared, as sentences for the report. */
  notes?: string[];
  /** Doubts about the inputs, as sentences that join the study's warnings. */
  warnings?: string[];
  /** The files that the layers were read from, which results must not replace. */
  files?: string[];
  /** Those files as the results record them. */
  inputs?: RecordedFile[];
}

export const RASTER_LAYERS = [
  "vegetation",
  "pixelGroupMap",
  "fireReturnInterval",
  "standAge",
  "flammable",
  "studyArea",
  "reportingZones",
] as const satisfies (keyof Landscape)[];

export const TABLE_LAYERS = [
  "cohortData",
  "sppEquiv",
  "ROSTable",
  "observedFires",
] as const satisfies (keyof Landscape)[];

export const LANDSCAPE_KEYS = [
  ...RASTER_LAYERS,
  "speciesLayers",
  ...TABLE_LAYERS,
  "observedRegime",
  "coveredZones",
  "zoneSets",
  "layers",
  "succession",
  "synthetic",
  "notes",
  "warnings",
  "files",
  "inputs",
];

/** The problems of a landscape that lacks a layer, or has two sources of vegetation. */
export function absentLayers(layers: object): string[] {
  const cohorts = ["pixelGroupMap", "cohortData"];
  const [hasCover, hasCohorts] = ["speciesLayers" in layers, cohorts.some((name) => name in layers)];
  const required = ["fireReturnInterval", ...hasCohorts && !hasCover ? cohorts : []];
  return [
    ...required.filter((name) => !(name in layers)).map((name) => `landscape.${name} is required`),
    !hasCover && !hasCohorts && !("vegetation" in layers) &&
    "landscape needs vegetation: speciesLayers, or pixelGroupMap and cohortData, or land cover as vegetation",
    "vegetation" in layers && (hasCover || hasCohorts) &&
    "landscape has vegetation and also speciesLayers, pixelGroupMap or cohortData; keep one source",
    hasCover && hasCohorts &&
    "landscape has speciesLayers and also pixelGroupMap or cohortData; keep one source",
    hasCover && !("flammable" in layers) &&
    `landscape.flammable is required with speciesLayers, since maps such as kNN's give lakes trees; name a ` +
      `land-cover map and its classes that cannot burn, as in { "file": path, "except": [18] }`,
  ].filter((problem) => typeof problem === "string");
}

/** The keys that each give a landscape its vegetation. */
const VEGETATION_SOURCES = [["vegetation"], ["speciesLayers"], ["pixelGroupMap", "cohortData"]];

/** A landscape, or its sources, with a scenario's changes. Vegetation of another kind takes the place of the old. */
export function changedLandscape(landscape: unknown, changes: unknown): unknown {
  if (!isFields(landscape) || !isFields(changes)) return changes ?? landscape;
  const others = VEGETATION_SOURCES.filter((keys) => !keys.some((key) => key in changes));
  const replaced = others.length < VEGETATION_SOURCES.length ? others.flat() : [];
  if ("observedFires" in changes) replaced.push("observedRegime");
  if ("reportingZones" in changes) replaced.push("coveredZones");
  const changed = {
    ...Object.fromEntries(Object.entries(landscape).filter(([key]) => !replaced.includes(key))),
    ...changes,
  };
  for (const key of ["layers", "zoneSets", "succession"]) {
    if (isFields(landscape[key]) && isFields(changes[key])) {
      changed[key] = { ...landscape[key], ...changes[key] };
    }
  }
  return changed;
}

export const MAX_ZONE_SETS = 20;

/** The maps beside the standard layers, each under its name in the landscape. */
function furtherMaps(
  { coveredZones = [], zoneSets, layers }: Partial<Landscape>,
  problems: Problems,
): [string, unknown][] {
  const found: string[] = [];
  const sets = Object.entries(byName("landscape.zoneSets", zoneSets, found));
  const others = Object.entries(byName("landscape.layers", layers, found));
  problems.add(...found, ...folderNameProblems("zone set", sets.map(([name]) => name), MAX_ZONE_SETS));
  return [
    ...[coveredZones].flat().map((map): [string, unknown] => ["coveredZones", map]),
    ...sets.flatMap(([name, maps]) =>
      [maps].flat().map((map): [string, unknown] => [`zoneSets.${name}`, map])
    ),
    ...others.map(([name, map]): [string, unknown] => [`layers.${name}`, map]),
  ];
}

/** What cells may hold beside 0. The upper limits catch no-data values that the file does not declare. */
const CELL_RULES = {
  fireReturnInterval: { least: 1, most: 30_000, expected: "0, or years from 1 to 30,000, not yearly rates" },
  standAge: { least: 0, most: 5000, expected: "ages from 0 to 5,000 years" },
  flammable: {
    least: 1,
    most: 1,
    expected: 'only 0 and 1, not land-cover classes (which "except" or "only" can sort)',
  },
};

/**
 * Checks whichever layers are there, and adds every mistake to `problems`. Returns the leading vegetation,
 * since working it out is the check of the cohorts.
 */
export function checkLandscape(
  landscape: Partial<Landscape>,
  leading: LeadingOptions,
  problems: Problems,
): Raster<Uint8Array> | undefined {
  const maps = [
    ...RASTER_LAYERS.map((name) => [name, landscape[name]] as const),
    ...furtherMaps(landscape, problems),
  ];
  const rasters: { name: string; raster: Raster }[] = maps.flatMap(([name, raster]) => {
    if (raster === undefined) return [];
    if (isRasterLike(raster)) return [{ name, raster }];
    problems.add(
      `landscape.${name} must be a raster, got ${shown(raster)}; readLandscape takes paths, ` +
        "polygons and constants",
    );
    return [];
  });
  const [cover] = Object.values(landscape.speciesLayers ?? {});
  if (isRasterLike(cover)) rasters.unshift({ name: "speciesLayers", raster: cover });
  const grid = commonGrid(rasters, problems);
  if (grid && !isSmallEnough(grid, problems)) return undefined;
  for (const { name, raster } of rasters) {
    if (name in CELL_RULES) checkCells(name as keyof typeof CELL_RULES, raster, problems);
  }
  const badTables = TABLE_LAYERS.filter((name) =>
    landscape[name] && typeof landscape[name].columnNames !== "function"
  );
  for (const name of badTables) {
    problems.add(
      `landscape.${name} must be a table; readTable reads one from a file, and createTable makes one`,
    );
  }
  if (badTables.length > 0) return undefined;
  const { cohortData, sppEquiv, speciesLayers, observedFires } = landscape;
  for (const problem of observedFires ? observedFireProblems(observedFires) : []) problems.add(problem);
  if (landscape.observedRegime && !landscape.observedRegime.tables?.fires) {
    problems.add(
      `landscape.observedRegime must be what readFireRegime gives, got ${shown(landscape.observedRegime)}`,
    );
  }
  if (isRasterLike(landscape.vegetation)) {
    const vegetation = problems.attempt(() => leadingByLabel(landscape.vegetation!), "landscape.vegetation");
    return vegetation && { ...vegetation, grid: grid! };
  }
  if (speciesLayers) {
    const vegetation = problems.attempt(
      () => leadingByCover(speciesLayers, sppEquiv, leading),
      "landscape.speciesLayers",
    );
    return vegetation && { ...vegetation, grid: grid! };
  }
  if (cohortData === undefined) return undefined;
  // Without a map the species can still be checked.
  const groups = rasters.find(({ name }) => name === "pixelGroupMap")?.raster;
  const pixelGroupMap = groups ? { ...groups, grid: grid! } : NO_GROUPS;
  const vegetation = problems.attempt(() =>
    leadingVegetation({ pixelGroupMap, cohortData, sppEquiv }, leading)
  );
  return groups && vegetation;
}

/** Asked before any cell is read, since on a map that is too large that alone takes minutes and gigabytes. */
export function isSmallEnough(grid: Grid, problems: Problems): boolean {
  const problem = sizeProblem(grid);
  if (problem) problems.add(problem);
  return !problem;
}

function leadingByCover(layers: SpeciesLayers, sppEquiv: Table | undefined, leading: LeadingOptions) {
  // A species' map often leaves out the cells that lack it, which must not cost those their other species.
  const speciesLayers = overlaySpeciesLayers([layers], { sppEquiv, sppEquivCol: leading.sppEquivCol });
  const vegetation = leadingVegetation({ speciesLayers, sppEquiv }, leading);
  if (vegetation.values.some(Boolean)) return vegetation;
  throw new InputError(
    "no species has a cover above 5 in any cell; expected percents from 0 to 100, not fractions",
  );
}

/** The first layer's grid, with the first CRS that any layer states. Layers that are not on it are problems. */
function commonGrid(rasters: { name: string; raster: Raster }[], problems: Problems): Grid | undefined {
  if (rasters.length === 0) return undefined;
  const [first] = rasters;
  const grid = {
    ...first.raster.grid,
    crs: rasters.find(({ raster }) => raster.grid.crs)?.raster.grid.crs ?? null,
  };
  problems.attempt(() => cellAreaHa(grid), `landscape.${first.name}`);
  if (grid.crs === null && Math.min(grid.cellWidth, grid.cellHeight) < 1) {
    problems.add(
      `landscape.${first.name} has no CRS and cells of ${grid.cellWidth} x ${grid.cellHeight}, which look like ` +
        `degrees; a study needs a grid in metres, so project the layers first`,
    );
  }
  for (const { name, raster } of rasters) {
    const mismatch = problems.attempt(() => gridMismatch(raster.grid, grid), `landscape.${name}`);
    if (mismatch) {
      problems.add(`landscape.${name} is not on the grid of ${first.name}; resample it first: ${mismatch}`);
    }
  }
  return grid;
}

const NO_GROUPS: Raster = {
  grid: { rows: 1, cols: 1, west: 0, north: 1, cellWidth: 1, cellHeight: 1, crs: null },
  values: new Uint8Array(1),
  noData: null,
};

function checkCells(name: keyof typeof CELL_RULES, { values, noData }: Raster, problems: Problems): void {
  const { least, most, expected } = CELL_RULES[name];
  let count = 0;
  let example = 0;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if ((value < least || value > most) && value !== 0 && value !== noData) {
      if (count++ === 0) example = value;
    }
  }
  if (count > 0) {
    problems.add(
      `landscape.${name} must hold ${expected}, but ${count} cells do not, such as ${example}; ` +
        `if that value means "missing", make it the layer's no-data value, or add "noData": ${example}`,
    );
  }
}
