import { hectares, refuse, YEAR_ORDER } from "../../../lib/internal.ts";
import {
  appendRows,
  burnSchema,
  cellAreaHa,
  cellCentre,
  createRaster,
  createTable,
  defineModule,
  gridMismatch,
  rasterSchema,
  type Table,
  tableSchema,
  z,
} from "../../../lib/mod.ts";
import { countBurns, SIZE_CLASS_BOUNDS, sizeClass } from "../../landmine/mod.ts";
import { MAX_TRIES, SeasonBurner } from "../sampling/burner.ts";
import { drawCount } from "../sampling/distribution.ts";
import { FireSampler } from "../sampling/sampler.ts";
import { isSeason, type Season, type SeasonSetUp } from "../season.ts";
import {
  CROSSWALK,
  type Crosswalk,
  crosswalkProblems,
  FuelFollower,
  type Stands,
  usesAges,
} from "./crosswalk.ts";

const emptyTable = (names: string): Table =>
  createTable(Object.fromEntries(names.split(" ").map((name) => [name, []])));
const noSizes = (): number[] => SIZE_CLASS_BOUNDS.slice(1).map(() => 0);

/**
 * Burns one season's fires each year, as `simulateSeasons` does: their size follows from the fuels, the terrain and
 * the weather. With a `crosswalk` the fuels follow each stand's leading species and age, so that this can be a study's
 * fire model. `docs/season.md` has the method.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createSimulation } from "fireweed";
 * import { readSeason, syntheticFuels } from "fireweed/modules";
 * const { fuels, elevation } = syntheticFuels({ rows: 40, cols: 40 });
 * const weather = [{ ffmc: 90, bui: 60, windKmh: 15, windFromDeg: 270 }];
 * const season = await readSeason({ fuels, elevation, weather, firesPerYear: 2 });
 * const sim = await createSimulation({ times: { start: 0, end: 10 }, modules: [fbpFire], objects: { season } });
 * await sim.run();
 * equal(sim.objects.fireYears.numRows(), 10);
 * ```
 */
