import { join } from "node:path";
import type { Command } from "commander";
import { addIndicatorFlag, addModuleFlag, type CodeFlags, loadCode } from "./study_code.ts";

interface CheckFlags extends CodeFlags {
  out?: string;
}

/** Not report.html, so that the page can lie beside the study's results. */
const PAGE = "check.html";

export function addCheckCommand(program: Command): void {
  const command = program.command("check")
    .description("Show what a study reads from each layer, and its warnings, without running it")
    .argument("<STUDY.json>", "the study file")
    .option("--out <DIR>", `also write the layers as a page of maps, ${PAGE}, in this folder`);
  addIndicatorFlag(addModuleFlag(command))
    .addHelpText("after", "\nExample:\n  fireweed check my-forest.json --out results")
    .action(check);
}

/** Names come from files, and must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, "?");

async function check(file: string, { out, ...code }: CheckFlags): Promise<void> {
  const { readStudy } = await import("../modules/nrv_study/mod.ts");
  const { inspectStudy } = await import("../modules/nrv_study/check/inspect.ts");
  const { inspectionLines, inspectionPage } = await import("../modules/nrv_study/check/show.ts");
  const { count, writeResultFolder } = await import("../lib/internal.ts");
  const study = await readStudy(file, await loadCode(code)), inspection = await inspectStudy(study);
  console.log(inspectionLines(inspection).map(printable).join("\n"));
  const warnings = [
    ...inspection.warnings.map((warning) => `Warning: ${warning}`),
    ...[...inspection.scenarios].flatMap(([name, { warnings }]) =>
      warnings.map((warning) => `Warning, in the scenario ${name}: ${warning}`)
    ),
  ];
  for (const warning of warnings) console.error(printable(warning));
  console.log(
    `\nThe study can start, with ${warnings.length > 0 ? count(warnings.length, "warning") : "no warnings"}.`,
  );
  if (out === undefined) return;
  await writeResultFolder(out, { [PAGE]: inspectionPage(inspection) }, {
    inputs: study.landscape.files,
    marks: [PAGE],
  });
  console.log(`Its maps are in ${join(out, PAGE)}`);
}
