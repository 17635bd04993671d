/** Makes the Fireweed kernel known to front ends that `fireweed lab` does not start, such as VS Code. */
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { writeFileAtomic } from "../../lib/io/atomic.ts";
import { HOME } from "../kernel/places.ts";

/** Where Jupyter looks for a user's own kernels. */
function jupyterDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** Writes a kernel file that points to this Fireweed, and returns its path. */
export async function registerKernel(): Promise<string> {
  const own = join(HOME, "kernels", "fireweed");
  const spec = JSON.parse(await readFile(join(own, "kernel.json"), "utf8"));
  // An editor that was not started from a terminal may not have Node on its PATH.
  const node = process.versions.deno ? process.env.npm_node_execpath ?? "node" : process.execPath;
  const argv = [node, join(own, "start.mjs"), "{connection_file}"];
  const path = join(jupyterDataFolder(), "kernels", "fireweed", "kernel.json");
  await writeFileAtomic(path, `${JSON.stringify({ ...spec, argv }, null, 2)}\n`);
  return path;
}
