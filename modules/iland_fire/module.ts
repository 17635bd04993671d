import { YEAR_ORDER } from "../../lib/internal.ts";
import {
  appendRows,
  burnSchema,
  createRaster,
  createTable,
  defineModule,
  digest,
  InputError,
  palettes,
  plotRaster,
  rasterSchema,
  type Table,
  tableSchema,
  version,
  z,
} from "../../lib/mod.ts";
import { groupClimates, updateDrought } from "./climate.ts";
import { LOSS_COLUMNS } from "./effects.ts";
import { prepareForest } from "./forest.ts";
import { parseFormula } from "./formula.ts";
import { poolsSchema } from "./fuel.ts";
import { checkVariant, type IlandVariant } from "./hooks.ts";
import { emptyGrids, type IlandGrids, showSites } from "./layers.ts";
import { params } from "./params.ts";
import { FIRE_COLUMNS, IlandSeason } from "./season.ts";
import { checkSizes, prepareLand, setupProblems } from "./setup.ts";
import { CELL_M2, prepareSites } from "./sites.ts";
import { type LatestFire, refreshFuel, type Stage } from "./stage.ts";
import { chooseYear, prepareWeather, type Weather } from "./weather.ts";

const isTable = (value: unknown): boolean => tableSchema.safeParse(value).success;
const weatherSchema = z.custom<Weather>(
  (value) => isTable(value) || (value === Object(value) && Object.values(value!).every(isTable)),
  "expected a table, as createTable makes from rows, or a record of tables",
);

const inputs = {
  elevation: rasterSchema.describe("Metres, on cells of 20 m; its grid is the model's"),
  weather: weatherSchema.optional().describe("Days of whole years: date, max_temp, min_temp and prec"),
  resourceUnits: tableSchema.optional().describe(
    "The units that exist, by x and y, and their own parameters",
  ),
  projectEdge: rasterSchema.optional().describe("1 where a burn-in can start; by default the units' edge"),
  trees: tableSchema.optional().describe("x, y, species, dbh and perhaps height"),
  species: tableSchema.optional().describe("shortName, barkThickness and perhaps the mass equations"),
  prescribedFires: tableSchema.optional().describe("year, x, y, area in ha and, for a burn-in, length"),
};

const emptyTable = (columns: readonly string[]): Table =>
  createTable(Object.fromEntries(columns.map((name) => [name, []])));

