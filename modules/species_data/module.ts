import { readdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { refuse, writeResultFolder } from "../../lib/internal.ts";
import {
  createRaster,
  createTable,
  defineModule,
  digest,
  gridMismatch,
  hasValue,
  InputError,
  isVector,
  maskRaster,
  type Raster,
  rasterSchema,
  readRaster,
  resample,
  suggestName,
  type Table,
  tableSchema,
  unknownOptions,
  type Vector,
  z,
} from "../../lib/mod.ts";
import { casfriLayers } from "./casfri.ts";
import { coverProblems, overlay, reaching, shareProblems, type SpeciesLayers, summarise } from "./cover.ts";
import { folderLayers, speciesFiles } from "./folder.ts";
import { forestInventoryLayers, onfriLayers, pickellLayers } from "./inventories.ts";
import { KNN_URL, KNN_YEARS, knnBiomassPath, knnLayers } from "./knn.ts";
import { leadingByCover, MIXED } from "./leading_vegetation.ts";
import { defaultColours, leadingCountsFigure, type LeadingMap, leadingMapFigure } from "./plots.ts";
import { type SpeciesRequest, type SpeciesSource, underChosenNames } from "./source.ts";
import { identifySpecies, namesIn, type SpeciesRow } from "./species_names.ts";
import { borealSpecies } from "./species_table.ts";
import { cellsWanted, templateFrom } from "./template.ts";

/** Sources of one's own, for `speciesData.with`. */
export interface SpeciesDataVariant {
  /** Each source under the name that `types` gives it. */
  readonly sources: Readonly<Record<string, SpeciesSource>>;
  /** `import.meta.url` of the file that exports the variant, so that workers can load it. */
  readonly url?: string;
}

const folderName = z.string()
  .regex(/^[\p{L}\p{N} _.-]*[\p{L}\p{N}]$/u, "expected a name that a folder can have");
const colour = z.string().regex(/^#([\da-f]{3}){1,2}$/i, 'expected a colour as "#rrggbb"');

const params = {
  types: z.array(z.string()).min(1).default(["KNN"])
    .describe(
      "The sources, from worst to best: KNN, CASFRI, Pickell, ForestInventory, ONFRI, folder or your own",
    ),
  coverThresh: z.number().min(0).max(100).default(10)
    .describe("The percent cover that a species must reach in some cell to be kept"),
  dataYear: z.number().int().default(2001).describe("The year of the data; kNN has 2001 and 2011"),
  sppEquivCol: z.string().default("Boreal")
    .describe("The column of sppEquiv that names the layers; species that share a name are added up"),
  vegLeadingProportion: z.number().min(0).max(1).default(0.8)
    .describe("In the plots, the share of the cover that makes a stand pure"),
  studyAreaName: folderName.optional().describe(
    "Names the folder of saved layers; by default a digest of studyAreaLarge",
  ),
  saveLayers: z.boolean().default(true).describe("Whether the layers are saved under paths.outputs"),
  layerFolder: z.string().default("speciesLayers").describe(
    "The source called folder, relative to paths.inputs",
  ),
  touched: z.boolean().default(false)
    .describe("Keep every cell that the study area touches, and not only those whose centre is inside"),
  download: z.boolean().default(false).describe("Whether missing kNN maps are fetched into paths.inputs"),
  knnUrl: z.string().default(KNN_URL).describe("The address above kNN's folder for each year"),
};
type Params = z.output<z.ZodObject<typeof params>>;

const polygons = z.custom<Vector>(isVector, "expected polygons, as readVector gives them");

const inputs = {
  studyAreaLarge: polygons.describe("The area to make layers for, in any CRS"),
  studyAreaReporting: z.union([polygons, rasterSchema]).optional().describe("The part that the plots show"),
  rawBiomassMap: rasterSchema.optional().describe("Gives the grid, if rasterToMatchLarge is absent"),
  rasterToMatchLarge: rasterSchema.describe(
    "The grid, with a value where layers are wanted; kNN's by default",
  ),
  sppEquiv: tableSchema.describe("Species names and their Type; borealSpecies() by default"),
  sppNameVector: z.array(z.string()).min(1).optional().describe("The species; by default all in sppEquivCol"),
  sppColorVect: z.record(z.string(), colour).optional().describe("A colour for each species, and for Mixed"),
};

/** The objects that choose the species. */
interface Choice {
  readonly sppEquiv: Table;
  readonly sppNameVector?: readonly string[];
  readonly sppColorVect?: Record<string, string>;
}

const BUILT_IN: Record<string, (request: SpeciesRequest, params: Params) => Promise<SpeciesLayers>> = {
  KNN: (request, { knnUrl }) => knnLayers(request, knnUrl),
  CASFRI: casfriLayers,
  Pickell: pickellLayers,
  ForestInventory: forestInventoryLayers,
  ONFRI: onfriLayers,
  folder: (request, { layerFolder }) => folderLayers(request, resolve(request.folder, layerFolder)),
};

function define({ sources, url }: SpeciesDataVariant) {
  return defineModule({
    name: "speciesData",
    description: "Makes a map of percent cover for each tree species, from one source or several",
    url,
    timeUnit: "year",
    params,
    inputs,
    outputs: {
      speciesLayers: z.record(z.string(), rasterSchema).describe("Percent cover by species"),
      treed: tableSchema.describe(
        "For each mapped cell, whether each species is there; pixelId counts from 1",
      ),
      numTreed: z.record(z.string(), z.number()).describe(
        "The cells that have each species, and the total mapped",
      ),
      nonZeroCover: z.number().describe("The cells that have any species"),
    },
    defaults: {
      sppEquiv: borealSpecies,
      async rasterToMatchLarge({ params, paths, objects: { studyAreaLarge: area, rawBiomassMap } }) {
        if (!isVector(area)) throw new InputError("it is cut from studyAreaLarge, so give that in objects");
        if (rawBiomassMap) return templateFrom(rawBiomassMap, area, params.touched);
        // The margin gives the extent that the R module gave.
        const window = { window: area, margin: 1 };
        if (params.types.includes("KNN") || !params.types.includes("folder")) {
          const path = await knnBiomassPath({ ...params, folder: paths.inputs });
          return templateFrom(await readRaster(path, window), area, params.touched);
        }
        const [path] = Object.values(await speciesFiles(resolve(paths.inputs, params.layerFolder)));
        const { grid } = await readRaster(path, window);
        const everywhere = createRaster(grid, new Uint8Array(grid.rows * grid.cols).fill(1));
        return templateFrom(everywhere, area, params.touched);
      },
    },
    check({ params, objects: { sppEquiv, ...objects } }) {
      const known = Object.keys({ ...BUILT_IN, ...sources });
      const problems = params.types.filter((type) => !known.includes(type))
        .map((type) => `types names the unknown source "${type}"; ${suggestName(type, known)}`);
      if (params.types.includes("KNN") && !KNN_YEARS.includes(params.dataYear)) {
        problems.push(`dataYear is ${params.dataYear}, but kNN has only ${KNN_YEARS.join(" and ")}`);
      }
      return sppEquiv ? [...problems, ...choiceProblems({ ...objects, sppEquiv }, params)] : problems;
    },
    events: {
      async init({ params, inputs, outputs, paths, log, signal, schedule, registerFile }) {
        const { studyAreaLarge: studyArea } = inputs;
        const template = cellsWanted(inputs.rasterToMatchLarge, studyArea, params.touched);
        const { sppEquivCol, coverThresh, dataYear, download } = params;
        const chosen = { sppEquivCol, coverThresh, dataYear, download };
        const layers = await gather(params, sources, {
          ...chosen,
          folder: paths.inputs,
          studyArea,
          template,
          signal,
          sppEquiv: createTable(chosenRows(inputs, sppEquivCol)),
          warn: (message) => log.warn(message),
          async read(file, method) {
            const window = await readRaster(resolve(paths.inputs, file), {
              window: template.grid,
              margin: 2,
            });
            return maskRaster(resample(window, template.grid, { method }), template);
          },
        });
        outputs.speciesLayers = layers;
        Object.assign(outputs, summarise(layers));
        if (params.saveLayers) {
          const folder = `speciesLayers_${params.studyAreaName ?? digest(studyArea).slice(0, 12)}`;
          for (const file of await save(layers, join(paths.outputs, folder))) {
            registerFile(join(folder, file));
          }
        }
        schedule("initPlot", { after: 0, priority: 1 });
      },
      initPlot({ params, inputs, outputs: { speciesLayers }, plot }) {
        let made: LeadingMap | undefined;
        const map = (): LeadingMap => made ??= leadingMap(speciesLayers, inputs, params);
        plot("leadingCounts", map, leadingCountsFigure);
        plot("leadingSpecies", map, leadingMapFigure);
      },
    },
  });
}

function chosenRows({ sppEquiv, sppNameVector }: Choice, column: string): SpeciesRow[] {
  const rows = sppEquiv.objects() as SpeciesRow[];
  const names = sppNameVector ?? namesIn(rows, column);
  return rows.filter((row) => names.includes(namesIn([row], column)[0]));
}

function choiceProblems(choice: Choice, { types, sppEquivCol, vegLeadingProportion }: Params): string[] {
  const columns = choice.sppEquiv.columnNames();
  const needed = [sppEquivCol, "Type", ...types.filter((type) => ["KNN", "CASFRI", "ONFRI"].includes(type))];
  const problems = needed.filter((name) => !columns.includes(name))
    .map((name) => `sppEquiv has no column "${name}"; ${suggestName(name, columns)}`);
  if (problems.length > 0) return problems;
  const all = namesIn(choice.sppEquiv.objects() as SpeciesRow[], sppEquivCol);
  if (all.length === 0) {
    problems.push(`sppEquiv has no name in its column "${sppEquivCol}"; add some species`);
  }
  const { sppNameVector: names = all, sppColorVect } = choice;
  for (const name of names.filter((name) => !all.includes(name))) {
    problems.push(
      `sppNameVector has "${name}", which sppEquiv's ${sppEquivCol} lacks; ${suggestName(name, all)}`,
    );
  }
  identifySpecies(names.filter((name) => all.includes(name)), choice.sppEquiv, sppEquivCol, problems);
  const shown = vegLeadingProportion > 0 ? [...names, MIXED] : names;
  const uncoloured = shown.filter((name) => !sppColorVect?.[name]);
  if (sppColorVect && uncoloured.length > 0) {
    problems.push(`sppColorVect has no colour for ${uncoloured.join(", ")}`);
  }
  return problems;
}

/** Asks each source in turn, and lays what they give over each other. */
async function gather(
  params: Params,
  own: SpeciesDataVariant["sources"],
  request: SpeciesRequest,
): Promise<SpeciesLayers> {
  const { template } = request;
  const found: SpeciesLayers[] = [];
  for (const type of params.types) {
    const layers = await (Object.hasOwn(own, type) ? own[type](request) : BUILT_IN[type](request, params));
    if (layers && Object.keys(layers).length === 0) {
      request.warn(`the source ${type} has none of the chosen species in the study area`);
      continue;
    }
    const problems = coverProblems(layers);
    const mismatch = problems.length === 0 && gridMismatch(Object.values(layers)[0].grid, template.grid);
    if (mismatch) problems.push(`its layers must be resampled to the template: ${mismatch}`);
    if (problems.length === 0) problems.push(...shareProblems(layers));
    refuse(`Cannot use the source ${type}`, problems);
    found.push(reaching(underChosenNames(layers, request), 0));
  }
  const layers = reaching(overlay(found, (cell) => hasValue(template, cell)), params.coverThresh);
  if (Object.keys(layers).length > 0) return layers;
  throw new InputError(
    `None of the chosen species reaches a cover of ${params.coverThresh}% in the study area; check that the ` +
      `sources cover it and hold percents, or lower coverThresh`,
  );
}

/** Saves a file for each species. Layers of an earlier run go, or they would be read as part of this one. */
async function save(layers: SpeciesLayers, folder: string): Promise<string[]> {
  const files = Object.keys(layers).map((name) => `${name.replace(/[^\p{L}\p{N} _-]/gu, "_")}.tif`);
  const earlier = await readdir(folder).catch(() => []);
  const removed = earlier.filter((file) => /\.tif(\.aux\.xml|\.ovr)?$/.test(file))
    .map((file) => [file, undefined]);
  const written = Object.values(layers).map((layer, i) => [files[i], layer]);
  await writeResultFolder(folder, Object.fromEntries([...removed, ...written]));
  return files;
}

function leadingMap(
  layers: SpeciesLayers,
  { sppEquiv, sppColorVect, studyAreaReporting }: Choice & { readonly studyAreaReporting?: Vector | Raster },
  { sppEquivCol, vegLeadingProportion }: Params,
): LeadingMap {
  const known = identifySpecies(Object.keys(layers), sppEquiv, sppEquivCol, []);
  for (const [name, species] of known) species.code = name;
  const leading = leadingByCover(layers, known, { mixedType: 2, pure: vegLeadingProportion });
  const area = studyAreaReporting && !isVector(studyAreaReporting)
    ? { ...studyAreaReporting, noData: studyAreaReporting.noData ?? 0 }
    : studyAreaReporting;
  return {
    leading: area ? maskRaster(leading, area) : leading,
    colours: sppColorVect ?? defaultColours(Object.keys(layers)),
  };
}

/**
 * LandR's Biomass_speciesData: makes a map of percent cover for each tree species in a study area, from kNN,
 * an inventory or a folder of layers, with better sources laid over worse. It uses the network only if its
 * parameter `download` is true. `docs/species-data.md` has the method.
 *
 * `speciesData.with({ sources, url })` gives a variant that also knows sources of your own.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createRandom, createRaster, createSimulation, gridCovering, randomStudyArea } from "fireweed";
 * const area = randomStudyArea({ random: createRandom(1), areaHa: 1000 });
 * const grid = gridCovering(area, { cellSize: 250 });
 * const sim = await createSimulation({
 *   times: { start: 1, end: 1 },
 *   modules: [speciesData.with({ sources: { survey: () => ({ Pice_Mar: createRaster(grid, 70) }) } })],
 *   params: { speciesData: { types: ["survey"], saveLayers: false } },
 *   objects: { studyAreaLarge: area, rasterToMatchLarge: createRaster(grid, 1) },
 * });
 * await sim.run();
 * equal(sim.objects.numTreed.Pice_Mar, sim.objects.numTreed.total);
 * ```
 */
export const speciesData = Object.freeze({
  ...define({ sources: {}, url: import.meta.url }),
  /** A variant that knows more sources. It has the same name and parameters. */
  with(variant: SpeciesDataVariant): ReturnType<typeof define> {
    const problems = unknownOptions(variant, ["sources", "url"]), { sources, url } = variant ?? {};
    const functions = Object.values(sources ?? {});
    if (functions.length === 0 || functions.some((source) => typeof source !== "function")) {
      problems.push("expected { sources: { name: function }, url }");
    }
    refuse("Cannot make a variant of speciesData", problems);
    return define({ sources: { ...sources }, url });
  },
});
