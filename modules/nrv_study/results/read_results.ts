// Reads a result folder back, so that its figures can be drawn and its kept maps measured years later.
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import {
  describeValue,
  folderNameProblems,
  isFields,
  Problems,
  withFileErrors,
} from "../../../lib/internal.ts";
import {
  createRaster,
  createTable,
  InputError,
  type Raster,
  readRaster,
  readTable,
  showAs,
  type Table,
} from "../../../lib/mod.ts";
import { LANDSCAPE_FILE, replicateFile, unpackLandscape } from "../kept_maps/files.ts";
import { delimitStudyArea } from "../landscape/study_area.ts";
import { readForestMaps } from "../succession/map_files.ts";
import {
  fileName,
  FORMAT_VERSION,
  isResultFile,
  type Manifest,
  MAP_FILES,
  nameOfFile,
  TABLE_FILES,
} from "./folder.ts";
import { englishNames } from "./names.ts";
import type { KeptMaps, StudyResult, ZoneTables } from "./result.ts";
import { startingMaps } from "./sample_fold.ts";
import { studySummary } from "./summary.ts";

/** A zone called 007 is not the zone 7. */
const TEXT_COLUMNS =
  /^(zone|vegetation|age_class|verdict|ended|indicator|scenario|assumption|variant|sizes|measure|species|speciesCode|ecoregion|source)$/;

/**
 * Reads the folder that a study wrote, in this release or an earlier one. The maps of zones, target intervals and
 * stand age are stored only among kept maps: without those, the first two have no values and the last is absent.
 */
export async function readStudyResults(folder: string): Promise<StudyResult> {
  if (typeof folder !== "string") {
    throw new InputError(`Cannot read a study's results: expected a folder, got ${describeValue(folder)}`);
  }
  return showAs(await readFolder(folder), studySummary);
}

async function readFolder(folder: string): Promise<StudyResult> {
  const manifest = await readManifest(folder);
  const {
    name,
    years,
    replicates,
    seed,
    snapshotYears,
    ageClassStarts,
    patchSizesHa,
    patchNeighbours,
    params,
  } = manifest;
  const { productVersion, synthetic, inputDigests, warnings, assumptions, modules, indicators } = manifest;
  const files = manifest.files?.filter(isResultFile) ?? TABLE_FILES.map((table) => `${fileName(table)}.csv`);
  const { observedFireSizes, ...tables } = await readTables(folder, files, "");
  const maps = await readMaps(folder);
  const keptMaps = files.includes(LANDSCAPE_FILE) ? await readKeptMaps(folder, replicates) : undefined;
  const result: StudyResult = {
    productVersion,
    settings: {
      name,
      years,
      replicates,
      seed,
      snapshotYears,
      ageClassStarts,
      patchSizesHa,
      patchNeighbours,
      params,
    },
    warnings,
    assumptions,
    synthetic,
    inputDigests,
    inputFiles: ["manifest.json", ...files].map((file) => resolve(folder, file)),
    vegetationNames: manifest.vegetationNames ??
      englishNames(Object.values(maps.vegetation.labels ?? {}), undefined),
    ...manifest.summarised && { summarised: true },
    ...manifest.inputs && { inputs: manifest.inputs },
    ...manifest.caveats && { caveats: manifest.caveats },
    ...modules && { modules, indicators },
    ...observedFireSizes && { observedFireSizes },
    tables: tables as StudyResult["tables"],
    maps: { ...maps, ...keptMaps ? mapsOfKept(keptMaps) : blankMaps(maps.vegetation) },
    ...keptMaps && { keptMaps },
  };
  const forestMaps = await readForestMaps(folder, files);
  if (forestMaps.length > 0) result.forestMaps = forestMaps;
  for (const set of manifest.zoneSets ?? []) {
    const zones = await readRaster(join(folder, "zones", set, "zones.tif"));
    const tables = await readTables(folder, files, `zones/${set}/`) as unknown as ZoneTables;
    result.zoneSets = { ...result.zoneSets, [set]: { zones, tables } };
  }
  for (const scenario of manifest.scenarios ?? []) {
    result.scenarios = {
      ...result.scenarios,
      [scenario]: await readFolder(join(folder, "scenarios", scenario)),
    };
  }
  return result;
}

async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, "manifest.json"), cannot = `Cannot read the results in ${folder}`;
  const text = await withFileErrors("read", path, () => readFile(path, "utf8"));
  const manifest = await Promise.resolve(text).then(JSON.parse).catch(() => undefined) as Manifest;
  if (isFields(manifest) && manifest.formatVersion > FORMAT_VERSION) {
    throw new InputError(
      `${cannot}: they have format ${manifest.formatVersion}, but this Fireweed reads ${FORMAT_VERSION}; update it`,
    );
  }
  const { snapshotYears, scenarios = [], zoneSets = [], files = [], warnings } = Object(manifest) as Manifest;
  const isSound = [snapshotYears, scenarios, zoneSets, files, warnings].every(Array.isArray) &&
    [scenarios, zoneSets].every((names) => folderNameProblems("", names.map(String), Infinity).length === 0);
  if (isSound) return manifest;
  throw new InputError(
    `${cannot}: its manifest.json is not that of a study; give the folder that was a study's --out`,
  );
}

/** The tables that lie directly in a part of the folder, by name. */
async function readTables(folder: string, files: string[], part: string): Promise<Record<string, Table>> {
  const tables: Record<string, Table> = {};
  for (const file of files.filter((file) => file.startsWith(part)).map((file) => file.slice(part.length))) {
    if (/^\w+\.csv$/.test(file)) tables[nameOfFile(file)] = await readResultTable(join(folder, part, file));
  }
  return tables;
}

async function readResultTable(path: string): Promise<Table> {
  const text = await withFileErrors("read", path, () => readFile(path, "utf8"));
  const [header, firstRow] = text.split(/\r?\n/, 2), names = header.match(/\w+/g) ?? [];
  if (!firstRow) return createTable(Object.fromEntries(names.map((name) => [name, []])));
  const columns = names.map((name) => [name, TEXT_COLUMNS.test(name) ? "text?" : "number?"]);
  // Our own files leave no doubt about the decimal mark; a spreadsheet that saved one again may have changed it.
  return readTable(path, {
    columns: Object.fromEntries(columns),
    ...!header.includes(";") && { decimal: "." },
  });
}

async function readMaps(folder: string): Promise<Record<typeof MAP_FILES[number], Raster>> {
  const maps = MAP_FILES.map(async (name) => [name, await readRaster(join(folder, `${fileName(name)}.tif`))]);
  return Object.fromEntries(await Promise.all(maps));
}

async function readKeptMaps(folder: string, count: number): Promise<KeptMaps> {
  const read = (file: string): Promise<Uint8Array> =>
    withFileErrors("read", join(folder, file), () => readFile(join(folder, file)));
  const replicates: Uint8Array[] = [];
  for (let replicate = 1; replicate <= count; replicate++) {
    replicates.push(await read(replicateFile(replicate)));
  }
  return { landscape: await read(LANDSCAPE_FILE), replicates };
}

function mapsOfKept(kept: KeptMaps): ReturnType<typeof startingMaps> {
  const { landscape, vegetation } = unpackLandscape(kept);
  return startingMaps(landscape, delimitStudyArea(landscape, vegetation, new Problems()).reported);
}

function blankMaps({ grid }: Raster): ReturnType<typeof startingMaps> {
  return { zones: createRaster(grid, NaN), fireReturnInterval: createRaster(grid, NaN) };
}
