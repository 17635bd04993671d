// The layout of a study's result folder, which its writer and its reader share.
import type { StudyResult, StudySettings } from "./result.ts";

/** The version of the result folder's format. Files and keys have been added to it, and none has changed. */
export const FORMAT_VERSION = 1;

/** The tables that the results of every release have. */
export const TABLE_FILES = [
  "fireRegime",
  "burnedArea",
  "fires",
  "fireSizes",
  "ageClasses",
  "largePatches",
  "departure",
  "spinUp",
] as const;

export const MAP_FILES = ["burnProbability", "burnProbabilitySe", "timeSinceFire", "vegetation"] as const;

/** The content of `manifest.json`. Release 0.1.0 wrote none of the optional keys. */
export interface Manifest
  extends
    StudySettings,
    Pick<StudyResult, "synthetic" | "inputDigests" | "warnings" | "assumptions">,
    Pick<StudyResult, "summarised" | "inputs" | "modules" | "indicators" | "caveats" | "vegetationNames"> {
  formatVersion: number;
  productVersion: string;
  /** A scenario's manifest leaves the time to the study's. */
  written?: string;
  scenarios?: string[];
  zoneSets?: string[];
  /** The tables, maps and manifests that belong to these results, by path within the folder. */
  files?: string[];
}

export const fileName = (name: string): string =>
  name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
export const nameOfFile = (file: string): string =>
  file.replace(/\.\w+$/, "").replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());

const PART = String.raw`[^./\\:][^/\\:]*`;
const RESULT_FILE = new RegExp(
  String.raw`^(scenarios/${PART}/)?(zones/${PART}/|kept_maps/)?[a-z0-9_-]+\.(csv|tif|json|maps)$`,
);

/** Whether a path from a manifest is one that a study writes. A manifest can be edited, and must not lead elsewhere. */
export function isResultFile(path: unknown): boolean {
  return typeof path === "string" && RESULT_FILE.test(path);
}
