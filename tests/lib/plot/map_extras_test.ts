import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import { animateMap, createGrid, createRaster, plotRaster, plotRasters } from "fireweed";
import { animatedPng } from "../../../lib/plot/pixels/png.ts";
import { near } from "../../helpers.ts";
import { decodePng } from "./png.ts";

const grid = createGrid({ rows: 1, cols: 3, cellSize: 100, west: 0, north: 100 });
const palette = ["#000000", "#ffffff"];
const vectorOf = (geometry, crs = null) => ({
  crs,
  features: [{ type: "Feature", geometry, properties: {} }],
});
const numbers = ({ bdata }) => [...new Float64Array(Uint8Array.from(Buffer.from(bdata, "base64")).buffer)];

/** The colours of a picture of the three cells. */
function cells({ source }) {
  const { width, pixel } = decodePng(source);
  return [0, 1, 2].map((col) => pixel(Math.floor((col + 0.5) * width / 3), 0));
}

Deno.test("a polygon and its hole are drawn as separate outlines, under a name that stays text", () => {
  const coordinates = [[[0, 0], [90, 0], [0, 90], [0, 0]], [[10, 10], [20, 10], [10, 20], [10, 10]]];
  const overlays = [{ vector: vectorOf({ type: "Polygon", coordinates }), name: "<park>" }];
  const outline = plotRaster(createRaster(grid, 1), { overlays }).data.at(-1);
  deepEqual(numbers(outline.x), [0, 90, 0, 0, NaN, 10, 20, 10, 10, NaN]);
  equal(outline.name, "&#60;park&#62;");
});

Deno.test("a map of amounts lists traces only when it has made room for a named overlay", () => {
  const vector = vectorOf({ type: "Point", coordinates: [0, 0] });
  const listed = (overlay) => plotRaster(createRaster(grid, 1), { overlays: [overlay] }).layout.showlegend;
  deepEqual([listed(vector), listed({ vector, name: "Tower" })], [false, true]);
});

Deno.test("points in degrees are projected onto the map, and refused by a map without a CRS", () => {
  const overlays = [vectorOf({ type: "Point", coordinates: [-111, 0] }, "EPSG:4326")];
  const points = plotRaster(createRaster({ ...grid, crs: "EPSG:32612" }, 1), { overlays }).data.at(-1);
  near(numbers(points.x)[0], 500_000, 1e-3); // The central meridian of UTM zone 12.
  throws(() => plotRaster(createRaster(grid, 1), { overlays }), /a map that has none/);
  throws(() => plotRaster(createRaster(grid, 1), { overlays: [grid] }), /must be a list of vectors/);
});

Deno.test("maps side by side share one scale, unless each is to have its own", () => {
  const stack = { low: createRaster(grid, [0, 0, 21]), high: createRaster(grid, [21, 63, NaN]) };
  deepEqual(plotRasters(stack, { palette }).layout.images.map(cells), [
    ["#000000", "#000000", "#555555"],
    ["#555555", "#ffffff", null],
  ]);
  deepEqual(plotRasters(stack, { palette, oneLegend: false }).layout.images.map(cells), [
    ["#000000", "#000000", "#ffffff"],
    ["#000000", "#ffffff", null],
  ]);
});

Deno.test("maps whose labels disagree cannot share a legend", () => {
  const [a, b] = ["pine", "aspen"].map((name) => createRaster(grid, 1, { labels: { 1: name } }));
  throws(() => plotRasters({ a, b }), /1 means "pine" in one and "aspen" in another/);
});

Deno.test("a fire's cells appear in the order in which they burned, and at rest all are shown", () => {
  const { frames, layout } = animateMap(createRaster(grid, [4, 1, 0], { noData: 0 }), {
    palette,
    maxFrames: 2,
  });
  deepEqual(frames.map(({ name, layout }) => [name, ...cells(layout.images[0])]), [
    ["1", null, "#000000", null],
    ["4", "#ffffff", "#000000", null],
  ]);
  deepEqual(layout.images, frames[1].layout.images);
});

Deno.test("a long run is thinned to its first, last and evenly spaced frames", () => {
  const run = Object.fromEntries(Array.from({ length: 101 }, (_, i) => [`year ${i}`, createRaster(grid, i)]));
  deepEqual(animateMap(run, { maxFrames: 3 }).frames.map(({ name }) => name), [
    "year 0",
    "year 50",
    "year 100",
  ]);
});

Deno.test("frames that are one raster, or on two grids, are refused", () => {
  const raster = createRaster(grid, 1);
  throws(() => animateMap({ a: raster, b: raster }), /changes it in place/);
  throws(() => animateMap({ a: raster, b: createRaster({ ...grid, cols: 4 }, 1) }), /"b" is on another grid/);
});

Deno.test("an animated PNG has the still picture, numbered chunks and only the changes of each frame", () => {
  const greys = (...values) => Uint8Array.from(values.flatMap((value) => [value, value, value, 255]));
  const png = Buffer.from(animatedPng(2, 1, greys(0, 255), [greys(0, 0), greys(0, 255)], 200));
  equal(decodePng(`data:image/png;base64,${png.toString("base64")}`).pixel(1, 0), "#ffffff");
  const chunks = [];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    chunks.push([
      png.toString("latin1", at + 4, at + 8),
      png.subarray(at + 8, at + 8 + png.readUInt32BE(at)),
    ]);
  }
  equal(chunks.map(([type]) => type).join(" "), "IHDR acTL PLTE tRNS IDAT fcTL fdAT fcTL fdAT IEND");
  const moving = chunks.slice(5, 9).map(([, data]) => data);
  deepEqual(moving.map((data) => data.readUInt32BE(0)), [0, 1, 2, 3]);
  deepEqual([moving[0].length, moving[0].readUInt16BE(20), moving[0].readUInt16BE(22)], [26, 200, 1000]);
  const [, unchanged, changed] = inflateSync(moving[3].subarray(4));
  ok(unchanged === 0 && changed > 0);
});
