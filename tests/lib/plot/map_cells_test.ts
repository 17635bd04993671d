import { deepEqual, equal } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { inflateRawSync } from "node:zlib";
import { createGrid, createRaster, plotRaster } from "fireweed";
import { packedCells } from "../../../lib/plot/map_cells.ts";

const inflated = (text) => new Uint8Array(inflateRawSync(Buffer.from(text, "base64")));

Deno.test("a page gets a map's cells as they were drawn, whether they were copied or packed at once", () => {
  for (const side of [10, 3200]) {
    const raster = createRaster(createGrid({ rows: side, cols: side }), new Uint8Array(side * side).fill(7));
    raster.values[3] = 9;
    const figure = plotRaster(raster);
    raster.values.fill(1);
    const [{ places, values }] = packedCells(figure);
    deepEqual([...new Float64Array(inflated(values).buffer)], [7, 9]);
    deepEqual([...inflated(places).subarray(0, 5)], [1, 1, 1, 2, 1]);
    equal(inflated(places).length, side * side);
  }
});
