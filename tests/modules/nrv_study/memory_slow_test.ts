// Speed is for the benchmarks. This only asks V8 whether it has had to give up its quick typed arrays.
import { doesNotMatch, match, ok } from "node:assert/strict";
import { tempFolder } from "../../helpers.ts";

const SLOWED = /Invalidating protector cell ArrayBufferDetaching/;

async function traced(code: string): Promise<string> {
  const args = ["eval", "--v8-flags=--trace-protector-invalidation", code];
  const cwd = new URL("../../../", import.meta.url);
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd }).output();
  ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

Deno.test("V8 says so when an array with other views is released", async () => {
  const code = `import { release } from "./modules/nrv_study/memory.ts";
    const cells = new Int32Array(1000);
    globalThis.views = [cells.subarray(1), cells.subarray(2)];
    release(cells);`;
  match(await traced(code), SLOWED);
});

for (const workers of [1, 2]) {
  Deno.test(`a study with workers: ${workers} releases nothing that would slow its threads`, async () => {
    using folder = tempFolder();
    const code = `import { nrvStudy, syntheticLandscape } from "./modules/mod.ts";
      const study = { landscape: syntheticLandscape(), years: 10, replicates: 2 };
      await nrvStudy(study, ${JSON.stringify({ workers, out: folder.file("out") })});`;
    doesNotMatch(await traced(code), SLOWED);
  });
}
