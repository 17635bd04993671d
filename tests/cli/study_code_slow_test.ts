import { deepEqual, equal, match, ok } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { readRaster } from "fireweed";
import { tempFolder } from "../helpers.ts";
import { mixedLandscape, saveStudy, SMALL_FIRES } from "../modules/nrv_study/landscapes.ts";
import { fireweed } from "./fireweed.ts";

const inProject = (path) => new URL(`../../${path}`, import.meta.url);

/** Turns a cell to aspen each year. While a file named "hang" lies beside it, replicate 3 never ends. */
const MODULE = `
import { existsSync } from "node:fs";
import { defineModule, rasterSchema, z } from "${inProject("lib/mod.ts")}";
export const objects = { aspen: "Popu_tre" };
export default defineModule({
  name: "suckering",
  inputs: { aspen: z.string() },
  updates: { vegetation: rasterSchema },
  events: {
    async init({ replicate, schedule }) {
      if (replicate === 3 && existsSync(new URL("hang", import.meta.url))) await new Promise((end) => setTimeout(end, 1e6));
      schedule("spread", { after: 1 });
    },
    spread({ inputs, updates: { vegetation: { values, labels } }, random, schedule }) {
      values[Math.floor(random.uniform(400, 1200))] = Object.keys(labels).find((type) => labels[type] === inputs.aspen);
      schedule("spread", { after: 1 });
    },
  },
});`;

const resultsIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true }).filter((name) =>
      name !== "manifest.json" && statSync(join(folder, name)).isFile()
    )
      .sort().map((name) => [name, readFileSync(join(folder, name), "base64")]),
  );

Deno.test("a module and an indicator from outside give the same bytes on 1 and 2 workers, and after a SIGKILL", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("suckering.mjs"), MODULE);
  equal((await fireweed("new", "indicator", "caribou", "--dir", folder.path)).code, 0);
  const params = { ...SMALL_FIRES, harvest: { areaHaPerYear: 50 } };
  const file = await saveStudy(folder.path, mixedLandscape(), {
    years: 40,
    replicates: 3,
    params,
    keepMaps: true,
  });
  const indicator = ["--indicator", folder.file("caribou/indicator.js")];
  const study = (out, workers) => [
    ...["study", file, "--out", folder.file(out), "--workers", workers],
    ...["--module", folder.file("suckering.mjs"), "--module", "harvest", ...indicator],
  ];
  const alone = await fireweed(...study("one", "1"));
  equal(alone.code, 0, alone.stderr);

  writeFileSync(folder.file("hang"), "");
  const args = ["run", "-A", fileURLToPath(inProject("cli/main.ts")), ...study("two", "2")];
  const child = new Deno.Command(Deno.execPath(), { args, stdout: "null", stderr: "null" }).spawn();
  const kept = folder.file("two/.fireweed-replicates");
  let ended = false;
  child.status.then(() => ended = true);
  while (
    !ended && !(existsSync(kept) && readdirSync(kept).filter((name) => name.endsWith(".result")).length === 2)
  ) await setTimeout(50);
  child.kill("SIGKILL");
  await child.status;
  Deno.removeSync(folder.file("hang"));
  const resumed = await fireweed(...study("two", "2"));
  match(resumed.stderr, /Taking up 2 of 3 replicates/);
  ok(!/this thread alone/.test(resumed.stderr), resumed.stderr);
  deepEqual(resultsIn(folder.file("two")), resultsIn(folder.file("one")));

  const { modules, indicators, assumptions } = JSON.parse(
    readFileSync(folder.file("one/manifest.json"), "utf8"),
  );
  deepEqual([...modules.slice(2), ...indicators].map(({ name, file }) => [name, file]), [
    ["suckering", "suckering.mjs"],
    ["harvest", undefined],
    ["caribou", "indicator.js"],
  ]);
  ok(!/held fixed/.test(assumptions.join()));

  const zones = ["--zones", folder.file("reportingZones.tif")];
  const again = await fireweed(
    "summarise",
    folder.file("one"),
    ...zones,
    ...indicator,
    "--out",
    folder.file("again"),
  );
  equal(again.code, 0, again.stderr);
  for (
    const name of [
      "age_classes.csv",
      "indicators.csv",
      "ranges.csv",
      "fire_regime.csv",
      "burn_probability.tif",
    ]
  ) {
    equal(resultsIn(folder.file("again"))[name], resultsIn(folder.file("one"))[name], name);
  }
  equal(
    (await fireweed("summarise", folder.file("one"), "--snapshot", "2:36", "--out", folder.file("maps")))
      .code,
    0,
  );
  equal((await readRaster(folder.file("maps/age_replicate_2_year_36.tif"))).values.length, 4800);
});
