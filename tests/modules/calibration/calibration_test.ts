import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createRandom, readVector } from "../../../lib/mod.ts";
import { doubtsOf } from "../../../modules/calibration/doubts.ts";
import { chooseWinner, finalCost } from "../../../modules/calibration/final.ts";
import { readPerimeters } from "../../../modules/calibration/perimeters.ts";
import { isWorse, scoreOf, verdictOf } from "../../../modules/calibration/assess.ts";
import {
  calibrate,
  fitSN,
  fitSN2,
  readCalibration,
  readShapeTarget,
} from "../../../modules/calibration/mod.ts";
import { dataPath, dataTest } from "../../data.ts";
import { near, tempFolder } from "../../helpers.ts";

const frozen = fileURLToPath(new URL("../../formats/calibration-1/calibration.json", import.meta.url));

Deno.test("fitSN adds up distances in logarithms, and 100 for each short fire", () => {
  const x = [-1, -1, -1, -2, 2, 4, 0.9], random = createRandom(1);
  // One cell of 100 m has a ratio of 0.04.
  const shared = { fireSizes: [1, 1], desiredPerimeterArea: [0.02, 0.16], cellSize: 100 };
  near(fitSN(x, { random, shared }), Math.log(2) + Math.log(4), 1e-12);
  // Nothing catches after the first pass, which leaves 2 or 3 cells with 8/3 to 4 sides each.
  const score = fitSN(x.with(6, 0), { random, shared: { fireSizes: [50, 60], desiredPerimeterArea: 0.016 } });
  ok(score >= 200 && score <= 200 + 2 * Math.log(1.5) + 1e-9, `${score}`);
  throws(() => fitSN([1, 2], { random }), /7 numbers/);
  throws(() => fitSN(x, { random, shared: { fireSize: [1] } }), /did you mean "fireSizes"/);
});

Deno.test("fitSN2 is fitSN with spawn chances that follow the fire's size", () => {
  const score = (objective, x, size) =>
    objective(x, { random: createRandom(3), shared: { fireSizes: [size] } });
  // At 1,000 cells g = 1 - 0.5 × 3; at 10 cells it would be 0.5, and is held to -0.15.
  const x = [1, -0.5, 2, 3, 4];
  near(score(fitSN2, x, 1000), score(fitSN, [-1, -2, -3, -4, 3, 4, 0.9], 1000), 1e-9);
  near(score(fitSN2, x, 10), score(fitSN, [-0.3, -0.6, -0.9, -1.2, 3, 4, 0.9], 10), 1e-9);
});

Deno.test("scores, comparisons and verdicts agree with a hand calculation", () => {
  const sample = (errors: number[], shorts = 0) =>
    errors.map((error, i) => [{ error, short: i < shorts, ratio: 0 }, { error: 1, short: false, ratio: 0 }]);
  deepEqual(scoreOf(sample([1, 3], 1)), { shapeError: 3, shapeErrorSe: 1, shareShort: 0.25 });
  const errors = [1, 5, 2, 7, 3, 9];
  equal(isWorse(sample(errors.map((error) => error + 0.5)), sample(errors)), true);
  equal(isWorse(sample(errors.map((error) => error + 0.01)), sample(errors)), false);
  deepEqual([4, 5].map((shorts) => isWorse(sample(errors, shorts), sample(errors))), [false, true]);
  deepEqual(
    [[], [false, false, false], [true, false, false, false], [true, true, false]].map(verdictOf),
    ["not tested", "not pinned down", "partly pinned down", "pinned down"],
  );
});

Deno.test("a fit to compact fires beats the published values, and tells which values matter", async () => {
  using folder = tempFolder();
  const { best, fitted, published, tables, warnings } = await calibrate({
    ...{ fireSizes: [30, 200], desiredPerimeterArea: [0.005, 0.0025], maxRetriesPerID: 4 },
    ...{ members: 35, generations: 40, workers: 1, out: folder.path },
  });
  ok(fitted.shapeError < published.shapeError - 4 * published.shapeErrorSe);
  ok(fitted.shareShort <= published.shareShort);
  equal(warnings.length, 1);
  match(
    warnings[0],
    /misses its target for fires of 188 ha .* and 1,250 ha/,
    "no values make fires so round",
  );
  // No fire here reaches the least cut-off for a large one, 3,162 ha, so neither of these can matter.
  const verdicts = tables.parameters.array("verdict");
  deepEqual([verdicts[2], verdicts[5]], ["not pinned down", "not pinned down"]);
  ok(verdicts[0] !== "not pinned down");
  const read = await readCalibration(folder.file("calibration.json"), { cellSize: 250 });
  deepEqual(read.params, best);
  equal(read.warnings.length, 2);
  match(read.warnings[1], /fitted on fires of up to 1,250 ha and are used for fires of up to 1,000,000 ha/);
});

