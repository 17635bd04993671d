// A whole run of a project, from its file to a folder of results.
import { basename, dirname, extname, resolve } from "node:path";
import {
  checkOptions,
  checkResultFolder,
  count,
  describeValue,
  writeResultFolder,
} from "../../../lib/internal.ts";
import {
  checkFolderWritable,
  createRaster,
  createSimulation,
  InputError,
  type Raster,
  type WatchOptions,
} from "../../../lib/mod.ts";
import { ilandFuel } from "../fuel.ts";
import { LATEST_FIRE_LAYERS, LAYER_NAMES, withIlandNoData } from "../layers.ts";
import { ilandFire } from "../module.ts";
import { unitOf } from "../sites.ts";
import { type IlandProject, readIlandProject, type ReadIlandProjectOptions } from "./read.ts";
import { projectReport } from "./report.ts";

/** What `runIlandProject` takes beside the project file. */
export interface RunIlandProjectOptions extends ReadIlandProjectOptions, WatchOptions {
  /** The years to run. */
  readonly years: number;
  /** The folder for the results. */
  readonly out: string;
  /** Keeps iLand 2.1's wrong wind bearings and misplaced ignitions. */
  readonly asOriginal?: boolean;
  /** Gets the summary of ignored settings and the warnings, as they arise. By default they are printed. */
  readonly onMessage?: (line: string) => void;
}

const OPTIONS = ["years", "out", "fires", "seed", "asOriginal", "onMessage", "signal", "onProgress"];
const MAX_YEARS = 100_000;
const REPORT = "report.html";
const TABLE_FILES = ["fire.csv", "fire_losses.csv", "fire_years.csv"];
const LAYERS = [...LAYER_NAMES, "burnCount", "burnProbability"] as const;

/**
 * Does what `fireweed iland` does: runs a project, and replaces the tables, maps and report in `out` once all
 * the new ones are whole. It changes none of the project's files.
 */
export async function runIlandProject(file: string, options: RunIlandProjectOptions): Promise<void> {
  checkOptions(`run ${file}`, options, OPTIONS);
  const { years, out, fires, seed = 1, asOriginal = false, signal, onProgress } = options;
  const { onMessage = console.error } = options;
  if (!(Number.isInteger(years) && years >= 1 && years <= MAX_YEARS)) {
    throw new InputError(`years must be a whole number from 1 to ${MAX_YEARS}, got ${describeValue(years)}`);
  }
  await checkFolderWritable(out);
  const project = await readIlandProject(file, { fires, seed });
  // Other programs write a fire.csv too, so only the other two tables mark a folder as this command's.
  const protect = { inputs: project.inputFiles, marks: TABLE_FILES.slice(1) };
  await checkResultFolder(out, [REPORT, ...TABLE_FILES, ...LAYERS.map(layerFile)], protect);
  const warnings = [...project.warnings, ...firesOutsideRun(project, years)];
  if (project.ignored.length > 0) onMessage(ignoredLine(project.ignored));
  for (const warning of warnings) onMessage(`Warning: ${warning}`);

  const sim = await createSimulation({
    times: { start: 0, end: years },
    modules: [ilandFire, ilandFuel],
    params: { ilandFire: { ...project.params.ilandFire, asOriginal } },
    objects: project.objects,
    seed,
  });
  await sim.run({ signal, onProgress });
  const { objects } = sim, { burnCount, fireGrids, fireSpread } = objects;
  const areas = objects.fires.array("area_m2") as number[],
    failed = areas.filter((area) => area === 0).length;
  if (failed > areas.length / 2) {
    warnings.push(`${failed} of ${areas.length} fires burned nothing, for want of fuel or elevation.`);
    onMessage(`Warning: ${warnings.at(-1)}`);
  }
  const inUnits = (valueOf: (cell: number) => number): Raster => {
    const { grid, values } = burnCount, units = fireGrids.nFire.values;
    const cells = new Float64Array(values.length).map((_, cell) =>
      Number.isNaN(units[unitOf(grid, cell)]) ? NaN : valueOf(cell)
    );
    return createRaster(grid, cells);
  };
  const counts = inUnits((cell) => burnCount.values[cell]);
  const layers = {
    ...fireGrids,
    burnCount: counts,
    burnProbability: inUnits((cell) => burnCount.values[cell] / years),
    spread: fireSpread,
    border: project.objects.projectEdge,
  };
  const name = projectName(file);
  const params = sim.params.ilandFire, { ignored } = project;
  const tables = [objects.fires, objects.fireLosses, objects.fireYears];
  await writeResultFolder(out, {
    ...Object.fromEntries(TABLE_FILES.map((name, i) => [name, tables[i]])),
    ...Object.fromEntries(
      LAYERS.map((name) => [layerFile(name), () => layers[name] && withIlandNoData(layers[name])]),
    ),
    [REPORT]: projectReport({ name, years, seed, params, objects, counts, warnings, ignored }),
  }, protect);
}

/** Most projects are a folder with a file called "project", and those with several files name them for scenarios. */
function projectName(file: string): string {
  const [folder, own] = [basename(dirname(resolve(file))), basename(file, extname(file))];
  if (!/^project(?![a-z])/i.test(own) || folder === "") return own;
  return /^project$/i.test(own) ? folder : `${folder} (${own})`;
}

function layerFile(name: string): string {
  return `${["spread", ...LATEST_FIRE_LAYERS].includes(name) ? "lastFire_" : ""}${name}.asc`;
}

function ignoredLine(keys: readonly string[]): string {
  const sections = [...new Set(keys.map((key) => key.split(".").slice(0, 2).join(".")))];
  const shown = sections.slice(0, 8).join(", ") + (sections.length > 8 ? ", …" : "");
  return `Ignored ${count(keys.length, "setting")} outside the fire module (${shown}).`;
}

function* firesOutsideRun({ objects: { prescribedFires } }: IlandProject, years: number): Generator<string> {
  const all = (prescribedFires?.array("year") ?? []) as number[];
  const missed = all.filter((year) => year < 1 || year > years).length;
  if (missed > 0) {
    yield `${missed} of ${all.length} prescribed fires fall outside years 1 to ${years} and do not burn.`;
  }
}
