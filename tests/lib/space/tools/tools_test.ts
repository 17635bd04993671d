// Each tool against the slow, plain way, and on what a user may get wrong. gdal_test.ts has the real maps.
import { deepEqual, equal, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import {
  bufferAround,
  calculateRaster,
  cellCentre,
  createGrid,
  createRaster,
  createTable,
  distanceTo,
  hasValue,
  movingWindow,
  reclassify,
  reprojectVector,
  resample,
  zonalAreas,
  zonalStats,
} from "fireweed";
import { near } from "../../../helpers.ts";

const row = (values, options?) =>
  createRaster(createGrid({ rows: 1, cols: values.length, cellSize: 100 }), values, options);
const cellsOf = ({ grid }) => Array.from({ length: grid.rows * grid.cols }, (_, cell) => cell);
const plain = (raster) => cellsOf(raster).map((cell) => hasValue(raster, cell) ? raster.values[cell] : null);
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const vector = (...shapes) => ({
  crs: null,
  features: shapes.map(([type, coordinates, name]) => ({
    type: "Feature",
    geometry: { type, coordinates },
    properties: { name },
  })),
});
const ring = (
  west,
  south,
  east,
  north,
) => [[west, south], [east, south], [east, north], [west, north], [west, south]];
const inDegrees = createRaster(createGrid({ rows: 2, cols: 2, crs: "EPSG:4326" }), 1);

const grids = fc.record({
  rows: fc.integer({ min: 1, max: 12 }),
  cols: fc.integer({ min: 1, max: 12 }),
  cellWidth: fc.constantFrom(30, 100),
  cellHeight: fc.constantFrom(30, 100),
}).map((grid) => createGrid({ ...grid }));
const mapsOn = (grid, ...kinds) =>
  fc.array(fc.constantFrom(...kinds), { minLength: grid.rows * grid.cols, maxLength: grid.rows * grid.cols })
    .map((values) => createRaster(grid, Uint8Array.from(values), { noData: 255 }));
const maps = (...kinds) => grids.chain((grid) => mapsOn(grid, ...kinds));
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 100 });

