import { deepEqual, equal, match, ok } from "node:assert/strict";
import fc from "fast-check";
import { cellAt, createGrid, createRaster, rasterize } from "../../../lib/mod.ts";
import {
  fbp,
  fbpMaps,
  firePerimeters,
  growFire,
  slopeAndAspect,
  syntheticFuels,
} from "../../../modules/mod.ts";
import { near } from "../../helpers.ts";
import { plainFire, refused, SPRUCE, spruce, WEST_WIND } from "./sample.ts";

// Times are probed within 32 cells of the ignition, where the scheme is exact.
const [HEAD, FLANK, BACK] = [SPRUCE.head, SPRUCE.flank, SPRUCE.back].map((front) => front.rateMPerMin);
const ellipseHa = (minutes) => Math.PI * (HEAD + BACK) / 2 * FLANK * minutes ** 2 / 1e4;
const at = (raster, x, y) => raster.values[cellAt(raster.grid, { x, y })];
const areas = ({ growth }) => growth.array("burned_ha");

Deno.test("a fire from a point is the FBP System's ellipse, with its intensities", () => {
  const result = growFire(plainFire());
  deepEqual(result.growth.array("minutes"), [60, 120]);
  near(areas(result)[0], ellipseHa(60), 0.02 * ellipseHa(60));
  near(result.burnedHa, ellipseHa(120), 0.01 * ellipseHa(120));
  near(at(result.arrival, 1110, 1010), 600 / HEAD, 0.1);
  near(at(result.intensity, 1510, 1010) / SPRUCE.head.intensityKwPerM, 1, 0.002);
  near(at(result.intensity, 450, 1010) / SPRUCE.back.intensityKwPerM, 1, 0.002);
  ok(Number.isNaN(at(result.arrival, 3990, 1010)));
  deepEqual([result.warnings, result.leftMapAt], [[], undefined]);
});

Deno.test("the head has its full intensity all the way, and so has a flank that the wind makes the head", () => {
  const { intensity } = growFire(plainFire());
  for (let x = 530; x < 2400; x += 20) {
    near(at(intensity, x, 1010) / SPRUCE.head.intensityKwPerM, 1, 0.002, `x ${x}`);
  }
  const shifted = growFire(
    plainFire({ weather: [WEST_WIND, { ...WEST_WIND, windFromDeg: 180, minutes: 30 }] }),
  );
  // The flank is widest 460 m east of the ignition, and 200 m north of it.
  for (const y of [1310, 1410, 1510]) {
    near(at(shifted.intensity, 970, y) / SPRUCE.head.intensityKwPerM, 1, 0.02, `y ${y}`);
  }
});

Deno.test("a line moves as a straight front, and a perimeter from its edge", () => {
  const line = { type: "LineString", coordinates: [[510, 610], [510, 1410]] };
  const fromLine = growFire(plainFire({ ignition: line }));
  for (const y of [610, 1010, 1410]) near(at(fromLine.arrival, 1110, y), 600 / HEAD, 0.1);
  // An ellipse swept along a line: its own area, and its length times the line's.
  const swept = ellipseHa(120) + 800 * 120 * (HEAD + BACK) / 1e4;
  near(fromLine.burnedHa, swept, 0.015 * swept);

  const square = {
    type: "Polygon",
    coordinates: [[[400, 800], [800, 800], [800, 1200], [400, 1200], [400, 800]]],
  };
  const fromSquare = growFire(plainFire({ ignition: square }));
  deepEqual([at(fromSquare.arrival, 600, 1000), at(fromSquare.intensity, 600, 1000)], [0, NaN]);
  near(at(fromSquare.arrival, 1410, 1010), 610 / HEAD, 0.1);
  const grown = 16 + ellipseHa(120) + 400 * 120 * (HEAD + BACK + 2 * FLANK) / 1e4;
  near(fromSquare.burnedHa, grown, 0.015 * grown);
});

Deno.test("outside its burning period a fire waits, and then goes on", () => {
  const night = { weather: Array(24).fill(WEST_WIND), start: "2025-07-01 17:30" };
  const paused = growFire(plainFire({ ...night, burningPeriod: { fromHour: 16.5, toHour: 18.5 } }));
  const plain = growFire(plainFire());
  deepEqual(areas(paused), [...Array(23).fill(areas(plain)[0]), plain.burnedHa]);
  near(at(paused.arrival, 2010, 1010), 22 * 60 + at(plain.arrival, 2010, 1010), 0.001);
  deepEqual(paused.warnings, []);
  match(growFire(plainFire({ ...night, rateFactor: 0.1 })).warnings.join(), /spreads all night/);

  const overMidnight = growFire(plainFire({ ...night, burningPeriod: { fromHour: 23, toHour: 1 } }));
  equal(overMidnight.burnedHa, plain.burnedHa);
  const calm = { ...WEST_WIND, windKmh: 4, humidityPct: 80 }, dry = { ...WEST_WIND, humidityPct: 30 };
  for (
    const burningPeriod of [{ minIsi: 8, maxHumidityPct: null }, { minWindKmh: 5 }, { maxHumidityPct: 30 }]
  ) {
    const limited = growFire(plainFire({ weather: [dry, calm, dry], burningPeriod }));
    deepEqual(areas(limited), [areas(plain)[0], ...areas(plain)]);
  }
});

