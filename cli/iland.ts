import { join } from "node:path";
import type { Command } from "commander";
import { interruptible } from "./interrupt.ts";
import { wholeNumber } from "./options.ts";
import { progressPrinter } from "./progress.ts";

interface IlandFlags {
  years: number;
  out: string;
  fires?: string;
  seed?: number;
  asOriginal?: boolean;
}

const NOTES = `
JavaScript in the project is never run. A wind's direction is the one it blows towards.

Example:
  fireweed iland data/iland-example/project.xml --years 100 --out results/iland`;

export function addIlandCommand(program: Command): void {
  program.command("iland")
    .description("Run iLand's fire module on an iLand project")
    .argument("<PROJECT.xml>", "the project file")
    .requiredOption("--years <N>", "the years to run", wholeNumber)
    .requiredOption("--out <DIR>", "the folder for the results")
    .option("--fires <FILE>", "prescribed fires: a table of year, x, y, area (ha) and length (m)")
    .option("--seed <N>", "the seed (default: 1)", wholeNumber)
    .option("--as-original", "keep iLand 2.1's wrong wind bearings and misplaced ignitions")
    .addHelpText("after", NOTES)
    .action(iland);
}

async function iland(file: string, flags: IlandFlags): Promise<void> {
  const { runIlandProject } = await import("../modules/iland_fire/project/run.ts");
  const onProgress = progressPrinter("Burning");
  await interruptible((signal) => runIlandProject(file, { ...flags, signal, onProgress }));
  console.log(`The report is ${join(flags.out, "report.html")}`);
}
