// GDAL takes half a second and 100 MB to start, so everyday work must not need it.
import { equal } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { tempFolder } from "../../helpers.ts";

Deno.test("GeoTIFF, CSV and GeoJSON in Canada's CRSs are handled without GDAL, and the Greek grid is not", () => {
  using folder = tempFolder();
  const script = `
    import * as fw from "./lib/mod.ts";
    import { isGdalLoaded } from "./lib/base/gdal.ts";
    const at = (name) => Deno.args[0] + "/" + name;
    const grid = fw.createGrid({ rows: 9, cols: 9, cellSize: 250, west: 5e5, north: 6e6, crs: "EPSG:26912" });
    await fw.writeRaster(at("a.tif"), fw.createRaster(grid, 1));
    const map = await fw.readRaster(at("a.tif"));
    await fw.writeVector(at("a.geojson"), fw.polygonize(map));
    const area = await fw.readVector(at("a.geojson"));
    await fw.writeRaster(at("b.tif"), fw.resample(map, fw.gridCovering(area, { cellSize: 250, crs: "EPSG:3978" })));
    await fw.writeTable(at("a.csv"), fw.createTable({ a: [1] }));
    await fw.readTable(at("a.csv"));
    const before = isGdalLoaded();
    fw.reprojectVector(area, "EPSG:2100");
    console.log([before, isGdalLoaded()].join());`;
  const cwd = fileURLToPath(new URL("../../..", import.meta.url));
  equal(
    execFileSync(Deno.execPath(), ["eval", script, folder.path], { cwd, encoding: "utf8", stdio: "pipe" }),
    "false,true\n",
  );
});
