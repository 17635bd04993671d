// From layers as they come, on any grid or as polygons, to a landscape on one grid.
import { inWords, Problems } from "../../../lib/internal.ts";
import { type Grid, maskRaster, type Raster, type Table } from "../../../lib/mod.ts";
import { overlaySpeciesLayers, type SpeciesLayers } from "../../species_data/mod.ts";
import { type CoverSource, openCover } from "./cover_sources.ts";
import { chooseFrame } from "./frame.ts";
import { absentLayers, fitsLandMine, type Landscape, RASTER_LAYERS, TABLE_LAYERS } from "./landscape.ts";
import { hasField, type LayerSource, type OpenLayer, openLayer, type Reading } from "./layer_source.ts";
import { readObservedFires } from "../fire/observed_fires.ts";
import { flammableClasses, gapIn, type Meaning, placeLayer } from "./place_layer.ts";
import { readTableLayer } from "./table_layers.ts";

/** The `landscape` of a study file. `docs/study.md` says what each layer holds. */
export interface LandscapeSources extends Partial<Record<typeof RASTER_LAYERS[number], LayerSource>> {
  /** Percent cover by species, from one source or from a list of them, worst first. */
  speciesLayers?: CoverSource | readonly CoverSource[];
  /** The trees of each group of `pixelGroupMap`. */
  cohortData?: string | Table;
  /** Species names and types. */
  sppEquiv?: string | Table;
  /** Rates of spread. */
  ROSTable?: string | Table;
  /** Real fires, with their hectares in the column `size_ha` or in `field`. */
  observedFires?: string | Table | { file: string; field?: string; layer?: string };
  /** A grid in place of the vegetation's, for vegetation that is polygons or in degrees. */
  grid?: { cellSize: number; crs?: string };
}

type RasterName = typeof RASTER_LAYERS[number];

const MEANINGS: Record<RasterName, Meaning> = {
  studyArea: "names",
  pixelGroupMap: "classes",
  fireReturnInterval: "classes",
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
  return landscape as Landscape;
}

/** Reads what can be read, and adds the rest to `problems`. */
export async function readLayers(
  given: unknown,
  { folder, sppEquivCol }: { folder: string; sppEquivCol?: string },
  problems: Problems,
): Promise<{ landscape: Partial<Landscape>; grid?: Grid }> {
  const sources = problems.fieldsOf(given, "landscape", [
    ...RASTER_LAYERS,
    "speciesLayers",
    ...TABLE_LAYERS,
    "grid",
  ]);
  for (const problem of absentLayers(sources)) problems.add(problem);
  const reading: Reading = { folder, problems, files: [], notes: [], warnings: [] };
  const { files, notes, warnings } = reading;
  const landscape: Partial<Landscape> = { files, notes, warnings };
  for (const name of TABLE_LAYERS.filter((name) => name in sources)) {
    const table = name === "observedFires"
      ? readObservedFires(sources[name], reading)
      : readTableLayer(name, sources[name], reading, sppEquivCol);
    landscape[name] = await table.catch((error) => problems.note(error, `landscape.${name}`));
  }
  const opened: Partial<Record<RasterName, OpenLayer>> = {};
  for (const name of RASTER_LAYERS.filter((name) => name in sources)) {
    const source = name === "flammable" && sources[name] === true ? 1 : sources[name];
    const layer = await openLayer(
      source,
      `landscape.${name}`,
      reading,
      name === "flammable" ? ["except", "only"] : [],
    );
    if (layer && hasField(name, layer, problems)) opened[name] = layer;
  }
  const cover = "speciesLayers" in sources ? await openCover(sources.speciesLayers, reading) : [];
  const vegetation = opened.pixelGroupMap ? [opened.pixelGroupMap] : cover.flatMap(Object.values);
  // Without the vegetation, another raster's grid lets the other layers be checked.
  const others = problems.count > 0 ? Object.values(opened) : [];
  const frame = chooseFrame(
    sources.grid,
    vegetation.length > 0 ? vegetation : others,
    opened.studyArea,
    reading,
  );
  if (!frame) return { landscape };
  const uncut = "studyArea" in sources && !opened.studyArea;
  if (uncut && frame.grid.rows * frame.grid.cols > MAX_CELLS_TO_CHECK) return { landscape };
  if (!fitsLandMine(frame.grid, problems)) return { landscape };

  const isPolygon = opened.studyArea && "vector" in opened.studyArea.content;
  const place = async (layer: OpenLayer, subject: string, meaning: Meaning): Promise<Raster | undefined> => {
    try {
      const { raster, done } = await placeLayer(layer, frame, meaning);
      const gap = done && meaning !== "names" && gapIn(raster, landscape.studyArea);
      if (done) {
        notes.push(
          `The layer ${subject} ${done}.${gap ? ` It has no value for ${gap} of the study area.` : ""}`,
        );
      }
      const masked = isPolygon && landscape.studyArea ? maskRaster(raster, landscape.studyArea) : raster;
      if (!layer.only && !layer.except) return masked;
      const classed = flammableClasses(masked, layer);
      notes.push(classed.note);
      if (classed.doubt) warnings.push(classed.doubt);
      return classed.raster;
    } catch (error) {
      return problems.note(error, layer.where);
    }
  };
  for (const [name, meaning] of Object.entries(MEANINGS) as [RasterName, Meaning][]) {
    if (opened[name]) landscape[name] = await place(opened[name], name, meaning);
  }
  if (
    landscape.reportingZones && "vector" in opened.reportingZones!.content && !opened.reportingZones!.field
  ) {
    landscape.reportingZones = { ...landscape.reportingZones, labels: { 1: "Reporting area" } };
  }
  const stacks: SpeciesLayers[] = [];
  for (const source of cover) {
    const stack: SpeciesLayers = {};
    for (const [name, layer] of Object.entries(source)) {
      const raster = await place(layer, `of ${name}`, "amounts");
      if (raster) stack[name] = raster;
    }
    if (Object.keys(stack).length > 0) stacks.push(stack);
  }
  if (stacks.length > 0 && ("sppEquiv" in sources) === (landscape.sppEquiv !== undefined)) {
    const names = { sppEquiv: landscape.sppEquiv, sppEquivCol };
    landscape.speciesLayers = problems.attempt(
      () => overlaySpeciesLayers(stacks, names),
      "landscape.speciesLayers",
    );
  }
  if (cover.length > 1) {
    const lists = cover.map((source, i) => `(${i + 1}) ${inWords(Object.keys(source))}`).join("; ");
    notes.push(
      `Cover comes from ${cover.length} sources, a later one winning wherever it has a value for a ` +
        `species: ${lists}.`,
    );
  }
  return { landscape, grid: frame.grid };
}
