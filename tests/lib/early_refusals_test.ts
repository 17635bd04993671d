// What is past a limit is refused before the work that it would take. The large files here are sparse.
import { equal, rejects, throws } from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createGrid, createRaster, createSimulation, loadSimulation, unpackArchive } from "fireweed";
import { landMine, timeSinceFire } from "fireweed/modules";
import { packContainer } from "../../lib/store/container.ts";
import { tempFolder } from "../helpers.ts";

function zeros(folder, bytes) {
  const path = join(folder, "large");
  writeFileSync(path, "");
  truncateSync(path, bytes);
  return path;
}

Deno.test("a file of 1.99 GB that is no checkpoint is refused as such", async () => {
  using folder = tempFolder();
  await rejects(loadSimulation(zeros(folder.path, 1.99e9), { modules: [] }), /is not a Fireweed checkpoint/);
});

Deno.test("a tar archive far larger than maxBytes is refused by its size", async () => {
  using folder = tempFolder();
  const unpacking = unpackArchive(zeros(folder.path, 1.1e9), join(folder.path, "out"), { maxBytes: 1e6 });
  await rejects(unpacking, /more than the limit of 0.001 GB/);
});

Deno.test("a container is held to a limit of the caller's", () => {
  const pack = (maxBytes) => packContainer(new Uint8Array(2e6), { kind: "test", version: 1 }, { maxBytes });
  throws(() => pack(1e6), /larger than the limit of 1 MB/);
  equal(Math.round(pack(3e6).length / 1e6), 2);
});

Deno.test("no starting ages are made for a map that LandMine will refuse", async () => {
  const grid = createGrid({ rows: 13_000, cols: 13_000, cellSize: 250 });
  const map = createRaster(grid, new Uint8Array(grid.rows * grid.cols));
  const setUp = (objects) =>
    createSimulation({ times: { start: 0, end: 1 }, modules: [landMine, timeSinceFire], objects });
  await rejects(
    setUp({ fireReturnInterval: map, flammable: map, standAge: map }),
    /input "fireReturnInterval": expected at most 150000000 cells, got 169000000/,
  );
});
