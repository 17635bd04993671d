import { Command } from "commander";
import { version } from "../lib/base/version.ts";
import { addCacheCommand } from "./cache.ts";
import { addCalibrateCommand } from "./calibrate.ts";
import { addCheckCommand } from "./check.ts";
import { addGrowCommand } from "./grow.ts";
import { addIlandCommand } from "./iland.ts";
import { addLabCommand } from "./lab.ts";
import { addMonitorCommand } from "./monitor.ts";
import { addNewCommand } from "./new.ts";
import { addRiskCommand } from "./risk.ts";
import { addSeasonCommand } from "./season.ts";
import { addStudyCommand } from "./study.ts";
import { addSummariseCommand } from "./summarise.ts";
import { addWorkerCommand } from "./worker.ts";

/** In the order of the help page. Each loads its own code only when it runs. */
const COMMANDS = [
  addStudyCommand,
  addCheckCommand,
  addSummariseCommand,
  addSeasonCommand,
  addCalibrateCommand,
  addGrowCommand,
  addWorkerCommand,
  addIlandCommand,
  addRiskCommand,
  addMonitorCommand,
  addNewCommand,
  addCacheCommand,
  addLabCommand,
];

/** The whole command line. It throws where Commander would end the process. */
export function createProgram(): Command {
  const program = new Command("fireweed")
    .description("Landscape fire simulation")
    .version(version)
    .addHelpText("after", "\nExample:\n  fireweed study --out results")
    .showHelpAfterError("(add --help to see how it is used)")
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}
