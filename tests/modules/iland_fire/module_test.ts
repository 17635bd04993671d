import { deepEqual, equal, match, notEqual, ok, rejects, throws } from "node:assert/strict";
import {
  createRaster,
  createTable,
  digest,
  fitSimulation,
  loadSimulation,
  readRaster,
} from "../../../lib/mod.ts";
import { reachGround } from "../../../modules/iland_fire/drought.ts";
import { ilandFire, ilandFuel, timeSinceFire } from "../../../modules/mod.ts";
import { near, tempFolder } from "../../helpers.ts";
import { burn, run, start, terrain, units, weather } from "./land.ts";

const species = createTable([{
  shortName: "Psme",
  barkThickness: 0.065,
  ...{ bmWoody_a: 1, bmWoody_b: 2, bmBranch_a: 10, bmBranch_b: 1, bmFoliage_a: 2, bmFoliage_b: 1 },
}]);
const trees = createTable([
  { x: 5, y: 5, species: "Psme", dbh: 20, height: 15 },
  { x: 15, y: 15, species: "Psme", dbh: 50, height: 30 },
  { x: 10, y: 10, species: "Psme", dbh: 2, height: 3 },
  { x: 25, y: 5, species: "Psme", dbh: 20, height: 15 },
]);
const ONE_CELL = { mortalityFormula: "bt < 2", soil: 1000, burnSOMFraction: 0.5, burnFoliageFraction: 0.75 };
const burnOneCell = (params = {}, options = {}) =>
  burn((fire) => fire.year === 1 && fire.ignite(10, 10, 0), {
    metres: 100,
    params: { ...ONE_CELL, ...params },
    objects: { trees, species },
    ...options,
  });
const nearAll = (found, expected) =>
  Object.entries(expected).forEach(([name, value]) => near(found[name], value, 1e-9, name));
const firstOf = (arrays) =>
  Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, array.values[0] ?? array[0]]));

Deno.test("one burnt cell has the deaths and losses worked by hand, its tree of 3 m among them", async () => {
  const { fires, fireLosses, fireGrids, fuelPools, treeAlive } = await burnOneCell();
  deepEqual([...treeAlive], [0, 1, 0, 1]);
  nearAll(fires.object(0), {
    n_trees: 3,
    n_trees_died: 2,
    basalArea_total: Math.PI * 0.0726,
    basalArea_died: Math.PI * 0.0101,
    psme_died: 404 / 2904,
  });
  // The dead trees have 404 kg of stem, 220 of branches and 44 of foliage; the cell is 4% of its unit.
  nearAll(fireLosses.object(0), {
    litter_kg: 0.04 * 17_200,
    downed_wood_kg: 0.04 * 6000,
    soil_kg: 20,
    stem_kg: 40.4,
    branch_kg: 110,
    foliage_kg: 33,
    standing_dead_kg: 473.6 * 0.004,
  });
  nearAll(firstOf(fuelPools), { litter: 19_323, downedWood: 49_760, soil: 980, standingDead: 473.6 * 0.996 });
  nearAll(firstOf(fireGrids), {
    crownKill: 1,
    dbh: 24,
    diedBasalArea: Math.PI * 0.0101,
    basalarea: 404 / 2904,
    diedStemsFrac: 2 / 3,
    fireID: 1,
    nFire: 1,
    lastFireYear: 1,
    KBDI: 0.3,
    KBDIref: 0.3,
    baseIgnition: 0.0004,
    combustibleFuel: 0.86 * 19_323 + 0.12 * 49_760,
  });
});

Deno.test("onlySimulation counts deaths and changes nothing; constantFuel keeps the pools alone", async () => {
  const simulated = await burnOneCell({ onlySimulation: true }),
    constant = await burnOneCell({ constantFuel: true });
  deepEqual([simulated.fires.get("n_trees_died"), ...simulated.treeAlive], [2, 1, 1, 1, 1]);
  deepEqual([...constant.treeAlive], [0, 1, 0, 1]);
  for (const { fuelPools } of [simulated, constant]) {
    deepEqual(firstOf(fuelPools), { litter: 20_000, downedWood: 50_000, standingDead: 0, soil: 1000 });
  }
  equal((await burnOneCell({ enabled: false })).fires.numRows(), 0);
});

