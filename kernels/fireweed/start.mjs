// Starts the kernel in cli/kernel. Jupyter runs this file with Node and no shell, so it is plain JavaScript.
// The front stays on Node even in a clone, since under Deno 2.9.6 the zeromq package misses messages.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";

const DENO = "deno@2.9.6";

const home = new URL("../../", import.meta.url);

/** The path of the Deno that a command starts, if that is the version which Fireweed is made for. */
function denoStartedBy(program, ...args) {
  const script = "console.log(`deno@${Deno.version.deno}\\n${Deno.execPath()}`)";
  const options = { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], windowsHide: true };
  const { stdout } = spawnSync(program, [...args, "eval", "--no-config", script], options);
  const [version, path] = (stdout ?? "").trim().split(/\r?\n/);
  return version === DENO ? path : undefined;
}

function findDeno() {
  // On Windows npx is a batch file, which needs a shell, but Node can run the script behind it.
  const script = [".", "../lib"]
    .map((place) => join(dirname(process.execPath), place, "node_modules/npm/bin/npx-cli.js"))
    .find(existsSync);
  const npx = script ? [process.execPath, script] : ["npx"];
  return process.env.FIREWEED_DENO || denoStartedBy("deno") || denoStartedBy(...npx, "-y", DENO);
}

// An editor may have started this by its full path, and npx looks for it by name.
process.env.PATH = [process.env.PATH, dirname(process.execPath)].join(delimiter);
const deno = findDeno();
if (!deno) {
  console.error(`Cannot start the kernel: found no ${DENO}, and "npx -y ${DENO}" could not fetch it.`);
  process.exit(1);
}

const inClone = existsSync(new URL("cli/kernel/front.ts", home));
if (inClone) {
  const hook = new URL("typescript.mjs", import.meta.url).href;
  process.execArgv.push("--import", hook); // For the kernel's thread.
  await import(hook);
}
const { runKernel } = await import(
  new URL(inClone ? "cli/kernel/front.ts" : "dist/cli/kernel/front.js", home).href
);
await runKernel({ connectionFile: process.argv[2], deno });