function define({ hooks, url }: IlandVariant) {
  return defineModule({
    name: "ilandFire",
    description: "Burns 20 m cells by drought, wind and slope, and kills single trees",
    citation: "Seidl, Rammer and Spies (2014), Ecological Applications, doi:10.1890/14-0255.1",
    keywords: ["fire", "drought", "tree mortality", "iLand"],
    // The hooks are code that no event's text shows, so the version tells variants apart.
    version: [version, ...Object.entries(hooks).map((hook) => digest(String(hook)).slice(0, 8))].join("+"),
    ...url !== undefined && { url },
    timeUnit: "year",
    params,
    inputs,
    updates: {
      fuelPools: poolsSchema.describe("Dead matter in each resource unit"),
      treeAlive: z.custom<Uint8Array>(ArrayBuffer.isView, "expected a Uint8Array").optional()
        .describe("1 for each row of trees that lives, 0 once fire has killed it"),
    },
    outputs: {
      burn: burnSchema.describe("The cells that burned in the latest year, in all its fires"),
      burnCount: rasterSchema.describe("In how many years each cell has burned"),
      fires: tableSchema.describe("The manual's fire table; windDirection is the one it blows towards"),
      fireLosses: tableSchema.describe("The dry mass that each fire took from each pool"),
      fireYears: tableSchema.describe("Each year's weather year, mean drought index, fires and area"),
      fireGrids: z.custom<IlandGrids>().describe("The manual's layers, on resource units"),
      fireSpread: rasterSchema.describe("The latest fire: 1 where it began, k + 1 where round k lit it"),
    },
    state: {
      latest: z.custom<LatestFire>()
        .default(() => ({ id: 0, x: -1, y: -1, plannedM2: 0, areaM2: 0, cells: new Int32Array(0) })),
      snowPacks: z.custom<Map<string, number>>().default(() => new Map()),
    },
    defaults: {
      weather({ params, objects: { resourceUnits }, suppliedElsewhere }) {
        const mayHaveIndex = resourceUnits
          ? resourceUnits.column("fixedKBDI")
          : suppliedElsewhere("resourceUnits");
        if (params.fixedKBDI !== undefined || mayHaveIndex) return undefined;
        throw new InputError("give a table of daily weather in objects, or the parameter fixedKBDI");
      },
      species({ suppliedElsewhere }) {
        if (!suppliedElsewhere("trees")) return undefined;
        throw new InputError("the trees need a table of shortName and barkThickness; give it in objects");
      },
      fuelPools({ params, objects: { elevation, resourceUnits }, suppliedElsewhere }) {
        if (elevation && (resourceUnits || !suppliedElsewhere("resourceUnits"))) {
          const { litter, downedWood, standingDead, soil } = prepareSites(elevation, resourceUnits, params);
          return { litter, downedWood, standingDead, soil };
        }
        throw new InputError("they are made from elevation and resourceUnits; give those in objects");
      },
    },
    check: ({ params, objects }) => setupProblems(objects, params),
    derived: {
      land: {
        from: ["elevation", "resourceUnits", "projectEdge", "prescribedFires", "weather"],
        build({ inputs, params }) {
          const sites = prepareSites(inputs.elevation, inputs.resourceUnits, params);
          const climates = groupClimates(sites, prepareWeather(inputs.weather), params);
          return { ...prepareLand(sites, inputs, params), climates };
        },
      },
      forest: {
        from: ["elevation", "trees", "species"],
        build: ({ inputs: { elevation, trees, species } }) =>
          trees && prepareForest(elevation.grid, trees, species),
      },
      mortality: { from: [], build: ({ params }) => parseFormula(params.mortalityFormula) },
      buffers: {
        from: [],
        build({ inputs: { elevation: { values: { length } } } }) {
          const list = (): Int32Array => new Int32Array(length);
          return { lit: list(), front: list(), burntCells: list(), burnt: new Uint8Array(length) };
        },
      },
    },
    events: {
      init({ inputs: { trees }, updates, outputs, derived: { land: { sites } }, time, schedule }) {
        const { grid } = sites;
        if (trees) updates.treeAlive ??= new Uint8Array(trees.numRows()).fill(1);
        outputs.burn = { year: time, cells: new Int32Array(0) };
        outputs.burnCount = createRaster(grid, new Uint32Array(grid.rows * grid.cols));
        outputs.fires = emptyTable(FIRE_COLUMNS);
        outputs.fireLosses = emptyTable(["year", "fireId", ...LOSS_COLUMNS]);
        outputs.fireYears = emptyTable(["year", "weather_year", "kbdi", "fires", "burned_ha"]);
        outputs.fireGrids = emptyGrids(sites);
        outputs.fireSpread = createRaster(grid, new Int16Array(grid.rows * grid.cols));
        schedule("burn", { after: 1, priority: YEAR_ORDER.fire });
      },

      burn({ params, inputs, updates, outputs, state, derived, time, times, random, schedule, log, plot }) {
        const { sites, climates, edge, prescribed } = derived.land, grids = outputs.fireGrids;
        checkSizes({ ...updates, trees: inputs.trees }, sites);
        if (outputs.fireSpread.values.length !== inputs.elevation.values.length) {
          throw new InputError("elevation has changed its grid during the run; start a new run instead");
        }
        if (inputs.trees) updates.treeAlive ??= new Uint8Array(inputs.trees.numRows()).fill(1);
        const kbdi = grids.KBDI.values;
        showSites(grids, sites);
        const forWeather = random.split(), forFires = random.split();
        const yearIn = chooseYear(params.weatherYears, { time, start: times.start, random: forWeather });
        for (const climate of climates) {
          const snow = state.snowPacks.get(climate.name) ?? 0;
          const snowLeft = updateDrought(kbdi, climate, yearIn(climate.years), snow, params);
          state.snowPacks.set(climate.name, snowLeft);
        }

        const stage: Stage = {
          params: { ...params },
          sites,
          edge,
          grids,
          hooks,
          random: forFires,
          year: time,
          pools: updates.fuelPools,
          forest: derived.forest,
          alive: updates.treeAlive ?? new Uint8Array(0),
          mortality: derived.mortality,
          buffers: derived.buffers,
          latest: state.latest,
          rounds: outputs.fireSpread.values as Int16Array,
          warn: log.warn,
        };
        const season = new IlandSeason(stage);
        if (params.enabled) season.burn(prescribed.get(time));
        const cells = season.close(outputs.burnCount.values);
        refreshFuel(stage);
        outputs.burn = { year: time, cells };
        outputs.fires = appendRows(outputs.fires, season.fires);
        outputs.fireLosses = appendRows(outputs.fireLosses, season.losses);
        outputs.fireYears = appendRows(outputs.fireYears, [{
          year: time,
          weather_year: climates.length > 0 ? yearIn(climates[0].years).year : null,
          kbdi: sites.units.reduce((sum, unit) => sum + kbdi[unit], 0) / sites.units.length,
          fires: season.fires.length,
          burned_ha: cells.length * CELL_M2 / 10_000,
        }]);
        const look = { title: `Times burned by year ${time}`, palette: palettes.fire };
        plot("burnCount", outputs.burnCount, (map) => plotRaster(map, look));
        schedule("burn", { after: 1, priority: YEAR_ORDER.fire });
        return season.writeFiles();
      },
    },
  });
}

/**
 * iLand's fire module: fires that start by drought, spread over 20 m cells by wind and slope, and kill
 * single trees. A wind's direction is the one it blows towards. `docs/iland-fire.md` has the method.
 *
 * `ilandFire.with({ hooks, url })` gives a variant that calls the manual's hooks.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { createGrid, createRaster, createSimulation } from "fireweed";
 * const withFire = ilandFire.with({ hooks: { onIgnition: (fire) => fire.ignite(500, 500, 100_000) } });
 * const sim = await createSimulation({
 *   times: { start: 0, end: 1 },
 *   modules: [withFire],
 *   params: { ilandFire: { fixedKBDI: 0.3, litter: 20_000 } },
 *   objects: { elevation: createRaster(createGrid({ rows: 50, cols: 50, cellSize: 20 }), 800) },
 * });
 * await sim.run();
 * ok(sim.objects.fires.get("area_m2") >= 100_000);
 * ```
 */
export const ilandFire = Object.freeze({
  ...define({ hooks: {}, url: import.meta.url }),
  /** A variant that calls hooks. It has the same name, parameters and random stream. */
  with(variant: IlandVariant): ReturnType<typeof define> {
    checkVariant(variant);
    return define({ hooks: { ...variant.hooks }, url: variant.url });
  },
});
