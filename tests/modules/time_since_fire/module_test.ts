import { deepStrictEqual as deepEqual, rejects, strictEqual as equal, throws } from "node:assert/strict";
import { burnSchema, createGrid, createRaster, createSimulation, defineModule } from "fireweed";
import { agesAt, timeSinceFire } from "../../../modules/time_since_fire/mod.ts";
import { near } from "../../helpers.ts";

const row = (values, options) => createRaster(createGrid({ rows: 1, cols: values.length }), values, options);

/** A fire model that burns cell i at `years[i]`. */
const scripted = (years, priority = 2.5) =>
  defineModule({
    name: "fire",
    outputs: { burn: burnSchema },
    events: {
      init: ({ schedule }) => years.forEach((at, data) => schedule("burn", { at, data, priority })),
      burn({ outputs, time, data }) {
        outputs.burn = { year: time, cells: Int32Array.of(data) };
      },
    },
  });

const setUp = (objects, { params = {}, fires = [], priority, start = 0, end = 10 } = {}) =>
  createSimulation({
    times: { start, end },
    modules: [timeSinceFire, scripted(fires, priority)],
    params: { timeSinceFire: params },
    objects,
  });

Deno.test("stand age comes first, then the interval of flammable cells", async () => {
  const objects = {
    standAge: row(Int16Array.of(0, 12, -1, -1, -1, -1), { noData: -1 }),
    fireReturnInterval: row([100, 100, 100, 100, 0, 100]),
    flammable: row(Uint8Array.of(1, 1, 1, 0, 1, 255), { noData: 255 }),
  };
  for (const [startingAge, age] of [["interval", 100], ["median", 69]]) {
    const sim = await setUp(objects, { params: { startingAge }, start: 2000, end: 2010 });
    deepEqual([...agesAt(sim.objects.lastBurnYear, 2000).values], [0, 12, age, NaN, NaN, NaN]);
  }
});

Deno.test("exponential starting ages have the interval as their mean", async () => {
  const n = 20_000, fireReturnInterval = row(new Float32Array(n).fill(80));
  const sim = await setUp({ fireReturnInterval }, { params: { startingAge: "exponential" } });
  const ages = agesAt(sim.objects.lastBurnYear, 0).values;
  for (const a of [10.5, 80.5, 200.5]) {
    near(ages.filter((age) => age > a).length / n, Math.exp(-a / 80), 2 / Math.sqrt(n));
  }
});

Deno.test("no burn is missed: at the start, between years, at the end, or with a long timestep", async () => {
  const fires = [0, 1, 2, 4.5, 10.25];
  const sim = await setUp({ standAge: row([9, 9, 9, 9, NaN, 9]) }, {
    fires,
    end: 10.5,
    params: { fireTimestep: 10 },
  });
  await sim.run({ until: 1 });
  equal(agesAt(sim.objects.lastBurnYear, 1).values[1], 0);
  await sim.run();
  deepEqual([...sim.objects.lastBurnYear.values], [...fires, -9]);

  const often = await setUp({ standAge: row([9, 9]) }, {
    fires: [1.25, 1.5],
    params: { fireTimestep: 0.25 },
  });
  await often.run();
  deepEqual([...often.objects.lastBurnYear.values], [1.25, 1.5]);
});

Deno.test("every burn is recorded: half-yearly, twice at one instant, and at any priority", async () => {
  const fires = [0.5, 1, 1.5, 2, 2, 2, 9.5, 10];
  for (const priority of [-1, 2.5, 5, 6]) {
    const sim = await setUp({ standAge: row(fires.map(() => 9)) }, { fires, priority });
    await sim.run();
    deepEqual([...sim.objects.lastBurnYear.values], fires);
  }
});

Deno.test("events between a year's fire and its ageing see the ages from before the fire", async () => {
  const sim = await setUp({ standAge: row([9]) }, { fires: [1] });
  const seen = [];
  const onEvent = ({ time, priority }) =>
    time === 1 && priority === 5 && seen.push(sim.objects.lastBurnYear.values[0]);
  await sim.run({ onEvent });
  deepEqual([...seen, sim.objects.lastBurnYear.values[0]], [-9, 1]);
});

Deno.test("an old burn is not applied again", async () => {
  const sim = await setUp({ standAge: row([9]) }, { fires: [2] });
  await sim.run({ until: 5 });
  sim.objects.lastBurnYear.values[0] = 5;
  await sim.run();
  equal(sim.objects.lastBurnYear.values[0], 5);
});

Deno.test("a map of years given as bytes can hold later years", async () => {
  const lastBurnYear = row(Uint8Array.of(1, 1, 255), { noData: 255 });
  const sim = await setUp({ lastBurnYear }, { fires: [255, 300], start: 10, end: 300 });
  await sim.run();
  deepEqual([...agesAt(sim.objects.lastBurnYear, 300).values], [45, 0, NaN]);
});

Deno.test("ages that cannot be right are refused", async () => {
  await rejects(setUp({}), /no starting ages/);
  await rejects(setUp({ standAge: row([5, -9999]) }), /standAge has -9999 in cell 1/);
  await rejects(setUp({ lastBurnYear: row([-5, 80]) }), /lastBurnYear has 80 in cell 1/);
  await rejects((await setUp({ standAge: row([5]) }, { fires: [1, 2] })).run(), /has cell 1/);
  throws(() => agesAt(undefined, 1), { name: "InputError", message: /expected a raster, got nothing/ });
  throws(() => agesAt(row([700]), 500), /last burned in 700/);
});
