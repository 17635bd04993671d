// Prints digests that must not depend on the runtime. Arguments: the code's folder and its extension.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

const [folder, extension] = process.argv.slice(2);
const urlOf = (path) => new URL(`../../${folder}/${path}.${extension}`, import.meta.url).href;

const { createSimulation, defineModule, digest, loadSimulation, openPool, z } = await import(
  urlOf("lib/mod")
);
const { nrvStudy } = await import(urlOf("modules/mod"));

const job = { url: urlOf("modules/nrv_study/landscape/synthetic_landscape"), name: "syntheticLandscape" };
const pool = await openPool(job, { workers: 2 });
const landscapes = [];
for await (const landscape of pool.map([{ seed: 1 }, { seed: 2 }])) landscapes.push(landscape);
await pool.close();
console.log("landscapes", digest(landscapes));

const { tables } = await nrvStudy({ landscape: landscapes[0], years: 50, replicates: 2 }, { workers: 2 });
console.log("study", digest(tables));

const growing = {
  landscape: landscapes[1],
  years: 30,
  replicates: 2,
  matchIntervals: false,
  succession: true,
};
const grown = await nrvStudy(growing, { workers: 2 });
console.log("succession", digest([grown.tables, grown.forestMaps]));

const counter = defineModule({
  name: "counter",
  timeUnit: "year",
  params: { step: z.number().positive().default(1) },
  outputs: { total: z.number() },
  events: {
    init({ outputs, schedule }) {
      outputs.total = 0;
      schedule("add", { after: 1 });
    },
    add({ outputs, params, random, schedule }) {
      outputs.total += params.step * random.next();
      schedule("add", { after: 1 });
    },
  },
});
const scratch = await mkdtemp(join(tmpdir(), "fireweed-"));
const options = { modules: [counter], cache: { runs: true }, paths: { cache: scratch } };
for (const state of ["cold", "warm"]) {
  const sim = await createSimulation({
    times: { start: 0, end: 100 },
    params: { counter: { step: 2 } },
    ...options,
  });
  await sim.run({ until: 50 });
  await sim.save(join(scratch, "year50.fireweed"));
  const resumed = await loadSimulation(join(scratch, "year50.fireweed"), options);
  await resumed.run();
  console.log("counter", state, resumed.table("cache").get("outcome"), resumed.digest());
}
await rm(scratch, { recursive: true });
