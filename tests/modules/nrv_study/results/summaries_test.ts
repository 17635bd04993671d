import { deepEqual, equal, match, ok } from "node:assert/strict";
import { createGrid, createRandom, createRaster, createTable } from "fireweed";
import { departure } from "../../../../modules/nrv_study/indicators/ranges.ts";
import { Tally } from "../../../../modules/burn_probability/mod.ts";
import { landMineModel } from "../../../../modules/nrv_study/fire/landmine.ts";
import { achievedInterval } from "../../../../modules/nrv_study/fire/regime.ts";
import { driftingClasses } from "../../../../modules/nrv_study/results/spin_up.ts";
import { intervalWarning, shelterWarning } from "../../../../modules/nrv_study/results/warnings.ts";
import { near } from "../../../helpers.ts";

Deno.test("a departure is judged against the 5th and 95th percentiles", () => {
  const samples = [0.5, 0.1, 0.4, 0.2, 0.3];
  deepEqual(departure(0.2, samples), {
    today: 0.2,
    p05: 0.12,
    median: 0.3,
    p95: 0.48,
    percentile: 30,
    verdict: "within",
    samples: 5,
  });
  equal(departure(0.11, samples).verdict, "below");
  equal(departure(0.49, samples).verdict, "above");
  equal(departure(0, [0, 0]).verdict, "within");
});

/** Of the second of two cells, over replicates of 100 years. */
function tallyOf(counts) {
  const map = createRaster(createGrid({ rows: 1, cols: 2 }), Uint16Array.of(0, 1), { labels: { 1: "50" } });
  const tally = new Tally({ map, cells: Int32Array.of(1) }, 100);
  for (const count of counts) tally.add([count]);
  return tally;
}

Deno.test("the achieved interval is area over mean burned area, with the mean's relative error", () => {
  deepEqual(achievedInterval(tallyOf([1, 3]).totals()[0], 1000), {
    flammable_ha: 1000,
    burned_ha_per_year: 20,
    achieved_years: 50,
    achieved_se_years: 25,
  });
  const unburned = achievedInterval(tallyOf([0]).totals()[0], 1000);
  deepEqual([unburned.achieved_years, unburned.achieved_se_years], [Infinity, null]);
});

Deno.test("the carried share is weighted by the area that each replicate burned", () => {
  const logs = landMineModel.gather(), none = createTable({ year: [] });
  for (const [burned_ha_per_year, carried_share] of [[10, 0], [30, 0.4]]) {
    const friSummary = createTable([{ target_years: 50, burned_ha_per_year, carried_share }]);
    logs.add({ friSummary, burnedArea: none, fireSizes: none, fireSizeClasses: none });
  }
  equal(logs.finish().carriedShares.get(50), 0.3);
});

Deno.test("burn probability is the mean yearly count, with its error between replicates", () => {
  const tally = tallyOf([1, 2, 6]), burnProbability = tally.meanMap(), burnProbabilitySe = tally.errorMap();
  ok(Number.isNaN(burnProbability.values[0]));
  near(burnProbability.values[1], 0.03, 1e-8);
  near(burnProbabilitySe.values[1], Math.sqrt(7 / 3) / 100, 1e-8);
});

Deno.test("a trend that replicates share is a drift, and noise is not", () => {
  const random = createRandom(1);
  const curves = (slope) =>
    Array.from({ length: 15 }, () =>
      Array.from({ length: 11 }, (_, step) => {
        const old = 0.3 + slope * step + random.normal(0, 0.03);
        return { year: 100 * step, shares: [0.6 - old, 0.2, 0.2, old] };
      }));
  deepEqual(driftingClasses(curves(0), 300), []);
  deepEqual(driftingClasses(curves(0.02), 300).map((drift) => [drift.ageClass, Math.sign(drift.change)]), [[
    "young",
    -1,
  ], ["old", 1]]);
});

Deno.test("more old forest than even burning would leave is a warning, if the map bears it out", () => {
  // Two cells with an interval of 60 years between them: even burning leaves exp(-2) = 14% old.
  const warning = (old, probabilities) =>
    shelterWarning({
      settings: {
        years: 1200,
        replicates: 1,
        params: { landMine: {} },
        snapshotYears: [700],
        ageClassStarts: [0, 40, 80, 120],
      },
      regime: [{ flammable_ha: 1000, achieved_years: 60 }],
      curves: [[{ year: 0, shares: [0, 0, 0, 1] }, { year: 700, shares: [1 - old, 0, 0, old] }]],
      area: { reported: { forest: [0, 1] } },
      burnTimes: { years: 1200 },
      burnProbability: { values: probabilities },
    });
  equal(warning(0.15, [0, 1 / 30]), undefined);
  match(warning(0.25, [0, 1 / 30]), /25% of the simulated forest is old, .* would leave 14%/);
  equal(warning(0.25, [1 / 60, 1 / 60]), undefined, "a quiet century on an even map");
});

Deno.test("a missed interval is put down to a cause that fits it", () => {
  function warning(achieved_years, achieved_se_years, asOriginal = false) {
    const zone = { target_years: 50, flammable_ha: 1000, achieved_years, achieved_se_years };
    return intervalWarning(zone, landMineModel.causeOfMiss(zone, { params: { landMine: { asOriginal } } }));
  }
  equal(warning(59, 1), undefined);
  match(warning(65, 1), /by 30%: .* too old.* cannot hold them/);
  match(warning(65, 1, true), /too old.* are dropped/);
  match(warning(35, 1), /by 30%: .* too young.* neighbours' rate/);
  match(warning(65, 10), /standard error of 10.0 years that may be chance/);
  match(warning(65, null), /one replicate it may also be chance/);
});

Deno.test("a sure drift that is small beside the forest's own swings is no warning", () => {
  // Every replicate gains 3 points between the halves. Swings of ±10 points give a deviation of about 10.
  const curves = (swing) =>
    Array.from(
      { length: 15 },
      () =>
        [-swing, swing, 0.03 - swing, 0.03 + swing].map((shift, year) => ({
          year,
          shares: [0.25, 0.25, 0.25, 0.25 + shift],
        })),
    );
  deepEqual(driftingClasses(curves(0.1), 0), []);
  deepEqual(driftingClasses(curves(0.01), 0).map(({ ageClass }) => ageClass), ["old"]);
});