export const fbpFire = defineModule({
  name: "fbpFire",
  description: "Grows each year's fires from fuels, terrain and weather, by the Canadian FBP System",
  version: "1.0.0",
  citation:
    "Forestry Canada Fire Danger Group 1992. Development and structure of the Canadian Forest Fire Behavior " +
    "Prediction System. Information Report ST-X-3",
  keywords: ["fire", "FBP System", "burn probability"],
  url: import.meta.url,
  timeUnit: "year",
  params: {
    crosswalk: CROSSWALK.optional()
      .describe(
        "The FBP fuel of each type of vegetation, perhaps by age; without it, the season's own fuels burn",
      ),
    firesFactor: z.number().min(0).max(100).default(1).describe("Multiplies the number of fires"),
    hoursFactor: z.number().min(0.001).max(24).default(1).describe(
      "Multiplies every day's burning hours, up to 24",
    ),
    minLoggedFireHa: z.number().min(0).default(200).describe("The least size of a fire in fireLog"),
  },
  inputs: {
    season: z.custom<Season>(isSeason, { error: "expected a season, as await readSeason(…) gives" })
      .describe("The terrain, and how fires are drawn"),
    vegetation: rasterSchema.optional().describe("Leading species, as labels, for the crosswalk"),
    flammable: rasterSchema.optional().describe("1 where fire can burn, 0 or missing where it cannot"),
    lastBurnYear: rasterSchema.optional().describe(
      "The year that each cell last burned, for a crosswalk by age",
    ),
    lastCutYear: rasterSchema.optional().describe("The year that each cell was last cut; missing if never"),
  },
  outputs: {
    burn: burnSchema.describe("The cells that burned in the latest year"),
    burnCount: rasterSchema.describe("In how many years each cell has burned"),
    fireYears: tableSchema.describe("The fires and the area burned in each year"),
    fireLog: tableSchema.describe("Each fire of minLoggedFireHa or more"),
    fireSizeCounts: tableSchema.describe("All fires by size, so far"),
  },
  state: {
    fires: z.array(z.number()).default(noSizes),
    burnedCells: z.array(z.number()).default(noSizes),
    hasWarned: z.boolean().default(false),
  },
  // The vegetation and the ages may come from a module that has yet to start, so `burn` looks for those.
  check: ({ params, objects }) =>
    isSeason(objects.season) ? setUpProblems(objects.season, params.crosswalk, objects) : [],
  derived: {
    land: {
      from: ["season"],
      build({ inputs, params }) {
        const { landscape, sampling } = inputs.season as SeasonSetUp;
        const burner = new SeasonBurner(landscape, new FireSampler(landscape.fuels, sampling));
        const follower = new FuelFollower(burner.ground, landscape.fuels, params.crosswalk);
        return { burner, follower, isBurned: new Uint8Array(landscape.fuels.values.length) };
      },
    },
  },
  events: {
    init({ inputs, outputs, state, time, schedule, log }) {
      const { landscape: { fuels: { grid } }, isRelative } = inputs.season as SeasonSetUp;
      if (isRelative) {
        log.warn("the season does not say how many fires a year has, so each has one; give firesPerYear");
      }
      outputs.burn = { year: time, cells: new Int32Array(0) };
      outputs.burnCount = createRaster(grid, new Uint16Array(grid.rows * grid.cols));
      outputs.fireYears = emptyTable("year fires burned_ha");
      outputs.fireLog = emptyTable("year x y burned_ha season cause days hours reached_edge");
      outputs.fireSizeCounts = sizeTable(state, cellAreaHa(grid));
      schedule("burn", { after: 1, priority: YEAR_ORDER.fire });
    },

    burn({ params, inputs, outputs, derived: { land }, state, time, random, schedule, log }) {
      const { burner, follower, isBurned } = land,
        { ground, sampling } = burner,
        cellHa = cellAreaHa(ground.grid);
      const stands = { ...inputs }, season = inputs.season as SeasonSetUp;
      refuse("Cannot burn", [
        ...setUpProblems(season, params.crosswalk, stands),
        ...absences(params.crosswalk, stands),
      ]);
      follower.update(stands, time);

      // Each year and each fire has a stream of its own, so that a change to one moves no other.
      const year = random.split(), fires = drawCount(sampling.firesPerYear, year, params.firesFactor);
      const burned: number[] = [], logged = [];
      for (let i = 0; i < fires; i++) {
        const { fire, isLargeEnough } = burner.burnEscaped(year.split(), params.hoursFactor);
        if (!isLargeEnough && !state.hasWarned) {
          log.warn(
            `${MAX_TRIES} fires in a row stayed under ${hectares(sampling.minFireHa)}, and the last was kept`,
          );
          state.hasWarned = true;
        }
        for (const cell of fire.cells) if (isBurned[cell] === 0) isBurned[burned[burned.length] = cell] = 1;
        const burnedHa = fire.cells.length * cellHa;
        if (burnedHa === 0) continue;
        state.fires[sizeClass(burnedHa)]++;
        state.burnedCells[sizeClass(burnedHa)] += fire.cells.length;
        if (burnedHa < params.minLoggedFireHa) continue;
        const { season = null, cause = null } = sampling.kinds[fire.kind];
        logged.push({
          ...{ year: time, ...cellCentre(ground.grid, fire.cell), burned_ha: burnedHa, season, cause },
          days: fire.days.length,
          hours: fire.days.reduce((hours, day) => hours + day.hours, 0),
          reached_edge: +fire.cells.some((cell) => ground.isAtEdge(cell)),
        });
      }
      for (const cell of burned) isBurned[cell] = 0;
      const cells = Int32Array.from(burned), widened = countBurns(outputs.burnCount, cells);
      if (widened) outputs.burnCount = widened;
      outputs.burn = { year: time, cells };
      outputs.fireYears = appendRows(outputs.fireYears, [{
        year: time,
        fires,
        burned_ha: cells.length * cellHa,
      }]);
      outputs.fireLog = appendRows(outputs.fireLog, logged);
      outputs.fireSizeCounts = sizeTable(state, cellHa);
      schedule("burn", { after: 1, priority: YEAR_ORDER.fire });
    },
  },
});

function setUpProblems(
  { landscape, hasFuels }: SeasonSetUp,
  crosswalk: Crosswalk | undefined,
  stands: Stands,
): string[] {
  const problems = (["vegetation", "flammable", "lastBurnYear", "lastCutYear"] as const).flatMap((name) => {
    const mismatch = stands[name] && gridMismatch(stands[name].grid, landscape.fuels.grid);
    return mismatch ? `"${name}" must be on the grid of the season: ${mismatch}` : [];
  });
  if (!hasFuels && !crosswalk) {
    problems.push(
      "the season has no fuels of its own, so crosswalk must give them",
      ...crosswalkProblems({}, stands.vegetation),
    );
  }
  return crosswalk ? [...problems, ...crosswalkProblems(crosswalk, stands.vegetation)] : problems;
}

function absences(crosswalk: Crosswalk | undefined, { vegetation, lastBurnYear }: Stands): string[] {
  if (crosswalk && !vegetation) return ["a crosswalk needs the map vegetation; give it in objects"];
  return crosswalk && usesAges(crosswalk) && !lastBurnYear
    ? ["a crosswalk by age needs ages; add timeSinceFire to the modules"]
    : [];
}

function sizeTable({ fires, burnedCells }: Record<"fires" | "burnedCells", number[]>, cellHa: number): Table {
  return createTable({
    from_ha: SIZE_CLASS_BOUNDS.slice(0, -1),
    to_ha: SIZE_CLASS_BOUNDS.slice(1),
    fires: [...fires],
    burned_ha: burnedCells.map((cells) => cells * cellHa),
  });
}
