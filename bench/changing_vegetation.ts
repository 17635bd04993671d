// What the cases on changing vegetation share: 300 years of LandMine on a million synthetic cells.
import {
  createGrid,
  createRaster,
  createSimulation,
  defineModule,
  type EventContext,
  type Raster,
  rasterSchema,
} from "../lib/mod.ts";
import { landMine, timeSinceFire } from "../modules/mod.ts";
import type { Case } from "./case.ts";

export const CELLS = 1_000_000;

type Yearly = (
  context: Pick<EventContext, "changed" | "random"> & { updates: { vegetation: Raster } },
) => void;

/** The run, with a module that declares `vegetation` in its updates and does this every year, or without one. */
export function burning(yearly?: Yearly): Omit<Extract<Case, { prepare: unknown }>, "about"> {
  const grid = createGrid({ rows: 1000, cols: CELLS / 1000, cellSize: 250 });
  const bytes = (value: number): Uint8Array => new Uint8Array(CELLS).fill(value);
  const objects = {
    fireReturnInterval: createRaster(grid, bytes(100)),
    flammable: createRaster(grid, bytes(1)),
    vegetation: createRaster(grid, bytes(1), { labels: { 1: "Pice_mar", 2: "Popu_tre" } }),
  };
  const succession = defineModule({
    name: "succession",
    updates: { vegetation: rasterSchema },
    events: {
      init: ({ schedule }) => schedule("grow", { after: 1 }),
      grow(context) {
        yearly!(context);
        context.schedule("grow", { after: 1 });
      },
    },
  });
  const modules = [landMine, timeSinceFire, ...yearly ? [succession] : []];
  const run = async () =>
    await (await createSimulation({ times: { start: 0, end: 300 }, modules, objects })).run();
  return { warmUps: 1, repeats: 5, prepare: () => run };
}