Deno.test("a worse fit is called worse, and each size that misses its target is named", () => {
  const scores = (mean) => ({
    gain: { mean, se: 0.1 },
    fitted: { shareShort: 0 },
    published: { shareShort: 0 },
  });
  match(doubtsOf(scores(-0.3), [])[0], /are worse than/);
  match(doubtsOf(scores(0.1), [])[0], /not clearly better/);
  const row = (area_ha, desired) => ({ area_ha, desired, p05: 0.008, median: 0.01, p95: 0.012 });
  const doubts = doubtsOf(scores(0.3), [row(50, 0.005), row(500, 0.0115), row(5000, 0.02)]);
  equal(doubts.length, 1);
  match(doubts[0], /of 50 ha \(100% too much edge\) and 5,000 ha \(50% too little edge\)\./);
});

Deno.test("a fit names the file that its target came from", async () => {
  using folder = tempFolder();
  const toy = { fireSizes: [10], members: 4, generations: 0, workers: 1 };
  await calibrate({ ...toy, inputFiles: ["maps/scars.gpkg"], out: folder.path });
  equal(JSON.parse(readFileSync(folder.file("calibration.json"), "utf8")).settings.target, "scars.gpkg");
  match(readFileSync(folder.file("report.html"), "utf8"), /came from scars.gpkg/);
});

Deno.test("a calibration of format 1 gives its values, and warns of each setting that differs", async () => {
  const { best } = JSON.parse(readFileSync(frozen, "utf8"));
  deepEqual(await readCalibration(frozen, { cellSize: 250.1, params: { maxRetriesPerID: 10 } }), {
    params: { ...best, maxRetriesPerID: 10 },
    warnings: [],
  });
  const { params, warnings } = await readCalibration(frozen, { cellSize: 100, params: { spreadProb: 1 } });
  equal(params.spreadProb, 1);
  equal(warnings.length, 3);
  match(warnings.join("\n"), /250 m .* 100 m.*\n.*spreadProb.*\n.*maxRetriesPerID = 10 and are used with 4/);
});

Deno.test("a file that is not a whole calibration is refused", async () => {
  using folder = tempFolder();
  const text = readFileSync(frozen, "utf8"), path = folder.file("calibration.json");
  for (
    const [content, message] of [
      ["[]", /no formatVersion/],
      [text.replace('"formatVersion": 1', '"formatVersion": 2'), /format is 2/],
      [text.replace('"spreadProb"', '"spread"'), /best.spreadProb/],
    ] as const
  ) {
    writeFileSync(path, content);
    await rejects(readCalibration(path, { cellSize: 250 }), { name: "InputError", message });
  }
});

Deno.test("a table of shape against size becomes cells and ratios, however it was saved", async () => {
  using folder = tempFolder();
  const read = (text: string) => {
    writeFileSync(folder.file("target.csv"), text);
    return readShapeTarget(folder.file("target.csv"), { cellSize: 100 });
  };
  const expected = { fireSizes: [100, 2500], desiredPerimeterArea: [0.008, 0.002], cellSize: 100 };
  deepEqual(await read("area_ha,perimeter_m\n2500,50000\n100,8000\n2,700\n"), expected);
  deepEqual(
    await read("\ufeffMy fires\r\n\r\nArea HA;Perimeter Area Ratio\r\n100;0,008\r\n2500;0,002\r\n"),
    expected,
  );
  const rows = [10, 11, 12, 13, 14, 15, 16, 17, 18, 100, 225].map((ha) =>
    `${ha},${ha === 100 ? 0.04 : 0.01}`
  );
  const classes = await read(`area_ha,perimeter_area_ratio\n${rows.join("\n")}`);
  deepEqual(classes.fireSizes, [14, 150]);
  near(classes.desiredPerimeterArea[1], 0.02, 1e-12);
  await rejects(read("area_ha,perimeter_m\n100,8\n"), /check the units/);
  await rejects(read("area_ha,perimeter_m\n-100,8000\n"), /above 0/);
  await rejects(read("area_ha,edge\n100,8000\n"), /perimeter_m or perimeter_area_ratio/);
  await rejects(read("area_ha,perimeter_m\n2,700\n"), /smaller cells/);
  await rejects(read("area_ha,perimeter_m\n"), /lists no fires/);
});

