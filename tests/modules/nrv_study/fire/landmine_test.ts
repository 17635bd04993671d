import { deepEqual } from "node:assert/strict";
import { createTable } from "../../../../lib/mod.ts";
import { landMineModel } from "../../../../modules/nrv_study/fire/landmine.ts";

Deno.test("the defaults that a result states are those that LandMine takes", () => {
  const table = createTable({
    Age: ["Immature_young", "mature"],
    leading: ["Deciduous", "spruce"],
    ros: [4, 41],
  });
  const stated = (landMine, ROSTable) => {
    const { maxReburns, ROSother } = landMineModel.paramsAsRun({ params: { landMine } }, { ROSTable });
    return [maxReburns, ROSother];
  };
  deepEqual(stated({}), [1, 30]);
  deepEqual(stated({ ROStype: "burny", asOriginal: true }), [10, 6]);
  deepEqual(stated({ maxReburns: 0 }, table), [0, 41]);
  deepEqual(stated({ ROStype: "burny", maxReburns: 0, asOriginal: true }, table), [1, 4]);
  deepEqual(stated({ ROSother: 12, maxReburns: 3 }, table), [3, 12]);
});
