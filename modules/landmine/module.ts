import {
  appendRows,
  burnSchema,
  cellAreaHa,
  createRaster,
  defineModule,
  digest,
  type Grid,
  gridMismatch,
  gridSchema,
  InputError,
  type Raster,
  rasterSchema,
  type Table,
  tableSchema,
  z,
} from "../../lib/mod.ts";
import { Problems, refuse, YEAR_ORDER } from "../../lib/internal.ts";
import { type LeadingOptions, leadingVegetation } from "../species_data/mod.ts";
import { areaSchema, maskOf } from "./areas.ts";
import { defaults, gridOf, NO_VEGETATION, type Placed, syntheticWarning } from "./defaults.ts";
import { MAX_CELLS, sizeProblem } from "./kernel/ground.ts";
import {
  type BurnableLandscape,
  CANNOT_BURN,
  checkLayers,
  type Layers,
  prepareLandscape,
} from "./landscape.ts";
import { parameterWarnings, params } from "./params.ts";
import * as plots from "./plots.ts";
import type { RateOptions } from "./rates.ts";
import * as records from "./records.ts";
import { emptySizeCounts, FireRegime, type SizeCounts } from "./season.ts";
import { bestShape } from "./sizes.ts";

/** A map that is too large is refused as it is given, before any module makes a default map of that size. */
const withinSize: typeof rasterSchema = rasterSchema.check(({ value, issues }) => {
  if (issues.length > 0 || !sizeProblem(value.grid)) return;
  const message =
    `expected at most ${MAX_CELLS} cells, got ${value.values.length}; crop it or use larger cells`;
  issues.push({ code: "custom", message, input: value });
});

const inputs = {
  fireReturnInterval: withinSize.describe("Target years between fires; 0 or missing for no fire"),
  flammable: rasterSchema.describe("1 where fire can burn, 0 or missing where it cannot"),
  lastBurnYear: rasterSchema.describe("The year that each cell last burned, which timeSinceFire keeps"),
  lastCutYear: rasterSchema.optional().describe("The year that each cell was last cut; missing if never"),
  vegetation: rasterSchema.optional().describe("Leading species, as labels; used in place of the cohorts"),
  pixelGroupMap: rasterSchema.optional().describe("Each cell's group in cohortData"),
  cohortData: tableSchema.optional().describe("The trees of each group: pixelGroup, speciesCode and B"),
  sppEquiv: tableSchema.optional().describe("Species names and their Type"),
  ROSTable: tableSchema.optional().describe("Rates of spread: age, leading and ros"),
  studyArea: areaSchema.optional().describe("Where fire runs: polygons, or cells with a value other than 0"),
  studyAreaReporting: areaSchema.optional().describe("What the results by zone cover, in the same way"),
  rasterToMatch: z.union([rasterSchema, gridSchema], { error: "expected a grid or a raster" }).optional()
    .describe("The grid for made-up layers, if no layer gives one"),
  syntheticInputs: z.array(z.string()).optional().describe("The names of the inputs that are made up"),
};

/** The inputs that a season reads as it burns. */
const AGE_INPUTS = ["lastBurnYear", "lastCutYear"];

/** The inputs that decide the fuels. All others but the ages decide the zones. */
const FUEL_INPUTS = ["vegetation", "pixelGroupMap", "cohortData", "sppEquiv", "ROSTable"];

const HIDDEN_COHORTS =
  "the cohorts changed during the run, but the fires did not see it: vegetation is read in " +
  "their place, and stayed the same; leave vegetation out, or have a module update it";

type FuelOptions = LeadingOptions & RateOptions;
type Areas = Record<"studyArea" | "studyAreaReporting", Raster | undefined>;

/** The inputs, as far as they exist. */
type Given = Placed & {
  readonly ROSTable?: Table;
  readonly cohortData?: Table;
  readonly sppEquiv?: Table;
};

/**
 * LandMine: burns each zone of a landscape at its fire return interval, with fires of Pareto-distributed
 * size that are drawn towards the faster fuels. Run it with `timeSinceFire`; `docs/landmine.md` has the method.
 * Layers that nobody supplies are made up, with a warning that names them.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { createGrid, createRaster, createSimulation } from "fireweed";
 * import { timeSinceFire } from "fireweed/modules";
 * const grid = createGrid({ rows: 100, cols: 100, cellSize: 250 });
 * const sim = await createSimulation({
 *   times: { start: 0, end: 50 },
 *   modules: [landMine, timeSinceFire],
 *   params: { landMine: { biggestPossibleFireSizeHa: 10_000 } },
 *   objects: {
 *     fireReturnInterval: createRaster(grid, 80),
 *     flammable: createRaster(grid, 1),
 *     vegetation: createRaster(grid, 1, { labels: { 1: "Pice_mar" } }),
 *   },
 * });
 * await sim.run();
 * ok(sim.objects.friSummary.get("burned_ha_per_year") > 0);
 * ```
 */
