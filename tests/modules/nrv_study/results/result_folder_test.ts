import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readRaster, readTable, renderReport } from "fireweed";
import { calibrate, nrvStudy, readStudy } from "fireweed/modules";
import { near, tempFolder } from "../../../helpers.ts";

const formats = fileURLToPath(new URL("../../../formats", import.meta.url));
// Synthetic: 30 by 40 cells of 100 ha. Its report, which is for people to read, is left out.
const frozen = join(formats, "study-results-1");
const named = (extension: string) => readdirSync(frozen).filter((name) => name.endsWith(extension));
const text = (folder: string, name: string) => readFileSync(join(folder, name), "utf8");
const sum = (values) => Array.from<number>(values).reduce((total, value) => total + (value || 0), 0);

Deno.test("the frozen results of format 1 open, whole, and their files agree", async () => {
  const { formatVersion, years, replicates } = JSON.parse(text(frozen, "manifest.json"));
  deepEqual([formatVersion, years, replicates], [1, 20, 2]);
  deepEqual([named(".csv").length, named(".tif").length], [8, 4]);
  for (const name of named(".csv")) {
    const lines = text(frozen, name).trim().split(/\r?\n/);
    const table = await readTable(join(frozen, name));
    deepEqual([table.columnNames().join(), table.numRows()], [lines[0], lines.length - 1], name);
  }
  for (const name of named(".tif")) equal((await readRaster(join(frozen, name))).values.length, 1200, name);
  const { labels } = await readRaster(join(frozen, "vegetation.tif"));
  ok(Object.values(labels!).includes("Pice_mar"));

  const burnedHa = sum((await readTable(join(frozen, "burned_area.csv"))).array("burned_ha"));
  const { values, noData } = await readRaster(join(frozen, "burn_probability.tif"));
  ok(burnedHa > 0);
  near(sum(values.filter((value) => value !== noData)) * 100 * years * replicates, burnedHa, 0.1);
});

Deno.test("today's results have every file, column and manifest key of format 1", async () => {
  using folder = tempFolder();
  await nrvStudy(await readStudy(join(formats, "study-1/study.json")), { workers: 1, out: folder.path });
  const lacking = (expected: string[], found: string[]) => expected.filter((name) => !found.includes(name));
  deepEqual(lacking([...readdirSync(frozen), "report.html"], readdirSync(folder.path)), []);
  for (const name of named(".csv")) {
    const [then, now] = [frozen, folder.path].map((from) => text(from, name).split(/\r?\n/)[0].split(","));
    deepEqual(now.slice(0, then.length), then, name);
  }
  const [then, now] = [frozen, folder.path].map((from) =>
    Object.keys(JSON.parse(text(from, "manifest.json")))
  );
  deepEqual(lacking(then, now), []);
});

Deno.test("a study and a calibration leave alone a report that neither wrote", async () => {
  using folder = tempFolder();
  const hers = await renderReport({ title: "Another run", sections: [] });
  writeFileSync(folder.file("report.html"), hers);
  const study = await readStudy(join(formats, "study-1/study.json")), out = folder.path;
  const refusal = { name: "InputError", message: /report.html, which is the report of another kind/ };
  await rejects(nrvStudy(study, { workers: 1, out }), refusal);
  await rejects(calibrate({ members: 4, generations: 1, workers: 1, out }), refusal);
  deepEqual(readdirSync(out), ["report.html"]);
  equal(text(out, "report.html"), hers);
});
