import { cellAreaHa, type Grid, hasValue, InputError, type Random, type Raster, z } from "../../lib/mod.ts";
import { unknownKeys } from "../../lib/internal.ts";
import { Ground, toWeight } from "./kernel/ground.ts";
import { PassKernel } from "./kernel/fire.ts";
import { type FireShape, shapeParams } from "./shape.ts";
import { CLOSED, EAST_EDGE, FLAMMABLE } from "./kernel/site.ts";

/** One fire to burn. Shape parameters that are left out have `landMine`'s defaults. */
export interface FireOptions extends Partial<FireShape> {
  /** The cell where it starts. */
  readonly start: number;
  /** The size at which it stops, in cells. */
  readonly targetCells: number;
  /** Seeds the fire. The stream moves on by two draws, whatever the fire does. */
  readonly random: Random;
}

/** What one fire burned. */
export interface Scar {
  /** The cells, in order of burning. Fewer than the target if the fire died. */
  readonly cells: Int32Array;
  /** The length of its edge in metres, that of unburned islands included. */
  readonly perimeterM: number;
  /** Passes of spread, without retries. */
  readonly iterations: number;
  /** Times that it stalled and tried again. */
  readonly retries: number;
}

/** Burns single fires on one map. Each finds the map unburned. */
export interface Burner {
  /** Burns one fire, at a cost that follows its size and not the map's. */
  burn(options: FireOptions): Scar;
}

const shapeSchema = z.object(shapeParams);

/** The area of a cell, rid of rounding noise that would put 32 cells of 250 m just short of 200 ha. */
export function roundedCellHa(grid: Grid): number {
  return Number(cellAreaHa(grid).toPrecision(9));
}

/**
 * Prepares a map for single LandMine fires, to study or fit their shape. `rateOfSpread` only steers a fire
 * towards the faster cells; a cell that is 0 or missing cannot burn.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRandom, createRaster } from "fireweed";
 * const burner = createBurner(createRaster(createGrid({ rows: 9, cols: 9, cellSize: 250 }), 1));
 * const scar = burner.burn({ start: 40, targetCells: 20, spreadProb: 1, random: createRandom(1) });
 * equal(scar.cells.length, 20);
 * ```
 */
export function createBurner(rateOfSpread: Raster): Burner {
  const { grid } = rateOfSpread;
  const ground = new Ground(grid);
  openFuel(ground, rateOfSpread);
  const kernel = new PassKernel(ground, roundedCellHa(grid));
  return {
    burn({ start, targetCells, random, ...given }) {
      const shape = shapeSchema.safeParse(given);
      const problems = shape.error?.issues.map(({ path, message }) => `${path.join(".")}: ${message}`) ?? [];
      problems.push(...unknownKeys(given, Object.keys(shapeParams)));
      if (!(ground.sites[start] & FLAMMABLE)) {
        problems.push(`start must be a cell with a rate of spread above 0, got ${start}`);
      }
      if (!(Number.isInteger(targetCells) && targetCells >= 1)) {
        problems.push(`targetCells must be a whole number of 1 or more, got ${targetCells}`);
      }
      if (!shape.success || problems.length > 0) throw new InputError("Cannot burn the fire", { problems });

      ground.draws.restart(random.uint32(), random.uint32());
      const cells = kernel.burned.slice(0, kernel.burn(start, targetCells, shape.data));
      const perimeterM = perimeterOf(cells, ground, grid);
      kernel.eraseTo(0);
      return { cells, perimeterM, iterations: kernel.iterations, retries: kernel.retries };
    },
  };
}

/** Opens the cells that have a rate of spread, and gives them their weights. */
function openFuel({ sites }: Ground, rateOfSpread: Raster): void {
  const { values } = rateOfSpread;
  let fastest = 0;
  for (let cell = 0; cell < values.length; cell++) {
    if (!hasValue(rateOfSpread, cell) || values[cell] === 0) continue;
    if (values[cell] < 0 || values[cell] === Infinity) {
      throw new InputError(
        `A rate of spread must be finite and 0 or more, but cell ${cell} has ${values[cell]}; if that ` +
          `marks missing cells, make it the raster's noData`,
      );
    }
    sites[cell] = (sites[cell] & ~CLOSED) | FLAMMABLE;
    fastest = Math.max(fastest, values[cell]);
  }
  for (let cell = 0; cell < values.length; cell++) {
    if (sites[cell] & FLAMMABLE) sites[cell] |= toWeight(values[cell], fastest);
  }
}

/** Each cell has four sides, and two cells of the scar that touch hide one each. */
function perimeterOf(cells: Int32Array, { sites, cols }: Ground, grid: Grid): number {
  let sideBySide = 0, stacked = 0;
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i];
    if (!(sites[cell] & EAST_EDGE)) sideBySide += isBurned(sites[cell + 1]);
    if (cell >= cols) stacked += isBurned(sites[cell - cols]);
  }
  return 2 * (cells.length - sideBySide) * grid.cellHeight + 2 * (cells.length - stacked) * grid.cellWidth;
}

function isBurned(site: number): number {
  return (site >>> 31) & (site >> 7); // CLOSED and FLAMMABLE, without a branch
}
