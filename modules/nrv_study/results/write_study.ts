import { checkResultFolder, type ResultFiles, writeResultFolder } from "../../../lib/internal.ts";
import { version } from "../../../lib/mod.ts";
import { studyReport } from "../report/mod.ts";
import { checkResult, type StudyResult } from "./result.ts";

/** The version of the result folder's format. */
const FORMAT_VERSION = 1;

const TABLE_FILES = [
  "fireRegime",
  "burnedArea",
  "fires",
  "fireSizes",
  "ageClasses",
  "largePatches",
  "departure",
  "spinUp",
] as const;
const MAP_FILES = ["burnProbability", "burnProbabilitySe", "timeSinceFire", "vegetation"] as const;

const fileName = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** Files that only a study writes. */
const MARKS = ["departure.csv", "fire_regime.csv", "large_patches.csv", "spin_up.csv"];

/**
 * Writes a study's tables, maps, report and manifest into a folder. Earlier results there are replaced only
 * once all the new ones are whole, and other files are left alone.
 */
export async function writeStudy(folder: string, result: StudyResult): Promise<void> {
  checkResult(result, "write the study");
  await writeResultFolder(folder, filesOf(result), { inputs: result.inputFiles, marks: MARKS });
}

/** Refuses a folder that cannot be written, or in which a result would replace an input or another report. */
export function checkStudyFolder(folder: string, inputs: readonly string[] = []): Promise<void> {
  return checkResultFolder(folder, Object.keys(filesOf()), { inputs, marks: MARKS });
}

function filesOf(result?: StudyResult): ResultFiles {
  return Object.fromEntries([
    ...TABLE_FILES.map((name) => [`${fileName(name)}.csv`, result?.tables[name]]),
    ...MAP_FILES.map((name) => [`${fileName(name)}.tif`, result?.maps[name]]),
    ["report.html", result && (() => studyReport(result))],
    ["manifest.json", result && manifestOf(result)],
  ]);
}

function manifestOf({ settings, synthetic, inputDigests, warnings, assumptions }: StudyResult): string {
  const manifest = {
    formatVersion: FORMAT_VERSION,
    productVersion: version,
    written: new Date().toISOString(),
    ...settings,
    synthetic,
    inputDigests,
    warnings,
    assumptions,
  };
  return JSON.stringify(manifest, null, 2) + "\n";
}
