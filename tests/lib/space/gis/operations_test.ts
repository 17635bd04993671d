import { deepEqual, equal, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { sameCrs } from "../../../../lib/space/crs.ts";
import { locator } from "../../../../lib/space/gis/locate.ts";
import { ringArea } from "../../../../lib/space/gis/vector.ts";
import {
  cellAreaHa,
  cellCentre,
  createGrid,
  createRaster,
  cropRaster,
  gridCovering,
  labelPatches,
  maskRaster,
  outlineCells,
  rasterize,
  reprojectPoints,
  resample,
} from "../../../../lib/space/mod.ts";
import { near } from "../../../helpers.ts";

const refused = (message) => ({ name: "InputError", message });
const box = (west, south, east, north) => ({
  type: "Polygon",
  coordinates: [[[west, south], [east, south], [east, north], [west, north], [west, south]]],
});
const layer = (...pairs) => ({
  crs: null,
  features: pairs.map(([geometry, properties]) => ({ type: "Feature", geometry, properties })),
});
const lambert = createGrid({ rows: 30, cols: 30, cellSize: 250, west: -1e6, north: 9e5, crs: "EPSG:3978" });

Deno.test("an EPSG code serves as a CRS", () => {
  equal(cellAreaHa(lambert), 6.25);
  throws(() => cellAreaHa({ ...lambert, crs: "EPSG:2263" }), /0.304801 m/);
  throws(() => cellAreaHa({ ...lambert, crs: "EPSG:1" }), refused(/Cannot understand the CRS/));
});

Deno.test("a datum's shift is applied where it is stated, and its lack is an error", () => {
  const move = (from, to) => reprojectPoints([{ x: -115, y: 55 }], { from, to })[0];
  throws(() => move("+proj=longlat +ellps=clrk66", "EPSG:3978"), refused(/hundreds of metres/));
  throws(() => move("EPSG:4326", "+proj=utm +zone=11 +ellps=intl"), refused(/hundreds of metres/));
  near(move("EPSG:4267", "+proj=utm +zone=11 +datum=NAD27").x, move("EPSG:4267", "EPSG:26711").x, 1e-3);
  ok(!sameCrs("EPSG:4267", "EPSG:4269", createGrid({ rows: 9, cols: 9, cellSize: 0.001 })));
  // Molodensky: the shift east is -dx sin(longitude) + dy cos(longitude) = -75.8 m, and a degree is 63,994 m.
  const shifted = move("+proj=longlat +ellps=clrk66 +towgs84=-10,158,187", "+proj=longlat +ellps=GRS80");
  near((shifted.x + 115) * 63_994, -75.8, 0.1);
});

Deno.test("interpolated places are within a millionth of a cell or two of projected ones", () => {
  const wide = { ...lambert, cols: 3000, cellWidth: 1000 };
  const degrees = createGrid({ rows: 1, cols: 1, cellSize: 0.001, west: -100, north: 0, crs: "EPSG:4269" });
  const { x, y } = locator(wide, degrees)(0.5, 0.5, wide.cols);
  const centres = Array.from(x, (_, cell) => cellCentre(wide, cell));
  reprojectPoints(centres, { from: wide.crs, to: degrees.crs }).forEach((point, i) => {
    near(Math.hypot(x[i] - (point.x + 100) * 1000, y[i] + point.y * 1000), 0, 2e-6);
  });
});

Deno.test("an average weighs cells by shared area, and keeps the total across projections", () => {
  const row = createRaster(createGrid({ rows: 1, cols: 3 }), [3, 6, 12]);
  const halves = createGrid({ rows: 1, cols: 2, cellWidth: 1.5, cellHeight: 1 });
  deepEqual([...resample(row, halves, { method: "average" }).values], [4, 10]);
  const albers = (meridian) => `+proj=aea +lat_0=50 +lon_0=${meridian} +lat_1=50 +lat_2=70 +datum=NAD83`;
  const spot = createRaster(
    { ...lambert, crs: albers(-96) },
    (row, col) => row === 15 && col === 14 ? 100 : 0,
  );
  for (const cellSize of [100, 600]) {
    const { values } = resample(spot, gridCovering(spot.grid, { cellSize, crs: albers(-130) }), {
      method: "average",
    });
    near(values.reduce((sum, value) => sum + (value || 0), 0) * cellSize ** 2 / 250 ** 2, 100, 1e-4);
  }
});

Deno.test("cells beyond a raster are missing, even if it had no value for that", () => {
  const wider = createGrid({ rows: 1, cols: 3 });
  const widen = (...values) =>
    resample(createRaster(createGrid({ rows: 1, cols: 2 }), Uint8Array.from(values)), wider);
  deepEqual(widen(0, 7), createRaster(wider, Uint8Array.of(0, 7, 255), { noData: 255 }));
  deepEqual([...widen(0, 255).values], [0, 255, NaN]);
});

Deno.test("a map of the globe may count longitude from 0 to 360", () => {
  const globe = createGrid({ rows: 18, cols: 36, cellSize: 10, north: 90, crs: "EPSG:4326" });
  equal(resample(createRaster(globe, (_, col) => col), lambert).values[0], 24); // 111° west is 249° east.
  const crop = (west, east) => cropRaster(createRaster(globe, 1), { west, east, south: 50, north: 60 }).grid;
  deepEqual([crop(-120, -110).west, crop(-120, -110).cols, crop(-5, 5).cols], [240, 1, 36]);
});

Deno.test("what cannot be resampled, drawn or masked is refused with the reason", () => {
  const classes = createRaster(lambert, 1, { labels: { 1: "Pine" } });
  throws(() => resample(classes, lambert, { method: "bilinear" }), refused(/use "nearest"/));
  throws(() => resample(classes, lambert, { method: "near" }), refused(/"nearest"/));
  throws(() => resample(classes, lambert, { metod: "nearest" }), refused(/did you mean "method"/));
  throws(() => resample(classes, { ...lambert, west: 0 }), refused(/do not overlap/));
  throws(() => resample(classes, { ...lambert, cellWidth: 100, crs: null }), refused(/the grid has no CRS/));
  const park = layer([box(0, 0, 1, 1), { name: "Park", id: 1 }]);
  throws(() => rasterize(park, lambert), refused(/the vector has no CRS/));
  throws(() => rasterize({ ...park, crs: "EPSG:4326" }, lambert), refused(/do not overlap/));
  throws(
    () => rasterize(park, createGrid({ rows: 1, cols: 1 }), { field: "zone" }),
    refused(/are "name", "id"/),
  );
  throws(() => maskRaster(classes, createRaster(lambert, (row) => row % 2)), refused(/noData: 0/));
  throws(() => gridCovering({ ...park, crs: "EPSG:4326" }, { cellSize: 250 }), refused(/250 degrees/));
});

Deno.test("features take cells by their centres or by touch, and the later one wins", () => {
  const grid = createGrid({ rows: 2, cols: 4 });
  const zones = layer([box(-5, 0, 3, 1), { Zone: "West" }], [box(1.6, 0.2, 3.2, 1.2), { Zone: "East" }]);
  const { values, labels } = rasterize(zones, grid, { field: "ZONE" });
  deepEqual([[...values], labels], [[0, 0, 0, 0, 2, 2, 1, 0], { 1: "East", 2: "West" }]);
  deepEqual([...rasterize(zones, grid, { field: "Zone", touched: true }).values], [0, 1, 1, 1, 2, 1, 1, 1]);
  const road = { type: "LineString", coordinates: [[0.5, 1.5], [2.5, 0.5]] };
  const marks = layer([road, { n: 0 }], [{ type: "Point", coordinates: [3.5, 1.5] }, { n: 0.5 }]);
  deepEqual([...rasterize(marks, grid, { field: "n" }).values], [0, 0, NaN, 0.5, NaN, 0, 0, NaN]);
});

Deno.test("an outline has simple rings, a polygon for each patch, and the cells that it was given", () => {
  const grid = createGrid({ rows: 7, cols: 8 });
  const maps = fc.array(fc.constantFrom(1, 1, 0), { minLength: 56, maxLength: 56 });
  fc.assert(
    fc.property(maps, (burned) => {
      const cells = [...burned.keys()].filter((cell) => burned[cell]);
      const outline = outlineCells(grid, cells);
      const rings = outline.coordinates.flat();
      equal(
        outline.coordinates.length,
        labelPatches(createRaster(grid, burned, { noData: 0 }), { neighbours: 4 }).sizes.length,
      );
      for (const polygon of outline.coordinates) {
        polygon.forEach((ring, i) => equal(ringArea(ring) > 0, i === 0));
      }
      for (const ring of rings) equal(new Set(ring.map(String)).size, ring.length - 1);
      equal(rings.reduce((sum, ring) => sum + ringArea(ring), 0), cells.length);
      for (const touched of [false, true]) {
        deepEqual([...rasterize(layer([outline, {}]), grid, { touched }).values], burned);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("numbers keep their values in a field of text, or beside a word for missing", () => {
  const draw = (...cells) => {
    const vector = layer(...cells.map((years, i) => [box(i, 0, i + 1, 1), { years }]));
    const { values, noData, labels } = rasterize(vector, createGrid({ rows: 1, cols: 3 }), {
      field: "years",
    });
    return [Array.from(values, (value) => Object.is(value, noData) ? null : value), labels];
  };
  deepEqual(draw("75", "120", "0"), [[75, 120, 0], { 0: "0", 75: "75", 120: "120" }]);
  deepEqual(draw(75, "120", "NA"), [[75, 120, null], undefined]);
  deepEqual(draw(0.25, "n/a", 0.5), [[0.25, null, 0.5], undefined]);
  deepEqual(draw("007", "7", "NA"), [[1, 2, 3], { 1: "007", 2: "7", 3: "NA" }]);
});
