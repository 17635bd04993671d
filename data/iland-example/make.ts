// Writes the synthetic project's rasters and databases.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import sqlite from "node-sqlite3-wasm";
import { createGrid, createRandom, createRaster, portableMath, writeRaster } from "fireweed";

const { sin, cos, exp } = portableMath;
const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** A valley that winds from west to east. */
function height(x: number, y: number): number {
  const fromRiver = (y - 1000 - 220 * sin(x / 380)) / 650;
  return 900 + 0.02 * x + 230 * (1 - exp(-fromRiver * fromRiver)) + 14 * sin(x / 170) * cos(y / 230);
}

const zone = (x: number, y: number): number => height(x, y) < 955 ? 1 : height(x, y) < 1085 ? 2 : 3;
const inLake = (x: number, y: number): boolean => Math.hypot((x - 1850) / 300, (y - 820) / 160) < 1;

function writeMap(name: string, cellSize: number, value: (x: number, y: number) => number): Promise<void> {
  const grid = createGrid({
    rows: 2000 / cellSize,
    cols: 2400 / cellSize,
    cellSize,
    west: 5e5,
    north: 5_502_000,
  });
  const at = (row: number, col: number): number =>
    value((col + 0.5) * cellSize, 2000 - (row + 0.5) * cellSize);
  return writeRaster(here(name), createRaster(grid, at, { noData: -9999 }));
}

await writeMap("gis/dem.asc", 40, (x, y) => Math.round(10 * height(x, y)) / 10);
await writeMap("gis/stands.asc", 20, (x, y) => inLake(x, y) ? -1 : zone(x, y));
await writeMap("gis/environment.asc", 100, zone);

function writeDatabase(name: string, columns: string, tables: Record<string, (number | string)[][]>): void {
  rmSync(here(name), { force: true });
  const database = new sqlite.Database(here(name));
  database.exec("BEGIN");
  for (const [table, rows] of Object.entries(tables)) {
    database.exec(`CREATE TABLE ${table} (${columns})`);
    for (const row of rows) database.run(`INSERT INTO ${table} VALUES (${row.map(() => "?").join()})`, row);
  }
  database.exec("COMMIT");
  database.close();
}

/** Ten years with dry summers. Every series has the same wet and dry years. */
function climate(cooler: number, wetter: number): number[][] {
  const random = createRandom(1), days: number[][] = [];
  for (let year = 2001; year <= 2010; year++) {
    const dryness = random.uniform(-1, 1);
    for (let day = 0; new Date(Date.UTC(year, 0, day + 1)).getUTCFullYear() === year; day++) {
      const date = new Date(Date.UTC(year, 0, day + 1)), summer = -cos(2 * Math.PI * (day - 20) / 365);
      const max = Math.round(14 + 14 * summer + 2 * dryness + random.normal(0, 3) - cooler);
      const rain = random.next() < 0.3 - 0.14 * summer - 0.08 * dryness ? random.exponential(5.5) : 0;
      days.push([year, date.getUTCMonth() + 1, date.getUTCDate(), max - 11, max, Math.round(rain * wetter)]);
    }
  }
  return days;
}

writeDatabase("database/climate.sqlite", "year, month, day, min_temp, max_temp, prec", {
  valley: climate(0, 1),
  ridge: climate(2, 1.33),
});
writeDatabase(
  "database/species.sqlite",
  "shortName, active, barkThickness, bmWoody_a, bmWoody_b, bmBranch_a, bmBranch_b, bmFoliage_a, bmFoliage_b",
  {
    species: Object.entries({ Psme: 0.063, Pien: 0.036, Pico: 0.028, Potr: 0.044, piab: 0.036, fasy: 0.025 })
      .map(([name, bark]) => [name, 1, bark, 0.06, 2.5, 0.02, 2.2, 0.03, 1.9]),
  },
);
