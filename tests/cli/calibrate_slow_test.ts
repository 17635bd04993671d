import { deepEqual, equal, match, ok } from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { calibrate } from "../../modules/calibration/mod.ts";
import { tempFolder } from "../helpers.ts";
import { queueTest, startServer } from "../lib/parallel/valkey.ts";
import { fireweed, startFireweed } from "./fireweed.ts";

Deno.test("killed during its search and run again, a fit writes the same files as one left alone", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("target.csv"), "area_ha,perimeter_area_ratio\n125,0.007\n1250,0.003\n");
  const command = (out: string, ...more: string[]) => [
    ...["calibrate", "--out", folder.file(out), "--target", folder.file("target.csv")],
    ...["--members", "14", "--generations", "60", ...more],
  ];
  const read = (...path: string[]) => readFileSync(folder.file(...path), "utf8");
  const alone = await fireweed(...command("alone", "--workers", "1"));
  equal(alone.code, 0, alone.stderr);

  const { child, done } = startFireweed(command("killed", "--workers", "1"));
  while (child.exitCode === null && !existsSync(folder.file("killed", "search-state.json"))) {
    await setTimeout(2);
  }
  child.kill("SIGKILL");
  await done;
  ok(!existsSync(folder.file("killed", "history.csv")), "the fit ended before it was killed");

  const other = await fireweed(...command("killed", "--seed", "2", "--retries", "4"));
  equal(other.code, 2);
  match(other.stderr, /other settings \(seed was 1 and is now 2; .*maxRetriesPerID was 10 and is now 4\)/);

  const resumed = await fireweed(...command("killed", "--workers", "2"));
  equal(resumed.code, 0, resumed.stderr);
  for (const name of ["history.csv", "calibration.json", "report.html"]) {
    ok(read("killed", name) === read("alone", name), `${name} differs`);
  }
  const { best, evaluations, fitted } = JSON.parse(read("killed", "calibration.json"));
  deepEqual(Object.keys(best), ["spawnNewActive", "sizeCutoffs", "spreadProb"]);
  deepEqual(Object.keys(fitted), ["shapeError", "shapeErrorSe", "shareShort"]);
  // The first population, 60 generations of trials and members, the published values, and four rounds of the final.
  equal(evaluations, 14 + 60 * 28 + 400 + 4 * 140);
});

queueTest("a calibration on a queue is the one made in this thread", async () => {
  await using server = await startServer();
  await using _worker = server.worker();
  const options = { fireSizes: [10, 100], members: 5, generations: 2 };
  const queued = await calibrate({ ...options, queue: server.url, onNotice() {} });
  const local = await calibrate({ ...options, workers: 1 });
  deepEqual([queued.best, queued.fitted], [local.best, local.fitted]);
});

Deno.test("a target that a result would replace is refused before the search, and left as it is", async () => {
  using folder = tempFolder();
  const target = "area_ha,perimeter_area_ratio\n125,0.007\n";
  writeFileSync(folder.file("shapes.csv"), target);
  const { code, stderr } = await fireweed(
    "calibrate",
    "--target",
    folder.file("shapes.csv"),
    "--out",
    folder.path,
  );
  equal(code, 2);
  match(stderr, /would replace .*shapes.csv, which the run reads/);
  equal(readFileSync(folder.file("shapes.csv"), "utf8"), target);
  ok(!existsSync(folder.file("search-state.json")));
});
