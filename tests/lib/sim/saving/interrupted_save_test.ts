import { deepEqual, equal, match, ok } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { tempFolder } from "../../../helpers.ts";
import { create } from "../helpers.ts";

/** Saves 8 MB that do not compress, into at most 2 MB. The limit comes last, or Deno's own caches could meet it. */
const SAVER = `import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { createSimulation, defineModule, z } from "fireweed";
const modules = [defineModule({ name: "m", inputs: { map: z.any() }, events: {} })];
const objects = { map: new Uint8Array(randomBytes(8e6)) };
const sim = await createSimulation({ times: { start: 0, end: 1 }, modules, objects });
await sim.save(Deno.args[1]);
execFileSync("prlimit", ["--pid", String(Deno.pid), "--fsize=2000000"]);
await sim.save(Deno.args[0]).catch((error) => console.log(error.name, error.message));
`;

// A limit on the size of files stops the write half way: with an error, or by default with a fatal signal.
for (const [mishap, trap] of [["a lack of room", "trap '' XFSZ;"], ["a kill", ""]]) {
  Deno.test(`${mishap} during a save leaves the previous checkpoint whole`, {
    ignore: Deno.build.os !== "linux",
  }, async () => {
    using folder = tempFolder();
    const file = folder.file("saves", "run");
    await (await create({})).save(file);
    const before = readFileSync(file);
    writeFileSync(folder.file("saver.ts"), SAVER);
    const config = fileURLToPath(new URL("../../../../deno.json", import.meta.url));
    const { signal, stdout } = spawnSync("sh", [
      ...["-c", `ulimit -c 0; ${trap} exec "$@"`, "sh", Deno.execPath()],
      ...["run", "-A", "--no-code-cache", "--config", config, folder.file("saver.ts")],
      ...[file, folder.file("rehearsal")],
    ], { encoding: "utf8" });
    ok(readFileSync(file).equals(before));
    const others = readdirSync(folder.file("saves")).filter((name) => name !== "run");
    if (trap) {
      match(stdout, /Cannot write .*run/);
      deepEqual(others, []);
    } else {
      equal(signal, "SIGXFSZ");
      ok(statSync(folder.file("saves", others[0])).size > 1e6, "it died in the middle of writing");
    }
  });
}
