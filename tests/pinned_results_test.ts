// The other tests say whether results are right. These notice when a change that should leave them alone does
// not: a study is run again years later to defend its numbers. The digests are those that each release gave
// for its tables and maps: reports and manifests say more with each release.
import { deepEqual, equal } from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createRaster } from "fireweed";
import { nrvStudy, readStudy, syntheticLandscape } from "fireweed/modules";
import { fireweed } from "./cli/fireweed.ts";
import { tempFolder } from "./helpers.ts";
import { mixedLandscape, SMALL_FIRES } from "./modules/nrv_study/landscapes.ts";

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const PINNED = JSON.parse(readFileSync(inProject("tests/pinned_results.json"), "utf8"));

function digestOf(content: Uint8Array | string) {
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

function checkPinned(name: string, folder: string) {
  const digests = Object.keys(PINNED[name]).map((file) => [file, digestOf(readFileSync(join(folder, file)))]);
  deepEqual(Object.fromEntries(digests), PINNED[name]);
}

const STUDIES = {
  "the built-in study": () => ({
    landscape: syntheticLandscape(),
    years: 200,
    replicates: 3,
    params: { landMine: { biggestPossibleFireSizeHa: 100_000 } },
  }),
  "a study from raw layers": () => readStudy(inProject("tests/formats/study-1-layers/study.json")),
};

for (const [name, read] of Object.entries(STUDIES)) {
  Deno.test(`${name} writes the tables and maps of 0.1.0 under its rules`, async () => {
    using folder = tempFolder();
    const study = await read(), landMine = { ...study.params.landMine, stalledFires: "carry" };
    await nrvStudy({ ...study, params: { landMine }, matchIntervals: false }, {
      out: folder.path,
      workers: 1,
    });
    checkPinned(name, folder.path);
  });
}

Deno.test("a study with rekindled fires, crossed gaps and a pilot writes the tables and maps of 0.2.0", async () => {
  using folder = tempFolder();
  const landscape = mixedLandscape();
  const flammable = createRaster(landscape.standAge.grid, (row, col) => Number((7 * row + 3 * col) % 11 > 3));
  const params = { landMine: { ...SMALL_FIRES.landMine, gapCrossingM: 250 } };
  await nrvStudy({ landscape: { ...landscape, flammable }, params, years: 200, replicates: 2 }, {
    out: folder.path,
    workers: 1,
  });
  checkPinned("a study under the rules of 0.2.0", folder.path);
});

/** Each command, given a scratch folder. It writes to `out` there. */
const COMMANDS: Record<string, (folder: string) => string[]> = {
  "a calibration": (folder) => {
    const target = join(folder, "target.csv");
    writeFileSync(target, "area_ha,perimeter_area_ratio\n125,0.007\n1250,0.003\n");
    return ["calibrate", "--target", target, "--members", "14", "--generations", "5", "--workers", "1"];
  },
  "an iLand run": () => ["iland", inProject("data/iland-example/project.xml"), "--years", "60"],
};

for (const [name, command] of Object.entries(COMMANDS)) {
  Deno.test(`${name} writes the files that it always has`, async () => {
    using folder = tempFolder();
    const { code, stderr } = await fireweed(...command(folder.path), "--out", folder.file("out"));
    equal(code, 0, stderr);
    checkPinned(name, folder.file("out"));
  });
}

for (const file of ["synthetic-station.csv", "synthetic-uplinks.ndjson"]) {
  Deno.test(`the risk table of ${file} is what it always was`, async () => {
    const { code, stdout, stderr } = await fireweed("risk", inProject(`data/forest-safe/${file}`));
    equal(code, 0, stderr);
    equal(digestOf(stdout), PINNED["risk tables"][file]);
  });
}
