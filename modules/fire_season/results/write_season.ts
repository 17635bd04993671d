// A season's result as a folder. A scenario is a folder like it within, without a report or a manifest.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import {
  checkResultFolder,
  folderNameProblems,
  type ResultFiles,
  writeResultFolder,
} from "../../../lib/internal.ts";
import { version } from "../../../lib/mod.ts";
import { seasonReport } from "../report/report.ts";
import type { SeasonSetUp } from "../season.ts";
import type { SeasonOutcome, SeasonResult } from "./result.ts";

const FORMAT = "fireweed-season", FORMAT_VERSION = 1;

/** Files that only a season writes. */
const MARKS = ["iterations.csv", "relative_burn_probability.tif"];
const MAIN_FILES = [
  ...["report.html", "manifest.json", "burn_probability.tif", "burn_probability_se.tif", "intensity.tif"],
  ...["max_intensity.tif", "fires.csv", "fire_sizes.csv", "places.csv", ...MARKS],
];
/** What a season may have written beside those. Nothing else that a manifest lists is ever removed. */
const OCCASIONAL =
  /^(place_fires\.csv|comparison\.csv|(scenarios\/[^./\\][^/\\]*\/|seasons\/[^./\\][^/\\]*\/)+\w+\.(csv|tif))$/;

export function checkSeasonFolder(folder: string, { files }: SeasonSetUp): Promise<void> {
  return checkResultFolder(folder, [...MAIN_FILES, "place_fires.csv", "comparison.csv"], {
    inputs: files,
    marks: MARKS,
  });
}

export async function writeSeason(folder: string, season: SeasonSetUp, result: SeasonResult): Promise<void> {
  const scenarios = Object.entries(result.scenarios).flatMap(([name, scenario]) =>
    Object.entries({
      ...filesOf(scenario),
      "difference.tif": scenario.difference,
      "difference_se.tif": scenario.differenceSe,
    })
      .map(([file, content]) => [`scenarios/${name}/${file}`, content])
  );
  const files: ResultFiles = {
    "report.html": () => seasonReport(season, result),
    ...filesOf(result),
    ...scenarios.length > 0 && { "comparison.csv": result.comparison, ...Object.fromEntries(scenarios) },
  };
  const manifest = `${JSON.stringify(manifestOf(season, result, Object.keys(files)), null, 2)}\n`;
  // What an earlier season wrote and this one does not, such as a dropped scenario, would pass for this one's.
  const outdated = Object.fromEntries((await earlierFiles(folder)).map((name) => [name, undefined]));
  await writeResultFolder(folder, { ...outdated, ...files, "manifest.json": manifest }, {
    inputs: season.files,
    marks: MARKS,
  });
}

function filesOf({ maps, seasons, tables }: SeasonOutcome): ResultFiles {
  const fileName = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const { placeFires, ...always } = tables;
  const areFolderNames = folderNameProblems("season", Object.keys(seasons), Infinity).length === 0;
  return Object.fromEntries([
    ...Object.entries(maps).map(([key, map]) => [`${fileName(key)}.tif`, map]),
    ...Object.entries(always).map(([key, table]) => [`${fileName(key)}.csv`, table]),
    ...tables.places.numRows() > 1 ? [["place_fires.csv", placeFires]] : [],
    ...Object.entries(seasons).map((
      [name, map],
      i,
    ) => [`seasons/${areFolderNames ? name : i + 1}/burn_probability.tif`, map]),
  ]);
}

/** It holds no time and no path of the machine, so the same season gives the same bytes. */
function manifestOf(season: SeasonSetUp, result: SeasonResult, files: string[]): object {
  const { name, seed, precision, isRelative, inputs, sampling: { minFireHa, hoursFactor }, landscape } =
    season;
  const { iterations, reached, typicalError, notes, warnings } = result;
  return {
    format: FORMAT,
    formatVersion: FORMAT_VERSION,
    productVersion: version,
    ...{
      name,
      synthetic: season.synthetic,
      seed,
      iterations,
      precision,
      reached,
      typicalError: Number(typicalError.toPrecision(4)),
    },
    ...{
      isRelative,
      minFireHa,
      hoursFactor,
      grid: landscape.fuels.grid,
      seasons: Object.keys(result.seasons),
    },
    ...{ notes, warnings },
    scenarios: Object.entries(result.scenarios).map(([name, { notes, warnings }]) => ({
      name,
      notes,
      warnings,
    })),
    inputs,
    files,
  };
}

async function earlierFiles(folder: string): Promise<string[]> {
  const manifest = await readFile(join(folder, "manifest.json"), "utf8").then(JSON.parse).catch(() =>
    undefined
  );
  if (manifest?.format !== FORMAT || !Array.isArray(manifest.files)) return [];
  return manifest.files.filter((name: unknown) => typeof name === "string" && OCCASIONAL.test(name));
}
