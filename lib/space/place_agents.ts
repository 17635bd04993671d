import { firstWhere } from "../base/lists.ts";
import { InputError } from "../base/errors.ts";
import type { Random } from "../random/random.ts";
import { AMOUNT, CallProblems, type Field, SHARE, whole } from "./checks.ts";
import { cellCentre, type Grid } from "./grid.ts";
import type { Point } from "./points.ts";
import { hasValue, type Raster } from "./raster.ts";

/** How many agents to place, and where. Give `count` or `probability`. */
export interface PlaceAgentsOptions {
  /** The stream to draw from. */
  random: Random;
  /** How many. With `patches` it is for each patch: one number, or a number for some of the patches' values. */
  count?: number | Readonly<Record<number, number>>;
  /** In place of a count, each cell's own chance of holding one agent. */
  probability?: number | Raster;
  /** A map in which the cells of one value are a patch. */
  patches?: Raster;
  /** How likely each cell is beside the others. Missing cells and those of 0 get none. */
  weights?: Raster;
  /** Whether a cell may hold only one agent. Default false. */
  onePerCell?: boolean;
}

const COUNT = whole(0, 10_000_000);

/**
 * Places agents, or ignitions, at random: anywhere, by weight, so many in each patch, or by each cell's
 * chance. Each has its cell and a point within that.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRandom, createRaster } from "fireweed";
 * const patches = createRaster(createGrid({ rows: 2, cols: 2 }), [7, 7, 8, 9]);
 * const herd = placeAgents(patches.grid, { random: createRandom(1), patches, count: { 7: 1, 9: 2 } });
 * deepEqual(herd.map(({ cell }) => patches.values[cell]), [7, 9, 9]);
 * ```
 */
export function placeAgents(grid: Grid, options: PlaceAgentsOptions): (Point & { cell: number })[] {
  const check = new CallProblems("place agents").grid(grid);
  check.options(options, ["random", "count", "probability", "patches", "weights", "onePerCell"]);
  const { random, count, probability, patches, weights, onePerCell = false } = options;
  check.random(random);
  check.oneOf("onePerCell", onePerCell, [true, false]);
  check.that((count === undefined) !== (probability === undefined), "give either count or probability");
  check.that(probability === undefined || !(patches || weights), "patches and weights need a count");
  if (typeof count === "object" && count !== null) {
    check.that(patches !== undefined, "a count for each patch needs patches");
    for (const [patch, number] of Object.entries(count)) check.number(`count[${patch}]`, number, COUNT);
  } else if (count !== undefined) check.number("count", count, COUNT);
  if (patches !== undefined) check.raster("patches", patches, grid);
  const chance = check.field("probability", probability ?? 0, grid, SHARE);
  const weight = check.field("weights", weights ?? 1, grid, AMOUNT);
  check.finish();

  const size = grid.rows * grid.cols;
  let cells: number[] = [];
  if (count === undefined) {
    for (let cell = 0; cell < size; cell++) if (random.next() < chance(cell)) cells.push(cell);
  } else if (typeof count === "number" && !patches && !weights) {
    checkRoom("the map", count, size, onePerCell);
    cells = onePerCell
      ? random.sample(size, count)
      : Array.from({ length: count }, () => random.integer(size));
  } else {
    const groups = usableCells(size, patches, weight);
    const wanted = typeof count === "number"
      ? [...groups.keys()].sort((a, b) => a - b).map((patch) => [patch, count] as const)
      : Object.entries(count);
    cells = wanted.flatMap(([patch, number]) => {
      const usable = groups.get(Number(patch)) ?? [];
      checkRoom(patches ? `patch ${patch}` : "the map", number, usable.length, onePerCell);
      return (onePerCell ? drawDistinct : drawFreely)(random, usable, weight, number);
    });
  }
  return cells.map((cell) => {
    const { x, y } = cellCentre(grid, cell);
    const east = (random.next() - 0.5) * grid.cellWidth, north = (random.next() - 0.5) * grid.cellHeight;
    return { x: x + east, y: y + north, cell };
  });
}

function checkRoom(where: string, count: number, cells: number, onePerCell: boolean): void {
  if (count === 0 || cells >= (onePerCell ? count : 1)) return;
  throw new InputError(
    `Cannot place ${count} agents${onePerCell ? ", one to a cell" : ""}: ${where} has ${cells} usable cells`,
  );
}

/** Each patch's cells that have some weight. Without patches the map is one. */
function usableCells(size: number, patches: Raster | undefined, weight: Field): Map<number, number[]> {
  const groups = new Map<number, number[]>(patches ? [] : [[0, []]]);
  for (let cell = 0; cell < size; cell++) {
    if (patches && !hasValue(patches, cell)) continue;
    const patch = patches?.values[cell] ?? 0;
    if (!groups.has(patch)) groups.set(patch, []);
    if (weight(cell) > 0) groups.get(patch)!.push(cell);
  }
  return groups;
}

/** The first cells to ring among alarms set at rates equal to their weights (Efraimidis and Spirakis). */
function drawDistinct(random: Random, cells: number[], weight: Field, count: number): number[] {
  const times = new Float64Array(cells).map((cell) => random.exponential() / weight(cell));
  const cutoff = times.slice().sort()[count - 1];
  return random.shuffle(cells.filter((_, i) => times[i] <= cutoff)).slice(0, count);
}

function drawFreely(random: Random, cells: number[], weight: Field, count: number): number[] {
  let total = 0;
  const totals = new Float64Array(cells).map((cell) => total += weight(cell));
  return Array.from({ length: count }, () => {
    const point = random.next() * total;
    return cells[firstWhere(cells.length - 1, (place) => totals[place] > point)];
  });
}
