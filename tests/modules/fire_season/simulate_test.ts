import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { createRaster, digest } from "fireweed";
import { fbp, readSeason, simulateSeasons } from "fireweed/modules";
import { meanAndSd, near } from "../../helpers.ts";
import { queueTest, startServer } from "../../lib/parallel/valkey.ts";
import { BASE, folderOf, fuelsOf, gridOf, likely, simulated, WEST_WIND } from "./setting.ts";

const line = (...coordinates) => ({ type: "LineString", coordinates });
/** North to south through column 10 of the small map. */
const WALL = { area: line([501_050, 6_000_000], [501_050, 6_002_000]), to: "Non-fuel" };
const only = (wanted) => createRaster(gridOf(), (row, col) => +(row === wanted[0] && col === wanted[1]));

Deno.test("n fires of A cells among M give a cell far from the edges the chance 1 − (1 − A/M)^n", async () => {
  const keys = { fuels: fuelsOf(1, gridOf(30)), firesPerYear: 12, burningHours: 0.75, iterations: 400 };
  const { maps, tables } = await simulated(keys);
  const inner = tables.fires.objects().filter((fire) => !fire.reached_edge), area = inner[0].burned_ha;
  ok(area >= 8 && inner.every((fire) => fire.burned_ha === area));
  const chance = 1 - (1 - area / 900) ** 12;
  for (const cell of [315, 465, 468, 615]) {
    const found = maps.burnProbability.values[cell];
    likely(found, chance, 400);
    near(maps.burnProbabilitySe.values[cell], Math.sqrt(found * (1 - found) / 399), 1e-7);
  }
  const { mean, sd } = meanAndSd(tables.iterations.array("burned_ha"));
  near(tables.places.get("burned_ha_per_year"), mean, 1e-3);
  near(tables.places.get("burned_ha_per_year_se"), sd / 20, 2e-3 * sd / 20);
  near(maps.burnProbability.values.reduce((a, b) => a + b), mean, 1e-3);
});

Deno.test("a fire has the ellipse and the intensity of the FBP System, downwind", async () => {
  const keys = {
    ignitionWeights: only([10, 3]),
    burningHours: 1,
    spreadDays: 2,
    foliarMoisturePct: 100,
    iterations: 2,
  };
  const { maps } = await simulated(keys),
    { head } = fbp({ fuel: "C-2", ...WEST_WIND, foliarMoisturePct: 100 });
  const reach = Math.floor(head.rateMPerMin * 120 / 100),
    row = [...maps.burnProbability.values.slice(200, 220)];
  equal(row.lastIndexOf(1), 3 + reach);
  ok(row.indexOf(1) >= 1);
  near(maps.intensity.values[203 + reach], head.intensityKwPerM, 0.02 * head.intensityKwPerM);
  ok(Number.isNaN(maps.intensity.values[0]));
});

Deno.test("a fire under the least size is drawn again, and the report says how many were", async () => {
  const weather = [WEST_WIND, { ...WEST_WIND, ffmc: 40 }];
  const { tables, notes, warnings } = await simulated({
    weather,
    burningHours: 1,
    minFireHa: 2,
    iterations: 300,
  });
  equal(tables.fires.numRows(), 300);
  ok(tables.fires.objects().every((fire) => fire.burned_ha >= 2 && fire.ffmc === 90));
  match([...notes, ...warnings].join(), /drawn, (4\d|5\d)% stayed under 2 ha/);
  await rejects(simulated({ minFireHa: 500, iterations: 2 }), /1,000 fires in a row stayed under minFireHa/);
});

Deno.test("a scenario burns the same fires, and those that it prevents are not replaced", async () => {
  const keys = { burningHours: 2, minFireHa: 10, firesPerYear: [0, 1, 2], iterations: 200 };
  const alone = await simulated(keys);
  const { tables, maps, scenarios: { wall, more }, comparison } = await simulated({
    ...keys,
    scenarios: { wall: { fuelChanges: WALL }, more: { firesPerYear: 3 } },
  });
  deepEqual(tables.fires.objects(), alone.tables.fires.objects());
  const [before, after] = [tables, wall.tables].map(({ fires }) => fires.objects());
  deepEqual(after.map(({ x, y }) => [x, y]), before.map(({ x, y }) => [x, y]));
  ok(after.every((fire, i) => fire.burned_ha <= before[i].burned_ha));
  ok(after.some((fire) => fire.x === 501_050 && fire.burned_ha === 0));
  const further = more.tables.fires.objects();
  ok(before.every((fire) => further[3 * (fire.iteration - 1) + fire.fire - 1].burned_ha === fire.burned_ha));

  const yearly = wall.tables.iterations.array("burned_ha").map((ha, i) =>
    ha - tables.iterations.get("burned_ha", i)
  );
  const { mean, sd } = meanAndSd(yearly);
  near(comparison.get("difference"), mean, 1e-3);
  near(comparison.get("difference_se"), sd / Math.sqrt(200), 0.01);
  // In the wall a cell loses every burn, and upwind of it none that matters.
  near(wall.difference.values[210], -maps.burnProbability.values[210], 1e-7);
  near(wall.differenceSe.values[210], maps.burnProbabilitySe.values[210], 1e-7);
  ok(maps.burnProbability.values[203] > 0);
  deepEqual([wall.difference.values[203], wall.differenceSe.values[203]], [0, 0]);
});

