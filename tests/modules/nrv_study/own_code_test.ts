import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { burnSchema, createRaster, defineModule, rasterSchema, z } from "fireweed";
import { landMine, nrvStudy, studyFigures } from "fireweed/modules";
import { studyReport } from "../../../modules/nrv_study/report/mod.ts";
import { cohortData, drawn } from "./landscapes.ts";

/** Burns the cells of a row in turn, one a year. */
const inTurn = defineModule({
  name: "inTurn",
  inputs: { flammable: rasterSchema },
  outputs: { burn: burnSchema, burnCount: rasterSchema },
  events: {
    init({ inputs, outputs, schedule }) {
      outputs.burn = { year: 0, cells: new Int32Array(0) };
      outputs.burnCount = createRaster(inputs.flammable.grid, 0);
      schedule("burn", { at: 1, priority: 2.5 });
    },
    burn({ outputs, time, schedule }) {
      outputs.burn = { year: time, cells: Int32Array.of((time - 1) % 4) };
      outputs.burnCount.values[(time - 1) % 4]++;
      schedule("burn", { after: 1, priority: 2.5 });
    },
  },
});

const landscape = {
  pixelGroupMap: drawn("1122"),
  cohortData,
  fireReturnInterval: drawn("2288"),
  standAge: drawn("1234", 10),
  reportingZones: drawn("5557"),
};
const meanAge = {
  name: "meanAge",
  unit: "years",
  measure: ({ age }, zones) =>
    zones.map(({ name, cells }) => ({
      zone: name,
      value: cells.reduce((sum, cell) => sum + age.values[cell], 0) / cells.length,
    })),
};
const run = (more = {}) =>
  nrvStudy({ landscape, years: 8, replicates: 2, snapshots: { from: 7, every: 1 }, fire: inTurn, ...more }, {
    workers: 1,
  });
const rows = (table) => table.objects().map((row) => Object.values(row).join());

Deno.test("any module with burn and burnCount is a fire model, and an indicator gets a range", async () => {
  const result = await run({ indicators: [meanAge] }), { tables } = result;
  deepEqual(rows(tables.fireRegime), ["2,2,0.5,4,0,0", "8,2,0.5,4,0,0"]);
  // The targets of zone 5 would burn 1/2 + 1/2 + 1/8 of its 3 cells a year.
  deepEqual(rows(tables.zoneRegime), ["all,3.2,4,0", "5,2.6667,4,0", "7,8,4,0"]);
  // In year 7 the ages are 2, 1, 0 and 3; in year 8 they are 3, 2, 1 and 0.
  deepEqual(rows(tables.indicators).slice(0, 9), [
    ...["meanAge,0,0,all,25", "meanAge,0,0,5,20", "meanAge,0,0,7,40"],
    ...["meanAge,1,7,all,1.5", "meanAge,1,7,5,1", "meanAge,1,7,7,3"],
    ...["meanAge,1,8,all,1.5", "meanAge,1,8,5,2", "meanAge,1,8,7,0"],
  ]);
  match(rows(tables.ranges).at(-1), /^meanAge,7,40,0,1.5,3,100,above,/);
  ok(tables.ranges.array("indicator").includes("patches:Pice_mar:old:100"));
  deepEqual(result.modules.map(({ name }) => name), ["inTurn", "timeSinceFire"]);
  deepEqual(studyFigures(result).indicator("meanAge").data[1].x, [25, 20, 40]);
  const report = await studyReport(result);
  ok(report.includes("“meanAge” is 25 years today, which is above"));
  ok(!/NaN|undefined/.test(report.split("<script")[0]));
});

Deno.test("an indicator reads further layers and a module's objects; the latter have no today", async () => {
  const clock = defineModule({
    name: "clock",
    inputs: { offset: z.number() },
    outputs: { hour: z.number() },
    events: { init: ({ inputs, outputs }) => outputs.hour = inputs.offset },
  });
  const reader = (name, read) => ({
    name,
    needs: [name],
    measure: ({ objects }) => [{ zone: "all", value: read(objects[name]) }],
  });
  const { tables, assumptions } = await run({
    landscape: { ...landscape, layers: { roads: drawn("3000") } },
    modules: [clock],
    objects: { offset: 9 },
    indicators: [reader("roads", (map) => map.values[0]), reader("hour", Number)],
  });
  deepEqual(tables.ranges.objects().slice(-2).map((row) => [row.today, row.median]), [[3, 3], [null, 9]]);
  match(assumptions.join(), /subject to clock/);
});

Deno.test("an indicator that fails, or gives no number, is named with the replicate and the year", async () => {
  const failing = (give) =>
    run({
      indicators: [{
        name: "caribou",
        measure: (maps, zones) => maps.year === 8 ? give() : meanAge.measure(maps, zones),
      }],
    });
  const faults = [
    [() => null.x, /null/],
    [() => undefined, /gave nothing/],
    [() => 3, /gave 3; expected a list/],
    [() => [], /expected a list/],
    [() => [{ zone: "all", value: NaN }], /NaN for the zone "all"/],
    [() => [{ zone: "all", value: "3" }], /expected a finite number/],
    [() => [{ zone: "al", value: 3 }], /did you mean "all"/],
    [() => [{ zone: "5", value: 3 }, { zone: "5", value: 4 }], /two rows/],
  ];
  for (const [give, cause] of faults) {
    await rejects(failing(give), (error) => {
      match(error.message, /"caribou" failed in replicate 1, year 8/);
      match(error.message, cause);
      equal(error.name, "InputError");
      return true;
    });
  }
  await rejects(
    run({ indicators: [{ name: "x", measure: () => [] }] }),
    /Cannot start[^]*"x" failed in today's forest/,
  );
});

Deno.test("code that a study cannot use is refused before year 1", async () => {
  const idle = defineModule({ name: "idle", inputs: { wind: z.number() }, events: { init() {} } });
  const refusals = [
    [{ fire: idle }, /"idle" has no output burn,[^]*no output burnCount/],
    [{ fire: "landMine" }, /fire must be a module/],
    [{ modules: [landMine] }, /give it as fire/],
    [{ modules: [idle] }, /wind/],
    [{ objects: { vegetation: drawn("1111") } }, /change the landscape instead/],
    [{ indicators: [meanAge, meanAge] }, /has the name of another/],
    [{ indicators: [() => 1] }, /indicator 1 must be like/],
    [{ indicators: [{ ...meanAge, needs: ["lichen"] }] }, /needs "lichen", which no module makes/],
    [{ sensitivity: true }, /knows no assumptions of the fire model "inTurn"/],
  ];
  for (const [study, message] of refusals) await rejects(run(study), { name: "InputError", message });
});
