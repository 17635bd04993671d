import { hectares, rounded, YEAR_ORDER } from "../../lib/internal.ts";
import {
  appendRows,
  burnSchema,
  cellAreaHa,
  createRaster,
  createTable,
  defineModule,
  hasValue,
  type Raster,
  rasterSchema,
  suggestName,
  tableSchema,
  z,
} from "../../lib/mod.ts";
import { growBlock } from "./blocks.ts";
import { StandQueue } from "./stand_queue.ts";

/** After the year's fires, and before anything grows back. */
const PRIORITY = YEAR_ORDER.fire + 0.25;

/**
 * Clear-cuts a set area each year: the oldest stands first, in blocks, and never in a reserve. It keeps the year
 * of each cut apart from the year of each burn. `docs/harvest.md` has the rules.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster, createSimulation } from "fireweed";
 * const grid = createGrid({ rows: 1, cols: 4, cellSize: 100 });
 * const sim = await createSimulation({
 *   times: { start: 0, end: 2 },
 *   modules: [harvest],
 *   params: { harvest: { areaHaPerYear: 1 } },
 *   objects: { lastBurnYear: createRaster(grid, [-90, -200, -10, -150]) },
 * });
 * await sim.run();
 * deepEqual([...sim.objects.lastCutYear.values], [NaN, 1, NaN, 2]);
 * ```
 */
export const harvest = defineModule({
  name: "harvest",
  description: "Clear-cuts a set area each year, oldest stands first, in blocks",
  version: "1.0.0",
  keywords: ["harvest", "forest management"],
  url: import.meta.url,
  timeUnit: "year",
  params: {
    areaHaPerYear: z.number().min(0).default(0).describe("The area to cut each year, in hectares"),
    minAge: z.number().int().min(1).default(80).describe(
      "The years since fire or cut at which a stand may be cut",
    ),
    blockHa: z.number().positive().default(100).describe("The largest block, in hectares; at least one cell"),
    types: z.array(z.string()).min(1).optional().describe("The leading types that are cut; by default all"),
  },
  inputs: {
    lastBurnYear: rasterSchema.describe("The year that each cell last burned, which timeSinceFire keeps"),
    burn: burnSchema.optional().describe("The latest burn, whose cells are not cut"),
    vegetation: rasterSchema.optional().describe("Leading types, as labels; cells without one are not cut"),
    flammable: rasterSchema.optional().describe("Only cells that are 1 here are cut"),
    studyAreaReporting: rasterSchema.optional().describe("Only cells with a value other than 0 here are cut"),
    reserves: rasterSchema.optional().describe("Cells with a value other than 0 here are never cut"),
  },
  outputs: {
    cut: burnSchema.describe("The cells of the latest year's cut"),
    lastCutYear: rasterSchema.describe("The year that each cell was last cut; NaN where it never was"),
    harvestedArea: tableSchema.describe(
      "By year: the area planned and cut, the blocks, and the mean age at cutting",
    ),
  },
  check({ params: { types = [] }, objects: { vegetation } }) {
    const known = Object.values(vegetation?.labels ?? {});
    if (!vegetation) return [];
    return types.filter((type) => !known.includes(type)).map((type) =>
      `types names "${type}"; ${suggestName(type, known)}`
    );
  },
  derived: {
    queue: { from: ["flammable", "studyAreaReporting", "reserves"], build: () => new StandQueue() },
  },
  events: {
    init({ inputs: { lastBurnYear: { grid } }, outputs, time, schedule }) {
      outputs.cut = { year: time, cells: new Int32Array(0) };
      outputs.lastCutYear = createRaster(grid, new Float32Array(grid.rows * grid.cols).fill(NaN));
      outputs.harvestedArea = createTable({ year: [], planned_ha: [], cut_ha: [], blocks: [], mean_age: [] });
      schedule("cut", { after: 1, priority: PRIORITY });
    },

    cut({ params, inputs, outputs, derived: { queue }, time: year, times, schedule, log }) {
      if (params.areaHaPerYear === 0) return;
      const { grid, values: burned, noData } = inputs.lastBurnYear, cutIn = outputs.lastCutYear.values;
      const cellHa = cellAreaHa(grid), blockCells = Math.max(1, Math.round(params.blockHa / cellHa));
      // Parts of a cell add up over the years.
      const cellsUntil = (end: number): number =>
        Math.round((end - times.start) * params.areaHaPerYear / cellHa);
      const planned = cellsUntil(year) - cellsUntil(year - 1), latest = year - params.minAge;
      const isOpen = openLand(inputs), isWanted = wantedTypes(inputs.vegetation, params.types);
      const burning = new Set(inputs.burn?.year === year ? inputs.burn.cells : []);
      const cells: number[] = [];
      let blocks = 0, ages = 0;

      // Closed land has no stand as far as the queue knows, so its old forest is not passed over every year.
      const originOf = (cell: number): number =>
        burned[cell] === noData || !isOpen(cell)
          ? NaN
          : cutIn[cell] > burned[cell]
          ? cutIn[cell]
          : Math.ceil(burned[cell]);
      function fell(cell: number): boolean {
        if (!(originOf(cell) <= latest && isWanted(cell)) || burning.has(cell)) return false;
        ages += year - originOf(cell);
        cutIn[cell] = year;
        cells.push(cell);
        return true;
      }
      queue.offer(burned.length, originOf, year, latest, (first) => {
        if (
          cells.length < planned &&
          growBlock(grid, first, Math.min(blockCells, planned - cells.length), fell) > 0
        ) blocks++;
        return cells.length < planned;
      });

      outputs.cut = { year, cells: Int32Array.from(cells) };
      const [planned_ha, cut_ha] = [planned, cells.length].map((count) => rounded(count * cellHa, "ha"));
      const mean_age = cells.length > 0 ? rounded(ages / cells.length, "years") : null;
      outputs.harvestedArea = appendRows(outputs.harvestedArea, [{
        year,
        planned_ha,
        cut_ha,
        blocks,
        mean_age,
      }]);
      if (cells.length < planned) {
        log.warn(
          `in year ${year} only ${hectares(cut_ha)} of the planned ${
            hectares(planned_ha)
          } were old enough to cut`,
        );
      }
      schedule("cut", { after: 1, priority: PRIORITY });
    },
  },
});

const isSet = (map: Raster, cell: number): boolean => map.values[cell] !== 0 && hasValue(map, cell);

/** Whether a cell lies where cutting is allowed. */
function openLand(
  layers: Partial<Record<"flammable" | "studyAreaReporting" | "reserves", Raster>>,
): (cell: number) => boolean {
  const { flammable, studyAreaReporting: reported, reserves } = layers;
  return (cell) =>
    (!flammable || isSet(flammable, cell)) && (!reported || isSet(reported, cell)) &&
    !(reserves && isSet(reserves, cell));
}

/** Whether a cell has trees of a type that is cut. */
function wantedTypes(vegetation?: Raster, types?: string[]): (cell: number) => boolean {
  if (!vegetation) return () => true;
  return (cell) =>
    isSet(vegetation, cell) && (!types || types.includes(vegetation.labels?.[vegetation.values[cell]] ?? ""));
}
