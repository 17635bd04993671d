import { join } from "node:path";
import type { Command } from "commander";
import { interruptible } from "./interrupt.ts";
import { decimal, wholeNumber } from "./options.ts";
import { progressPrinter } from "./progress.ts";

interface SeasonFlags {
  out: string;
  iterations?: number;
  precision?: number;
  seed?: number;
  workers?: number;
  queue?: string;
  keep?: string;
}

export function addSeasonCommand(program: Command): void {
  program.command("season")
    .description("Simulate many fire seasons from fuels, terrain and weather, and map the chance of burning")
    .argument("<SEASON.json>", "the season file")
    .requiredOption("--out <DIR>", "the folder for the results")
    .option("--iterations <N>", "years to simulate, in place of the file's (default: 1000)", wholeNumber)
    .option(
      "--precision <SE>",
      "stop once a cell's typical standard error is this small, such as 0.001",
      decimal,
    )
    .option("--seed <N>", "the seed, in place of the file's (default: 1)", wholeNumber)
    .option(
      "--workers <N>",
      "threads; they change the time, never the results (default: one a core)",
      wholeNumber,
    )
    .option("--queue <URL>", "burn the years on the machines where `fireweed worker` has the same URL")
    .option("--keep <DIR>", "keep the finished years there for good, in place of --out until the end")
    .addHelpText("after", "\nExample:\n  fireweed season my-park.json --out results --iterations 10000")
    .action(season);
}

async function season(file: string, { out, workers, queue, keep, ...overrides }: SeasonFlags): Promise<void> {
  const { readSeason, simulateSeasons } = await import("../modules/fire_season/mod.ts");
  const season = await readSeason(file, overrides);
  const options = { out, keep, workers, queue, onProgress: progressPrinter("Burning") };
  const { warnings, scenarios } = await interruptible((signal) =>
    simulateSeasons(season, { ...options, signal })
  );
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  for (const [name, scenario] of Object.entries(scenarios)) {
    for (const warning of scenario.warnings) console.error(`Warning, in the scenario ${name}: ${warning}`);
  }
  console.log(`The report is ${join(out, "report.html")}`);
}
