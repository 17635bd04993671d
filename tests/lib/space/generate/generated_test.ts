import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { createGrid, createRandom, neutralLandscape, randomStudyArea, reprojectVector } from "fireweed";
import { meanAndSd, near } from "../../../helpers.ts";

const areaOf = (ring) =>
  ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0) / 2;

Deno.test("a neutral landscape fills a grid of any shape, from 0 to 1", () => {
  for (const [rows, cols] of [[1, 2], [2, 1], [3, 3], [17, 18], [1, 5000], [100, 7]]) {
    const { values } = neutralLandscape(createGrid({ rows, cols }), { random: createRandom(1) });
    deepEqual([values.length, Math.min(...values), Math.max(...values)], [rows * cols, 0, 1]);
  }
});

Deno.test("the finest displacements are sd times roughness for each halving", () => {
  for (const roughness of [0.3, 0.7]) {
    const grid = createGrid({ rows: 65, cols: 65 }), found = [];
    const { values } = neutralLandscape(grid, { random: createRandom(1), roughness, sd: 10 });
    for (let row = 1; row < 64; row += 2) {
      for (let at = row * 65 + 1; at < row * 65 + 64; at += 2) {
        found.push(values[at] - (values[at - 66] + values[at - 64] + values[at + 64] + values[at + 66]) / 4);
      }
    }
    near(meanAndSd(found).sd / (10 * roughness ** 5), 1, 4 / Math.sqrt(2 * found.length));
  }
});

Deno.test("a random study area is a closed anticlockwise ring of the area asked for, near its centre", () => {
  for (let seed = 0; seed < 20; seed++) {
    const options = { random: createRandom(seed), areaHa: 400, centre: { x: 5000, y: 0 }, crs: null };
    const [ring] = randomStudyArea(options).features[0].geometry.coordinates;
    equal(ring.length, 41);
    deepEqual(ring[0], ring[40]);
    near(areaOf(ring), 4e6, 1e-3);
    ok(ring.every(([x, y]) => Math.hypot(x - 5000, y) < 3000));
  }
});

Deno.test("a study area's centre needs its CRS", () => {
  throws(() => randomStudyArea({ random: createRandom(1), centre: { x: -115, y: 55 } }), /given together/);
});

Deno.test("a study area in degrees has its area on the ground", () => {
  const area = randomStudyArea({
    random: createRandom(1),
    areaHa: 400,
    centre: { x: -115, y: 55 },
    crs: "EPSG:4326",
  });
  const albers = "+proj=aea +lat_1=50 +lat_2=70 +lat_0=40 +lon_0=-96 +datum=WGS84 +units=m";
  near(areaOf(reprojectVector(area, albers).features[0].geometry.coordinates[0]), 4e6, 400);
  near(area.features[0].geometry.coordinates[0][0][0], -115, 0.1);
});
