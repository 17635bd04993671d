// Declares succession and schedules its year: fires and cuts as soon as they happen, then seeding if it is due,
// then growth.
import { Problems, YEAR_ORDER } from "../../lib/internal.ts";
import {
  type Burn,
  burnSchema,
  defineModule,
  InputError,
  rasterSchema,
  tableSchema,
  z,
} from "../../lib/mod.ts";
import type { SpeciesLayers } from "../species_data/mod.ts";
import type { CohortMap } from "./cohorts.ts";
import { Forest, type Step } from "./forest.ts";
import { params, type Settings } from "./inputs/settings.ts";
import { firstCohorts, NO_FOREST, parametersOf, readStart, regionsOf } from "./inputs/start.ts";
import { startWarnings } from "./inputs/warnings.ts";
import type { Parameters } from "./rules/parameters.ts";
import { forestMap, summarise, vegetationMap } from "./summaries.ts";

const SEEDING = YEAR_ORDER.ordinary, GROWTH = YEAR_ORDER.growth;
const ON_DISTURBANCE = { when: "isDisturbed", priority: Number.MIN_SAFE_INTEGER };
const DISTURBANCES = ["burn", "cut"] as const;

/** For each kind of disturbance, the mark of the latest that the forest has had. */
type Seen = Partial<Record<typeof DISTURBANCES[number], string>>;

/**
 * Forest succession after LandR's Biomass_core and Biomass_regeneration: cohorts of trees grow, seed and die in
 * every cell, and return after the `burn` of any fire model or the `cut` of `harvest`. It keeps `vegetation`, so
 * LandMine's fuels follow the forest. `docs/succession.md` has the method.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { createGrid, createRaster, createSimulation, createTable } from "fireweed";
 * const sim = await createSimulation({
 *   times: { start: 0, end: 40 },
 *   modules: [succession],
 *   objects: {
 *     pixelGroupMap: createRaster(createGrid({ rows: 1, cols: 1, cellSize: 250 }), 1),
 *     cohortData: createTable([{ pixelGroup: 1, speciesCode: "Pinu_ban", age: 1, B: 10 }]),
 *     speciesEcoregion: createTable([{ speciesCode: "Pinu_ban", maxB: 9000, maxANPP: 400, establishprob: 0.8 }]),
 *   },
 * });
 * await sim.run();
 * ok(sim.objects.biomass.values[0] > 5000);
 * ```
 */
