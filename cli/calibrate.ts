import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../lib/base/errors.ts";
import { interruptible } from "./interrupt.ts";
import { decimal, wholeNumber } from "./options.ts";
import { progressPrinter } from "./progress.ts";

interface CalibrateFlags {
  out: string;
  members?: number;
  generations?: number;
  seed?: number;
  workers?: number;
  queue?: string;
  target?: string;
  layer?: string;
  cellSize?: number;
  retries?: number;
}

export function addCalibrateCommand(program: Command): void {
  program.command("calibrate")
    .description("Fit the shape of LandMine's fires; run it again after an interruption, and it goes on")
    .requiredOption("--out <DIR>", "the folder for the results and the search's state")
    .option("--members <N>", "the size of the population (default: 105)", wholeNumber)
    .option("--generations <N>", "the length of the search (default: 200)", wholeNumber)
    .option("--seed <N>", "the seed (default: 1)", wholeNumber)
    .option(
      "--target <FILE>",
      "a table of shape against size, or observed perimeters (default: the manual's)",
    )
    .option("--layer <NAME>", "the layer of perimeters, if the target has several")
    .option("--cell-size <METRES>", "the cells that the fit is for (default: 250)", decimal)
    .option("--retries <N>", "the maxRetriesPerID that the fit is for (default: 10)", wholeNumber)
    .option(
      "--workers <N>",
      "threads; they change the time, never the results (default: one a core)",
      wholeNumber,
    )
    .option("--queue <URL>", "burn the fires on the machines where `fireweed worker` has the same URL")
    .addHelpText("after", "\nExample:\n  fireweed calibrate --out fit --target perimeters.gpkg --retries 4")
    .action(run);
}

async function run({ target, layer, cellSize, retries, ...options }: CalibrateFlags): Promise<void> {
  if (layer !== undefined && target === undefined) throw new InputError("--layer needs a --target");
  const { calibrate, readShapeTarget } = await import("../modules/calibration/mod.ts");
  const shapes = target === undefined ? { cellSize } : await readShapeTarget(target, { cellSize, layer });
  const inputFiles = target === undefined ? [] : [target];
  const onProgress = progressPrinter("Fitting");
  const result = await interruptible((signal) =>
    calibrate({ ...options, ...shapes, inputFiles, maxRetriesPerID: retries, signal, onProgress })
  );
  for (const warning of result.warnings) console.error(`Warning: ${warning}`);
  for (const [label, score] of [["Fitted", result.fitted], ["Published", result.published]] as const) {
    console.log(
      `${label} values: shape error ${score.shapeError.toFixed(3)} ± ${score.shapeErrorSe.toFixed(3)}, ` +
        `${(100 * score.shareShort).toFixed(1)}% of fires short`,
    );
  }
  console.log(`The report is ${join(options.out, "report.html")}`);
}
