import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRaster, writeRaster } from "fireweed";
import { tempFolder } from "../helpers.ts";
import { cohortData, drawn, saveStudy } from "../modules/nrv_study/landscapes.ts";
import { fireweed } from "./fireweed.ts";

const LANDSCAPE = {
  pixelGroupMap: drawn("1122 3310"),
  cohortData,
  fireReturnInterval: drawn("5555 8888", 10),
  reportingZones: drawn("0011 0011"),
};

Deno.test("check shows each layer, each scenario's changes and the warnings, and writes only its page", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("dry.tif"), createRaster(LANDSCAPE.pixelGroupMap.grid, 30));
  const scenarios = {
    dry: { landscape: { fireReturnInterval: "dry.tif" } },
    short: { params: { landMine: { intervalFactor: 0.7 } } },
    idle: {},
  };
  const study = await saveStudy(folder.path, LANDSCAPE, { scenarios, matchIntervals: false });
  const { code, stdout, stderr } = await fireweed("check", study, "--out", folder.file("out"));
  equal(code, 0, stderr);
  match(stdout, /fireReturnInterval \(fireReturnInterval.tif\)\s+50 \(4 ha\) and 80 \(4 ha\)/);
  match(stdout, /Pice_mar \(3 ha\), Popu_tre \(2 ha\) and Mixed \(2 ha\); no value in 1 ha/);
  match(stdout, /Scenario dry\s+fireReturnInterval \(dry.tif\)\s+30 \(8 ha\)\n\nScenario short/);
  match(stdout, /landMine.intervalFactor is 0.7/);
  match(stderr, /^Warning: The layer reportingZones holds 0.*\nWarning, in the scenario idle: It changes no/);
  deepEqual(readdirSync(folder.file("out")), ["check.html"]);
  equal(readFileSync(folder.file("out", "check.html"), "utf8").match(/<div class="plot"/g).length, 6);
});

Deno.test("check refuses what the study would, with the study's own code", async () => {
  using folder = tempFolder();
  writeFileSync(
    folder.file("deer.js"),
    'export default { name: "deer", needs: ["snow"], measure: () => [] };',
  );
  const study = await saveStudy(folder.path, LANDSCAPE);
  const { code, stderr } = await fireweed(
    "check",
    study,
    "--module",
    "harvest",
    "--indicator",
    folder.file("deer.js"),
  );
  equal(code, 2);
  match(stderr, /"deer" needs "snow"/);
});

Deno.test("a study's results replace neither the study file nor a scenario's layer", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("time_since_fire.tif"), drawn("5555 8888", 10));
  const scenarios = { aged: { landscape: { standAge: "time_since_fire.tif" } } };
  const first = await fireweed(
    "study",
    await saveStudy(folder.path, LANDSCAPE, { scenarios, matchIntervals: false }),
    "--out",
    folder.path,
  );
  match(first.stderr, /^Cannot start.*time_since_fire.tif, which the run reads/s);
  renameSync(await saveStudy(folder.path, LANDSCAPE), folder.file("manifest.json"));
  const second = await fireweed("study", folder.file("manifest.json"), "--out", folder.path);
  match(second.stderr, /manifest.json, which the run reads/);
  ok(first.code === 2 && second.code === 2);
});
