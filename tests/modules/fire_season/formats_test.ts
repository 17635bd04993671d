// What users stored must go on opening. The samples are never edited.
import { deepEqual, equal } from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readJson, readRaster, readTable } from "fireweed";
import { readSeason, simulateSeasons } from "fireweed/modules";
import { folderOf, simulated } from "./setting.ts";

const sample = (path) => fileURLToPath(new URL(`../../formats/${path}`, import.meta.url));

Deno.test("a season file of version 1 draws the fires that it drew, and its results have the same files and columns", async () => {
  const out = folderOf({}), frozen = sample("season-results-1");
  await simulateSeasons(await readSeason(sample("season-1/season.json")), { out, workers: 1 });
  const [old, fresh] = await Promise.all(
    [frozen, out].map((folder) => readJson(join(folder, "manifest.json"))),
  );
  equal(old.formatVersion, 1);
  deepEqual(Object.keys(old).filter((key) => !(key in fresh)), []);
  for (const name of old.files.filter((name) => name !== "report.html")) {
    const read = name.endsWith(".tif") ? readRaster : readTable;
    const [before, now] = await Promise.all([frozen, out].map((folder) => read(join(folder, name))));
    if (before.grid) deepEqual(now.grid, before.grid);
    else deepEqual(now.columnNames().slice(0, before.numCols()), before.columnNames());
    if (name !== "fires.csv") continue;
    for (const column of ["iteration", "x", "y", "season", "days", "hours", "wind_kmh"]) {
      deepEqual(now.array(column), before.array(column));
    }
  }
  const { tables } = await simulateSeasons(await readSeason(sample("season-1/burnp3.json")), { workers: 1 });
  equal(tables.fires.numRows(), 10);
});

Deno.test("results of version 1 are known for a season's, and replaced whole", async () => {
  const out = folderOf({});
  cpSync(sample("season-results-1"), out, { recursive: true });
  await simulated({ firesPerYear: 0, iterations: 2 }, { out });
  deepEqual(
    ["scenarios/break/fires.csv", "seasons/spring/burn_probability.tif"].filter((name) =>
      existsSync(join(out, name))
    ),
    [],
  );
});
