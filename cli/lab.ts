import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { delimiter, dirname, join, relative, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Command } from "commander";
import { InputError } from "../lib/base/errors.ts";
import { wholeNumber } from "./options.ts";

interface LabFlags {
  browser: boolean;
  port?: number;
  allowRoot?: boolean;
}

/** The folder that holds `kernels` and `notebooks`, seen from the source or from the build in `dist`. */
const HOME = fileURLToPath(new URL(import.meta.url.endsWith(".ts") ? ".." : "../..", import.meta.url));
const TOUR = join(HOME, "notebooks");
const DATA = join(HOME, "data");
const DEFAULT_FOLDER = "fireweed-notebooks";

export function addLabCommand(program: Command): void {
  program.command("lab")
    .description("Open the notebooks in JupyterLab, with the Deno and tslab kernels ready")
    .argument(
      "[DIR]",
      `a folder of yours, into which the tour is copied (default: ${DEFAULT_FOLDER}; in a clone, its own notebooks)`,
    )
    .option("--port <N>", "JupyterLab's port (default: the first free one from 8888)", wholeNumber)
    .option("--no-browser", "print the address, and open no browser")
    .option("--allow-root", "let JupyterLab run as root, as in a container")
    .addHelpText("after", "\nExample:\n  fireweed lab")
    .action(async (given: string | undefined, flags: LabFlags) => {
      const inCheckout = existsSync(join(HOME, "lib", "mod.ts"));
      const folder = given === undefined && inCheckout ? TOUR : resolve(given ?? DEFAULT_FOLDER);
      if (folder !== TOUR) await copyTour(folder, inCheckout);
      await openLab(folder, flags);
    });
}

/** Copies the notebooks that the folder lacks. Those that it has may hold the user's work. */
async function copyTour(folder: string, inCheckout: boolean): Promise<void> {
  const installed = inCheckout ? undefined : packageSeenFrom(folder);
  if (!inCheckout && !installed) {
    throw new InputError(
      `Cannot open notebooks in ${folder}: they could not import "fireweed" from there. ` +
        "Choose a folder inside a project in which Fireweed is installed.",
    );
  }
  const { filesIn, writeFileAtomic } = await import("../lib/io/atomic.ts");
  const notebooks = (await readdir(TOUR)).filter((name) => /\.(ipynb|md)$/.test(name));
  // The example data go too: some are TypeScript, which cannot be imported from node_modules.
  const missing = [
    ...notebooks.map((name) => [join(TOUR, name), join(folder, name)]),
    ...(await filesIn(DATA)).map((name) => [join(DATA, name), join(folder, "data", name)]),
    [join(HOME, "tests", "strict_assert.ts"), join(folder, "strict_assert.ts")],
  ].filter(([, copy]) => !existsSync(copy));
  for (const [original, copy] of missing) {
    const bytes = await readFile(original);
    await writeFileAtomic(copy, /\.(ipynb|ts)$/.test(copy) ? relocated(bytes.toString(), inCheckout) : bytes);
  }
  // Without it, Deno finds neither "fireweed" from a new module nor a checkout's packages from outside it.
  const config = join(folder, "deno.json");
  if (!existsSync(config)) {
    const door = (name: string): string =>
      installed
        ? `./${relative(folder, join(installed, "dist", name, "mod.js")).replaceAll("\\", "/")}`
        : pathToFileURL(join(HOME, name, "mod.ts")).href;
    const imports = {
      "fireweed": door("lib"),
      "fireweed/modules": door("modules"),
      "node:assert/strict": "./strict_assert.ts",
    };
    await writeFileAtomic(config, `${JSON.stringify({ imports, nodeModulesDir: "manual" }, null, 2)}\n`);
  }
  if (missing.length > 0) console.error(`Copied ${missing.length} files of the tour to ${folder}.`);
}

function packageSeenFrom(folder: string): string | undefined {
  const path = join(folder, "node_modules", "fireweed");
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : packageSeenFrom(dirname(folder));
}

/** The tour reaches Fireweed by relative paths, which a copy must replace. */
function relocated(text: string, inCheckout: boolean): string {
  const home = HOME.replaceAll("\\", "/");
  const door = (_: string, path: string, name: string): string =>
    inCheckout ? home + path : name === "lib" ? "fireweed" : "fireweed/modules";
  return text.replace(/(?<=")(?:\.\.\/)+((?:dist\/)?(lib|modules)\/mod\.[jt]s)/g, door)
    .replace(/(?<=["`])\.\.\/data\//g, "./data/")
    .replaceAll("../cli/main.ts", () => home + (inCheckout ? "cli/main.ts" : "dist/cli/main.js"));
}

async function openLab(folder: string, { browser, port, allowRoot }: LabFlags): Promise<void> {
  const args = [...browser ? [] : ["--no-browser"], ...port === undefined ? [] : [`--port=${port}`]];
  if (allowRoot) args.push("--allow-root");
  // Jupyter finds kernels on this path, so none has to be installed.
  const JUPYTER_PATH = [HOME, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter);
  const lab = spawn("jupyter-lab", args, {
    cwd: folder,
    stdio: "inherit",
    env: { ...process.env, JUPYTER_PATH },
  });
  try {
    await once(lab, "spawn");
  } catch (error) {
    if ((error as { code?: string }).code !== "ENOENT") throw error;
    throw new InputError(withoutJupyter(folder));
  }
  console.error(
    `Opening ${folder}. Ctrl-C twice closes JupyterLab.\n` +
      "Jupyter keeps its own settings in your home folder, and npx keeps the kernels' programs in its cache there.",
  );
  process.on("SIGINT", () => {}); // The terminal tells JupyterLab too, which asks before it ends.
  if (process.platform !== "win32") process.on("SIGTERM", () => lab.kill());
  const [code] = await once(lab, "close");
  if (code) throw new InputError(`JupyterLab ended with code ${code}; its own message is above.`);
}

function withoutJupyter(folder: string): string {
  return `Cannot find JupyterLab (jupyter-lab is not on the PATH). Install it with one of
  conda install -c conda-forge jupyterlab plotly
  pip install jupyterlab plotly
and run this again. Plotly is optional: it makes the figures interactive.

Or use VS Code: add its Jupyter extension, and register the kernel in your home folder with
  npx -y deno@2.9.6 jupyter --install
Then open a notebook in ${folder} and choose the kernel "Deno".`;
}
