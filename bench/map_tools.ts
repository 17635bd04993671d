// The synthetic maps on which the map tools are timed.
import { createGrid, createRandom, createRaster, type Grid, type Raster, type Vector } from "../lib/mod.ts";

export const GRID: Grid = createGrid({ rows: 2000, cols: 2000, cellSize: 100 });

/** Whole numbers from 0 to `kinds` - 1, at random. */
export function speckled(kinds: number, seed = 1): Raster {
  const random = createRandom(seed);
  return createRaster(GRID, new Uint16Array(GRID.rows * GRID.cols).map(() => random.integer(kinds)));
}

/** 1,000 winding roads of 100 edges each. */
export function roads(): Vector {
  const random = createRandom(1);
  const features = Array.from({ length: 1000 }, () => {
    let [x, y, heading] = [200_000 * random.next(), 200_000 * random.next(), 2 * Math.PI * random.next()];
    const coordinates = Array.from({ length: 101 }, () => {
      heading += random.next() - 0.5;
      return [x += 100 * Math.sin(heading), y += 100 * Math.cos(heading)];
    });
    return { type: "Feature", geometry: { type: "LineString", coordinates }, properties: {} } as const;
  });
  return { crs: null, features };
}
