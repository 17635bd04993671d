import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { nrvStudy, readLandscape, readStudyResults, summariseStudy, writeStudy } from "fireweed/modules";
import { tempFolder } from "../../helpers.ts";
import { cohortData, drawn } from "./landscapes.ts";

const layers = { pixelGroupMap: drawn("1122 3311"), cohortData, fireReturnInterval: 80, standAge: 100 };
const small = { landscape: await readLandscape(layers), years: 10, replicates: 1, keepMaps: true };

Deno.test("a summary replaces another summary, and never a study", async () => {
  using folder = tempFolder();
  const [burned, summarised] = [folder.file("burned"), folder.file("summarised")];
  const summary = await summariseStudy(await nrvStudy(small, { out: burned, workers: 1 }));
  await rejects(writeStudy(burned, summary), /would replace the results of a study/);
  ok((await readStudyResults(burned)).keptMaps);
  await writeStudy(summarised, summary);
  await writeStudy(summarised, summary);
  await rejects(
    writeStudy(burned, await readStudyResults(summarised)),
    /would replace the results of a study/,
  );
});

Deno.test("a study says first what the results that it replaces have more of", async () => {
  using folder = tempFolder();
  const scenarios = { dry: { params: { landMine: { intervalFactor: 0.5 } } } };
  async function noticesOf(study) {
    const notices = [];
    await nrvStudy(study, { out: folder.path, workers: 1, onNotice: (notice) => notices.push(notice) });
    return notices.filter((notice) => /replaces/.test(notice));
  }
  deepEqual(await noticesOf(small), []);
  deepEqual(await noticesOf({ ...small, replicates: 2, scenarios }), []);
  match(
    (await noticesOf({ ...small, keepMaps: false }))[0],
    /have 2 replicates of 10 years, the scenario dry and kept maps, which this study has not/,
  );
});

Deno.test("a layer among the earlier results' subfolders is refused before year 1", async () => {
  using folder = tempFolder();
  const options = { out: folder.path, workers: 1 };
  const withSet = await readLandscape({ ...layers, zoneSets: { herds: drawn("1122 1122") } });
  await nrvStudy({ ...small, landscape: withSet }, options);
  const reportingZones = folder.file("zones", "herds", "zones.tif");
  const landscape = await readLandscape({ ...layers, reportingZones });
  let steps = 0;
  await rejects(
    nrvStudy({ ...small, landscape }, { ...options, onProgress: () => steps++ }),
    /zones.tif, which the run reads/,
  );
  equal(steps, 0);
});