export const landMine = defineModule({
  name: "landMine",
  description: "Burns each zone of a landscape at its fire return interval",
  version: "1.1.0",
  authors: ["David Andison (the model)", "Eliot McIntire (the R module)", "Alex Chubaty (the R module)"],
  citation: "Andison, D. W. 1996. Managing for landscape patterns in the sub-boreal forests of British " +
    "Columbia. PhD thesis, University of British Columbia",
  keywords: ["fire", "boreal forest", "natural range of variation"],
  url: import.meta.url,
  timeUnit: "year",
  params,
  inputs,
  outputs: {
    burn: burnSchema.describe("The cells of the latest burn event"),
    burnCount: rasterSchema.describe("How often each cell has burned"),
    kBest: z.number().describe("The shape of the Pareto distribution of fire sizes"),
    numFiresPerYear: tableSchema.describe("The fires that each zone can expect in a year"),
    burnedArea: tableSchema.describe("Fires and area, planned and burned, by burn event and zone"),
    fireSizes: tableSchema.describe("Each fire that was planned at minLoggedFireHa or more"),
    fireSizeClasses: tableSchema.describe("Planned fires and burned scars by size, so far"),
    friSummary: tableSchema.describe("Target and achieved interval by zone, so far"),
  },
  state: {
    years: z.number().default(0),
    totals: z.custom<Record<string, records.ZoneTotals>>().default({}),
    sizes: z.custom<SizeCounts>().default(emptySizeCounts),
  },
  stateVersion: 2,
  // A run that began before fires were rekindled goes on as it began.
  migrate: ({ state, params }) => ({
    state,
    params: { ...params, stalledFires: "carry", gapCrossingM: 0, intervalFactor: 1 },
  }),
  defaults,
  check({ params, objects, times }) {
    const problems = new Problems();
    if (params.burnInitialTime !== undefined && params.burnInitialTime < times.start) {
      problems.add(`burnInitialTime is ${params.burnInitialTime}, before the run starts in ${times.start}`);
    }
    const grid = gridOf(objects);
    const tooLarge = grid && sizeProblem(grid);
    if (tooLarge) return [...problems.list, tooLarge];
    if (grid) problems.attempt(() => cellAreaHa(grid));
    const vegetation = problems.attempt(() => vegetationOf(objects, params));
    // The engine reports rasters that differ.
    if (grid && offGrid(objects, grid).length > 0) return problems.list;
    const { rasterToMatch, fireReturnInterval, flammable, ROSTable } = objects;
    const mismatch = grid && rasterToMatch && gridMismatch(grid, gridOf({ rasterToMatch })!);
    if (mismatch) problems.add(`the layers must be resampled to rasterToMatch: ${mismatch}`);
    const masks = grid && problems.attempt(() => masksOf(objects, grid));
    const layers = { fireReturnInterval, flammable, ROSTable, vegetation, ...masks };
    problems.attempt(() => checkLayers(layers, params));
    return problems.list;
  },
  derived: {
    regime: {
      from: (Object.keys(inputs) as (keyof typeof inputs)[]).filter((name) => !AGE_INPUTS.includes(name)),
      build: ({ inputs, params }) => new FireRegime(landscapeOf({ ...inputs }, params), params),
      update: (regime: FireRegime, changes, { inputs, params }) =>
        updateFuels(regime.landscape, changes, { ...inputs }, params) ? regime : undefined,
    },
    // What the trees were when this run first burned or began. It decides a warning, and no result.
    first: { from: [], build: (): { trees?: string[] } => ({}) },
  },
  events: {
    init({ params, inputs, outputs, derived: { regime, first }, state, time, schedule, log, plot }) {
      first.trees ??= treeDigests(inputs);
      const { fireReturnInterval, syntheticInputs } = inputs;
      if (syntheticInputs?.length) log.warn(syntheticWarning(syntheticInputs));
      const { grid, cellHa } = regime.landscape;
      for (const warning of parameterWarnings(params, regime.landscape)) log.warn(warning);
      outputs.burn = { year: time, cells: new Int32Array(0) };
      outputs.burnCount = createRaster(grid, new Uint16Array(grid.rows * grid.cols));
      outputs.kBest = bestShape(params.biggestPossibleFireSizeHa);
      outputs.numFiresPerYear = records.expectedFires(regime);
      outputs.burnedArea = records.emptyBurnedArea();
      outputs.fireSizes = records.emptyFireSizes();
      outputs.friSummary = records.intervalSummary(state.totals, state.years, cellHa);
      outputs.fireSizeClasses = records.sizeClassTable(state.sizes, cellHa);
      plot("fireReturnInterval", fireReturnInterval, (map) => plots.plotIntervals(map, syntheticInputs));
      schedule("burn", { at: params.burnInitialTime ?? time + 1, priority: YEAR_ORDER.fire });
    },

    burn({ params, inputs, outputs, derived, state, time, times, random, schedule, plot }) {
      const { regime, first } = derived, { landscape } = regime;
      first.trees ??= treeDigests(inputs);
      const season = regime.burn(time, inputs, random, state.sizes);
      const widened = records.countBurns(outputs.burnCount, season.cells);
      if (widened) outputs.burnCount = widened;
      outputs.burn = { year: time, cells: season.cells };
      outputs.burnedArea = appendRows(outputs.burnedArea, records.burnedAreaRows(time, season, regime));
      outputs.fireSizes = appendRows(outputs.fireSizes, records.fireRows(time, season, landscape));
      records.addToTotals(state.totals, season, regime, params.fireTimestep);
      state.years += params.fireTimestep;
      // The end can be moved to any moment, so the summaries are always kept up to date.
      outputs.friSummary = records.intervalSummary(state.totals, state.years, landscape.cellHa);
      outputs.fireSizeClasses = records.sizeClassTable(state.sizes, landscape.cellHa);
      plot("burnCount", outputs.burnCount, (counts) => {
        return plots.plotBurnCount(counts, inputs.fireReturnInterval, time, inputs.syntheticInputs);
      });
      schedule("burn", { after: params.fireTimestep, priority: YEAR_ORDER.fire });
      if (time + params.fireTimestep > times.end) {
        schedule("summarise", { after: 0, priority: YEAR_ORDER.fire });
      }
    },

    summarise({ params, inputs, outputs, derived: { regime, first }, state, log, plot }) {
      const { syntheticInputs } = inputs;
      const [vegetation, cohorts] = treeDigests(inputs);
      if (first.trees?.[0] === vegetation && first.trees?.[1] !== cohorts) log.warn(HIDDEN_COHORTS);
      outputs.numFiresPerYear = records.expectedFires(regime);
      plot("burnedArea", outputs.burnedArea, (table) => plots.plotBurnedArea(table, syntheticInputs));
      plot("friSummary", outputs.friSummary, (table) => plots.plotAchievedIntervals(table, syntheticInputs));
      const share = records.shareBurned(state.sizes);
      if (share >= params.minPropBurn) return;
      log.warn(
        `only ${Math.floor(100 * share)}% of the planned area burned, so fires return less often than ` +
          `the map asks; lower biggestPossibleFireSizeHa or use a larger area` +
          (params.asOriginal ? ", or turn asOriginal off" : ""),
      );
    },
  },
});