Deno.test("trees die as often as the formula says, and only once", async () => {
  const many = createTable(Array.from({ length: 4000 }, () => ({ x: 5, y: 5, species: "Psme", dbh: 30 })));
  const { fires } = await burn((fire) => [1, 2].forEach(() => fire.ignite(10, 10, 0)), {
    params: { mortalityFormula: "0.25" },
    objects: { trees: many, species },
  });
  near(fires.get("n_trees_died"), 1000, 4 * Math.sqrt(750));
  equal(fires.get("n_trees", 1), 4000 - fires.get("n_trees_died"));
});

Deno.test("ilandFuel closes half the gap in a half-life, and fells half the killed trees", async () => {
  const after = async (years) => firstOf((await burnOneCell({}, { years, others: [ilandFuel] })).fuelPools);
  near((await after(5)).litter, 20_000 - 677 / 2, 1e-6);
  near((await after(10)).standingDead, 473.6 * 0.996 / 2, 1e-6);
  near((await after(600)).downedWood, 50_000, 1e-3);
});

Deno.test("snow waits for a thaw, and the ground does not dry beneath it", () => {
  const year = { maxTemp: [-2, 12, 20], minTemp: [-8, 2, 20], precipitation: [21, 1, 0] };
  const { water, drying, snowPack } = reachGround(year, 0, {
    temperatureShift: 0,
    precipitationShift: 0.5,
    interception: 0.5,
  });
  const melt = 0.7 * (7 + 0.212 * 5);
  nearAll(water, [0, melt, 10 - melt]);
  deepEqual([drying[0], drying[1], drying[2] > 0, snowPack], [0, 0, true, 0]);
});

const BY_WEATHER = { fixedKBDI: undefined, meanAnnualPrecipitation: 800 };
const mild = weather(2001, 2002, (date) => ({ max_temp: date < "2002" ? 5 : 10.5, prec: 0 }));
const [COOL, WARM] = [0.125, 0.2490536931]; // iLand's index for these two years.

Deno.test("the weather's years come in order and again, or as listed", async () => {
  const indices = async (params) =>
    (await run({ years: 3, params: { ...BY_WEATHER, ...params }, objects: { weather: createTable(mild) } }))
      .fireYears.array("kbdi");
  nearAll(await indices({}), [COOL, WARM, COOL]);
  nearAll(await indices({ weatherYears: [1, 1, 0] }), [WARM, WARM, COOL]);
  nearAll(await indices({ weatherYears: [0], temperatureShift: 5.5 }), [WARM]);
});

Deno.test("each unit has the weather that it names, and last year's snow still lies", async () => {
  const snowy = weather(
    2001,
    2002,
    (date) => date < "2002" ? { max_temp: -5, prec: 9 } : { max_temp: 10.5, prec: 0 },
  );
  const { fireGrids: { KBDI: { values } } } = await run({
    metres: 200,
    years: 2,
    params: BY_WEATHER,
    objects: {
      weather: { low: createTable(mild), high: createTable(snowy) },
      resourceUnits: units(2, (_, y) => ({ weather: y ? "high" : "low" })),
    },
  });
  // 3,285 mm of snow outlast a year of 7.35 mm of melt a day, which empties the index in four days.
  nearAll(values, [1, 1].map(() => (300 - 6 * 735 / 25.4) / 292_000).concat(WARM, WARM));
});

const RANDOM = { rFireSuppression: 1, fireReturnInterval: 5 };

Deno.test("hooks set suppression and size, and see each fire", async () => {
  const seen = [];
  const { fires } = await run({
    years: 4,
    params: { ...RANDOM, KBDIref: 0.15, maxFireSize: 500 },
    hooks: {
      onIgnitionRU: (kbdi, suppression, { year }) => year === 2 ? 1e12 * kbdi * suppression : undefined,
      onCalculateFireSize: (climate, size) => size <= 500 ? 1000 * climate : 0,
      onAfterFire: ({ id, x, y }) => void seen.push([id, x, y]),
    },
  });
  deepEqual([[...new Set(fires.array("year"))], [...new Set(fires.array("area_plan_m2"))]], [[1, 3, 4], [
    2000,
  ]]);
  deepEqual(seen, fires.select("fireId", "coord_x", "coord_y").objects().map(Object.values));
});

Deno.test("the least size wins over the greatest, and a given size over both and the hook", async () => {
  const { fires } = await burn((fire) => [-1, 900].forEach((size) => fire.ignite(50, 50, size)), {
    params: { minFireSize: 3000, maxFireSize: 2000 },
    hooks: { onCalculateFireSize: (_, size) => size + 1 },
  });
  deepEqual(fires.array("area_plan_m2"), [3001, 900]);
});

