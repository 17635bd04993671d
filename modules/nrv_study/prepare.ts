// All that happens before year 1: a study is checked, and set up as an experiment.
import { type PreparedExperiment, prepareExperiment, Problems, threadCount } from "../../lib/internal.ts";
import { createRaster, hasValue, type Module, type Raster, z } from "../../lib/mod.ts";
import { mapOf } from "../burn_probability/mod.ts";
import { timeSinceFire } from "../time_since_fire/mod.ts";
import { CANNOT_START, checkStudy } from "./check.ts";
import type { FireModel } from "./fire/fire_model.ts";
import { listZones, type Measurements, measureSnapshot } from "./indicators/measurements.ts";
import { absentLayers, type Landscape, LANDSCAPE_KEYS } from "./landscape/landscape.ts";
import { delimitStudyArea, type StudyArea } from "./landscape/study_area.ts";
import { release } from "./memory.ts";
import { ALL, type StudySettings } from "./results/result.ts";
import { checkStudyFolder } from "./results/write_study.ts";
import { type Sampling, STANDARD_INDICATORS, studySampler } from "./sampler.ts";
import { OPTION_KEYS } from "./settings.ts";

/** Rows in the tables of age classes and large patches together; some 2 GB of memory. */
const MAX_SNAPSHOT_ROWS = 20_000_000;
/** Burns of all replicates together. Each is a row of `burnedArea` for every interval. */
const MAX_BURNS = 50_000_000;

const RUN_OPTIONS = ["out", "keep", "workers", "queue", "signal", "onProgress", "onNotice"];

/** A study that is ready to run. */
export interface PreparedStudy {
  settings: StudySettings;
  landscape: Landscape;
  area: StudyArea;
  fire: FireModel;
  modules: Module[];
  /** What every run starts with. */
  objects: { fireReturnInterval: Raster; vegetation: Raster; studySampling: Sampling };
  /** The indicators of today's forest, if it has ages. */
  today: Measurements;
  replicates: readonly number[];
  experiment: PreparedExperiment;
}

/** Sets a study up, or throws an `InputError` that lists its mistakes. `only` are the replicates asked for. */
export async function prepare(
  study: unknown,
  options: unknown,
  only?: readonly number[],
): Promise<PreparedStudy> {
  const problems = new Problems();
  const given = problems.fieldsOf(study, "the study", [...OPTION_KEYS, "landscape"]);
  const layers = problems.fieldsOf(given.landscape, "landscape", LANDSCAPE_KEYS);
  for (const problem of absentLayers(layers)) problems.add(problem);
  const { settings, fire, vegetation } = checkStudy(given, layers, problems);
  const { out } = checkRunOptions(options, problems);
  const replicates = only ?? Array.from({ length: settings.replicates }, (_, i) => i + 1);
  if (only !== undefined) checkOnly(only, settings, out, problems);
  if (out !== undefined && !only) {
    await checkStudyFolder(out, layers.files as string[] | undefined).catch((error) => problems.note(error));
  }
  problems.throwAny(CANNOT_START);

  const landscape = layers as unknown as Landscape;
  const area = delimitStudyArea(landscape, vegetation!, problems);
  problems.throwAny(CANNOT_START);
  const objects = startingObjects(landscape, vegetation!, area, settings);
  const today = measureToday(landscape.standAge, objects);
  checkSize(settings, fire, objects, problems);
  problems.throwAny(CANNOT_START);

  const modules = [fire.module, timeSinceFire, studySampler];
  const experiment = await prepareExperiment({
    base: { times: { start: 0, end: settings.years }, modules, params: settings.params, objects },
    replicates,
    seed: settings.seed,
    measure: ["studySamples", ...fire.logs],
  }).catch((error) => problems.note(error));
  problems.throwAny(CANNOT_START);
  return { settings, landscape, area, fire, modules, objects, today, replicates, experiment: experiment! };
}

function checkRunOptions(options: unknown, problems: Problems): { out?: string } {
  const misplaced = OPTION_KEYS.filter((key) => key in Object(options));
  for (const key of misplaced) problems.add(`${key} belongs in the study, which is the first argument`);
  const { out, keep, workers } = problems.fieldsOf(options, "the options", [...RUN_OPTIONS, ...misplaced]);
  problems.attempt(() => threadCount(workers as number));
  for (const [name, folder] of Object.entries({ out, keep })) {
    if (folder !== undefined && typeof folder !== "string") problems.add(`${name} must name a folder`);
  }
  return { out: typeof out === "string" ? out : undefined };
}

