// Single fires on the study's own landscape: some for the report's gallery, and some to set beside mapped perimeters.
import { roughly, sum } from "../../../lib/internal.ts";
import { createGrid, createRandom, createRaster, type Raster } from "../../../lib/mod.ts";
import { drawScar, type ObservedRegime, type ScarShape, shapeOf } from "../../fire_record/mod.ts";
import type { SingleFires } from "../../landmine/mod.ts";
import type { ExampleFires } from "../results/result.ts";

const FIRES_IN_A_ROW = 3;
const LARGEST_EXAMPLE_HA = 100_000;
/** Below this a scar's outline is mostly that of its cells. */
const LEAST_CELLS = 10;
/** The most perimeters that are compared, and the fires that are burned for each. */
const MOST_PERIMETERS = 100, FIRES_PER_PERIMETER = 5;

const NO_FUEL = 1, UNBURNED = 2, BURNED = 3;
const LABELS = { [NO_FUEL]: "Cannot burn", [UNBURNED]: "Unburned", [BURNED]: "Burned" };

/** Fires of up to three sizes, a power of ten apart. None is picked. */
export function exampleFires(fires: SingleFires): ExampleFires[] {
  const { zones, cellHa, grid } = fires.landscape, random = createRandom(1, "examples");
  const fuelHa = cellHa * sum(zones.map((zone) => zone.flammableCells));
  const largest = roughly(Math.min(LARGEST_EXAMPLE_HA, fires.sizes.hectaresAt(1), fuelHa / 10));
  return [largest / 100, largest / 10, largest].filter((ha) => ha >= LEAST_CELLS * cellHa).map(
    (plannedHa) => {
      const scars = Array.from(
        { length: FIRES_IN_A_ROW },
        () => drawScar(fires.scar(plannedHa, random), grid),
      );
      return { plannedHa, map: sideBySide(scars, fires) };
    },
  );
}

/** Each scar in the middle of a window on its surroundings, with a blank strip between the windows. */
function sideBySide(scars: Raster[], fires: SingleFires): Raster {
  const { grid } = fires.landscape, { cellWidth, cellHeight } = grid;
  const [rows, width] = (["rows", "cols"] as const).map((side) =>
    Math.max(...scars.map((scar) => scar.grid[side]))
  );
  const pitch = width + Math.ceil(width / 20), cols = pitch * (scars.length - 1) + width;
  const values = new Uint8Array(rows * cols);
  scars.forEach((scar, i) => {
    const above = (rows - scar.grid.rows) >> 1, before = (width - scar.grid.cols) >> 1;
    const top = Math.round((grid.north - scar.grid.north) / cellHeight) - above;
    const left = Math.round((scar.grid.west - grid.west) / cellWidth) - before;
    for (let row = 0; row < rows; row++) {
      for (let col = 0; col < width; col++) {
        const isFuel = left + col >= 0 && left + col < grid.cols &&
          fires.isFuel((top + row) * grid.cols + left + col);
        values[row * cols + i * pitch + col] = isFuel ? UNBURNED : NO_FUEL;
      }
    }
    scar.values.forEach((burned, cell) => {
      const row = above + Math.floor(cell / scar.grid.cols), col = before + cell % scar.grid.cols;
      if (burned) values[row * cols + i * pitch + col] = BURNED;
    });
  });
  return createRaster(createGrid({ rows, cols, cellWidth, cellHeight }), values, {
    noData: 0,
    labels: LABELS,
  });
}

/** The shape of a mapped perimeter, and those of simulated fires of its size. */
export interface ShapePair {
  observed: ScarShape;
  simulated: ScarShape[];
}

/** For the record's large perimeters that are mapped whole. */
export function shapesLike({ tables, largeHa }: ObservedRegime, fires: SingleFires): ShapePair[] {
  const { cellHa, grid } = fires.landscape, random = createRandom(1, "shapes");
  const mapped = (tables.fires.objects() as Record<string, number>[])
    .filter((fire) => fire.shape_index !== null && fire.size_ha >= Math.max(largeHa, LEAST_CELLS * cellHa));
  return random.shuffle(mapped).slice(0, MOST_PERIMETERS).map(({ size_ha, shape_index, island_share }) => ({
    observed: { shapeIndex: shape_index, islandShare: island_share },
    simulated: Array.from(
      { length: FIRES_PER_PERIMETER },
      () => shapeOf(drawScar(fires.scar(size_ha, random), grid)),
    ),
  }));
}
