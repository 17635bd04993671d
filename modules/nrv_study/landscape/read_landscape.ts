// From layers as they come, on any grid or as polygons, to a landscape on one grid.
import { byName, inWords, Problems } from "../../../lib/internal.ts";
import type { Grid, Table } from "../../../lib/mod.ts";
import { overlaySpeciesLayers, type SpeciesLayers } from "../../species_data/mod.ts";
import { type CoverSource, openCover } from "./cover_sources.ts";
import {
  blends,
  chooseFrame,
  describeInputs,
  type Frame,
  hasField,
  type LayerSource,
  type Meaning,
  type OpenLayer,
  openLayer,
  placeWithNotes,
  type Placing,
  type Reading,
} from "../../layers/mod.ts";
import { absentLayers, isSmallEnough, type Landscape, RASTER_LAYERS, TABLE_LAYERS } from "./landscape.ts";
import {
  type IntervalsFromRecord,
  isFromRecord,
  type ObservedFireSource,
  openRecord,
  placeRecord,
} from "../fire/read_observed.ts";
import { typesOfCover } from "./land_cover.ts";
import { placeZones, readZones } from "./read_zones.ts";
import { soundCover } from "./rules/cover.ts";
import { readGrowingCohorts, readTableLayer } from "./table_layers.ts";
import { readSuccessionLayers, type SuccessionSources } from "../succession/layers.ts";

/** The `landscape` of a study file. `docs/study-layers.md` says what each layer holds. */
export interface LandscapeSources
  extends Partial<Record<Exclude<RasterName, "fireReturnInterval">, LayerSource>> {
  /** The target intervals, or `{ from: "observedFires" }`. */
  fireReturnInterval?: LayerSource | IntervalsFromRecord;
  /** Percent cover by species, from one source or from a list of them, worst first. */
  speciesLayers?: CoverSource | readonly CoverSource[];
  /** The trees of each group of `pixelGroupMap`. */
  cohortData?: string | Table;
  /** Species names and types. */
  sppEquiv?: string | Table;
  /** Rates of spread. */
  ROSTable?: string | Table;
  /** Real fires, with their hectares in the column `size_ha` or in `field`. */
  observedFires?: ObservedFireSource;
  /** More sets of zones by name, each with tables of its own. */
  zoneSets?: Readonly<Record<string, LayerSource>>;
  /** Further maps by name, for the study's modules and indicators. */
  layers?: Readonly<Record<string, LayerSource>>;
  /** The tables and maps of succession. With this key, even as `{}`, the cohorts keep their ages. */
  succession?: SuccessionSources;
  /** A grid in place of the vegetation's, for vegetation that is polygons or in degrees. */
  grid?: { cellSize: number; crs?: string };
}

type RasterName = typeof RASTER_LAYERS[number];

const SOURCE_KEYS = [
  ...RASTER_LAYERS,
  "speciesLayers",
  ...TABLE_LAYERS,
  "zoneSets",
  "layers",
  "succession",
  "grid",
];

const MEANINGS: Record<RasterName, Meaning> = {
  studyArea: "names",
  vegetation: "names",
  pixelGroupMap: "classes",
  fireReturnInterval: "levels",
  standAge: "amounts",
  flammable: "classes",
  reportingZones: "names",
};

/** A map that a faulty study area cannot cut may be a national one, too large to read just for its mistakes. */
const MAX_CELLS_TO_CHECK = 10_000_000;

/**
 * Makes a landscape from layers as a study file gives them: rasters on any grid, polygons with a field, or
 * constants. They are cut to `studyArea` and brought onto the vegetation's grid, and its `notes` say how. Paths
 * are relative to `folder`, and species are named as in the column `sppEquivCol`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const landscape = await readLandscape({
 *   speciesLayers: { Pice_mar: createRaster(createGrid({ rows: 2, cols: 2, cellSize: 100 }), 90) },
 *   standAge: { data: createRaster(createGrid({ rows: 1, cols: 1, cellSize: 200 }), 60), resample: "nearest" },
 *   fireReturnInterval: 80,
 *   flammable: 1,
 * });
 * equal(landscape.standAge?.values.length, 4);
 * ```
 */