function checkOnly(
  only: unknown,
  { replicates }: StudySettings,
  out: string | undefined,
  problems: Problems,
): void {
  const list = z.array(z.int().min(1)).min(1).describe("a list of replicates, such as [1, 2]");
  const outside = problems.valid("only", only, list)?.find((replicate) => replicate > replicates);
  if (outside !== undefined) {
    problems.add(`replicate ${outside} was asked for, but the study has ${replicates}`);
  }
  if (out === undefined) problems.add("out must name the folder in which the replicates are kept");
}

function startingObjects(
  { fireReturnInterval, standAge, ROSTable }: Landscape,
  vegetation: Raster,
  { flammable, reported }: StudyArea,
  { snapshotYears, ageClassStarts, patchSizesHa, patchNeighbours }: StudySettings,
) {
  return {
    // A fire model may drop ignitions wherever there is an interval, and forget those that miss the fuel.
    fireReturnInterval: whereFlammable(fireReturnInterval, flammable),
    flammable,
    vegetation,
    studyAreaReporting: reported.zones,
    studySampling: { reported, snapshotYears, rules: { ageClassStarts, patchSizesHa, patchNeighbours } },
    ...standAge && { standAge },
    ...ROSTable && { ROSTable },
  };
}

function whereFlammable({ grid, values, noData }: Raster, flammable: Raster<Uint8Array>): Raster {
  const kept = values.slice(), burns = flammable.values;
  for (let cell = 0; cell < kept.length; cell++) if (burns[cell] === 0) kept[cell] = 0;
  return createRaster(grid, kept, { noData });
}

function measureToday(standAge: Raster | undefined, objects: PreparedStudy["objects"]): Measurements {
  if (!standAge) return {};
  const { vegetation, studySampling: { reported: { zones, forest }, rules } } = objects;
  const originOf = (cell: number): number => hasValue(standAge, cell) ? -standAge.values[cell] : NaN;
  const lastBurnYear = mapOf(zones.grid, forest, (i) => originOf(forest[i]));
  const maps = { year: 0, lastBurnYear, vegetation, zones }, found = {};
  measureSnapshot(found, STANDARD_INDICATORS, { replicate: 0, maps, zones: listZones(zones, forest), rules });
  release(lastBurnYear.values);
  return found;
}

function checkSize(
  settings: StudySettings,
  fire: FireModel,
  { vegetation, studySampling: { reported } }: PreparedStudy["objects"],
  problems: Problems,
): void {
  const { replicates, snapshotYears, patchSizesHa, ageClassStarts } = settings;
  const rowsPerGroup = ageClassStarts.length * (1 + patchSizesHa.length);
  const rows = countGroups(reported, vegetation) * rowsPerGroup * snapshotYears.length * replicates;
  if (rows > MAX_SNAPSHOT_ROWS) {
    problems.add(
      `the tables of age classes and patches would have ${rows} rows, but the limit is ${MAX_SNAPSHOT_ROWS}; ` +
        `use fewer zones, snapshots or replicates`,
    );
  }
  const { years, step } = fire.burnTimes(settings), burns = years / step * replicates;
  if (burns > MAX_BURNS) {
    problems.add(
      `the replicates would have ${burns} burns, but the limit is ${MAX_BURNS}; use fewer years or replicates`,
    );
  }
}

/** The pairs of a zone and a type that have forest, totals included. */
function countGroups({ zones, forest }: StudyArea["reported"], vegetation: Raster): number {
  const names = Object.values(zones.labels!), present = new Uint8Array((names.length + 1) * 256);
  const step = names[0] === ALL ? 0 : 256;
  for (let i = 0; i < forest.length; i++) {
    const zone = zones.values[forest[i]] * step, type = vegetation.values[forest[i]];
    present[0] =
      present[type] =
      present[zone] =
      present[zone + type] =
        1;
  }
  return present.filter(Boolean).length;
}