Deno.test("a town is reached from upwind though it cannot burn, and a wall spares it", async () => {
  const { tables, comparison, warnings } = await simulated({
    fuels: fuelsOf((row, col) => (row === 10 && col === 14) || row > 16 ? 9 : 1),
    ignitionWeights: only([10, 6]),
    firesPerYear: [0, 2],
    burningHours: 2,
    iterations: 50,
    places: { town: { x: 501_450, y: 6_000_950 }, start: only([10, 6]), island: only([19, 3]) },
    scenarios: { wall: { fuelChanges: WALL } },
  });
  const [all, town, start] = tables.places.objects();
  ok(all.chance_reached > 0.2 && all.chance_reached < 0.8);
  deepEqual(
    [
      town.chance_reached,
      town.burned_ha_per_year,
      town.share_from_outside,
      town.mostly_from,
      town.median_distance_m,
    ],
    [all.chance_reached, 0, 1, "W", 800],
  );
  deepEqual([start.burned_ha_per_year, start.share_from_outside], [all.chance_reached, 0]);
  equal(comparison.objects().find((row) => row.place === "town").value, 0);
  match(warnings.join(), /no fuel in or near island/);
});

Deno.test("a run stops at the first hundred that is precise enough, with the fires of a longer one", async () => {
  const keys = { burningHours: 1, iterations: 1000 }, found = await simulated({ ...keys, precision: 0.012 });
  ok(found.reached && found.typicalError <= 0.012 && found.iterations > 100 && found.iterations < 1000);
  const fewer = await simulated({ ...keys, iterations: found.iterations - 100, precision: 0.012 });
  equal(fewer.reached, false);
  match(fewer.warnings.join(), /precision of 0.012 was not reached/);
  deepEqual(fewer.tables.fires.objects(), found.tables.fires.objects().slice(0, fewer.iterations));
});

const contentOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name), "latin1")]),
  );

Deno.test("the files are the same on two workers, and after a stop", async () => {
  const keys = { ...BASE, burningHours: [0.5, 1], iterations: 950, places: { "<b>town": only([4, 4]) } };
  const season = await readSeason({ ...keys, scenarios: { wall: { fuelChanges: WALL } } });
  const [whole, resumed] = [folderOf({}), folderOf({})], stop = new AbortController(), notices = [];
  await simulateSeasons(season, { out: whole, workers: 2 });
  const onProgress = ({ done }) => done >= 1 && stop.abort(new Error("Stop"));
  await rejects(
    simulateSeasons(season, { out: resumed, workers: 1, signal: stop.signal, onProgress }),
    /Stop/,
  );
  await simulateSeasons(season, { out: resumed, workers: 1, onNotice: (notice) => notices.push(notice) });
  match(notices.join(), /Taking up [1-9]00 iterations/);
  deepEqual(contentOf(resumed), contentOf(whole));
  ok(!contentOf(whole)["report.html"].includes("<b>town"));

  ok(existsSync(join(whole, "scenarios/wall/difference.tif")));
  await simulated({ firesPerYear: 0, iterations: 2 }, { out: whole });
  ok(!Object.keys(contentOf(whole)).some((name) => /scenarios|comparison|place_fires/.test(name)));
  match(contentOf(whole)["report.html"], /Nothing burned/);
});

Deno.test("a map without a number of fires is called relative, and fires that run off it are told of", async () => {
  const { warnings } = await simulated({ firesPerYear: undefined, burningHours: 4, iterations: 20 });
  match(warnings[0], /no yearly chance/);
  match(warnings.join(), /Fires that ran off the map hold (9\d|100)%/);
});

Deno.test("a single iteration has a map, and no error", async () => {
  const out = folderOf({}),
    { maps } = await simulated({ iterations: 1, ignitionWeights: only([0, 0]) }, { out });
  deepEqual([maps.burnProbability.values[0], maps.burnProbabilitySe.values[0]], [1, NaN]);
  match(contentOf(out)["report.html"], /In 1 simulated year, fire burned 1 .+? an unknown area/);
});

Deno.test("wrong options, and a season too large to hold, are refused before the first year", async () => {
  await rejects(simulateSeasons(BASE), /expected a season, as await readSeason/);
  await rejects(simulated({}, { worker: 1 }), /did you mean "workers"/);
  await rejects(simulated({ iterations: 1e6, firesPerYear: 100 }), /100,000,000 fires, but the limit/);
});

queueTest("a queue's worker burns the seasons of a thread", async () => {
  await using server = await startServer();
  await using _worker = server.worker();
  const keys = { burningHours: 1, iterations: 150, scenarios: { wall: { fuelChanges: WALL } } };
  const queued = await simulated(keys, { queue: server.url, workers: undefined, onNotice() {} });
  equal(digest(queued), digest(await simulated(keys)));
});