Deno.test("what ignite is not told of the wind is drawn afresh", async () => {
  const { fires } = await burn((fire) => {
    fire.ignite(50, 50, 0, 30, 10);
    fire.ignite(50, 50, 0, 30);
    fire.ignite(50, 50, 0);
    equal(fire.ignite(-1, -1), -1);
  });
  for (const row of [1, 2]) near(fires.get("windDirection", row), 270, 45);
  near(fires.get("windSpeed", 2), 7.5, 2.5);
});

Deno.test("with asOriginal an ignition in the top row burns nothing and repeats the last areas", async () => {
  const { fires, burn: { cells } } = await burn((fire) => fire.ignite(10, 10, 500), {
    metres: 100,
    params: { asOriginal: true, rFireSuppression: 1, fireReturnInterval: 0.5 },
  });
  deepEqual([fires.array("area_plan_m2"), fires.array("area_m2"), cells.length], [[500, 500], [400, 400], 1]);
});

Deno.test("gridToFile saves each fire's own layers, and only two layers outlive the next fire", async () => {
  using folder = tempFolder();
  const { fireGrids } = await burn((fire) => [50, 450].forEach((x) => fire.ignite(x, 450, 0)), {
    objects: { resourceUnits: units(5, (x) => x === 2 ? null : {}) },
    hooks: {
      onAfterFire(fire) {
        fire.gridToFile("spread", folder.file("fire", `spread${fire.id}.txt`));
        fire.gridToFile("kbdi", folder.file("kbdi.tif"));
      },
    },
  });
  for (const [id, cell] of [[1, 52], [2, 72]]) {
    const { values } = await readRaster(folder.file("fire", `spread${id}.txt`));
    deepEqual([values.indexOf(1), values.lastIndexOf(1)], [cell, cell]);
  }
  deepEqual([...(await readRaster(folder.file("kbdi.tif"))).values.slice(1, 3)], [0.3, -9999]);
  deepEqual([...fireGrids.fireID.values.slice(0, 5)], [0, 0, NaN, 0, 2]);
  deepEqual([...fireGrids.nFire.values.slice(0, 5)], [1, 0, NaN, 0, 1]);
});

Deno.test("a year's fires are one burn, which timeSinceFire records", async () => {
  const { burn: { cells }, burnCount, lastBurnYear } = await burn(
    (fire) => fire.year === 2 && [10, 10, 30].forEach((x) => fire.ignite(x, 490, 0)),
    { years: 2, others: [timeSinceFire], objects: { standAge: createRaster(terrain(500).grid, 50) } },
  );
  deepEqual([[...cells], [...burnCount.values.slice(0, 3)]], [[0, 1], [1, 1, 0]]);
  deepEqual([...lastBurnYear.values.slice(0, 3)], [2, 2, -50]);
});

const busy = (seed) => ({
  seed,
  years: 12,
  others: [ilandFuel],
  params: { ...RANDOM, ...BY_WEATHER, weatherYears: "random", fireExtinctionProbability: 0.3 },
  objects: {
    trees,
    species,
    weather: createTable(weather(2001, 2003, (date) => ({
      max_temp: /-(0[4-9])-/.test(date) ? 20 + Number(date[3]) : -3,
      prec: 1,
    }))),
  },
  hooks: { onCalculateFireSize: (_, size, { random }) => size * random.uniform(1, 2) },
});

Deno.test("a run that is paused each year equals one left alone", async () => {
  const paused = await start(busy(1)), alone = await run(busy(1));
  for (let until = 0; until <= 12; until++) await paused.run({ until });
  ok(alone.fires.numRows() > 10);
  equal(digest(paused.objects), digest(alone));
  notEqual(digest(await run(busy(2))), digest(alone));
});

Deno.test("a run that is saved and resumed each year equals one left alone", async () => {
  using folder = tempFolder();
  const modules = [ilandFire.with({ hooks: busy(1).hooks }), ilandFuel];
  let sim = await start(busy(1));
  for (let until = 0; until <= 12; until++) {
    await sim.run({ until });
    await sim.save(folder.file("run.fireweed"));
    sim = await loadSimulation(folder.file("run.fireweed"), { modules });
  }
  equal(digest(sim.objects), digest(await run(busy(1))));
});

