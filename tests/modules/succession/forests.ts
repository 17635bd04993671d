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
import { cohortTables, succession } from "fireweed/modules";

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
  for (const row of cohortData.objects()) (groups[row.pixelGroup] ??= []).push(row);
  return Array.from(pixelGroupMap.values, (group) => groups[group]);
}
