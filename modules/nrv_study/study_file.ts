import { basename, dirname, resolve } from "node:path";
import { Problems, shown, typedSettings } from "../../lib/internal.ts";
import { type Grid, gridMismatch, readJson } from "../../lib/mod.ts";
import { readCalibration } from "../calibration/mod.ts";
import { landMine } from "../landmine/mod.ts";
import { describeInputs, pathOf } from "../layers/mod.ts";
import { readStudySeason } from "./fire/fbp_fire.ts";
import { isFromRecord } from "./fire/read_observed.ts";
import { withRecordParams } from "./fire/record_params.ts";
import { changedLandscape, type Landscape } from "./landscape/landscape.ts";
import { readLayers } from "./landscape/read_landscape.ts";
import { CANNOT_START, checkStudy } from "./run/check.ts";
import { checkCode, CODE_KEYS } from "./run/own_code.ts";
import { scenariosIn } from "./run/scenarios.ts";
import { OPTION_KEYS, type StudyOptions } from "./settings.ts";
import type { Study, StudyScenario } from "./study.ts";
import { layersInLandscape } from "./succession/settings.ts";

/** The version of the study file's format. A file that states none is version 1. */
const FORMAT_VERSION = 1;

/**
 * Reads a study file and the layers that it names, ready for `nrvStudy`. Paths are relative to the file.
 * `overrides` take the place of the file's own settings, and bring the code that a file cannot name. If anything cannot be read, the error also lists
 * what is wrong with the rest.
 */
export async function readStudy(
  path: string,
  overrides: Omit<Study, "landscape" | "scenarios"> = {},
): Promise<Study> {
  const problems = new Problems();
  const keys = [...OPTION_KEYS, "landscape", "scenarios", "calibration", "version", "succession", "season"];
  const content = await readJson(path);
  const fields = problems.fieldsOf(content, "the study file", keys);
  if (Object(overrides).succession) fields.succession ||= true;
  const { landscape: sources, scenarios: changes, calibration, season, ...rest } = layersInLandscape(fields);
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
  const options: StudyOptions & Pick<Study, "succession"> = {
    ...own,
    ...problems.fieldsOf(overrides, "the overrides", [...OPTION_KEYS, ...CODE_KEYS, "succession"]),
  };
  const column = options.params?.landMine?.sppEquivCol ?? Object(options.params).succession?.sppEquivCol;
  const where = { folder: dirname(path), sppEquivCol: typeof column === "string" ? column : undefined };
  const { landscape, grid } = await readLayers(sources, where, problems);
  if (season !== undefined) {
    const { fire, objects } = await readStudySeason(season, landscape, where.folder, problems);
    const { fire: ownFire = fire, objects: ownObjects } = overrides;
    if (ownFire !== fire) {
      problems.add(`season makes fbpFire the fire model, but ${ownFire.name} is given; keep one`);
    }
    Object.assign(options, { fire, objects: { ...objects, ...ownObjects } });
  }
  if (typeof calibration === "string") {
    const file = pathOf(calibration, where);
    await applyCalibration(file, options, landscape, grid).catch((error) =>
      problems.note(error, "calibration")
    );
  } else if (calibration !== undefined) {
    problems.add(`calibration must be the path of a calibration.json, got ${shown(calibration)}`);
  }
  if (problems.count > 0) {
    checkStudy({ ...options }, landscape, checkCode({ ...options }, problems), problems);
  }
  const scenarios = await readScenarios(changes, { sources, landscape, where }, problems);
  problems.throwAny(`${CANNOT_START} ${path}`);
  await recordFiles(path, content, [
    landscape,
    ...Object.values(scenarios).flatMap((each) => each.landscape ?? []),
  ]);
  return { ...options, landscape: landscape as Landscape, ...changes !== undefined && { scenarios } };
}

/** The study's own landscape, which is the first, lists every file: the study file and those of its scenarios too. */
async function recordFiles(path: string, content: unknown, landscapes: Partial<Landscape>[]): Promise<void> {
  const files = [...new Set([resolve(path), ...landscapes.flatMap(({ files = [] }) => files)])];
  const sources = { "the study": basename(path), ...content as object, name: undefined };
  Object.assign(landscapes[0], { files, inputs: await describeInputs(files, sources, dirname(path)) });
}

/** A scenario that changes a layer has its whole landscape read, so that the notes and the cutting are its own. */
async function readScenarios(
  given: unknown,
  study: { sources: unknown; landscape: Partial<Landscape>; where: Parameters<typeof readLayers>[1] },
  problems: Problems,
): Promise<Record<string, StudyScenario>> {
  const isSound = problems.count === 0, scenarios: [string, StudyScenario][] = [];
  for (const [name, changes] of scenariosIn(given, ["params", "landscape"], problems)) {
    const scenario = { params: typedSettings(changes.params, ["sppEquivCol"]) } as StudyScenario;
    scenarios.push([name, scenario]);
    if (changes.landscape === undefined || !isSound) continue;
    const own = new Problems();
    const { landscape, grid } = await readLayers(
      changedLandscape(study.sources, changes.landscape),
      study.where,
      own,
    );
    const mismatch = grid && gridMismatch(grid, study.landscape.fireReturnInterval!.grid);
    const found = mismatch
      ? [`it changes the grid, so it cannot be compared with the study: ${mismatch}`]
      : own.list;
    problems.add(...found.map((problem) => `scenario "${name}": ${problem}`));
    // Intervals that were worked out anew on a scenario's fuels would undo its effect.
    const keepsRecord = isFromRecord(Object(study.sources).fireReturnInterval) &&
      !["fireReturnInterval", "observedFires", "studyArea"].some((key) => key in Object(changes.landscape));
    scenario.landscape = keepsRecord ? withRecordOf(study.landscape, landscape) : landscape;
  }
  return Object.fromEntries(scenarios);
}

/** A scenario's landscape with the study's regime, and with what is said of that one in place of its own. */
function withRecordOf(study: Partial<Landscape>, own: Partial<Landscape>): Partial<Landscape> {
  const { fireReturnInterval, observedRegime } = study;
  const said = (kind: "notes" | "warnings"): string[] => [
    ...(own[kind] ?? []).filter((text) => !own.observedRegime?.[kind].includes(text)),
    ...observedRegime?.[kind] ?? [],
  ];
  return { ...own, fireReturnInterval, observedRegime, notes: said("notes"), warnings: said("warnings") };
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
  // The sizes of a record decide how large the fires get, but they are added only when the study starts.
  const asRun = sound ? Object(withRecordParams({ ...options }, landscape, new Problems())).landMine : {};
  const { params, warnings } = await readCalibration(path, { cellSize, params: asRun });
  const { spawnNewActive, sizeCutoffs, spreadProb } = params;
  if (sound) {
    options.params = { ...options.params, landMine: { ...own, spawnNewActive, sizeCutoffs, spreadProb } };
  }
  landscape.files?.push(path);
  landscape.warnings?.push(...warnings);
  landscape.notes?.push(
    `Fire shapes follow the fit in ${basename(path)}, but for any value that the study sets itself.`,
  );
}
