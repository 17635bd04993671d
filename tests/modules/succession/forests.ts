// Small forests for the tests of succession.
import {
  burnSchema,
  createGrid,
  createRaster,
  createSimulation,
  createTable,
  defineModule,
  z,
} from "fireweed";
import { borealTraits, cohortTables, succession } from "fireweed/modules";

/** A module that publishes lists of cells, as `burn` or as `cut`, in the years given. */
const scripted = (name, priority) =>
  defineModule({
    name: `${name}Script`,
    timeUnit: "year",
    params: { events: z.array(z.object({ year: z.number(), cells: z.array(z.number()) })).default([]) },
    outputs: { [name]: burnSchema },
    events: {
      init({ params, outputs, schedule }) {
        outputs[name] = { year: 0, cells: new Int32Array(0) };
        params.events.forEach(({ year }, data) => schedule("strike", { at: year, priority, data }));
      },
      strike({ params, outputs, data, time }) {
        outputs[name] = { year: time, cells: Int32Array.from(params.events[data].cells) };
      },
    },
  });

export const burnScript = scripted("burn", 2.5), cutScript = scripted("cut", 2.75);

/** The objects of a map whose cells hold `communities`, which are lists of [species, age, B]. */
export function forestOf(
  { rows = 1, cols, cellSize = 250, communities, communityAt, ecoregionAt = () => 1 },
) {
  const grid = createGrid({ rows, cols: cols ?? communities.length, cellSize });
  const groupAt = (row, col) => {
    const community = communityAt ? communityAt(row, col) : col;
    return Number.isNaN(ecoregionAt(row, col)) ? NaN : communities[community].length > 0 ? community + 1 : 0;
  };
  const cohorts = communities.flatMap((cohorts, i) => cohorts.map((cohort) => [i + 1, ...cohort]));
  const columns = ["pixelGroup", "speciesCode", "age", "B"].map((
    name,
    i,
  ) => [name, cohorts.map((each) => each[i])]);
  return {
    pixelGroupMap: createRaster(grid, groupAt),
    ecoregionMap: createRaster(grid, ecoregionAt),
    cohortData: createTable(Object.fromEntries(columns)),
  };
}

export function simulate(objects, { start = 0, end, burns = [], cuts = [], seed = 1, ...params }) {
  return createSimulation({
    times: { start, end },
    modules: [burnScript, cutScript, succession],
    params: { succession: params, burnScript: { events: burns }, cutScript: { events: cuts } },
    objects,
    seed,
    log: { level: "off" },
  });
}

/** For each cell its cohorts, as rows of `cohortData`; undefined outside the forest. */
export function standsOf(sim) {
  const { pixelGroupMap, cohortData } = cohortTables(sim.objects.cohorts), groups = [[]];
  for (const { pixelGroup, ...row } of cohortData.objects()) (groups[pixelGroup] ??= []).push(row);
  return Array.from(pixelGroupMap.values, (group) => groups[group]);
}

/** The boreal traits of some species, each with any changes to them. */
export function traitsOf(kinds) {
  const rows = borealTraits().objects().filter(({ speciesCode }) => speciesCode in kinds);
  const changes = (row) => Object.entries(kinds[row.speciesCode]).filter(([name]) => name in row);
  return createTable(rows.map((row) => ({ ...row, ...Object.fromEntries(changes(row)) })));
}

/** A growth table for one ecoregion. */
export function growthOf(kinds) {
  return createTable(
    Object.entries(kinds).map(([speciesCode, { maxB = 9000, maxANPP = 900, establishprob = 1 }]) => (
      { speciesCode, maxB, maxANPP, establishprob }
    )),
  );
}

/** 25 rows of 24 cells: stripes of pine, spruce, aspen and bare ground. No seed flies over 500 m. */
export function mixedForest() {
  const kinds = {
    Pice_mar: { establishprob: 0.5 },
    Pinu_ban: { establishprob: 0.6 },
    Popu_tre: { establishprob: 0.4, seeddistance_eff: 300, seeddistance_max: 500 },
  };
  const communities = [[["Pinu_ban", 50, 4000]], [["Pice_mar", 80, 3000], ["Popu_tre", 40, 900]], [], [[
    "Popu_tre",
    30,
    2000,
  ]]];
  return {
    ...forestOf({ rows: 25, cols: 24, communities, communityAt: (row, col) => (row + col >> 1) % 4 }),
    species: traitsOf(kinds),
    speciesEcoregion: growthOf(kinds),
  };
}

/** What succession alone logs in a run of so many years. */
export async function messagesOf(objects, end, params) {
  const messages = [];
  const sim = await createSimulation({
    times: { start: 0, end },
    modules: [succession],
    objects,
    params: { succession: params },
    log: { to: ({ message }) => messages.push(message) },
  });
  await sim.run();
  return messages;
}