function apart(grid, one, other) {
  const [a, b] = [cellCentre(grid, one), cellCentre(grid, other)];
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** The most common values, in rising order. */
function commonest(values) {
  const count = (value) => values.filter((other) => other === value).length;
  const most = Math.max(...values.map(count));
  return values.filter((value) => count(value) === most).sort((a, b) => a - b);
}

Deno.test("arithmetic wraps no byte, takes no result for no-data, and leaves missing cells missing", () => {
  const a = row(Uint8Array.of(200, 155, 255, 0), { noData: 255 }), b = row([100, 100, 1, NaN]);
  deepEqual(plain(calculateRaster([a, b], (a, b) => a + b)), [300, 255, null, null]);
  deepEqual(plain(calculateRaster(a, (a) => a > 160 || (a > 0 && null))), [1, null, null, 0]);
  const filled = calculateRaster([a, b], (a, b) => Number.isNaN(a) ? -b : a, { includeMissing: true });
  deepEqual(plain(filled), [200, 155, -1, 0]);
  const ramp = createRaster(createGrid({ rows: 200, cols: 200 }), (row, col) => 200 * row + col);
  ok(calculateRaster(ramp, (cell) => -cell).values.every((value, cell) => value === -cell));
});

Deno.test("arithmetic refuses other grids, a raster too few, and a formula that returns nothing", () => {
  throws(() => calculateRaster([row([1]), row([1, 2])], (a, b) => a + b), /raster 2 must be resampled first/);
  throws(() => calculateRaster(row([1]), (a, b) => a + b), /takes 2 values, but gets one for each raster/);
  throws(() => calculateRaster(row([7]), () => {}), /for 7 it gave nothing/);
  throws(() => calculateRaster([], () => 1), /expected a raster/);
  const placed = (crs) => createRaster(createGrid({ rows: 1, cols: 1, crs }), 1);
  throws(() => calculateRaster([null, "EPSG:3978", "EPSG:26912"].map(placed), () => 1), /differ in CRS/);
});

Deno.test("a range holds its start and not its end, and a listed value wins over it", () => {
  const rules = [{ below: 40, becomes: 1000 }, { from: 40, below: 80, becomes: -2 }, {
    is: [0, 50],
    becomes: null,
  }];
  const ages = row(Uint8Array.of(0, 39, 40, 50, 79, 80, 255), { noData: 255 });
  deepEqual(plain(reclassify(ages, rules, { others: "keep" })), [null, 1000, -2, null, -2, 80, null]);
  deepEqual(plain(reclassify(ages, rules, { others: 0 })).slice(-2), [0, null]);
  throws(() => reclassify(ages, rules), /no rule covers 80; add rules/);
  const shares = row(Float32Array.of(0.7, 0.1, 0.69));
  deepEqual(
    plain(reclassify(shares, [{ from: 0.7, becomes: 1 }, { is: 0.1, becomes: 2 }], { others: null })),
    [1, 2, null],
  );
});

Deno.test("classes are reclassified by label or by a table, and no label outlives its class", () => {
  const cover = row([1, 2, 3, 4], { labels: { 1: "pine", 2: "fir", 3: "aspen", 4: "pine" } });
  const types = reclassify(cover, [{ is: ["pine", "fir"], becomes: "conifer" }], { others: "broadleaf" });
  deepEqual([plain(types), types.labels], [[1, 1, 2, 1], { 1: "conifer", 2: "broadleaf" }]);
  const table = createTable({ is: [2, null], " From": [null, 4], BECOMES: [1, null], note: ["a", "b"] });
  const merged = reclassify(cover, table, { others: "keep" });
  deepEqual([plain(merged), merged.labels], [[1, 1, 3, null], { 1: "pine", 3: "aspen" }]);
  const refused = [
    [[{ is: "pien", becomes: 1 }], /no label "pien"; did you mean "pine"/],
    [[{ below: 2, becomes: 1 }, { below: 9, becomes: 2 }], /ranges .* overlap/],
    [[{ is: 1, becomes: 1 }, { is: "pine", becomes: 2 }], /two rules differ on pine/],
    [[{ from: 1, to: 5, becomes: 1 }], /no option "to"/],
    [[{ from: 5, below: 1, becomes: 1 }], /above "from"/],
    [[{ is: 1, becomes: "a" }, { is: 2, becomes: 1 }], /names, such as "a", and others numbers/],
    [[{ is: 1 }], /needs "becomes"/],
    [createTable({ from: [1], to: [3], becomes: [1] }), /column "to"/],
    [{ 1: 2 }, /must be a list/],
  ];
  for (const [rules, message] of refused) throws(() => reclassify(cover, rules, { others: null }), message);
});

Deno.test("zonal statistics and areas are those of each zone's cells", () => {
  const pairs = grids.chain((grid) =>
    fc.tuple(mapsOn(grid, 0, 7, 200, 254, 255), mapsOn(grid, 0, 3, 9, 255))
  );
  holds(pairs, ([map, zones]) => {
    fc.pre(plain(zones).some((zone) => zone !== null) && plain(map).some((value) => value !== null));
    const inZone = (zone) => plain(map).filter((_, cell) => zones.values[cell] === zone);
    const rows = zonalStats(map, zones).objects(), cellHa = map.grid.cellWidth * map.grid.cellHeight / 10_000;
    deepEqual(rows.map(({ zone }) => zone), [0, 3, 9].filter((zone) => zones.values.includes(zone)));
    for (const { zone, cells, missingCells, min, max, sum } of rows) {
      const values = inZone(zone).filter((value) => value !== null);
      deepEqual([cells, cells + missingCells], [values.length, inZone(zone).length]);
      deepEqual(
        [min, max, sum],
        cells ? [Math.min(...values), Math.max(...values), total(values)] : [null, null, null],
      );
    }
    for (const found of zonalAreas(map, zones).objects()) {
      const values = inZone(found.zone).filter((value) => value !== null);
      const cells = values.filter((value) => value === found.class).length;
      deepEqual([found.areaHa, found.share], [
        +(cells * cellHa).toFixed(4),
        values.length ? cells / values.length : null,
      ]);
    }
  });
});

Deno.test("polygons that overlap are each whole, and one that has no cell keeps its row", () => {
  const zones = vector(
    ["Polygon", [ring(0, 0, 300, 100)], "west"],
    ["Polygon", [ring(200, 0, 400, 100)], "west"],
    ["Polygon", [ring(300, 0, 900, 100)], "east"],
    ["Polygon", [ring(0, 900, 100, 999)], "far"],
  );
  const [west, east, far] = zonalStats(row([1, 2, 3, 10, NaN]), zones, { field: "name" }).objects();
  const sd = Math.sqrt((9 + 4 + 1 + 36) / 3);
  deepEqual(west, {
    zone: "west",
    cells: 4,
    missingCells: 0,
    areaHa: 4,
    mean: 4,
    sd,
    min: 1,
    median: 2.5,
    max: 10,
    sum: 16,
  });
  deepEqual([east.mean, east.sd, east.missingCells, far.zone, far.cells, far.mean], [
    10,
    null,
    1,
    "far",
    0,
    null,
  ]);
  throws(() => zonalStats(row([1]), zones), /say which field/);
  throws(() => zonalStats(row([1]), { ...zones, features: zones.features.slice(3) }), /do not overlap/);
  throws(() => zonalStats(row([1]), vector(["Point", [50, 50]])), /points and lines hold none/);
});

Deno.test("zones and classes go by label, and classes have no mean", () => {
  const named = row([1, 2, 3], { labels: { 1: "a", 2: "b", 3: "a" } });
  deepEqual(zonalStats(row([1, 5, 3]), named).array("mean"), [2, 5]);
  const areas = zonalAreas(named, row([1, 1, 1]));
  deepEqual([areas.array("class"), areas.array("cells")], [["a", "b"], [2, 1]]);
  throws(() => zonalAreas(row([NaN]), row([1])), /every cell of the classes is missing/);
  throws(() => zonalStats(named, named), /use zonalAreas/);
  throws(() => zonalStats(named, row([1])), /zones must be resampled first/);
  deepEqual(zonalStats(inDegrees, inDegrees).array("areaHa"), [null]);
});

Deno.test("distances to cells are the least of all, and a buffer includes its edge", () => {
  holds(maps(0, 0, 0, 0, 0, 0, 0, 0, 255, 4), fc.constantFrom(0, 90, 100, 150, 500), (map, radius) => {
    const features = cellsOf(map).filter((cell) => map.values[cell] === 4);
    const expected = cellsOf(map).map((cell) =>
      Math.min(...features.map((other) => apart(map.grid, cell, other)))
    );
    deepEqual(plain(bufferAround(map, { radius })), expected.map((distance) => +(distance <= radius + 1e-9)));
    if (features.length === 0) return throws(() => distanceTo(map), /no feature to measure to/);
    distanceTo(map).values.forEach((distance, cell) => near(distance, expected[cell], 1e-9));
  });
});

/** By the angles at the ends, and otherwise the triangle's height. */
function toSegment({ x, y }, [ax, ay], [bx, by]) {
  const [a, b, base] = [Math.hypot(x - ax, y - ay), Math.hypot(x - bx, y - by), Math.hypot(bx - ax, by - ay)];
  if (Math.abs(a * a - b * b) >= base * base) return Math.min(a, b);
  return Math.abs((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / base;
}

Deno.test("distances to lines and points are exact, also to those beyond the grid", () => {
  const place = fc.integer({ min: -3000, max: 4000 });
  const paths = fc.array(fc.array(fc.tuple(place, place), { minLength: 1, maxLength: 6 }), { minLength: 1 });
  holds(grids, paths, (grid, paths) => {
    const shapes = vector(
      ...paths.map((path) => path.length > 1 ? ["LineString", path] : ["Point", path[0]]),
    );
    const buffer = bufferAround(shapes, { grid, radius: 333.3 });
    distanceTo(shapes, { grid }).values.forEach((distance, cell) => {
      const all = paths.flatMap((path) =>
        path.map((point, i) => toSegment(cellCentre(grid, cell), path[i - 1] ?? point, point))
      );
      near(distance, Math.min(...all), 1e-6);
      equal(buffer.values[cell], +(distance <= 333.3));
    });
  });
});

Deno.test("inside a polygon the distance is 0, but not in its hole; a pond between centres counts", () => {
  const { grid } = row([0, 0, 0, 0, 0, 0]);
  const lakes = vector(
    ["Polygon", [ring(0, -100, 280, 200), ring(110, 0, 200, 100)]],
    ["Polygon", [ring(560, 40, 570, 60)]],
  );
  deepEqual(plain(distanceTo(lakes, { grid })), [0, 40, 0, 70, 110, 10]);
  const placed = { ...grid, west: 500_000, north: 6_000_100, crs: "EPSG:26912" };
  const tower = reprojectVector({ ...vector(["Point", [499_000, 6_000_050]]), crs: placed.crs }, "EPSG:4269");
  near(distanceTo(tower, { grid: placed }).values[0], 1050, 1e-3);
  throws(() => distanceTo(lakes), /needs a grid/);
  throws(() => distanceTo(lakes, { grid: placed }), /has no CRS/);
  throws(() => distanceTo(inDegrees), /in degrees, but distances need metres/);
  throws(() => bufferAround(lakes, { grid, radius: -1 }), /radius must be/);
});

Deno.test("a moving window gives the statistic of the cells in it", () => {
  const statistics = {
    mean: (values) => total(values) / values.length,
    sum: total,
    min: (values) => Math.min(...values),
    max: (values) => Math.max(...values),
    majority: (values, own) => commonest(values).includes(own) ? own : commonest(values)[0],
  };
  const windows = fc.constantFrom({ size: 1 }, { size: 3 }, { size: 31 }, { radius: 100 }, { radius: 150 });
  const names = fc.constantFrom(...Object.keys(statistics));
  holds(
    maps(0, 1, 1, 7, 7, 200, 200, 255),
    windows,
    names,
    fc.boolean(),
    (map, window, statistic, complete) => {
      const { rows, cols, cellWidth, cellHeight } = map.grid, cells = plain(map);
      const expected = cells.map((own, cell) => {
        const around = [], reach = window.size ? (window.size - 1) / 2 : 5;
        for (let down = -reach; down <= reach; down++) {
          for (let right = -reach; right <= reach; right++) {
            if (Math.hypot(down * cellHeight, right * cellWidth) > window.radius + 1e-9) continue;
            const [row, col] = [Math.floor(cell / cols) + down, cell % cols + right];
            around.push(row >= 0 && row < rows && col >= 0 && col < cols ? cells[row * cols + col] : null);
          }
        }
        if (own === null || (complete && around.includes(null))) return null;
        return statistics[statistic](around.filter((value) => value !== null), own);
      });
      deepEqual(plain(movingWindow(map, { ...window, statistic, complete })), expected);
    },
  );
});

Deno.test("a huge value spoils no window but its own, and a window that means nothing is refused", () => {
  deepEqual(plain(movingWindow(row([1e300, 0.1, 0, 0, 0]), { size: 3, statistic: "sum" })).slice(2), [
    0.1,
    0,
    0,
  ]);
  throws(() => movingWindow(row([1]), { radius: 3 }), /at least a cell, 100 m, got 3/);
  throws(() => movingWindow(row([1]), { size: 4 }), /odd whole number/);
  throws(() => movingWindow(row([1]), {}), /either a radius in metres or a size in cells/);
  throws(() => movingWindow(row([1], { labels: { 1: "pine" } }), { size: 3 }), /use "majority"/);
  throws(() => movingWindow(inDegrees, { radius: 500 }), /need metres/);
  const long = createRaster(createGrid({ rows: 1, cols: 1e6 }), new Uint8Array(1e6));
  throws(() => movingWindow(long, { size: 999_999 }), /would take too long/);
});

Deno.test("majority resampling takes the lowest of the commonest values, and weighs parts of cells", () => {
  holds(mapsOn(createGrid({ rows: 4, cols: 6 }), 0, 3, 9, 255, 255), (map) => {
    const expected = [0, 2, 4, 12, 14, 16].map((first) =>
      commonest([0, 1, 6, 7].map((step) => plain(map)[first + step]).filter((value) => value !== null))[0] ??
        null
    );
    deepEqual(
      plain(resample(map, createGrid({ rows: 2, cols: 3, cellSize: 2 }), { method: "majority" })),
      expected,
    );
  });
  // Two cells of aspen reach 40 m each into the new cell, and one of pine 100 m.
  const cover = row(Uint8Array.of(1, 2, 1), { labels: { 1: "aspen", 2: "pine" } });
  const coarse = resample(cover, { ...cover.grid, cols: 1, west: 60, cellWidth: 180 }, {
    method: "majority",
  });
  deepEqual([coarse.values, coarse.labels], [Uint8Array.of(2), cover.labels]);
});
