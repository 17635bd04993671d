import { equal, notEqual } from "node:assert/strict";
import { createGrid, createRaster } from "../../../lib/mod.ts";
import { prepareLandscape } from "../../../modules/landmine/landscape.ts";

const grid = createGrid({ rows: 3, cols: 3, cellSize: 250 });
const options = { ROStype: "default", asOriginal: false };
const pooled = (value, more) =>
  Object.freeze(createRaster(grid, new Uint8Array(new SharedArrayBuffer(9)).fill(value), more));
const layers = {
  fireReturnInterval: pooled(80),
  flammable: pooled(1),
  vegetation: pooled(1, { labels: { 1: "Pice_mar" } }),
};

Deno.test("a pool's layers are prepared once, until a layer or an option differs", () => {
  const first = prepareLandscape(layers, options);
  equal(prepareLandscape({ ...layers }, { ...options }), first);
  equal(prepareLandscape(layers, { ...options, ROStype: "equal" }).fuels.rates[0][0], 1);
  prepareLandscape(layers, options);
  equal(prepareLandscape({ ...layers, fireReturnInterval: pooled(50) }, options).zones[0].intervalYears, 50);
  notEqual(prepareLandscape(layers, options).zones[0].intervalYears, 50);
});

Deno.test("a layer that its owner may change is read afresh", () => {
  const own = { ...layers, fireReturnInterval: createRaster(grid, 80) };
  prepareLandscape(own, options);
  own.fireReturnInterval.values.fill(50);
  equal(prepareLandscape(own, options).zones[0].intervalYears, 50);
});