export async function readLandscape(
  sources: LandscapeSources,
  options: { folder?: string; sppEquivCol?: string } = {},
): Promise<Landscape> {
  const problems = new Problems();
  const { folder = ".", sppEquivCol }: typeof options = problems.fieldsOf(options, "the options", [
    "folder",
    "sppEquivCol",
  ]);
  const { landscape } = await readLayers(sources, { folder, sppEquivCol }, problems);
  problems.throwAny("Cannot read the landscape");
  return { ...landscape as Landscape, inputs: await describeInputs(landscape.files!, sources, folder) };
}

type OpenLayers = Partial<Record<RasterName, OpenLayer>>;

/**
 * Reads what can be read, and adds the rest to `problems`. Maps are first opened, which tells where they lie but
 * reads no cell. That decides the study's grid, and only the window that it needs is then read of each.
 */
export async function readLayers(
  given: unknown,
  { folder, sppEquivCol }: { folder: string; sppEquivCol?: string },
  problems: Problems,
): Promise<{ landscape: Partial<Landscape>; grid?: Grid }> {
  const sources = problems.fieldsOf(given, "landscape", SOURCE_KEYS);
  for (const problem of absentLayers(sources)) problems.add(problem);
  const reading: Reading = { folder, problems, files: [], notes: [], warnings: [] };
  const { files, notes, warnings } = reading;
  const landscape = { files, notes, warnings, ...await readTables(sources, reading, sppEquivCol) };
  const record = await openRecord(sources, reading);
  if ("observedFires" in sources) landscape.observedFires = record?.sizes;
  const opened = await openMaps(sources, reading);
  const cover = "speciesLayers" in sources ? await openCover(sources.speciesLayers, reading) : [];
  const frame = usableFrame(sources, opened, cover, reading);
  if (!frame) return { landscape };

  const placing: Placing = { frame, reading };
  Object.assign(landscape, await placeMaps(opened, placing), await readFurtherMaps(sources, placing));
  if ("succession" in sources) landscape.succession = await readSuccessionLayers(sources.succession, placing);
  const stacks = await placeCover(cover, placing);
  const namesAreKnown = !("sppEquiv" in sources) || landscape.sppEquiv !== undefined;
  if (stacks.length > 0 && namesAreKnown) {
    const names = { sppEquiv: landscape.sppEquiv, sppEquivCol };
    const overlay = () => overlaySpeciesLayers(soundCover(stacks, names, reading), names);
    landscape.speciesLayers = problems.attempt(overlay, "landscape.speciesLayers");
  }
  if (record) {
    Object.assign(landscape, await placeRecord(record, sources.fireReturnInterval, landscape, placing));
  }
  return { landscape, grid: frame.grid };
}

async function readTables(
  sources: Record<string, unknown>,
  reading: Reading,
  sppEquivCol?: string,
): Promise<Partial<Landscape>> {
  const tables: Partial<Landscape> = {};
  for (const name of TABLE_LAYERS.filter((name) => name in sources)) {
    if (name === "observedFires") continue;
    const table = name === "cohortData" && "succession" in sources
      ? readGrowingCohorts(sources[name], reading)
      : readTableLayer(name, sources[name], reading, sppEquivCol);
    tables[name] = await table.catch((error) => reading.problems.note(error, `landscape.${name}`));
  }
  return tables;
}

async function openMaps(sources: Record<string, unknown>, reading: Reading): Promise<OpenLayers> {
  const opened: OpenLayers = {};
  for (const name of RASTER_LAYERS.filter((name) => name in sources)) {
    if (name === "fireReturnInterval" && isFromRecord(sources[name])) continue;
    const source = name === "flammable" && sources[name] === true ? 1 : sources[name];
    const moreKeys = name === "flammable" ? ["except", "only"] : name === "vegetation" ? ["classes"] : [];
    const layer = await openLayer(source, `landscape.${name}`, reading, moreKeys);
    if (layer && hasField(name, layer, reading.problems)) opened[name] = layer;
  }
  return opened;
}

