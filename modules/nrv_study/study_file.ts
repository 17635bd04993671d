import { basename, dirname } from "node:path";
import { Problems, shown, typedSettings } from "../../lib/internal.ts";
import { type Grid, readJson } from "../../lib/mod.ts";
import { readCalibration } from "../calibration/mod.ts";
import { landMine } from "../landmine/mod.ts";
import { CANNOT_START, checkStudy } from "./check.ts";
import type { Landscape } from "./landscape/landscape.ts";
import { pathOf } from "./landscape/layer_source.ts";
import { readLayers } from "./landscape/read_landscape.ts";
import { OPTION_KEYS, type StudyOptions } from "./settings.ts";
import type { Study } from "./study.ts";

/** The version of the study file's format. A file that states none is version 1. */
const FORMAT_VERSION = 1;

/**
 * Reads a study file and the layers that it names, ready for `nrvStudy`. Paths are relative to the file.
 * `overrides` take the place of the file's own settings. If anything cannot be read, the error also lists
 * what is wrong with the rest.
 */
export async function readStudy(path: string, overrides: StudyOptions = {}): Promise<Study> {
  const problems = new Problems();
  const keys = [...OPTION_KEYS, "landscape", "calibration", "version"];
  const { landscape: sources, calibration, ...rest } = problems.fieldsOf(
    await readJson(path),
    "the study file",
    keys,
  );
  const { version = FORMAT_VERSION, ...own } = typedSettings(rest, ["name", "sppEquivCol"]) as Record<
    string,
    unknown
  >;
  if (version !== FORMAT_VERSION) {
    problems.add(
      `the study file has version ${shown(version)}, but this Fireweed reads version ${FORMAT_VERSION}; ` +
        `if a newer Fireweed wrote it, update`,
    );
  }
  const options: StudyOptions = { ...own, ...problems.fieldsOf(overrides, "the overrides", OPTION_KEYS) };
  const column = options.params?.landMine?.sppEquivCol;
  const where = { folder: dirname(path), sppEquivCol: typeof column === "string" ? column : undefined };
  const { landscape, grid } = await readLayers(sources, where, problems);
  if (typeof calibration === "string") {
    const file = pathOf(calibration, where);
    await applyCalibration(file, options, landscape, grid).catch((error) =>
      problems.note(error, "calibration")
    );
  } else if (calibration !== undefined) {
    problems.add(`calibration must be the path of a calibration.json, got ${shown(calibration)}`);
  }
  if (problems.count > 0) checkStudy({ ...options }, landscape, problems);
  problems.throwAny(`${CANNOT_START} ${path}`);
  return { ...options, landscape: landscape as Landscape };
}

/** Adds the fitted values to LandMine's parameters, and what a reader must know of them to the landscape. */
async function applyCalibration(
  path: string,
  options: StudyOptions,
  landscape: Partial<Landscape>,
  grid?: Grid,
) {
  // Without a grid the study is refused anyway, and any size lets the file be checked.
  const cellSize = grid ? Math.sqrt(grid.cellWidth * grid.cellHeight) : 1;
  const own = options.params?.landMine ?? {};
  // Wrong parameters are left as they are, for the study's own check to name.
  const sound = typeof (options.params ?? {}) === "object" &&
    new Problems().attempt(() => landMine.resolveParams(own));
  const { params, warnings } = await readCalibration(path, { cellSize, params: sound ? own : {} });
  if (sound) options.params = { ...options.params, landMine: params };
  landscape.files?.push(path);
  landscape.warnings?.push(...warnings);
  landscape.notes?.push(
    `Fire shapes follow the fit in ${basename(path)}, but for any value that the study sets itself.`,
  );
}
