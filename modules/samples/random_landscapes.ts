// A module that only makes data: it has one event, and no inputs.
import {
  createGrid,
  createRaster,
  defineModule,
  neutralLandscape,
  palettes,
  plotRaster,
  type Raster,
  rasterSchema,
  z,
} from "../../lib/mod.ts";

/**
 * A sample module: makes a synthetic landscape of four fractal maps, on cells of size 1 around (0, 0).
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createSimulation } from "fireweed";
 * const sim = await createSimulation({
 *   times: { start: 0, end: 0 },
 *   modules: [randomLandscapes],
 *   params: { randomLandscapes: { nx: 30, ny: 20 } },
 * });
 * await sim.run();
 * equal(Math.max(...sim.objects.elevation.values), 300);
 * ```
 */
export const randomLandscapes = defineModule({
  name: "randomLandscapes",
  description: "Makes a synthetic landscape: elevation, forest age, habitat quality and pine cover",
  version: "1.0.0",
  citation: "After the sample module of the same name in the R package SpaDES.core",
  url: import.meta.url,
  timeUnit: "year",
  params: {
    nx: z.number().int().min(10).max(500).default(100).describe("Cells from west to east"),
    ny: z.number().int().min(10).max(500).default(100).describe("Cells from north to south"),
  },
  outputs: {
    elevation: rasterSchema.describe("From 0 to 300 m, in steps of 30"),
    forestAge: rasterSchema.describe("From 0 to 100 years"),
    habitatQuality: rasterSchema.describe("Above 0 and up to 1; best in old forest on high ground"),
    percentPine: rasterSchema.describe("From 0 to 100, in steps of 10"),
  },
  events: {
    init({ params: { nx, ny }, outputs, random, plot }) {
      const grid = createGrid({ rows: ny, cols: nx, west: -nx / 2, north: ny / 2 });
      const surface = (roughness: number, scale: (share: number) => number): Raster =>
        createRaster(grid, neutralLandscape(grid, { random, roughness }).values.map(scale));

      outputs.elevation = surface(0.3, (share) => 30 * Math.round(10 * share));
      outputs.forestAge = surface(0.7, (share) => 100 * share);
      outputs.percentPine = surface(0.5, (share) => 10 * Math.round(10 * share));
      outputs.habitatQuality = habitatQualityOf(outputs.elevation, outputs.forestAge);

      for (const [name, look] of Object.entries(LOOKS)) {
        plot(name, outputs[name as keyof typeof LOOKS], (map) => plotRaster(map, look));
      }
    },
  },
});

const LOOKS = {
  elevation: { title: "Elevation (synthetic)", legend: "m" },
  forestAge: { title: "Forest age (synthetic)", legend: "years", palette: palettes.forest },
  habitatQuality: { title: "Habitat quality (synthetic)" },
  percentPine: { title: "Pine cover (synthetic)", legend: "%", palette: palettes.forest },
};

/** A year of forest age is worth 10 m of height, and the best cell has quality 1. */
function habitatQualityOf(elevation: Raster, forestAge: Raster): Raster {
  const scores = Float64Array.from(elevation.values, (metres, i) => metres + 10 * forestAge.values[i] + 35);
  const best = scores.reduce((a, b) => Math.max(a, b));
  return createRaster(elevation.grid, scores.map((score) => score / best));
}