/** What to say of the rasters that are not on a grid. */
function offGrid(given: Given, grid: Grid): string[] {
  return Object.entries(given).flatMap(([name, value]) => {
    const mismatch = name in inputs && "grid" in Object(value) && gridMismatch((value as Raster).grid, grid);
    return mismatch ? `"${name}" must be resampled to the grid of the vegetation: ${mismatch}` : [];
  });
}

function masksOf(given: Given, grid: Grid): Areas {
  return {
    studyArea: maskOf("studyArea", given.studyArea, grid),
    studyAreaReporting: maskOf("studyAreaReporting", given.studyAreaReporting, grid),
  };
}

function vegetationOf(given: Given, options: LeadingOptions): Raster | undefined {
  const { vegetation, pixelGroupMap, cohortData, sppEquiv } = given;
  if (vegetation || !pixelGroupMap || !cohortData) return vegetation;
  const { mixedType, vegLeadingProportion, sppEquivCol } = options;
  return leadingVegetation(
    { pixelGroupMap, cohortData, sppEquiv },
    { mixedType, vegLeadingProportion, sppEquivCol },
  );
}

/** Checks again what `check` did, since other modules may have made or changed the layers after it. */
function landscapeOf(
  given: Given & Omit<Layers, keyof Areas | "vegetation">,
  options: FuelOptions,
): BurnableLandscape {
  const vegetation = vegetationOf(given, options);
  if (!vegetation) throw new InputError(NO_VEGETATION);
  refuse(CANNOT_BURN, offGrid(given, vegetation.grid));
  return prepareLandscape({ ...given, vegetation, ...masksOf(given, vegetation.grid) }, options);
}

/** Brings the fuels up to date, and says whether that was enough: it is unless the zones may have changed too. */
function updateFuels(
  { fuels, grid, isShared }: BurnableLandscape,
  changes: Partial<Record<string, Int32Array | "all">>,
  given: Given,
  options: FuelOptions,
): boolean {
  if (isShared || !Object.keys(changes).every((name) => FUEL_INPUTS.includes(name))) return false;
  const vegetation = vegetationOf(given, options);
  if (!vegetation || gridMismatch(vegetation.grid, grid)) return false;
  // A type that is worked out from cohorts may have changed anywhere.
  const cells = given.vegetation ? changes.vegetation ?? new Int32Array(0) : "all";
  const problems: string[] = [];
  fuels.read({ ...given, vegetation }, options, problems, cells === "all" ? undefined : cells);
  refuse(CANNOT_BURN, problems);
  return true;
}

/** Fingerprints of the vegetation and of the cohorts that it hides; none unless there are both. */
function treeDigests({ vegetation, pixelGroupMap, cohortData }: Given): string[] {
  return vegetation && cohortData ? [digest(vegetation), digest([pixelGroupMap, cohortData])] : [];
}
