import { deepEqual, equal } from "node:assert/strict";
import { createGrid, createRaster, rasterSchema, z } from "fireweed";
import { tempFolder } from "../../../helpers.ts";
import { create, define, finished, refused, repeating } from "../helpers.ts";

Deno.test("a derived value is built when read, and again only after its sources may have changed", async () => {
  const builds = { fixed: 0, double: 0, unread: 0 };
  const seen = [];
  const reader = repeating("reader", ({ derived }) => seen.push(derived.double + derived.fixed), {
    inputs: { box: z.custom() },
    derived: {
      fixed: { from: [], build: () => (builds.fixed++, 0) },
      double: { from: ["box"], build: ({ inputs }) => (builds.double++, 2 * inputs.box.value) },
      unread: { from: [], build: () => builds.unread++ },
    },
  });
  const writer = define({
    name: "writer",
    updates: { box: z.custom() },
    events: {
      init: ({ schedule }) => schedule("bump", { at: 2.5 }),
      bump: ({ updates }) => updates.box.value++,
    },
  });
  const sim = await create({ modules: [reader, writer], objects: { box: { value: 1 } } });
  await sim.run({ until: 4 });
  sim.objects.box.value = 5;
  await sim.run({ until: 6 });
  deepEqual(seen, [2, 2, 4, 4, 10, 10]);
  deepEqual(builds, { fixed: 1, double: 3, unread: 0 });
});

Deno.test("a derived value follows an assignment made in the same event", async () => {
  const module = repeating("m", ({ derived, updates }) => {
    updates.x = derived.next;
    updates.x = derived.next;
  }, {
    updates: { x: z.number().default(0) },
    derived: { next: { from: ["x"], build: ({ updates }) => updates.x + 1 } },
  });
  equal((await finished({ modules: [module] })).objects.x, 20);
});

Deno.test("a derived value follows a replaced object that its from leaves out, as in a resumed run", async () => {
  const modules = [
    repeating("climate", ({ updates }) => updates.rate++, { updates: { rate: z.number().default(0) } }),
    repeating("growth", ({ updates, derived }) => updates.total += derived.double, {
      inputs: { rate: z.number() },
      updates: { total: z.number().default(0) },
      derived: { double: { from: [], build: ({ inputs }) => 2 * inputs.rate } },
    }),
  ];
  const sim = await create({ modules });
  await sim.run({ until: 5 });
  const fork = sim.fork();
  for (const each of [sim, fork]) await each.run();
  deepEqual([sim.objects.total, fork.objects.total], [110, 110]);
});

Deno.test("a derived value does not keep hold of an array that a cache hit has replaced", async () => {
  using folder = tempFolder();
  const modules = [
    repeating("cached", ({ updates }) => updates.cells[0]++, { updates: { cells: z.any() } }),
    repeating("holder", ({ derived }) => derived.cells[1]++, {
      updates: { cells: z.any() },
      derived: { cells: { from: [], build: ({ updates }) => updates.cells } },
    }),
  ];
  const options = { modules, objects: { cells: [0, 0] }, times: { start: 0, end: 3 } };
  for (const _ of ["cold", "warm"]) {
    const sim = await finished({ ...options, cache: { modules: ["cached"] }, paths: { cache: folder.path } });
    deepEqual(sim.objects.cells, [3, 3]);
  }
});

/** A writer of a four-cell map, and a reader that notes what its derived value is told. */
async function told(write, options = {}) {
  const notes = [];
  const reader = repeating("reader", ({ derived }) => derived.notes, {
    inputs: { land: rasterSchema },
    derived: {
      notes: {
        from: ["land"],
        build: () => (notes.push("built"), notes),
        update: (value, { land }) => land === "all" ? undefined : (value.push([...land]), value),
      },
    },
  });
  const writer = repeating("writer", write, { updates: { map: rasterSchema } });
  const map = createRaster(createGrid({ rows: 1, cols: 4 }), [0, 0, 0, NaN]);
  const times = { start: 0, end: 3 };
  await finished({
    modules: [writer, reader],
    objects: { map },
    synonyms: { land: "map" },
    times,
    ...options,
  });
  return notes;
}

Deno.test("an update gets the cells that differ, whether they were listed, unsaid or in a new raster", async () => {
  const writers = [
    ({ updates, time, changed }) => (updates.map.values[time] = 7, changed("map", [time, 0, time])),
    ({ updates, time }) => updates.map.values[time] = 7,
    ({ updates, time }) => updates.map = { ...updates.map, values: updates.map.values.with(time, 7) },
  ];
  for (const write of writers) deepEqual(await told(write), ["built", [2], [3]]);
  deepEqual(await told(({ updates }) => updates.map.values[0] = 0), ["built"]);
  deepEqual(await told(({ updates, time }) => updates.map.noData = time), ["built", "built", "built"]);
});

Deno.test("a change through a raster that was kept from an earlier event is noticed", async () => {
  let kept;
  deepEqual(await told(({ updates, time }) => (kept ??= updates.map).values[time] = 7), ["built", [2], [3]]);
});

Deno.test("a list of changed cells that is wrong or incomplete is refused", async () => {
  await refused(() => told(({ changed }) => changed("mop", [])), [/did you mean "map"/]);
  await refused(() => told(({ changed }) => changed("map", [4])), [/the cell 4; expected .* 0 to 3/]);
  await refused(() => told(({ changed }) => changed("map")), [/got nothing; expected a list/]);
  await refused(() => told(({ updates, changed }) => (updates.map.values[1]++, changed("map", []))), [
    /Cell 1 of "map" changed, but was in no list/,
  ]);
});
