// One small study, carried out in every way that there is, must give the same bytes.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { digest } from "fireweed";
import { tempFolder } from "../helpers.ts";
import { queueTest, running, startServer, until } from "../lib/parallel/valkey.ts";
import { mixedLandscape, saveStudy } from "../modules/nrv_study/landscapes.ts";
import { fireweed } from "./fireweed.ts";

const KEPT = ".fireweed-replicates";
const OPTIONS = { years: 300, replicates: 8 };

/** The digest of every file in a result folder, bar the time at which it was written. */
const contents = (out) =>
  Object.fromEntries(
    readdirSync(out).filter((name) => name !== KEPT).map((name) => [
      name,
      digest(readFileSync(join(out, name), "latin1").replace(/"written": ".*"/, "")),
    ]),
  );

const keptIn = (out) =>
  existsSync(join(out, KEPT)) ? readdirSync(join(out, KEPT)).filter((name) => name.endsWith(".result")) : [];

async function succeeds(...args) {
  const { code, stderr } = await fireweed("study", ...args);
  equal(code, 0, stderr);
  return stderr;
}

let straight;
async function straightRun(study) {
  using out = tempFolder();
  if (!straight) await succeeds(study, "--out", out.path, "--workers", "1");
  return straight ??= contents(out.path);
}

Deno.test("a study that is killed runs only the rest, and gives the same bytes as one that was not", async () => {
  using folder = tempFolder();
  using out = tempFolder();
  const study = await saveStudy(folder.path, mixedLandscape(), OPTIONS);
  writeFileSync(out.file("report.html"), "last week's");
  // With so many replicates it cannot end before it is killed. The first eight are those of the small study.
  await using doomed = running(["study", study, "--out", out.path, "--workers", "1", "--replicates", "2000"]);
  await until(() => keptIn(out.path).length >= 3);
  await doomed.kill("SIGKILL");
  deepEqual(readdirSync(out.path).sort(), [KEPT, "report.html"]);
  equal(readFileSync(out.file("report.html"), "utf8"), "last week's");

  const stderr = await succeeds(study, "--out", out.path, "--workers", "2");
  match(stderr, /Taking up [3-8] of 8 replicates/);
  deepEqual(contents(out.path), await straightRun(study));
});

Deno.test("jobs that each run some replicates share a folder, and a last run merges them", async () => {
  using folder = tempFolder();
  const study = await saveStudy(folder.path, mixedLandscape(), OPTIONS);
  const out = folder.file("new", "results");
  const part = (...flags) => succeeds(study, "--out", out, "--workers", "1", "--only", ...flags);
  await Promise.all([part("1-4"), part("4,6-8")]);
  deepEqual([readdirSync(out), keptIn(out).length], [[KEPT], 7]);
  writeFileSync(join(out, KEPT, keptIn(out)[0]), "");
  await part("5", "--seed", "2");

  const stderr = await succeeds(study, "--out", out, "--workers", "1");
  match(stderr, /Taking up 7 of 8 replicates/);
  match(stderr, /Not using 1 replicate .* other settings/);
  match(stderr, /it is empty. That result is computed again/);
  deepEqual(contents(out), await straightRun(study));
  match(stderr, /1 replicate of another study stays in/);
  equal(keptIn(out).length, 1);
});

Deno.test("wrong replicates and workers are listed with the study's other problems, and leave no folder", async () => {
  using folder = tempFolder();
  const out = ["--out", folder.file("out")];
  const { code, stderr } = await fireweed(
    "study",
    ...out,
    "--only",
    "14-16",
    "--workers",
    "0",
    "--years",
    "0",
  );
  equal(code, 2);
  match(stderr, /workers must be[^]*replicate 16 was asked for, but the study has 15[^]*years must be/);
  for (const list of ["0-3", "5-2"]) {
    match((await fireweed("study", ...out, "--only", list)).stderr, /counted from 1/);
  }
  match((await fireweed("study", ...out, "--only", "1", "--queue", "nowhere")).stderr, /queue must be a URL/);
  ok(!existsSync(folder.file("out")));
});

queueTest("two queue workers, of which one is killed mid-job, give the same bytes", async () => {
  await using server = await startServer();
  using folder = tempFolder();
  const study = await saveStudy(folder.path, mixedLandscape(), OPTIONS);
  await using doomed = server.worker();
  await using sender = running(["study", study, "--out", folder.file("out"), "--queue", server.url]);

  // The worker is frozen while we look, so it is sure to die holding the job that we saw it hold.
  await until(async () => {
    if (await server.client.llen("fireweed:jobs:active") === 0) return false;
    process.kill(doomed.pid, "SIGSTOP");
    const [id] = await server.client.lrange("fireweed:jobs:active", 0, 0);
    if (!id) process.kill(doomed.pid, "SIGCONT");
    return id;
  });
  await using _survivor = server.worker();
  await doomed.kill("SIGKILL");

  const { code, stderr } = await sender.done;
  equal(code, 0, stderr);
  await until(async () => {
    const events = await server.client.xrange("fireweed:jobs:events", "-", "+");
    return events.some(([, fields]) => fields.includes("stalled"));
  });
  deepEqual(contents(folder.file("out")), await straightRun(study));
});
