import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { interruptible } from "./interrupt.ts";
import { wholeNumber } from "./options.ts";
import { progressPrinter } from "./progress.ts";
import { addIndicatorFlag, addModuleFlag, type CodeFlags, loadCode } from "./study_code.ts";
import { printWarnings } from "./study_warnings.ts";

interface StudyFlags extends CodeFlags {
  out: string;
  years?: number;
  replicates?: number;
  seed?: number;
  workers?: number;
  queue?: string;
  only?: number[];
  keep?: string;
  keepMaps?: boolean;
  sensitivity?: boolean;
  succession?: boolean;
}

const BUILT_IN = {
  name: "A synthetic boreal landscape",
  // LandMine's default limit would let one fire burn most of this map.
  params: { landMine: { biggestPossibleFireSizeHa: 100_000 } },
};

export function addStudyCommand(program: Command): void {
  const command = program.command("study")
    .description("Burn a landscape for many years, and compare today's forest with the natural range")
    .argument("[STUDY.json]", "the study file; without one, the built-in synthetic landscape")
    .requiredOption("--out <DIR>", "the folder for the results")
    .option("--years <N>", "years in each replicate, in place of the file's (default: 1000)", wholeNumber)
    .option("--replicates <N>", "independent runs, in place of the file's (default: 15)", wholeNumber)
    .option("--seed <N>", "the seed, in place of the file's (default: 1)", wholeNumber)
    .option(
      "--workers <N>",
      "threads; they change the time, never the results (default: one a core)",
      wholeNumber,
    )
    .option("--queue <URL>", "run the replicates on the machines where `fireweed worker` has the same URL")
    .option(
      "--only <LIST>",
      "run some replicates, such as 1-5 or 2,7, and keep them in --out for a last run without this flag",
      replicateList,
    )
    .option("--keep <DIR>", "keep the finished replicates there for good, in place of --out until the end");
  addIndicatorFlag(addModuleFlag(command))
    .option(
      "--sensitivity",
      "run it again under other defensible assumptions, and say whether its verdicts hold",
    )
    .option("--succession", "let the trees grow, seed and die between the fires")
    .option("--keep-maps", "keep every snapshot's maps, for `fireweed summarise`")
    .addHelpText("after", "\nExample:\n  fireweed study my-forest.json --out results --replicates 30")
    .action(study);
}

/** Reads a list such as "1-5,8". The study checks that it has those replicates. */
function replicateList(text: string): number[] {
  const numbers = new Set<number>();
  for (const part of text.split(",")) {
    const [, first, last = first] = /^\s*(\d{1,5})\s*(?:-\s*(\d{1,5})\s*)?$/.exec(part) ?? [];
    if (!(Number(first) >= 1 && Number(last) >= Number(first))) {
      throw new InvalidArgumentError("Expected replicates, counted from 1, such as 3 or 1-5 or 1-5,8.");
    }
    for (let replicate = Number(first); replicate <= Number(last); replicate++) numbers.add(replicate);
  }
  return [...numbers].sort((a, b) => a - b);
}

async function study(file: string | undefined, flags: StudyFlags): Promise<void> {
  const { out, workers, queue, only, keep, module, indicator, ...settings } = flags;
  const overrides = { ...settings, ...await loadCode({ module, indicator }) };
  const { keepReplicates, nrvStudy, readStudy, syntheticLandscape } = await import("../modules/mod.ts");
  const plan = file === undefined
    ? {
      ...BUILT_IN,
      ...overrides.fire && overrides.fire.name !== "landMine" && { params: {} },
      landscape: syntheticLandscape(),
      ...overrides,
    }
    : await readStudy(file, overrides);
  const options = { out, keep, workers, queue, onProgress: progressPrinter("Burning") };
  if (only) {
    await interruptible((signal) => keepReplicates(plan, only, { ...options, signal }));
    const kept = only.length === 1 ? "1 replicate is" : `${only.length} replicates are`;
    return console.log(`${kept} kept in ${keep ?? out}; run the study without --only to write its results`);
  }
  const result = await interruptible((signal) => nrvStudy(plan, { ...options, signal }));
  printWarnings(result);
  console.log(`The report is ${join(out, "report.html")}`);
}