Deno.test("a parameter can be calibrated to the area burned", async () => {
  const { best } = await fitSimulation({
    model: {
      times: { start: 0, end: 1 },
      modules: [ilandFire.with({ hooks: { onIgnition: (fire) => fire.ignite(250, 250) } })],
      params: { ilandFire: { fixedKBDI: 0.3, rFireSuppression: 0, maxFireSize: 0 } },
      objects: { elevation: terrain(500) },
      score: (sim) => Math.abs(400 * sim.objects.burn.cells.length - 60_000),
    },
    lower: { "ilandFire.minFireSize": 0 },
    upper: { "ilandFire.minFireSize": 200_000 },
    generations: 5,
  });
  // The last round overshoots a plan by up to a ring of cells, here 2 ha.
  near(best["ilandFire.minFireSize"], 50_000, 25_000);
});

Deno.test("a wrong set-up is refused before year 1, with its cause", async () => {
  const days = (rows) => ({ params: BY_WEATHER, objects: { weather: createTable(rows) } });
  const fire = (row, params = {}) => ({
    params,
    objects: { prescribedFires: createTable([{ year: 1, x: 250, y: 250, area: 1, ...row }]) },
  });
  const tree = (row) => ({ objects: { species, trees: createTable([{ ...trees.object(0), ...row }]) } });
  const cases = [
    [days(mild.toSpliced(40, 3)), /2001-02-13 where 2001-02-10 should come/],
    [days(mild.toSpliced(40, 0, mild[40])), /2001-02-10 where 2001-02-11 should come/],
    [days(mild.slice(1)), /2001-01-02 where 2001-01-01/],
    [days(mild.slice(0, -1)), /ends on 2002-12-30/],
    [days(mild.with(3, { ...mild[3], prec: null })), /prec nothing on 2001-01-04/],
    [days(mild.map((day) => ({ ...day, max_temp: 288 }))), /max_temp 288 .* °C/],
    [days(mild.map(({ date, prec }) => ({ date, prec }))), /no column "max_temp"/],
    [{ ...days(mild), params: { fixedKBDI: undefined } }, /needs meanAnnualPrecipitation/],
    [{ ...days(mild), params: { ...BY_WEATHER, weatherYears: [2] } }, /weatherYears has 2/],
    [{ params: BY_WEATHER }, /table of daily weather/],
    [days(mild.map((day) => ({ ...day, temp_min: 0 }))), /name it "min_temp"/],
    [fire({ lenght: 100 }), /did you mean "length"/],
    [fire({ x: 500 }), /\(500, 250\) is off the map/],
    [fire({ length: 100 }), /allowBurnIn/],
    [fire({ length: 100 }, { allowBurnIn: true }), /within 100 m of the landscape's edge/],
    [tree({ species: "psme" }), /did you mean "Psme"/],
    [tree({ y: -3 }), /off the map/],
    [{ objects: { trees } }, /shortName and barkThickness/],
    [{ objects: { resourceUnits: units(5, () => ({ rland: 1 })) } }, /did you mean "rLand"/],
    [{ objects: { resourceUnits: units(5, () => ({ rLand: 2 })) } }, /\(0, 0\) has rLand 2/],
    [{ objects: { resourceUnits: units(6, () => ({})) } }, /no unit \(5, 0\)/],
    [{ objects: { elevation: terrain(140) } }, /multiples of 5/],
    [{ objects: { elevation: terrain(100, () => -9999) } }, /no-data value/],
    [{ params: { averageFireSize: 2 } }, /give the size in m²/],
    [{ params: { wind: { speedMin: 12 } } }, /above wind.speedMax/],
    [{ params: { mortalityFormula: "dbh" } }, /character 1/],
  ];
  for (const [options, message] of cases) await rejects(start(options), { name: "InputError", message });
});

Deno.test("a hook that is misspelt, async, endless or wrong is named", async () => {
  throws(() => ilandFire.with({ hooks: { onAfterfire() {} } }), /did you mean "onAfterFire"/);
  const light = (fire) => fire.ignite(50, 50, 0);
  const cases = [
    [{ onIgnition: () => Promise.resolve() }, /onIgnition cannot be async/],
    [{ onAfterFire: light }, /within one another/],
    [{ onCalculateFireSize: () => NaN }, /onCalculateFireSize returned NaN/],
    [{ onAfterFire: (fire) => fire.grid("sprad") }, /did you mean "spread"/],
  ];
  for (const [hooks, message] of cases) {
    await rejects(burn(light, { hooks }), { name: "InputError", message });
  }
  let kept;
  await burn((fire) => kept = fire);
  throws(() => light(kept), /are over/);
  match(ilandFire.url, /module\.ts$/);
  deepEqual([ilandFire.with({ hooks: {} }).url, ilandFire.with({ hooks: {}, url: "file:///a.ts" }).url], [
    undefined,
    "file:///a.ts",
  ]);
});
