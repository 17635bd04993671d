// Fills in the templates of data/templates, and writes them as a new folder.
import { mkdir, readFile, realpath, rmdir, symlink } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "../../lib/base/errors.ts";
import { writeFileAtomic, writeFolderAtomic } from "../../lib/io/atomic.ts";
import { errorCode, withFileErrors } from "../../lib/io/files.ts";
import { documentModule } from "../../lib/sim/module/documentation.ts";
import { checkName, identifierOf } from "./names.ts";

/** The text of each file, by its path in the new folder. */
type Files = Record<string, string>;

type Kind = "module" | "indicator" | "project";

const FROM_SOURCE = import.meta.url.endsWith(".ts");
const ROOT = resolve(fileURLToPath(new URL(FROM_SOURCE ? "../../" : "../../../", import.meta.url)));

const doorPath = (room: "lib" | "modules"): string =>
  FROM_SOURCE ? join(ROOT, room, "mod.ts") : join(ROOT, "dist", room, "mod.js");

/** Writes a new module, indicator or project as the folder `name` in `dir`, which must not hold that name yet. */
export async function scaffold(
  kind: Kind,
  name: string,
  dir: string,
): Promise<{ folder: string; files: string[] }> {
  checkName(kind, name);
  const folder = join(dir, name);
  const files = await { module: moduleFiles, indicator: indicatorFiles, project: projectFiles }[kind](name);
  await claim(folder);
  try {
    const place = await realpath(folder);
    const standsAlone = kind === "project" || !await isInProject(place);
    if (standsAlone) Object.assign(files, await settings(kind, place));
    await writeFolderAtomic(folder, async (temporary) => {
      for (const [path, text] of Object.entries(files)) await writeFileAtomic(join(temporary, path), text);
    });
    if (standsAlone) await linkNodeTypes(place);
  } catch (error) {
    await rmdir(folder).catch(() => {}); // It goes only if it is still empty.
    throw error;
  }
  return { folder, files: Object.keys(files).sort() };
}

/** Making the folder is itself the test that it is new, so two commands at once cannot both write there. */
async function claim(folder: string): Promise<void> {
  const isNew = await withFileErrors("write to", folder, async () => {
    await mkdir(dirname(resolve(folder)), { recursive: true });
    return await mkdir(folder).then(() => true, (error) => {
      if (errorCode(error) === "EEXIST") return false;
      throw error;
    });
  });
  if (!isNew) throw new InputError(`Cannot write ${folder}: it exists already; choose another name or --dir`);
}

async function template(path: string, values: Record<string, string> = {}): Promise<string> {
  const text = await readFile(join(ROOT, "data", "templates", `${path}.txt`), "utf8");
  return text.replace(/__([A-Z]+)__/g, (_, key) => values[key]);
}

async function moduleFiles(name: string): Promise<Files> {
  const [, imports] = /import \{([^}]*)\}/.exec(await template("module/module.ts"))!;
  const NAME = identifierOf(name, imports.match(/\w+/g)!);
  const code = await template("module/module.ts", { NAME });
  // The template has no type annotations, so that Node too can load it and read its declarations.
  const loadable = code.replace('from "fireweed"', () => `from "${pathToFileURL(doorPath("lib"))}"`);
  const { [NAME]: module } = await import(`data:text/javascript,${encodeURIComponent(loadable)}`);
  const TABLES = documentModule(module).markdown;
  return {
    "module.ts": code,
    "module_test.ts": await template("module/module_test.ts", { NAME }),
    "update_readme.ts": await template("module/update_readme.ts", { NAME }),
    "README.md": await template("module/README.md", { TABLES, DENO: await denoPackage() }),
  };
}

/** It is JavaScript and imports nothing, so that Deno and Node can load it from anywhere. */
async function indicatorFiles(NAME: string): Promise<Files> {
  const files: Files = {}, DENO = await denoPackage();
  for (const path of ["README.md", "indicator.js", "indicator_test.ts"]) {
    files[path] = await template(`indicator/${path}`, { NAME, DENO });
  }
  return files;
}

async function projectFiles(NAME: string): Promise<Files> {
  const files: Files = { "inputs/.gitkeep": "" };
  for (const path of ["README.md", "main.ts", "simulation.ts", "simulation_test.ts"]) {
    files[path] = await template(`project/${path}`, { NAME });
  }
  for (const [path, text] of Object.entries(await moduleFiles("regrowth"))) {
    files[`modules/regrowth/${path}`] = text;
  }
  return files;
}

/** Such as `deno@2.9.6`: the Deno that Fireweed's own scripts use. */
async function denoPackage(): Promise<string> {
  const { scripts } = JSON.parse(await readFile(join(ROOT, "package.json"), "utf8"));
  return /deno@\S+/.exec(scripts.test)![0];
}

/** Whether the nearest `deno.json` above a folder is a user's, and already says where Fireweed is. */
async function isInProject(folder: string): Promise<boolean> {
  const parent = dirname(folder);
  if (parent === folder || parent === ROOT) return false;
  const config = await readFile(join(parent, "deno.json"), "utf8").catch(() => undefined);
  return config === undefined ? isInProject(parent) : /"fireweed"\s*:/.test(config);
}

/** Points the folder at this very Fireweed and the packages beside it, so that nothing is downloaded. */
async function settings(kind: Kind, folder: string): Promise<Files> {
  const specifier = (path: string): string => {
    const route = relative(folder, path);
    if (isAbsolute(route)) return pathToFileURL(path).href; // It is on another drive.
    return route.split(sep).map((part) => part.replace(/[%#?]/g, encodeURIComponent)).join("/");
  };
  const tasks = {
    ...kind === "project" && { start: "deno run -A main.ts" },
    test: "deno test -A --no-check",
  };
  const deno = await denoPackage();
  const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
  return {
    ".gitignore": await template("gitignore"),
    "deno.json": json({
      imports: { "fireweed": specifier(doorPath("lib")), "fireweed/modules": specifier(doorPath("modules")) },
      nodeModulesDir: "manual",
      tasks,
      fmt: { lineWidth: 110 },
    }),
    "package.json": json({
      private: true,
      type: "module",
      scripts: Object.fromEntries(Object.keys(tasks).map((task) => [task, `npx -y ${deno} task ${task}`])),
    }),
  };
}

/** Deno checks types only if it finds Node's in the folder's own node_modules. All else works without them. */
async function linkNodeTypes(folder: string): Promise<void> {
  try {
    const types = dirname(createRequire(import.meta.url).resolve("@types/node/package.json"));
    await mkdir(join(folder, "node_modules", "@types"), { recursive: true });
    await symlink(types, join(folder, "node_modules", "@types", "node"), "junction");
  } catch {
    console.error("Warning: Node's types could not be linked, so give `deno test` the flag --no-check");
  }
}
