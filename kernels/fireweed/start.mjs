// Starts the kernel in cli/kernel. Jupyter runs this file with Node and no shell, so it is plain JavaScript.
// An installed package runs its build in this process; a clone has only TypeScript, which Deno runs.
import { spawn, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const DENO = "deno@2.9.6";

const home = new URL("../../", import.meta.url);
const source = fileURLToPath(new URL("cli/kernel/main.ts", home));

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
  const script = join(dirname(process.execPath), "node_modules", "npm", "bin", "npx-cli.js");
  const npx = existsSync(script) ? [process.execPath, script] : ["npx"];
  return process.env.FIREWEED_DENO || denoStartedBy("deno") || denoStartedBy(...npx, "-y", DENO);
}

const deno = findDeno();
if (!deno) {
  console.error(`Cannot start the kernel: found no ${DENO}, and "npx -y ${DENO}" could not fetch it.`);
  process.exit(1);
}
const connectionFile = process.argv[2];

if (existsSync(source)) {
  const config = fileURLToPath(new URL("deno.json", home));
  const args = ["run", "-A", "--quiet", "--config", config, source, connectionFile, String(process.pid)];
  process.on("SIGINT", () => {}); // It reaches the whole group of processes, and means Stop.
  spawn(deno, args, { stdio: "inherit", windowsHide: true }).on("exit", (code) => process.exit(code ?? 1));
} else {
  const { runKernel } = await import(new URL("dist/cli/kernel/front.js", home).href);
  await runKernel({ connectionFile, deno });
}
