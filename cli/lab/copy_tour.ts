/** A copy of the tour in a folder of the user's, with all that its cells and links lead to. */
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, realpath, symlink } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../../lib/base/errors.ts";
import { filesIn, writeFileAtomic } from "../../lib/io/atomic.ts";
import { HOME, IN_CLONE } from "../kernel/places.ts";

/** The copy's names for the tour's index and the docs. The folder may have a README and docs of its own. */
export const INDEX = "00-tour.md";
const DOCS = "fireweed-docs";

/** Copies the files that the folder lacks, and returns their number. Those that it has may hold the user's work. */
export async function copyTour(folder: string): Promise<number> {
  const installed = IN_CLONE ? undefined : packageSeenFrom(folder);
  if (!IN_CLONE && !installed) {
    throw new InputError(
      `Cannot open notebooks in ${folder}: they could not import "fireweed" from there. ` +
        "Choose a folder inside a project in which Fireweed is installed.",
    );
  }
  const notebooks = (await readdir(join(HOME, "notebooks"))).filter((name) => name.endsWith(".ipynb"));
  const missing = [
    ["notebooks/README.md", INDEX],
    ...notebooks.map((name) => [`notebooks/${name}`, name]),
    ...(await filesIn(join(HOME, "docs"))).map((name) => [`docs/${name}`, `${DOCS}/${name}`]),
    // Some of the example data are TypeScript, which cannot be imported from node_modules.
    ...(await filesIn(join(HOME, "data"))).map((name) => [`data/${name}`, `data/${name}`]),
    ["tests/strict_assert.ts", "strict_assert.ts"],
  ].filter(([, copy]) => !existsSync(join(folder, copy)));
  for (const [original, copy] of missing) {
    const bytes = await readFile(join(HOME, original));
    await writeFileAtomic(
      join(folder, copy),
      /\.(ipynb|md)$/.test(copy) ? relocated(bytes.toString()) : bytes,
    );
  }
  await writeConfig(folder, installed);
  if (IN_CLONE) await linkPackages(folder);
  return missing.length;
}

function packageSeenFrom(folder: string): string | undefined {
  const path = join(folder, "node_modules", "fireweed");
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : packageSeenFrom(dirname(folder));
}

/** A notebook or page with its relative paths mended for the copy. */
function relocated(text: string): string {
  const cli = join(HOME, IN_CLONE ? "cli/main.ts" : "dist/cli/main.js").replaceAll("\\", "/");
  return text
    .replaceAll("../dist/lib/mod.js", "fireweed")
    .replaceAll("../dist/modules/mod.js", "fireweed/modules")
    .replace(/(?<=["`])\.\.\/data\//g, "./data/")
    .replaceAll('"../cli/main.ts', () => `"${cli}`)
    .replaceAll("(../docs/", `(${DOCS}/`)
    .replaceAll("../notebooks/README.md", `../${INDEX}`)
    .replaceAll("../notebooks/", "../");
}

/** Without it, Deno finds neither "fireweed" from a new module nor a clone's packages from outside it. */
async function writeConfig(folder: string, installed?: string): Promise<void> {
  const config = join(folder, "deno.json");
  if (existsSync(config)) return;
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

/** What an install would have put in reach: the build and Node's types for tslab, and a package that a cell uses. */
async function linkPackages(folder: string): Promise<void> {
  for (const name of ["fireweed", "@types/node", "fflate"]) {
    const link = join(folder, "node_modules", name);
    if (existsSync(link)) continue;
    try {
      const target = await realpath(name === "fireweed" ? HOME : join(HOME, "node_modules", name));
      await mkdir(dirname(link), { recursive: true });
      await symlink(target, link, "junction");
    } catch {
      console.error(`Could not link ${link}, which two notebooks of the tour need.`);
    }
  }
}