Deno.test("the final takes the best shapes among members with clearly fewer short fires than the published", async () => {
  // A member's spreadProb stands for how it does: [shape error, short fires in 100]. The published one is 0.9.
  const fates = { 0.9: [2.2, 4], 1: [2.7, 0], 0.95: [2.1, 2], 0.85: [2.05, 4], 0.8: [1.9, 20] };
  let evaluations = 0;
  const burn = (groups) =>
    Promise.resolve(groups.map((group) =>
      group.map(({ shape }) => {
        const [error, short] = fates[shape.spreadProb];
        evaluations++;
        return [Array.from({ length: 100 }, (_, i) => ({ error, short: i < short }))];
      })
    ));
  const population = [1, 0.8, 0.85, 0.95].map((spreadProb) => [-1, -1, -1, -1, 1, 4, spreadProb]);
  equal((await chooseWinner(population, { generations: 8, seed: 1 }, burn))[6], 0.95);
  equal(evaluations, finalCost(4, 8));
});

Deno.test("a perimeter is measured on the cells of the fit, islands included, from degrees too", async () => {
  using folder = tempFolder();
  // On the equator 0.018 degrees are 2.0 km each way: 20 by 20 cells, less an island of 10 by 10.
  const ring = (d: number) => [[-d, -d], [d, -d], [d, d], [-d, d], [-d, -d]];
  const write = (geometry) => {
    const features = [{ type: "Feature", properties: {}, geometry }];
    writeFileSync(folder.file("fires.geojson"), JSON.stringify({ type: "FeatureCollection", features }));
    return folder.file("fires.geojson");
  };
  deepEqual(
    await readShapeTarget(write({ type: "Polygon", coordinates: [ring(0.009), ring(0.0045)] }), {
      cellSize: 100,
    }),
    {
      fireSizes: [300],
      desiredPerimeterArea: [(80 + 40) / (300 * 100)],
      cellSize: 100,
    },
  );
  await rejects(readShapeTarget(write({ type: "Point", coordinates: [0, 0] })), /no polygons/);
  await rejects(readShapeTarget(write({ type: "Polygon", coordinates: [ring(20)] })), /too large/);
});

dataTest(
  "the Yukon's perimeters keep their recorded areas, and make a target that can be fitted",
  async () => {
    const path = dataPath("fires", "yukon-perimeters.gpkg");
    const [{ features }, shapes] = [await readVector(path), await readPerimeters(path, 100)];
    equal(shapes.length, 66);
    // 57 polygons are within 10% of SIZE_HA; cells of 1 ha may tip a few of the smallest.
    const agree = shapes.filter(({ cells }, i) =>
      Math.abs(cells / Number(features[i].properties.SIZE_HA) - 1) < 0.1
    );
    near(agree.length, 57, 4);

    const target = await readShapeTarget(path);
    ok(
      target.desiredPerimeterArea[0] > 2 * target.desiredPerimeterArea.at(-1)!,
      "large fires have less edge",
    );
    const { fitted, published } = await calibrate({ ...target, members: 14, generations: 10, workers: 1 });
    ok(fitted.shapeError < published.shapeError);
  },
);

Deno.test("a setting in the wrong place is refused, not ignored", async () => {
  const [x, random] = [[-1, -1, -1, -2, 2, 4, 0.9], createRandom(1)];
  throws(() => fitSN(x, { random, fireSizes: [10] }), /shared: \{ fireSizes \}/);
  throws(() => fitSN(x, { random, shared: [10] }), /must be an object/);
  await rejects(readCalibration("calibration.json", { cellSize: 250, param: {} }), /did you mean "params"/);
});