Deno.test("factors change the rate and the wind as they say", () => {
  const plain = growFire(plainFire());
  equal(growFire(plainFire({ weather: [WEST_WIND], rateFactor: 2 })).burnedHa, plain.burnedHa);
  const other = { ...WEST_WIND, windKmh: 10, windFromDeg: 300 };
  const undone = growFire(plainFire({ weather: [other, other], windFactor: 2, windTurnDeg: -30 }));
  deepEqual(undone.arrival.values, plain.arrival.values);
});

Deno.test("a wind from true north is turned onto the grid", () => {
  // At 115° W, 20° west of the central meridian of Canada's Lambert grid, true north leans about 18° to the right.
  const fuels = spruce(undefined, { crs: "EPSG:3978", west: -1_250_000, north: 850_000 });
  const towards = (windNorth) =>
    fbpMaps({ fuels, foliarMoisturePct: 100, windNorth }, WEST_WIND).towardsDeg.values[0];
  near(towards("grid"), 90, 1e-4);
  near(towards("true"), 108, 1);
});

Deno.test("a fire that gets to the map's edge says when, and a hole in the map is no edge", () => {
  const result = growFire(plainFire({ ignition: { x: 3390, y: 1010 } }));
  near(result.leftMapAt, 600 / HEAD, 0.1);
  match(result.warnings[0], /edge of the map after 37 minutes/);
  const withGaps = (isGap) => ({ ...spruce(isGap), noData: 2 });
  ok(growFire(plainFire({ fuels: withGaps((_, col) => col > 60) })).leftMapAt < 60);
  equal(
    growFire(plainFire({ fuels: withGaps((row, col) => row === 49 && col === 60) })).leftMapAt,
    undefined,
  );
});

Deno.test("overlap is the shared area over that of either", () => {
  const fuels = spruce((_, col) => col >= 50), weather = [{ ...WEST_WIND, minutes: 6000 }];
  const observed = createRaster(fuels.grid, (_, col) => Number(col >= 25 && col < 100));
  const { overlap, burnedHa } = growFire(plainFire({ fuels, weather, observed }));
  deepEqual([burnedHa, overlap.observedHa, overlap.sharedHa, overlap.share], [200, 300, 100, 0.25]);
});

Deno.test("the table, the arrival times and the perimeters agree, whatever the weather", () => {
  const land = syntheticFuels({ rows: 30, cols: 30, seed: 3 }), { grid } = land.fuels;
  const step = fc.record({
    ffmc: fc.integer({ min: 0, max: 101 }),
    bui: fc.integer({ min: 0, max: 200 }),
    windKmh: fc.integer({ min: 0, max: 90 }),
    windFromDeg: fc.integer({ min: 0, max: 360 }),
    minutes: fc.integer({ min: 1, max: 150 }),
  });
  const ignition = { type: "LineString", coordinates: [[501_000, 6_001_500], [501_300, 6_001_600]] };
  fc.assert(
    fc.property(fc.array(step, { minLength: 2, maxLength: 5 }), (weather) => {
      const fire = { ...land, ignition, weather, start: "2025-06-01 12:00" }, result = growFire(fire);
      const { values } = result.arrival;
      for (const { geometry, properties: { minutes, burned_ha } } of firePerimeters(result).features) {
        const inside = rasterize(
          { crs: grid.crs, features: [{ type: "Feature", geometry, properties: {} }] },
          grid,
        );
        deepEqual([...inside.values], Array.from(values, (at) => Number(at <= minutes)));
        equal(values.filter((at) => at <= minutes).length, burned_ha);
      }
      ok(values.every((at, cell) => at >= 0 === result.intensity.values[cell] >= 0));
      ok(values.every((at, cell) => !(at >= 0) || land.fuels.values[cell] !== 102));
      // What comes later cannot undo what has burned.
      const shorter = growFire({ ...fire, weather: weather.slice(0, -1) });
      ok(shorter.arrival.values.every((at, cell) => !(at >= 0) || values[cell] >= 0));
    }),
    { seed: 18, numRuns: 25 },
  );
});

