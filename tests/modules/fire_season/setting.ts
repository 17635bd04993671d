// Small synthetic landscapes and weather for the tests of seasons.
import { ok } from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createGrid, createRaster, InputError } from "fireweed";
import { readSeason, simulateSeasons } from "fireweed/modules";
import { tempFolder } from "../../helpers.ts";

export const LABELS = { 1: "C-2", 2: "O-1a", 3: "D-1/D-2", 9: "Non-fuel" };
export const WEST_WIND = { ffmc: 90, bui: 60, windKmh: 15, windFromDeg: 270 };

/** Cells of 100 m in central Alberta, on its central meridian. The lower left corner is at 500,000 and 6,000,000. */
export const gridOf = (rows = 20, cols = rows) =>
  createGrid({ rows, cols, cellSize: 100, west: 500_000, north: 6_000_000 + 100 * rows, crs: "EPSG:3400" });

export const fuelsOf = (values = 1, grid = gridOf()) => createRaster(grid, values, { labels: LABELS });

export const BASE = {
  fuels: fuelsOf(),
  weather: [WEST_WIND],
  firesPerYear: 1,
  spreadDays: 1,
  burningHours: 0.01,
};

export async function simulated(keys, options = {}) {
  return await simulateSeasons(await readSeason({ ...BASE, ...keys }), { workers: 1, ...options });
}

/** Writes texts by their paths in a new folder, which is removed when the file's tests have run. */
export function folderOf(files) {
  const temporary = tempFolder(), folder = temporary.path;
  addEventListener("unload", temporary[Symbol.dispose]);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Asserts that a share of `n` draws is within four standard errors of a chance. */
export function likely(share, chance, n, what = "share") {
  const allowed = 4 * Math.sqrt(chance * (1 - chance) / n);
  ok(Math.abs(share - chance) <= allowed, `${what} is ${share}, expected ${chance} ± ${allowed}`);
}

export async function refuses(keys, ...patterns) {
  const error = await readSeason(typeof keys === "string" ? keys : { ...BASE, ...keys }).then(
    () => {},
    (error) => error,
  );
  ok(error instanceof InputError, `expected a refusal like ${patterns[0]}, got ${error?.stack ?? "none"}`);
  for (const pattern of patterns) ok(pattern.test(error.message), `${pattern} is not in: ${error.message}`);
}
