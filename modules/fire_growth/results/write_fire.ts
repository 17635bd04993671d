// One fire's results as a folder.
import { checkResultFolder, formatGeoJson, writeResultFolder } from "../../../lib/internal.ts";
import { type Vector, version } from "../../../lib/mod.ts";
import { type Fire, SETTING_KEYS } from "../fire.ts";
import type { FireGrowth } from "../grow_fire.ts";
import { checkGrowth } from "./figures.ts";
import { firePerimeters } from "./perimeters.ts";
import { fireReport, weatherTable } from "./report.ts";

/** The version of the result folder's format. */
const FORMAT_VERSION = 1;

const FILES = ["growth.csv", "arrival.tif", "intensity.tif", "perimeters.geojson", "weather_used.csv"];
/** What only a fire writes. A growth.csv may be the input of a study, and an arrival.tif another program's. */
const MARKS = ["weather_used.csv"];

/** Refuses a folder that cannot be written, or in which a result would replace an input or another report. */
export function checkFireFolder(folder: string, { sources }: Fire): Promise<void> {
  return checkResultFolder(folder, [...FILES, "report.html", "manifest.json"], {
    inputs: sources?.files,
    marks: MARKS,
  });
}

/**
 * Writes a fire's table, maps, perimeters, report and manifest into a folder. Earlier results there are replaced
 * only once all the new ones are whole, and other files are left alone.
 */
export async function writeFire(folder: string, result: FireGrowth): Promise<void> {
  checkGrowth(result, "write the fire");
  await writeResultFolder(folder, {
    "growth.csv": result.growth,
    "arrival.tif": result.arrival,
    "intensity.tif": result.intensity,
    "perimeters.geojson": () => geoJsonOf(firePerimeters(result)),
    "weather_used.csv": () => weatherTable(result.fire),
    "report.html": () => fireReport(result),
    "manifest.json": `${JSON.stringify(manifestOf(result), null, 2)}\n`,
  }, { inputs: result.fire.sources?.files, marks: MARKS });
}

/** A map that lies nowhere on the globe keeps its own coordinates. */
function geoJsonOf(perimeters: Vector): string {
  if (perimeters.crs !== null) return formatGeoJson(perimeters);
  return `${JSON.stringify({ type: "FeatureCollection", crs: null, features: perimeters.features })}\n`;
}

function manifestOf(
  { fire, burnedHa, leftMapAt, overlap, growth, warnings, assumptions }: FireGrowth,
): object {
  return {
    formatVersion: FORMAT_VERSION,
    kind: "fire",
    productVersion: version,
    written: new Date().toISOString(),
    ...Object.fromEntries(Object.entries(fire).filter(([key]) => SETTING_KEYS.includes(key))),
    synthetic: fire.synthetic ?? false,
    minutes: growth.get("minutes", growth.numRows() - 1),
    burnedHa,
    leftMapAt,
    overlap: overlap && { ...overlap, observed: undefined },
    inputs: fire.sources?.inputs,
    warnings,
    assumptions,
    files: FILES,
  };
}