Deno.test("the maps of fire behaviour hold what fbp gives for each cell", () => {
  const names = "C-1 C-2 C-3 C-6 D-1/D-2 M-1/M-2 M-3 S-2 O-1b Non-fuel".split(" ");
  const { elevation } = syntheticFuels({ rows: 10, cols: 30 }), { slope, aspect } = slopeAndAspect(elevation);
  const fuels = createRaster(elevation.grid, (row) => row, { labels: { ...names } });
  const settings = { foliarMoisturePct: 90, curingPct: 90, greenUp: false },
    weather = { ...WEST_WIND, ffmc: 93 };
  const maps = fbpMaps({ fuels, elevation, windNorth: "grid", ...settings }, weather);
  fuels.values.forEach((code, cell) => {
    const site = { slopePct: slope.values[cell], aspectDeg: Math.max(0, aspect.values[cell]) };
    const { head, fireType, towardsDeg } = fbp({ fuel: names[code], ...site, ...settings, ...weather });
    equal(maps.fireType.labels[maps.fireType.values[cell]] ?? "none", fireType);
    if (fireType === "none") return ok(Number.isNaN(maps.rateMPerMin.values[cell]));
    near(maps.rateMPerMin.values[cell] / head.rateMPerMin, 1, 0.001);
    near(maps.intensityKwPerM.values[cell] / head.intensityKwPerM, 1, 0.002);
    near(maps.crownFraction.values[cell], head.crownFraction, 0.002);
    near(maps.towardsDeg.values[cell], towardsDeg, 0.05);
  });
});

Deno.test("defaults that decide a fire are warned of only where it meets their fuels", () => {
  const labels = { 1: "C-2", 2: "O-1a", 3: "D-1/D-2" }, { grid } = spruce();
  const fuels = createRaster(grid, (row, col) => col === 60 ? 3 : row === 0 ? 2 : 1, { labels });
  const { warnings } = growFire(plainFire({ fuels }));
  deepEqual(warnings.map((text) => text.slice(0, 20)), ["The fire met D-1/D-2"]);
  deepEqual(growFire(plainFire({ fuels, greenUp: true })).warnings, []);
});

Deno.test("a fire that cannot be grown is refused, with the cause", async () => {
  const lake = spruce((row, col) => row > 45 && col < 30),
    italy = { crs: "EPSG:32632", west: 500_000, north: 5e6 };
  const cases = [
    [{ ignition: { x: 5000, y: 10 } }, /x 5,000, y 10 is off the map, which runs from x 0 to 4,000/],
    [{ ignition: { x: 1000, y: 3000 } }, /seem to be swapped/],
    [{ fuels: lake }, /on non-fuel \(code 2\).*nearest fuel is 80 m away, at x 510, y 1,090/],
    [
      { fuels: lake, ignition: { type: "LineString", coordinates: [[9, 9], [99, 99]] } },
      /line lies on non-fuel/,
    ],
    [{ ignition: { latitude: 52, longitude: -115 } }, /states no CRS/],
    [{ ignition: { x: 510 } }, /ignition: expected/],
    [{ ignition: { type: "Point", coordinates: "here" } }, /ignition/],
    [{ ignition: { type: "Polygon", coordinates: [[1, 2]] } }, /ignition/],
    [{ ignition: { type: "point", coordinates: [1, 2] } }, /did you mean "Point"/],
    [{ ignition: [] }, /no point, line or polygon/],
    [{ weather: [{ ...WEST_WIND, windFromDeg: undefined }] }, /windFromDeg in row 1/],
    [{ weather: [{ ...WEST_WIND, hours: 3 }] }, /no option "hours"/],
    [{ weather: [{ ...WEST_WIND, minutes: 1e9 }] }, /limit of 2,400 hours/],
    [{ curingPct: 0.6, windnorth: "grid" }, /such as 80 and not 0.8/, /did you mean "windNorth"/],
    [{ burningPeriod: { fromHour: 11 } }, /needs its start/],
    [{ burningPeriod: { minIsi: 90 } }, /no part of its weather lies in burningPeriod/],
    [{ start: "03/04/2025 13:00" }, /start: expected a date/],
    [{ fuels: createRaster(lake.grid, 1) }, /labels are FBP fuel types/],
    [{ fuels: createRaster(lake.grid, 1, { labels: { 1: "C-9" } }) }, /"C-9" is no FBP fuel type/],
    [
      { elevation: createRaster(createGrid({ rows: 2, cols: 2 }), 0) },
      /elevation must be a raster on the grid/,
    ],
    [{ fuels: spruce(undefined, { crs: "EPSG:3857", north: 7e6 }) }, /1.6\d times their true length/],
    [{ observed: createRaster(lake.grid, 0) }, /no burned cell/],
    [{ observed: createRaster(lake.grid, 2) }, /covers the whole map/],
    [
      {
        fuels: spruce(undefined, italy),
        ignition: { x: 500_500, y: 4_999_000 },
        foliarMoisturePct: undefined,
      },
      /outside Canada.*give foliarMoisturePct/,
    ],
  ];
  for (const [changes, ...patterns] of cases) await refused(() => growFire(plainFire(changes)), ...patterns);
  await refused(() => fbpMaps({ fuels: lake }, WEST_WIND), /conifers need foliarMoisturePct/);
});
