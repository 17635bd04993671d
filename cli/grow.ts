import { join } from "node:path";
import type { Command } from "commander";

const NOTES = `
There is no spotting and no suppression. It is not for operational decisions.
docs/fire-growth.md describes the file.

Example:
  fireweed grow data/fire-example/fire.json --out results/fire`;

export function addGrowCommand(program: Command): void {
  program.command("grow")
    .description("Grow one fire from fuels, terrain and hourly weather")
    .argument("<FIRE.json>", "the fire's file")
    .requiredOption("--out <DIR>", "the folder for the results")
    .addHelpText("after", NOTES)
    .action(grow);
}

async function grow(file: string, { out }: { out: string }): Promise<void> {
  const { growFire, readFire, writeFire } = await import("../modules/fire_growth/mod.ts");
  const { checkFireFolder } = await import("../modules/fire_growth/results/write_fire.ts");
  const { headline } = await import("../modules/fire_growth/results/report.ts");
  const fire = await readFire(file);
  await checkFireFolder(out, fire);
  const result = growFire(fire);
  await writeFire(out, result);
  // Warnings quote files, which must not steer the terminal.
  for (const warning of result.warnings) console.error(`Warning: ${warning.replace(/\p{Cc}/gu, "?")}`);
  console.log(`${headline(result)}\nThe report is ${join(out, "report.html")}`);
}
