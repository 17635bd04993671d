import { deepStrictEqual as deepEqual, match } from "node:assert/strict";
import { createGrid, createRaster, createTable } from "fireweed";
import { FuelWeights } from "../../../modules/landmine/fuel_weights.ts";
import { Ground } from "../../../modules/landmine/kernel/ground.ts";
import { FUEL_SHIFT, WEIGHT_BITS, WEIGHT_SHIFT } from "../../../modules/landmine/kernel/site.ts";
import { fuelOf, ratesOfSpread } from "../../../modules/landmine/rates.ts";

const ALL = [true, true, true, true, true];

function rates(options = {}, { table, present = ALL } = {}) {
  const problems = [];
  const rows = ratesOfSpread(table, { ROStype: "default", asOriginal: false, ...options }, present, problems);
  return problems.length > 0 ? problems.join("\n") : rows;
}

Deno.test("species fall in the manual's fuel types, or the R module's with asOriginal", () => {
  const names = ["Pinu_con", "Pice_gla", "Popu_tre", "Betu_pap", "Lari_lar", "Abie_sp", "Mixed", "Water"];
  const fuels = (asOriginal) => names.map((name) => fuelOf(name, asOriginal));
  deepEqual(fuels(false), ["pine", "spruce", "decid", "decid", "decid", "softwood", "mixed", undefined]);
  deepEqual(fuels(true), ["pine", "spruce", "decid", "softwood", "softwood", "softwood", "mixed", undefined]);
});

Deno.test("each ROStype gives its rates", () => {
  // No age, mature, immature, young; for decid, mixed, pine, softwood, spruce and non-forest.
  const usual = [[30, 9, 6, 6], [30, 17, 12, 12], [30, 21, 14, 22], [30, 27, 18, 18], [30, 30, 20, 20], [
    30,
    30,
    30,
    30,
  ]];
  deepEqual(rates(), usual);
  deepEqual(rates({ ROStype: "burny" }).slice(4), [[6, 30, 20, 20], [6, 6, 6, 6]]);
  deepEqual(new Set(rates({ ROStype: "equal" }).flat()), new Set([1]));
  deepEqual(rates({ ROStype: "log" }).map((row) => row.map((rate) => Math.round(Math.exp(rate)))), usual);
});

Deno.test("asOriginal gives ROSother to mixed stands, and to young ones where no pine leads", () => {
  deepEqual(rates({ asOriginal: true }).slice(0, 2), [[30, 9, 6, 6], [30, 30, 30, 30]]);
  deepEqual(rates({ asOriginal: true }, { present: [true] })[0], [30, 9, 6, 30]);
});

Deno.test("young ends at 40 years and immature at 120, and no data is no age", () => {
  const grid = createGrid({ rows: 1, cols: 7 }), ground = new Ground(grid);
  ground.sites.fill(2 << FUEL_SHIFT);
  const years = [1000, 960, 959, 880, 879, NaN, -9999];
  new FuelWeights(ground, rates()).beginSeason(1000, {
    lastBurnYear: createRaster(grid, years, { noData: -9999 }),
  });
  ground.reached.cells.set([...years.keys()]);
  ground.reached.count[0] = 7;
  ground.weigh(0);
  const weights = [...ground.sites].map((site) => (site >> WEIGHT_SHIFT) & WEIGHT_BITS);
  const found = weights.map((weight) => Math.round(30 * weight / weights[6]));
  deepEqual(found, [22, 22, 14, 14, 21, 30, 30]);
});

Deno.test("a table may join ages and use any letter case", () => {
  const table = createTable({
    Age: ["Immature_young", "mature "],
    Leading: ["Spruce", "spruce"],
    ROS: [2, 3],
  });
  deepEqual(rates({}, { table, present: [false, false, false, false, true] })[4], [3, 3, 2, 2]);
  match(rates({}, { table }), /no rate for young or immature or mature pine/);
});

Deno.test("mistakes in the rates are named", () => {
  const table = createTable({
    age: ["old", "young", "young"],
    leading: ["spruse", "pine", "pine"],
    ros: [1, 0, 1],
  });
  match(
    rates({}, { table }),
    /did you mean "spruce"[^]*unknown age "old"[^]*row 2: ros is 0[^]*row 3: young pine/,
  );
  match(rates({}, { table: createTable({ age: [], leading: [] }) }), /no column "ros"/);
  match(rates({ ROSother: 300 }), /from 6 to 30/);
  match(rates({ ROSother: 30, ROStype: "burny" }), /leave one of them out/);
});
