// The results that already lie in a folder, and what writing there would cost.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { count, inWords } from "../../../lib/internal.ts";
import { InputError } from "../../../lib/mod.ts";
import { LANDSCAPE_FILE } from "../kept_maps/files.ts";
import { FORMAT_VERSION, isResultFile, type Manifest } from "./folder.ts";

/** How much a study is about to do. */
interface Extent {
  years: number;
  replicates: number;
  keepMaps: boolean;
  sensitivity: boolean;
  scenarios: readonly string[];
}

async function earlierManifest(folder: string): Promise<Manifest | undefined> {
  const manifest = await readFile(join(folder, "manifest.json"), "utf8").then(JSON.parse).catch(() => null);
  return manifest?.formatVersion === FORMAT_VERSION && "snapshotYears" in manifest ? manifest : undefined;
}

const listed = (items: unknown): string[] => Array.isArray(items) ? items : [];

/** The tables and maps of the study in a folder, by their paths within it. */
export async function earlierFiles(folder: string): Promise<string[]> {
  return listed((await earlierManifest(folder))?.files).filter(isResultFile);
}

/** A summary takes seconds and a study may have taken days, so a summary replaces only another summary. */
export async function refuseReplacingStudy(folder: string): Promise<void> {
  const earlier = await earlierManifest(folder);
  if (!earlier || earlier.summarised) return;
  throw new InputError(
    `The summary would replace the results of a study in ${folder}; choose another folder`,
  );
}

/** A notice, if the results in a folder hold something that the next ones will not. */
export async function replacementNotice(folder: string, next: Extent): Promise<string | undefined> {
  const earlier = await earlierManifest(folder);
  if (!earlier) return undefined;
  const files = listed(earlier.files);
  const scenarios = listed(earlier.scenarios).filter((name) => !next.scenarios.includes(name));
  const lost = [
    (earlier.replicates > next.replicates || earlier.years > next.years) &&
    `${count(earlier.replicates, "replicate")} of ${count(earlier.years, "year")}`,
    scenarios.length > 0 && `the ${scenarios.length > 1 ? "scenarios" : "scenario"} ${inWords(scenarios)}`,
    files.includes("sensitivity.csv") && !next.sensitivity && "a test of sensitivity",
    files.includes(LANDSCAPE_FILE) && !next.keepMaps && "kept maps",
  ].filter((part) => part !== false);
  if (lost.length === 0) return undefined;
  return `The results in ${folder} have ${
    inWords(lost)
  }, which this study has not, and it replaces them when ` +
    "it ends. To keep them, stop it now and choose another folder.";
}
