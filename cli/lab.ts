import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, join, resolve } from "node:path";
import process from "node:process";
import type { Command } from "commander";
import { InputError } from "../lib/base/errors.ts";
import { HOME, IN_CLONE } from "./kernel/places.ts";
import { wholeNumber } from "./options.ts";

interface LabFlags {
  browser: boolean;
  port?: number;
  allowRoot?: boolean;
  register?: boolean;
}

const DEFAULT_FOLDER = "fireweed-notebooks";

export function addLabCommand(program: Command): void {
  program.command("lab")
    .description("Open the notebooks in JupyterLab, with Fireweed's kernel ready")
    .argument(
      "[DIR]",
      `a folder of yours, into which the tour is copied (default: ${DEFAULT_FOLDER}; in a clone, its own notebooks)`,
    )
    .option("--port <N>", "JupyterLab's port (default: the first free one from 8888)", wholeNumber)
    .option("--no-browser", "print the address, and open no browser")
    .option("--allow-root", "let JupyterLab run as root, as in a container")
    .option("--register", "open nothing, but make the kernel known to VS Code and to any Jupyter of yours")
    .addHelpText("after", "\nExample:\n  fireweed lab")
    .action(async (given: string | undefined, flags: LabFlags) => {
      const { folder, page } = await prepareFolder(given);
      if (!flags.register) return await openLab(folder, page, flags);
      const { registerKernel } = await import("./lab/register.ts");
      console.log(`Wrote ${await registerKernel()}.`);
      console.log(`Open a notebook under ${folder}, and choose the Jupyter kernel "Fireweed".`);
    });
}

/** The folder that JupyterLab serves, and the page in it that opens first. */
async function prepareFolder(given?: string): Promise<{ folder: string; page: string }> {
  const folder = resolve(given ?? DEFAULT_FOLDER);
  const isOwnTour = IN_CLONE &&
    (given === undefined || [join(HOME, "notebooks"), resolve(HOME)].includes(folder));
  // The whole clone is served, so that the tour's links reach the docs.
  if (isOwnTour) return { folder: resolve(HOME), page: "notebooks/README.md" };
  const { copyTour, INDEX } = await import("./lab/copy_tour.ts");
  const copied = await copyTour(folder);
  if (copied > 0) console.error(`Copied ${copied} files of the tour to ${folder}.`);
  return { folder, page: INDEX };
}

async function openLab(folder: string, page: string, { browser, port, allowRoot }: LabFlags): Promise<void> {
  const args = [...browser ? [] : ["--no-browser"], ...port === undefined ? [] : [`--port=${port}`]];
  if (allowRoot) args.push("--allow-root");
  args.push(`--LabApp.default_url=/lab/tree/${page}`, "--MappingKernelManager.default_kernel_name=fireweed");
  // Jupyter finds the kernels on the first path, and on the second two settings: Markdown opens as a page,
  // and Tab waits for a kernel that is still reading the types.
  const JUPYTER_PATH = [HOME, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter);
  const JUPYTER_CONFIG_PATH = [process.env.JUPYTER_CONFIG_PATH, join(HOME, "kernels")].filter(Boolean).join(
    delimiter,
  );
  const lab = spawn("jupyter-lab", args, {
    cwd: folder,
    stdio: "inherit",
    env: { ...process.env, JUPYTER_PATH, JUPYTER_CONFIG_PATH },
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

Or use VS Code: add its Jupyter extension, and run this again with --register.
Then open a notebook under ${folder} and choose the kernel "Fireweed".`;
}