/** The study's grid, unless there is none or it is too large to read. */
function usableFrame(
  sources: Record<string, unknown>,
  opened: OpenLayers,
  cover: Record<string, OpenLayer>[],
  reading: Reading,
): Frame | undefined {
  const trees = opened.vegetation ?? opened.pixelGroupMap;
  let deciding = trees ? [trees] : cover.flatMap(Object.values);
  // Without the vegetation, another raster's grid lets the other layers be checked.
  if (deciding.length === 0 && reading.problems.count > 0) deciding = Object.values(opened);
  const frame = chooseFrame(sources.grid, deciding, opened.studyArea, reading);
  if (!frame) return undefined;
  const uncut = "studyArea" in sources && !opened.studyArea;
  if (uncut && frame.grid.rows * frame.grid.cols > MAX_CELLS_TO_CHECK) return undefined;
  return isSmallEnough(frame.grid, reading.problems) ? frame : undefined;
}

/** The study area comes first, since the others are judged and cut by it. */
async function placeMaps(opened: OpenLayers, placing: Placing): Promise<Partial<Landscape>> {
  const maps: Partial<Landscape> = {};
  for (const [name, meaning] of Object.entries(MEANINGS) as [RasterName, Meaning][]) {
    const layer = opened[name];
    if (!layer) continue;
    if (name === "reportingZones") {
      const [zones, ...covered] = await placeZones(layer, name, placing) ?? [];
      maps.reportingZones = zones;
      if (covered.length > 0) maps.coveredZones = covered;
      continue;
    }
    const raster = maps[name] = await placeWithNotes(layer, name, meaning, placing);
    if (name === "vegetation" && raster) {
      maps.vegetation = placing.reading.problems.attempt(
        () => typesOfCover(raster, layer, placing.reading),
        layer.where,
      );
    }
    if (name === "studyArea" && raster) placing.studyArea = { raster, isPolygons: "vector" in layer.content };
  }
  return maps;
}

async function readFurtherMaps(
  sources: Record<string, unknown>,
  placing: Placing,
): Promise<Partial<Landscape>> {
  const { reading } = placing, found: string[] = [], maps: Partial<Landscape> = {};
  for (const [name, source] of Object.entries(byName("landscape.zoneSets", sources.zoneSets, found))) {
    const zones = await readZones(source, `landscape.zoneSets.${name}`, `of the zone set ${name}`, placing);
    if (zones) maps.zoneSets = { ...maps.zoneSets, [name]: zones.length > 1 ? zones : zones[0] };
  }
  for (const [name, source] of Object.entries(byName("landscape.layers", sources.layers, found))) {
    const layer = await openLayer(source, `landscape.layers.${name}`, reading);
    const isAmounts = blends(layer?.resample);
    const raster = layer && await placeWithNotes(layer, name, isAmounts ? "amounts" : "names", placing);
    if (raster) maps.layers = { ...maps.layers, [name]: raster };
  }
  reading.problems.add(...found);
  return maps;
}

async function placeCover(cover: Record<string, OpenLayer>[], placing: Placing): Promise<SpeciesLayers[]> {
  const stacks: SpeciesLayers[] = [];
  for (const source of cover) {
    const stack: SpeciesLayers = {};
    for (const [name, layer] of Object.entries(source)) {
      const raster = await placeWithNotes(layer, `of ${name}`, "amounts", placing);
      if (raster) stack[name] = raster;
    }
    if (Object.keys(stack).length > 0) stacks.push(stack);
  }
  if (cover.length > 1) {
    const lists = cover.map((source, i) => `(${i + 1}) ${inWords(Object.keys(source))}`).join("; ");
    placing.reading.notes.push(
      `Cover comes from ${cover.length} sources, a later one winning wherever it has a value for a ` +
        `species: ${lists}.`,
    );
  }
  return stacks;
}
