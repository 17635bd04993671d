import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { scaffold } from "../../cli/new/scaffold.ts";
import { fireweed } from "./fireweed.ts";

function inScratch(name, test) {
  Deno.test(name, async () => {
    const dir = await mkdtemp(join(tmpdir(), "new "));
    await test(dir).finally(() => rm(dir, { recursive: true }));
  });
}

function deno(cwd, ...args) {
  const env = { ...process.env, NO_COLOR: "1" };
  const { status, stdout, stderr } = spawnSync(Deno.execPath(), args, { cwd, env, encoding: "utf8" });
  return { status, text: stdout + stderr };
}

function passes(cwd, ...args) {
  const { status, text } = deno(cwd, ...args);
  equal(status, 0, text);
  return text;
}

const TEST = ["test", "-A", "--no-check", "--cached-only"];

inScratch("a new module passes its tests offline, which notice a README that is out of date", async (dir) => {
  const { code, stdout } = await fireweed("new", "module", "pine-beetle", "--dir", dir);
  equal(code, 0);
  match(stdout, /module_test\.ts/);
  const folder = join(dir, "pine-beetle"), file = join(folder, "module.ts");
  match(passes(folder, ...TEST), /3 passed/);

  const source = await readFile(file, "utf8");
  match(source, /export const pineBeetle = /);
  await writeFile(file, source.replace(".default(150)", ".default(175)"));
  match(deno(folder, ...TEST).text, /README.md is out of date/);
  passes(folder, "run", "-A", "--cached-only", "update_readme.ts");
  match(
    await readFile(join(folder, "README.md"), "utf8"),
    /Say here[^]*\| maxBiomass \| number > 0 \| 175 \|/,
  );
});

inScratch("a new project, with a module added, is formatted and passes its tests offline", async (dir) => {
  const { folder } = await scaffold("project", "my-forest", dir);
  const { files } = await scaffold("module", "wind", join(folder, "modules"));
  ok(!files.includes("deno.json"));
  match(passes(folder, ...TEST), /8 passed/);
  passes(folder, "fmt", "--check");
  passes(folder, "lint");
});

inScratch("nothing that exists is written over", async (dir) => {
  await mkdir(join(dir, "wind"));
  await writeFile(join(dir, "wind", "module.ts"), "mine");
  await writeFile(join(dir, "notes"), "mine");
  const { code, stderr } = await fireweed("new", "module", "wind", "--dir", dir);
  equal(code, 2);
  match(stderr, /exists already/);
  await rejects(scaffold("project", "notes", dir), /exists already/);
  await rejects(scaffold("project", "inner", join(dir, "notes")), { name: "InputError" });
  deepEqual(await readdir(join(dir, "wind")), ["module.ts"]);
  for (const file of ["wind/module.ts", "notes"]) equal(await readFile(join(dir, file), "utf8"), "mine");
});

inScratch("a name that would not work is refused, and nothing is written", async (dir) => {
  const names = ["", "2fires", "my forest", "a/b", "..", 'a"b', "x".repeat(65), "NUL"];
  for (const name of names) await rejects(scaffold("project", name, dir), /Cannot name a project/);
  for (const name of [...names, "class", "z", "define-module", "constructor", "Math"]) {
    await rejects(scaffold("module", name, dir), /Cannot name a module/);
  }
  deepEqual(await readdir(dir), []);
  await scaffold("module", "forêt", dir);
  ok(existsSync(join(dir, "forêt", "module.ts")));
});
