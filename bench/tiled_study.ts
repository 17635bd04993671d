// A study on nine times the land.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type CellValues, createRaster, type Raster, readRaster, writeRaster } from "../lib/mod.ts";

function tiled({ grid, values, noData }: Raster): Raster {
  const { rows, cols } = grid;
  const tiles = new (values.constructor as new (length: number) => CellValues)(9 * values.length);
  for (let strip = 0; strip < 9 * rows; strip++) {
    const row = Math.floor(strip / 3) % rows;
    tiles.set(values.subarray(row * cols, (row + 1) * cols), strip * cols);
  }
  return createRaster({ ...grid, rows: 3 * rows, cols: 3 * cols }, tiles, { noData });
}

/** Writes a study file and its maps, tiled 3 x 3, into a folder. Returns the new file's path. */
export async function tiledStudy(original: string, folder: string): Promise<string> {
  const file = JSON.parse(readFileSync(original, "utf8"));
  for (const layers of [file.landscape, file.succession ?? {}]) {
    for (const [name, source] of Object.entries<string>(layers)) {
      const path = resolve(dirname(original), source);
      layers[name] = path.endsWith(".tif") ? join(folder, `${name}.tif`) : path;
      if (path.endsWith(".tif")) await writeRaster(layers[name], tiled(await readRaster(path)));
    }
  }
  writeFileSync(join(folder, "study.json"), JSON.stringify(file));
  return join(folder, "study.json");
}
