import { join } from "node:path";
import {
  checkFolderWritable,
  version,
  writeFileAtomic,
  writeFolderAtomic,
  writeRaster,
  writeTable,
} from "../../../lib/mod.ts";
import { studyReport } from "../report/mod.ts";
import type { StudyResult } from "./result.ts";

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

/** Statistics and overviews that a GIS saves beside a map. They would describe the old map. */
const GIS_CACHES = MAP_FILES.flatMap((
  name,
) => [`${fileName(name)}.tif.aux.xml`, `${fileName(name)}.tif.ovr`]);

/**
 * Writes a study's tables, maps, report and manifest into a folder. Earlier results there are replaced only
 * once all the new ones are whole, and other files are left alone.
 */
export async function writeStudy(folder: string, result: StudyResult): Promise<void> {
  await checkResultFolder(folder, result.inputFiles);
  await writeFolderAtomic(folder, async (temporary) => {
    for (const name of TABLE_FILES) {
      await writeTable(join(temporary, `${fileName(name)}.csv`), result.tables[name]);
    }
    for (const name of MAP_FILES) {
      await writeRaster(join(temporary, `${fileName(name)}.tif`), result.maps[name]);
    }
    await writeFileAtomic(join(temporary, "report.html"), await studyReport(result));
    const { settings, synthetic, inputDigests, warnings, assumptions } = result;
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
    await writeFileAtomic(join(temporary, "manifest.json"), JSON.stringify(manifest, null, 2) + "\n");
  }, { replaces: GIS_CACHES });
}

/** Refuses a folder that cannot be written, or in which a result would replace an input or another report. */
export function checkResultFolder(folder: string, inputs: readonly string[] = []): Promise<void> {
  const tables = TABLE_FILES.map((name) => `${fileName(name)}.csv`);
  return checkFolderWritable(folder, {
    replaces: [
      ...tables,
      ...MAP_FILES.map((name) => `${fileName(name)}.tif`),
      "report.html",
      "manifest.json",
    ],
    marks: ["departure.csv", "fire_regime.csv", "large_patches.csv", "spin_up.csv"],
    inputs,
  });
}
