import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { interruptible } from "./interrupt.ts";
import { progressPrinter } from "./progress.ts";
import { printWarnings } from "./study_warnings.ts";
import { addIndicatorFlag, type CodeFlags, loadCode } from "./study_code.ts";

interface SummariseFlags extends CodeFlags {
  out: string;
  zones?: string;
  field?: string;
  layer?: string;
  snapshot?: { replicate: number; year: number };
}

export function addSummariseCommand(program: Command): void {
  const command = program.command("summarise")
    .description("Measure a study's kept maps again, for other zones or indicators, without burning")
    .argument("<RESULTS>", 'the folder of a study that had "keepMaps": true')
    .requiredOption("--out <DIR>", "the folder for the new results")
    .option("--zones <FILE>", "the new zones, as polygons or a raster (default: the study's)")
    .option("--field <NAME>", "the field of the polygons that names the zones")
    .option("--layer <NAME>", "the layer of the zones, in a file that has several");
  addIndicatorFlag(command)
    .option("--snapshot <REPLICATE:YEAR>", "only write that snapshot's maps, as GeoTIFF", snapshotOf)
    .addHelpText(
      "after",
      "\nExample:\n  fireweed summarise results --zones ranges.gpkg --field NAME --out by-range",
    )
    .action(summarise);
}

function snapshotOf(text: string): SummariseFlags["snapshot"] {
  const [, replicate, year] = /^\s*(\d+)\s*:\s*(\d+)\s*$/.exec(text) ?? [];
  if (!year) throw new InvalidArgumentError("Expected a replicate and a year, such as 3:800.");
  return { replicate: Number(replicate), year: Number(year) };
}

async function summarise(folder: string, flags: SummariseFlags, command: Command): Promise<void> {
  const { out, zones: file, field, layer, snapshot } = flags;
  if (!file && (field || layer)) {
    command.error("error: --field and --layer say how to read --zones, which is missing");
  }
  if (snapshot && (file || flags.indicator)) {
    command.error("error: --snapshot writes maps alone; leave out --zones and --indicator");
  }
  const { keptSnapshot, readStudyResults, summariseStudy, writeStudy } = await import(
    "../modules/nrv_study/mod.ts"
  );
  const { writeResultFolder } = await import("../lib/io/result_folder.ts");
  const { checkStudyFolder } = await import("../modules/nrv_study/results/write_study.ts");
  const { refuseReplacingStudy } = await import("../modules/nrv_study/results/earlier_results.ts");
  const result = await readStudyResults(folder);
  if (snapshot) {
    const { age, timeSinceFire, vegetation } = keptSnapshot(result, snapshot);
    const maps = Object.entries({ age, time_since_fire: timeSinceFire, vegetation })
      .map(([name, map]) =>
        [`${name}_replicate_${snapshot.replicate}_year_${snapshot.year}.tif`, map] as const
      );
    await writeResultFolder(out, Object.fromEntries(maps), { inputs: result.inputFiles });
    return console.log(`Wrote ${maps.map(([name]) => join(out, name)).join(", ")}`);
  }
  await checkStudyFolder(out, result.inputFiles);
  await refuseReplacingStudy(out);
  const { indicators } = await loadCode(flags);
  const options = {
    zones: file && { file, field, layer },
    indicators,
    onProgress: progressPrinter("Summarising"),
  };
  const summary = await interruptible((signal) => summariseStudy(result, { ...options, signal }));
  await writeStudy(out, summary);
  printWarnings(summary);
  console.log(`The report is ${join(out, "report.html")}`);
}
