// Small fires whose answers follow from geometry.
import { match, ok } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { createGrid, createRaster, InputError } from "../../../lib/mod.ts";
import { fbp, readFire } from "../../../modules/mod.ts";
import { tempFolder } from "../../helpers.ts";

export const WEST_WIND = { ffmc: 90, bui: 60, windKmh: 20, windFromDeg: 270 };
export const SPRUCE = fbp({ fuel: "C-2", ...WEST_WIND, foliarMoisturePct: 100 });

/** Flat spruce, 4 km by 2 km in cells of 20 m, with water where `isWater` says. */
export function spruce(isWater = (_row, _col) => false, place = {}) {
  const grid = createGrid({ rows: 100, cols: 200, cellSize: 20, ...place });
  return createRaster(grid, (row, col) => isWater(row, col) ? 2 : 1, { labels: { 1: "C-2", 2: "Non-fuel" } });
}

/** Two hours of west wind on a point in the spruce. */
export const plainFire = (changes = {}) => ({
  fuels: spruce(),
  weather: [WEST_WIND, WEST_WIND],
  ignition: { x: 510, y: 1010 },
  foliarMoisturePct: 100,
  ...changes,
});

/** Reads a plain fire whose weather is the text of a file. */
export async function readWithWeather(text, settings = {}, options = undefined) {
  using folder = tempFolder();
  const file = folder.file("weather.csv");
  writeFileSync(file, text);
  return await readFire(plainFire({ weather: options ? { file, ...options } : file, ...settings }));
}

/** Asserts that a job is refused as the user's mistake, in these words. */
export async function refused(job, ...patterns) {
  const error = await Promise.resolve().then(job).then(() => undefined, (error) => error);
  ok(error instanceof InputError, `expected a refusal like ${patterns[0]}, got ${error?.stack ?? "none"}`);
  for (const pattern of patterns) match(error.message, pattern);
}
