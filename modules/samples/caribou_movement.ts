// A module of agents, which counts in months while the others count in years.
import {
  cellAt,
  createFigure,
  createTable,
  defineModule,
  type Figure,
  hasValue,
  palettes,
  placeAgents,
  plotRaster,
  type Point,
  portableMath,
  type Random,
  randomWalk,
  type Raster,
  rasterSchema,
  type Table,
  tableSchema,
  wrapPoints,
  z,
} from "../../lib/mod.ts";

/** One row of the table `caribou`. */
interface Caribou extends Point {
  id: number;
  sex: "female" | "male";
  age: number;
  headingDegrees: number;
}

/**
 * A sample module: caribou on a correlated random walk, with longer steps on poorer habitat. It counts in
 * months, so a run that has yearly modules too needs `times.unit`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createSimulation } from "fireweed";
 * import { randomLandscapes } from "fireweed/modules";
 * const sim = await createSimulation({
 *   times: { start: 0, end: 2, unit: "year" },
 *   modules: [randomLandscapes, caribouMovement],
 *   params: { caribouMovement: { N: 20, torus: true } },
 * });
 * await sim.run();
 * equal(sim.objects.caribou.numRows(), 20);
 * ```
 */
export const caribouMovement = defineModule({
  name: "caribouMovement",
  description: "Moves caribou on a correlated random walk, with longer steps on poorer habitat",
  version: "1.0.0",
  citation: "After the sample module of the same name in the R package SpaDES.core",
  url: import.meta.url,
  timeUnit: "month",
  params: {
    N: z.number().int().min(10).max(1000).default(100).describe("Animals at the start"),
    moveInitialTime: z.number().optional().describe(
      "The month of the first move; by default the start plus 1",
    ),
    moveInterval: z.number().positive().default(1).describe("Months between moves"),
    torus: z.boolean().default(false).describe("Whether an animal that leaves comes back on the far side"),
  },
  inputs: {
    habitatQuality: rasterSchema.describe("From 0 to 1; a missing cell is off the map"),
  },
  outputs: {
    caribou: tableSchema.describe("The animals on the map: id, sex, age at the start, x, y, headingDegrees"),
  },
  check({ params: { moveInitialTime }, times }) {
    if (moveInitialTime === undefined || moveInitialTime >= times.start) return [];
    return [`moveInitialTime is month ${moveInitialTime}, before the run starts in month ${times.start}`];
  },
  events: {
    init({ params, inputs: { habitatQuality }, outputs, time, random, schedule, plot }) {
      outputs.caribou = herdTable(createHerd(habitatQuality, params.N, random));
      plot("caribou", outputs.caribou, (herd) => plotHerd(herd, habitatQuality, time));
      schedule("move", { at: params.moveInitialTime ?? time + 1 });
    },

    move({ params, inputs: { habitatQuality }, outputs, time, random, schedule, plot, log }) {
      const herd = moveHerd(outputs.caribou.objects() as Caribou[], habitatQuality, params.torus, random);
      outputs.caribou = herdTable(herd);
      plot("caribou", outputs.caribou, (herd) => plotHerd(herd, habitatQuality, time));
      const advice = params.torus ? "" : "; torus: true keeps them on it";
      if (herd.length > 0) schedule("move", { after: params.moveInterval });
      else log.warn(`every caribou has left the map${advice}`);
    },
  },
});

function createHerd(habitat: Raster, count: number, random: Random): Caribou[] {
  const onMap = Uint8Array.from(habitat.values, (_, cell) => hasValue(habitat, cell) ? 1 : 0);
  const weights = { grid: habitat.grid, values: onMap, noData: null };
  return placeAgents(habitat.grid, { count, weights, random }).map(({ x, y }, i) => ({
    id: i + 1,
    sex: random.next() < 0.5 ? "female" : "male",
    age: Math.max(0, Math.round(random.normal(8, 3))),
    x,
    y,
    headingDegrees: random.uniform(0, 360),
  }));
}

/** Steps grow without limit as quality nears 0. At this quality they already leave any map. */
const POOREST = 0.01;

/** One step for each animal, of about exp(0.25 / quality) cells. Returns those that are still on the map. */
function moveHerd(herd: Caribou[], habitat: Raster, torus: boolean, random: Random): Caribou[] {
  const { grid, values } = habitat;
  const isOnMap = (animal: Point): boolean => {
    const cell = cellAt(grid, animal);
    return cell >= 0 && hasValue(habitat, cell);
  };
  const present = herd.filter(isOnMap); // Another module may have changed the map.
  const stepLength = present.map((animal) => {
    const quality = Math.max(POOREST, values[cellAt(grid, animal)]);
    return grid.cellWidth * portableMath.exp(random.normal(0.25 / quality, 0.02));
  });
  const moved = randomWalk(present, { stepLength, turnSdDegrees: 30, random });
  return (torus ? wrapPoints(grid, moved) : moved).filter(isOnMap);
}

/** Naming the columns keeps them when no animal is left. */
function herdTable(herd: Caribou[]): Table {
  const columns = ["id", "sex", "age", "x", "y", "headingDegrees"] as const;
  return createTable(Object.fromEntries(columns.map((name) => [name, herd.map((animal) => animal[name])])));
}

function plotHerd(herd: Table, habitat: Raster, month: number): Figure {
  const { data, layout } = plotRaster(habitat, {
    title: `${herd.numRows()} caribou in month ${month}`,
    legend: "habitat quality",
    palette: palettes.forest,
  });
  const marker = { color: "#000000", size: 6, line: { color: "#ffffff", width: 1 } };
  const animals = { name: "caribou", mode: "markers", x: herd.array("x"), y: herd.array("y"), marker };
  return createFigure({ data: [...data, { ...animals, showlegend: false }], layout });
}
