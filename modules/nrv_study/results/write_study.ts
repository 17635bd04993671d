// A study's result as a folder. A scenario is a folder like it within, without a report of its own.
import { checkResultFolder, type ResultFiles, writeResultFolder } from "../../../lib/internal.ts";
import { version } from "../../../lib/mod.ts";
import { LANDSCAPE_FILE, replicateFile } from "../kept_maps/files.ts";
import { studyReport } from "../report/mod.ts";
import { forestMapFiles } from "../succession/map_files.ts";
import { earlierFiles, refuseReplacingStudy } from "./earlier_results.ts";
import { fileName, FORMAT_VERSION, type Manifest, MAP_FILES, TABLE_FILES } from "./folder.ts";
import { checkResult, type StudyResult } from "./result.ts";

/** Files that only a study writes. */
const MARKS = ["departure.csv", "fire_regime.csv", "large_patches.csv", "spin_up.csv"];

/**
 * Writes a study's tables, maps, report and manifest into a folder. Earlier results there are replaced only
 * once all the new ones are whole, and other files are left alone.
 */
export async function writeStudy(folder: string, result: StudyResult): Promise<void> {
  checkResult(result, "write the study");
  if (result.summarised) {
    await checkStudyFolder(folder, result.inputFiles);
    await refuseReplacingStudy(folder);
  }
  const files = { "report.html": () => studyReport(result), ...filesOf(result, new Date().toISOString()) };
  // What an earlier study wrote and this one does not, such as a dropped scenario, would pass for this one's.
  const outdated = (await earlierFiles(folder)).map((name) => [name, undefined]);
  await writeResultFolder(folder, { ...Object.fromEntries(outdated), ...files }, {
    inputs: result.inputFiles,
    marks: MARKS,
  });
}

/** Refuses a folder that cannot be written, or in which a result would replace an input or another report. */
export async function checkStudyFolder(folder: string, inputs: readonly string[] = []): Promise<void> {
  const tables = [...TABLE_FILES, "ranges", "zoneRegime"].map((name) => `${fileName(name)}.csv`);
  const maps = MAP_FILES.map((name) => `${fileName(name)}.tif`);
  const replaced = [...tables, ...maps, "report.html", "manifest.json", ...await earlierFiles(folder)];
  await checkResultFolder(folder, replaced, { inputs, marks: MARKS });
}

function filesOf(result: StudyResult, written?: string): ResultFiles {
  const { tables, maps, observedFireSizes, keptMaps, zoneSets = {}, scenarios = {} } = result;
  const files = {
    ...tableFiles({ ...tables, observedFireSizes }),
    ...Object.fromEntries(MAP_FILES.map((name) => [`${fileName(name)}.tif`, maps[name]])),
    ...forestMapFiles(result.forestMaps),
    ...keptMaps && { [LANDSCAPE_FILE]: keptMaps.landscape },
    ...Object.fromEntries(keptMaps?.replicates.map((bytes, i) => [replicateFile(i + 1), bytes]) ?? []),
    ...within("zones", zoneSets, ({ tables, zones }) => ({ ...tableFiles(tables), "zones.tif": zones })),
    ...within("scenarios", scenarios, (scenario) => filesOf(scenario)),
  };
  return {
    ...files,
    "manifest.json": `${JSON.stringify(manifestOf(result, Object.keys(files), written), null, 2)}\n`,
  };
}

function tableFiles(tables: object): ResultFiles {
  return Object.fromEntries(
    Object.entries(tables).filter(([, table]) => table).map((
      [name, table],
    ) => [`${fileName(name)}.csv`, table]),
  );
}

function within<Part>(
  folder: string,
  parts: Record<string, Part>,
  filesOf: (part: Part) => ResultFiles,
): ResultFiles {
  return Object.fromEntries(
    Object.entries(parts).flatMap(([name, part]) =>
      Object.entries(filesOf(part)).map(([file, content]) => [`${folder}/${name}/${file}`, content])
    ),
  );
}

function manifestOf(result: StudyResult, files: string[], written?: string): Manifest {
  const { settings, synthetic, inputDigests, warnings, assumptions, modules, indicators, vegetationNames } =
    result;
  return {
    formatVersion: FORMAT_VERSION,
    productVersion: result.productVersion ?? version,
    written,
    ...settings,
    synthetic,
    summarised: result.summarised,
    inputs: result.inputs,
    inputDigests,
    caveats: result.caveats,
    warnings,
    assumptions,
    modules,
    indicators,
    vegetationNames,
    scenarios: Object.keys(result.scenarios ?? {}),
    zoneSets: Object.keys(result.zoneSets ?? {}),
    files,
  };
}