export const succession = defineModule({
  name: "succession",
  description: "Grows, seeds and kills cohorts of trees, and regenerates them after fire or harvest",
  version: "1.0.0",
  authors: [
    "Robert Scheller and David Mladenoff (the model)",
    "Yong Luo, Eliot McIntire, Ceres Barros and Alex Chubaty (the R modules)",
  ],
  citation: "Scheller, R. M. and Mladenoff, D. J. 2004. A forest growth and biomass module for a landscape " +
    "simulation model, LANDIS. Ecological Modelling 180: 211-229",
  keywords: ["succession", "biomass", "LandR", "LANDIS-II"],
  url: import.meta.url,
  timeUnit: "year",
  order: { after: ["speciesData"], before: ["landMine", "harvest"] },
  params,
  inputs: {
    pixelGroupMap: rasterSchema.optional()
      .describe(
        "Each cell's group in cohortData at the start; 0 for forest without trees, missing for other land",
      ),
    cohortData: tableSchema.optional().describe(
      "The starting cohorts: pixelGroup, speciesCode, age and B in g/m²",
    ),
    speciesLayers: z.custom<SpeciesLayers>().optional().describe(
      "Percent cover by species, in place of those two",
    ),
    rawBiomassMap: rasterSchema.optional().describe("With speciesLayers, the starting biomass in t/ha"),
    standAge: rasterSchema.optional().describe("With speciesLayers, the starting ages"),
    species: tableSchema.optional().describe("Each species' traits; borealTraits() by default"),
    speciesEcoregion: tableSchema.optional()
      .describe("maxB, maxANPP and establishprob by species, ecoregion and year; estimated by default"),
    ecoregionMap: rasterSchema.optional().describe(
      "Each cell's ecoregion, by number or label; one by default",
    ),
    sppEquiv: tableSchema.optional().describe("Species names and their Type"),
    burn: burnSchema.optional().describe("The latest burn of a fire model"),
    cut: burnSchema.optional().describe("The latest clear-cut"),
  },
  outputs: {
    cohorts: z.custom<CohortMap>().describe(
      "Every cohort, packed; read it with cohortTables or speciesBiomass",
    ),
    vegetation: rasterSchema.describe("The leading type, by label; 0 where there are no trees"),
    biomass: rasterSchema.describe("Live aboveground biomass at the latest summary, in g/m²"),
    productivity: rasterSchema.describe("That year's aboveground net primary productivity, in g/m²"),
    mortality: rasterSchema.describe("That year's loss to age and crowding, in g/m²"),
    standAgeMap: rasterSchema.describe("The cohorts' mean age then, by biomass and rounded down to 10 years"),
    estimatedSpeciesEcoregion: tableSchema.optional().describe("The table in use, if none was given"),
  },
  state: {
    key: z.number().default(0),
    seen: z.custom<Seen>().default({}),
    /** The cells that were burned or cut in the year of the next seeding, which skips them. */
    cleared: z.custom<{ year: number; lists: Int32Array[] }>().optional(),
  },
  defaults: {
    pixelGroupMap({ suppliedElsewhere }): undefined {
      const pairs = [["pixelGroupMap", "cohortData"], ["speciesLayers", "rawBiomassMap"]];
      if (!pairs.some((pair) => pair.every(suppliedElsewhere))) throw new InputError(NO_FOREST);
    },
  },
  check({ objects, params, times, isStillToCome }) {
    // A default must not be judged in place of a table that is to come. Then init finds the mistakes.
    if (["species", "speciesEcoregion", "ecoregionMap", "sppEquiv"].some(isStillToCome)) return [];
    const { pixelGroupMap, cohortData, speciesLayers, rawBiomassMap, speciesEcoregion, ecoregionMap } =
      objects;
    const problems = new Problems();
    if ((pixelGroupMap && cohortData) || (speciesLayers && rawBiomassMap)) {
      problems.attempt(() => regionsOf(readStart(objects, params), ecoregionMap, times.start));
    } else if (speciesEcoregion) problems.attempt(() => parametersOf(objects, params));
    return problems.list;
  },
  derived: {
    parameters: {
      from: ["species", "speciesEcoregion", "sppEquiv"],
      build: ({ inputs, params }) => parametersOf(inputs, params),
    },
    forest: { from: [], build: () => new Forest() },
  },
  conditions: {
    isDisturbed: ({ inputs, state }) => DISTURBANCES.some((name) => isNew(inputs[name], state.seen[name])),
  },
  events: {
    init({ inputs, params, outputs, state, time, times, random, schedule, log }) {
      const start = readStart(inputs, params), cohorts = firstCohorts(start, inputs.ecoregionMap, time);
      state.key = random.uint32();
      outputs.cohorts = cohorts;
      outputs.vegetation = vegetationMap(cohorts);
      for (const name of ["biomass", "productivity", "mortality", "standAgeMap"] as const) {
        outputs[name] = forestMap(cohorts);
      }
      summarise(cohorts, outputs);
      if (!inputs.speciesEcoregion) outputs.estimatedSpeciesEcoregion = start.speciesEcoregion;
      const setting = { cohorts, ecoregionMap: inputs.ecoregionMap, times: { start: time, end: times.end } };
      for (const warning of startWarnings(start, setting)) log.warn(warning);
      schedule("grow", { after: 0, priority: GROWTH });
      schedule("disturb", ON_DISTURBANCE);
      if (params.seedingAlgorithm !== "noSeeding") {
        schedule("seed", { after: params.successionTimestep, priority: SEEDING });
      }
    },

    disturb(context) {
      const { inputs, params, state, derived: { forest }, time, times, schedule, changed } = context;
      const year = Math.ceil(time - times.start);
      for (const name of DISTURBANCES) {
        const event = inputs[name];
        if (!isNew(event, state.seen[name])) continue;
        state.seen[name] = markOf(event);
        changed("vegetation", forest.disturb(stepOf(context), event.cells, name === "burn"));
        if (year % params.successionTimestep !== 0) continue;
        state.cleared = {
          year,
          lists: [...state.cleared?.year === year ? state.cleared.lists : [], event.cells.slice()],
        };
      }
      schedule("disturb", ON_DISTURBANCE);
    },

    seed(context) {
      const { params, state, derived: { forest }, time, times, schedule, changed } = context;
      forest.seed(
        stepOf(context),
        state.cleared?.year === Math.round(time - times.start) ? state.cleared.lists : [],
      );
      state.cleared = undefined;
      changed("vegetation", []);
      schedule("seed", { after: params.successionTimestep, priority: SEEDING });
    },

    grow(context) {
      const { params, outputs, derived: { forest }, time, times, schedule, changed } = context;
      const { successionTimestep: step, summaryTimestep = step } = params,
        year = Math.round(time - times.start);
      const isSummary = year % summaryTimestep === 0 || time + 1 > times.end;
      // The next seeding's shade needs this year's mortality.
      const keeps = isSummary ? "rates" : (year + 1) % step === 0 ? "mortality" : "nothing";
      changed(
        "vegetation",
        forest.grow(stepOf(context), { countedAge: countedAge(year, params), keeps }),
      );
      if (step > 1 && year > 0 && year % step === 0) forest.mergeYoung(stepOf(context), step + 1);
      if (isSummary) summarise(outputs.cohorts, outputs);
      schedule("grow", { after: 1, priority: GROWTH });
    },
  },
});

/** The age from which cohorts compete for room. LandR raises it by one for a year, two years before a seeding. */
function countedAge(year: number, { successionTimestep: step, seedingAlgorithm }: Settings): number {
  const sinceSeeding = seedingAlgorithm === "noSeeding" ? year : year % step;
  return sinceSeeding === step - 2 ? step + 1 : step;
}

function stepOf({ outputs: { cohorts, vegetation }, derived: { parameters }, state: { key }, time }: {
  outputs: Pick<Step, "cohorts" | "vegetation">;
  derived: { parameters: Parameters };
  state: { key: number };
  time: number;
}): Step {
  const isSame = (names: readonly string[], old: readonly string[]): boolean =>
    names.length === old.length && names.every((name, i) => name === old[i]);
  const codes = parameters.species.map(({ code }) => code);
  if (isSame(codes, cohorts.species) && isSame(parameters.ecoregions, cohorts.ecoregions)) {
    return { cohorts, vegetation, parameters, key, year: time };
  }
  throw new InputError(
    "speciesEcoregion gained or lost a species or an ecoregion during the run; list all of them from the start",
  );
}

/** Whether a burn or a cut has cells, and is not the one that was seen last. */
function isNew(event: Burn | undefined, seen: string | undefined): event is Burn {
  return event !== undefined && event.cells.length > 0 && markOf(event) !== seen;
}

/** Tells two of one year apart by their size and ends. This runs after every event, so it reads no more. */
function markOf({ year, cells }: Burn): string {
  return `${year}: ${cells.length} cells, ${cells[0]} to ${cells.at(-1)}`;
}
