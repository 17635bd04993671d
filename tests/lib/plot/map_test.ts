import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createGrid, createRaster, type Figure, plotRaster, readRaster } from "../../../lib/mod.ts";
import { dataPath, dataTest } from "../../data.ts";
import { decodePng } from "./png.ts";

const grid = createGrid({ rows: 2, cols: 3, cellWidth: 100, cellHeight: 50, west: 1000, north: 500 });

/** The colours at the middles of the six cells. */
function cellColours(figure: Figure) {
  const { pixel, width, height } = decodePng(JSON.stringify(figure.layout));
  return [1, 3].flatMap((y) => [1, 3, 5].map((x) => pixel(x * width / 6, y * height / 4)));
}

Deno.test("a map has north at the top, missing cells clear, and values past the range in the end colours", () => {
  const raster = createRaster(grid, [0, 63, -9, NaN, 21, 500], { noData: -9 });
  const figure = plotRaster(raster, { palette: ["#000", "#ffffff"], range: [0, 63] });
  deepEqual(cellColours(figure), ["#000000", "#ffffff", null, null, "#555555", "#ffffff"]);
});

Deno.test("a map lies on its coordinates, in true proportions", () => {
  const { xaxis, yaxis, images: [image] } = JSON.parse(
    JSON.stringify(plotRaster(createRaster(grid, 1)).layout),
  );
  deepEqual([xaxis.range, yaxis.range, yaxis.scaleanchor], [[1000, 1300], [400, 500], "x"]);
  deepEqual([image.x, image.y, image.sizex, image.sizey], [1000, 500, 300, 100]);
});

Deno.test("classes get their own colours and names, and an absent one keeps its colour", () => {
  const raster = createRaster(grid, [1, 3, 0, 3, 3, 1], {
    noData: 0,
    labels: { 1: "pine", 2: "fir", 3: "<i>" },
  });
  const figure = plotRaster(raster, { palette: ["#110000", "#220000", "#330000"] });
  deepEqual(cellColours(figure), ["#110000", "#330000", null, "#330000", "#330000", "#110000"]);
  deepEqual(figure.data.flatMap((trace) => trace.name ?? []), ["pine", "&#60;i&#62;"]);
});

Deno.test("a large map is thinned, and the pointer gives the true value of the cell that it names", () => {
  const large = createGrid({ rows: 700, cols: 1300 });
  const figure = plotRaster(createRaster(large, (row, col) => 2000 * row + col));
  const { width, height } = decodePng(JSON.stringify(figure.layout));
  deepEqual([width, height], [434, 234]);
  const bytes = (key: string) =>
    Uint8Array.from(Buffer.from((figure.data[0][key] as { bdata: string }).bdata, "base64")).buffer;
  const [xs, ys] = ["x", "y"].map((key) => [...new Float64Array(bytes(key))]);
  const expected = ys.flatMap((y) => xs.map((x) => 2000 * Math.floor(700 - y) + Math.floor(x)));
  deepEqual([...new Float32Array(bytes("z"))], expected);
});

Deno.test("a map without values is clear", () => {
  for (const categorical of [true, false]) {
    deepEqual(cellColours(plotRaster(createRaster(grid, NaN), { categorical })), Array(6).fill(null));
  }
});

Deno.test("wrong options are refused with advice", () => {
  const raster = createRaster(grid, 1);
  throws(() => plotRaster(raster, { pallete: [] } as never), /did you mean "palette"/);
  throws(() => plotRaster(raster, { range: [2, 1] }), /the lower first/);
  throws(() => plotRaster(raster, { palette: ["red"] }), /#rrggbb/);
  const many = createRaster(createGrid({ rows: 101, cols: 100 }), (row, col) => 100 * row + col);
  throws(() => plotRaster(many, { categorical: true }), /more than 10000 classes/);
});

dataTest("showing the Alberta map adds under 500 kB to a notebook", async () => {
  const figure = plotRaster(await readRaster(dataPath("maps/alberta/oldestCohortAge.tif")));
  const bundle = await Reflect.get(figure, Symbol.for("Jupyter.display"))();
  equal(Object.keys(bundle).length, 3);
  ok(JSON.stringify(bundle, null, 1).length < 500_000);
});

Deno.test("a scale bar has a round length on the map's own axis, and needs metres", () => {
  const barOf = (grid) => plotRaster(createRaster(grid, 1), { scaleBar: true }).layout.shapes[0];
  const { x0, x1, xref, label } = barOf(grid); // A quarter of 300 m is 75 m.
  deepEqual([x0, x1, xref, label.text], [1000, 1050, "x", "50 m"]);
  equal(barOf({ ...grid, cellWidth: 30_000 }).label.text, "20 km");
  throws(() => barOf(createGrid({ rows: 2, cols: 2, crs: "EPSG:4326" })), /in degrees/);
});

Deno.test("a pointer that skips cells says so, and a missing cell borrows no neighbour's class", () => {
  const pointers = (cols: number) =>
    plotRaster(createRaster(createGrid({ rows: 1, cols }), (_, col) => col < 9 ? 1 : NaN), {
      categorical: true,
    })
      .data.slice(0, 2).map((trace) => trace.hovertemplate?.includes("nearest sampled") ?? trace.hoverinfo);
  deepEqual([pointers(120), pointers(121)], [[false, "none"], [true, "none"]]);
});
