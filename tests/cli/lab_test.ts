import { equal, match, ok } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import process from "node:process";
import { tempFolder } from "../helpers.ts";
import { startFireweed } from "./fireweed.ts";

Deno.test("without Jupyter, lab says how to get it and how to use VS Code", async () => {
  using folder = tempFolder();
  const { code, stderr } = await startFireweed(["lab"], { PATH: folder.path }).done;
  equal(code, 2);
  match(stderr, /pip install jupyterlab.*VS Code/s);
});

Deno.test({
  name: "lab copies the tour, keeps the user's own notebooks and tells Jupyter of the kernels",
  ignore: process.platform === "win32",
}, async () => {
  using folder = tempFolder();
  const mine = join(folder.path, "mine");
  mkdirSync(mine);
  writeFileSync(join(mine, "10-fire-shapes.ipynb"), "my work");
  writeFileSync(join(folder.path, "jupyter-lab"), '#!/bin/sh\necho "$JUPYTER_PATH"\necho "$@"', {
    mode: 0o755,
  });
  const env = { PATH: folder.path, JUPYTER_PATH: "" };
  const { code, stdout } = await startFireweed(["lab", mine, "--no-browser", "--allow-root"], env).done;
  const [kernels, flags] = stdout.split("\n");
  equal(code, 0);
  match(flags, /^--no-browser --allow-root --LabApp.default_url=\/lab\/tree\/00-tour.md /);
  for (const name of ["fireweed", "deno", "tslab"]) {
    ok(existsSync(join(kernels, "kernels", name, "kernel.json")));
  }
  equal(readFileSync(join(mine, "10-fire-shapes.ipynb"), "utf8"), "my work");
  for (const name of readdirSync(mine).filter((name) => /\.(ipynb|md)$/.test(name))) {
    const links = readFileSync(join(mine, name), "utf8").matchAll(/\]\(([\w./-]+\.(?:md|ipynb))/g);
    for (const [, link] of links) ok(existsSync(join(mine, link)), `${name} links to ${link}`);
  }
  ok(existsSync(join(mine, "data", "iland-example", "project.xml")));

  const source = 'import { createTable } from "fireweed"; console.log(createTable({ a: [1, 2] }).numRows());';
  writeFileSync(join(mine, "cell.ts"), source);
  const cell = spawnSync(Deno.execPath(), ["run", "-A", "--cached-only", "cell.ts"], {
    cwd: mine,
    encoding: "utf8",
  });
  equal(cell.status, 0, cell.stderr);
});

Deno.test("lab --register writes a kernel that starts from any folder", async () => {
  using folder = tempFolder();
  const { code } = await startFireweed(["lab", "--register"], { JUPYTER_DATA_DIR: folder.path }).done;
  const spec = JSON.parse(readFileSync(join(folder.path, "kernels", "fireweed", "kernel.json"), "utf8"));
  equal(code, 0);
  equal(spec.interrupt_mode, "message");
  ok(isAbsolute(spec.argv[1]) && existsSync(spec.argv[1]));
});
