/** What a reader needs to repeat the study or to go on from its files. */
import { brief, capital, inWords, number } from "../../../lib/internal.ts";
import type { ReportSection, Table } from "../../../lib/mod.ts";
import { fileName, MAP_FILES } from "../results/folder.ts";
import { AGE_CLASSES, type StudyResult, type StudySettings } from "../results/result.ts";
import { sampledYears } from "../words.ts";

/** What each table holds, in the order of the list. Any other is described by its columns. */
const TABLES: Record<string, string> = {
  departure: "Today’s share against the natural range, for each zone, vegetation type and age class.",
  ranges: "Today’s value against the natural range, for large patches and every other indicator.",
  comparison: "Each scenario’s mean shares against the study’s, with the standard error of the difference.",
  sensitivity: "The whole forest’s ranges and verdicts under each other assumption.",
  robustness: "Under how many of the other assumptions each verdict holds.",
  ageClasses: "The area and share of each age class in every snapshot.",
  largePatches: "The number of patches of at least each size in every snapshot.",
  indicators: "The value of each indicator in every snapshot.",
  composition: "The area and share of each vegetation type in every snapshot.",
  biomass: "The biomass of each species in every snapshot.",
  harvest: "The planned and the cut area in each replicate and year.",
  fireRegime: "Target and achieved return interval, with the standard error, for each target interval.",
  zoneRegime: "The same for each reporting zone.",
  observedRegime: "The fires on record, and the return interval that they give.",
  burnedArea: "Fires, planned area and burned area, for each replicate, year and target interval.",
  fires: "The larger fires: where each began, its planned and burned area, and why it ended.",
  fireSizes: "Planned fires and scars by size class.",
  observedFireSizes: "The fires on record, in the same classes.",
  spinUp: "The share of each age class through time, in each replicate.",
  spinUpComposition: "The share of each vegetation type through time, in each replicate.",
  spinUpBiomass: "The biomass of each species through time, in each replicate.",
  estimatedSpeciesEcoregion:
    "The growth table that was estimated from the maps. Correct a copy, and give that as speciesEcoregion.",
};

const MAPS: Record<typeof MAP_FILES[number], string> = {
  burnProbability: "The chance that a cell burns in a year.",
  burnProbabilitySe: "Its standard error, between replicates.",
  timeSinceFire: "Years since fire at the end of replicate 1.",
  vegetation: "The leading vegetation type.",
};

export function settingsSection(settings: StudySettings): ReportSection {
  const general = {
    "Years in each replicate": number(settings.years),
    "Replicates": number(settings.replicates),
    "Seed": String(settings.seed),
    "Snapshots": capital(sampledYears(settings.snapshotYears)),
    "Age classes":
      capital(inWords(AGE_CLASSES.map((name, i) => `${name} from ${settings.ageClassStarts[i]}`))) +
      " years",
    "Least patch sizes": settings.patchSizesHa.length
      ? `${inWords(settings.patchSizesHa.map(brief))} ha`
      : "None",
    "Neighbours in a patch": String(settings.patchNeighbours),
  };
  const params = Object.entries(settings.params).flatMap(([Module, values]) =>
    Object.entries(values).map(([Parameter, value]) => ({ Module, Parameter, Value: written(value) }))
  );
  return {
    title: "Settings",
    blocks: [
      { table: Object.entries(general).map(([Setting, Value]) => ({ Setting, Value })) },
      ...params.length > 0 ? [{ table: params }] : [],
    ],
  };
}

/** A parameter in full, with spaces at which a long one can wrap. */
function written(value: unknown): string {
  if (value === undefined || value === null) return "left to the model";
  if (Array.isArray(value) && value.length > 12) {
    return `${number(value.length)} values, which manifest.json lists`;
  }
  if (Array.isArray(value)) return `[${value.map(written).join(", ")}]`;
  if (typeof value !== "object") return String(value);
  return `{ ${Object.entries(value).map(([key, item]) => `${key}: ${written(item)}`).join(", ")} }`;
}

export function filesSection(result: StudyResult): ReportSection {
  const { observedFireSizes, keptMaps, scenarios = {}, zoneSets = {} } = result;
  const tables: Record<string, Table | undefined> = { ...result.tables, observedFireSizes };
  const files = [
    ...[...new Set([...Object.keys(TABLES), ...Object.keys(tables)])].filter((name) => tables[name]).map((
      name,
    ) => [
      `${fileName(name)}.csv`,
      TABLES[name] ?? `The columns ${inWords(tables[name]!.columnNames())}.`,
    ]),
    ...MAP_FILES.map((name) => [`${fileName(name)}.tif`, MAPS[name]]),
    ...result.forestMaps
      ? [["vegetation_year_N.tif, biomass_year_N.tif", "Leading type and t/ha, today and in replicate 1."]]
      : [],
    ...Object.keys(scenarios).map((
      name,
    ) => [`scenarios/${name}/`, "That scenario’s tables, maps and manifest."]),
    ...Object.keys(zoneSets).map((name) => [`zones/${name}/`, "The map of those zones, and their tables."]),
    ...keptMaps ? [["kept_maps/", "Every snapshot’s maps, which fireweed summarise can measure again."]] : [],
    [
      "manifest.json",
      "The version of Fireweed, the settings, the warnings, and each input file with its digest.",
    ],
  ];
  return {
    title: "Result files",
    blocks: [
      "These files are written beside this report. In the tables, today’s forest is replicate 0, year 0; " +
      "“all” is the total of the zones or vegetation types; and shares run from 0 to 1.",
      { table: files.map(([File, Holds]) => ({ File, Holds })) },
    ],
  };
}
