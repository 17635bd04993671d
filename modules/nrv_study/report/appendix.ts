/** What a reader needs to repeat the study or to go on from its files. */
import { brief, capital, inWords, number } from "../../../lib/internal.ts";
import type { ReportSection } from "../../../lib/mod.ts";
import { AGE_CLASSES, type StudySettings } from "../results/result.ts";
import { sampledYears } from "../words.ts";

const FILES = {
  "departure.csv": "Today’s share against the natural range, for each zone, vegetation type and age class.",
  "age_classes.csv": "The area and share of each age class in every snapshot.",
  "large_patches.csv": "The number of patches of at least each size in every snapshot.",
  "fire_regime.csv": "Target and achieved return interval, with the standard error and the carried share.",
  "burned_area.csv": "Fires, planned area and burned area, for each replicate, year and target interval.",
  "fires.csv": "The larger fires: where each began, its planned and burned area, and why it ended.",
  "fire_sizes.csv": "Planned fires and scars by size class.",
  "spin_up.csv": "The share of each age class through time, in each replicate.",
  "burn_probability.tif": "The chance that a cell burns in a year.",
  "burn_probability_se.tif": "Its standard error, between replicates.",
  "time_since_fire.tif": "Years since fire at the end of replicate 1.",
  "vegetation.tif": "The leading vegetation type.",
  "manifest.json": "The version of Fireweed, the parameters, the seed and a digest of each input.",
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
  if (Array.isArray(value)) return `[${value.map(written).join(", ")}]`;
  if (typeof value !== "object") return String(value);
  return `{ ${Object.entries(value).map(([key, item]) => `${key}: ${written(item)}`).join(", ")} }`;
}

export function filesSection(): ReportSection {
  return {
    title: "Result files",
    blocks: [
      "These files are written beside this report. In the tables, today’s forest is replicate 0, year 0; " +
      "“all” is the total of the zones or vegetation types; and shares run from 0 to 1.",
      { table: Object.entries(FILES).map(([File, Holds]) => ({ File, Holds })) },
    ],
  };
}
