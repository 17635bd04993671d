import { equal } from "node:assert/strict";
import { createSimulation, digest } from "../../../lib/mod.ts";
import { landMine, syntheticLandscape, timeSinceFire } from "../../../modules/mod.ts";

// The other tests say whether fires are right. This one notices a machine, or a tuning of the kernel, that gives
// a seed other fires than the first release did: a study is run again years later to defend its numbers.
Deno.test("a seed gives the fires that it always has", async () => {
  const { fireReturnInterval, flammable, pixelGroupMap, cohortData, standAge } = syntheticLandscape();
  const sim = await createSimulation({
    times: { start: 0, end: 150 },
    modules: [landMine, timeSinceFire],
    params: { landMine: { biggestPossibleFireSizeHa: 100_000, maxRetriesPerID: 10, stalledFires: "carry" } },
    objects: { fireReturnInterval, flammable, pixelGroupMap, cohortData, standAge },
    seed: 1,
  });
  await sim.run();
  const { burnCount, lastBurnYear } = sim.objects;
  equal(digest([burnCount.values, lastBurnYear.values]).slice(0, 16), "d849594d80e8a1b8");
});
