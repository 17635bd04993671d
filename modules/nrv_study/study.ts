import { mkdir } from "node:fs/promises";
import { sum } from "../../lib/internal.ts";
import {
  cellAreaHa,
  createRaster,
  digest,
  type Grid,
  hasValue,
  type PoolOptions,
  type Raster,
  showAs,
  watchInNotebook,
  type WatchOptions,
} from "../../lib/mod.ts";
import { assumptionsOf } from "./results/assumptions.ts";
import { BurnProbability, mapOf } from "./results/burn_probability.ts";
import { englishNames, settingsAsRun } from "./results/describe.ts";
import { type FireRegime, FireTables } from "./fire/fire_tables.ts";
import { type Landscape, RASTER_LAYERS, TABLE_LAYERS } from "./landscape/landscape.ts";
import { release } from "./memory.ts";
import type { SpinUpPoint } from "./module.ts";
import { observedFireSizes } from "./fire/observed_fires.ts";
import { prepare } from "./prepare.ts";
import type { StudyResult, StudySettings } from "./results/result.ts";
import { discardKept, runReplicates } from "./run_replicates.ts";
import { burnTimes, type StudyOptions } from "./settings.ts";
import { type Snapshot, takeSnapshot } from "./indicators/snapshot.ts";
import { spinUpTable } from "./results/spin_up.ts";
import type { Forest } from "./landscape/study_area.ts";
import { studySummary } from "./results/summary.ts";
import { warningsOf } from "./results/warnings.ts";
import { checkResultFolder, writeStudy } from "./results/write_study.ts";

/** A landscape, and how to study it. */
export interface Study extends StudyOptions {
  /** The maps and tables. */
  landscape: Landscape;
}

/** How a study is carried out. None of this changes its results. */
export interface StudyRunOptions extends WatchOptions, PoolOptions {
  /**
   * A folder for the result files. It is checked before year 1. Until they are written it keeps the finished
   * replicates, so a study that was stopped runs only the rest.
   */
  out?: string;
}

/**
 * Estimates a forest's natural range of variation: burns it with LandMine, many times over, and compares
 * today's age classes and large patches with the simulated ones. A wrong set-up is refused before year 1,
 * with all its problems listed. Progress is counted in the replicates that are run.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { syntheticLandscape } from "fireweed/modules";
 * const result = await nrvStudy({ landscape: syntheticLandscape(), years: 10, replicates: 2 }, { workers: 1 });
 * equal(result.tables.departure.get("samples"), 8);
 * ```
 */
export async function nrvStudy(study: Study, options: StudyRunOptions = {}): Promise<StudyResult> {
  const name = { label: "Study", afterStop: "Running the cell again goes on from the finished replicates." };
  const result = await watchInNotebook(
    name,
    options,
    (watched, scratch) => runStudy(study, watched, scratch),
  );
  return showAs(result, studySummary);
}

async function runStudy(
  study: Study,
  options: StudyRunOptions,
  scratch?: () => string,
): Promise<StudyResult> {
  const { settings, landscape, area, shared, ages } = await prepare(study, options);
  const { grid } = area.forest;
  const today = landscape.standAge && snapshotOfToday(area.forest, landscape.standAge, settings);
  if (today) ages.add(0, today);

  const fires = new FireTables();
  const probability = new BurnProbability(grid, area.reportedCells);
  const curves: SpinUpPoint[][] = [];
  let finalAges: Raster | undefined;
  const replicates = Array.from({ length: settings.replicates }, (_, i) => i + 1);
  for await (const result of runReplicates(shared, replicates, options, { scratch })) {
    for (const snapshot of result.snapshots) ages.add(result.replicate, snapshot);
    fires.add(result);
    probability.add(result.burnCounts);
    curves.push(result.spinUp);
    finalAges ??= result.timeSinceFire;
  }

  const tables = { ...fires.finish(), ...ages.finish(), spinUp: spinUpTable(curves) };
  const withoutAge = today ? area.forest.cells.length - sum([...today.cells]) : 0;
  const regime = tables.fireRegime.objects() as FireRegime[];
  const [planned, burned] = ["planned_ha", "burned_ha"].map((name) =>
    sum(tables.fireSizes.array(name) as number[])
  );
  const probabilityMaps = probability.finish(burnTimes(settings).years);
  const evidence = {
    settings: settingsAsRun(settings, landscape.ROSTable),
    landscape,
    area,
    regime,
    curves,
    burnProbability: probabilityMaps.burnProbability,
    shareBurned: burned / planned,
    withoutAgeHa: withoutAge * cellAreaHa(grid),
  };
  const result: StudyResult = {
    settings: evidence.settings,
    warnings: [...warningsOf(evidence), ...landscape.warnings ?? []],
    assumptions: assumptionsOf(evidence),
    synthetic: landscape.synthetic ?? false,
    inputDigests: Object.fromEntries(
      [...RASTER_LAYERS, "speciesLayers" as const, ...TABLE_LAYERS].flatMap((name) =>
        landscape[name] ? [[name, digest(landscape[name])]] : []
      ),
    ),
    inputFiles: landscape.files ?? [],
    vegetationNames: englishNames(area.forest.types, landscape.sppEquiv),
    ...landscape.observedFires &&
      { observedFireSizes: observedFireSizes(landscape.observedFires, tables.fireSizes, cellAreaHa(grid)) },
    tables,
    maps: {
      ...probabilityMaps,
      timeSinceFire: cutTo(grid, area.reportedCells, finalAges!),
      vegetation: forestTypes(area.forest, shared.objects.vegetation),
      zones: area.zones,
      fireReturnInterval: cutTo(grid, area.reportedCells, landscape.fireReturnInterval),
      ...(landscape.standAge && { standAge: cutTo(grid, area.forest.cells, landscape.standAge) }),
    },
  };
  if (options.out !== undefined) {
    await writeStudy(options.out, result);
    await discardKept(options.out);
  }
  return result;
}

/**
 * Runs some of a study's replicates and only keeps them in `out`, for a later `nrvStudy` to take up. Several
 * processes, on several machines, may do so at once.
 */
export async function keepReplicates(
  study: Study,
  only: readonly number[],
  options: StudyRunOptions & { out: string },
): Promise<void> {
  const { shared, landscape } = await prepare(study, { ...options, out: undefined }, only);
  const onReady = async (): Promise<void> => {
    // Made for good before it is checked: the check removes a folder that it made, which another job may be using.
    await mkdir(options.out, { recursive: true }).catch(() => {});
    await checkResultFolder(options.out, landscape.files);
  };
  for await (const _ of runReplicates(shared, only, options, { merging: false, onReady }));
}

function snapshotOfToday(forest: Forest, standAge: Raster, settings: StudySettings): Snapshot {
  const { cells, grid } = forest;
  const lastBurnYear = mapOf(
    grid,
    cells,
    (i) => hasValue(standAge, cells[i]) ? -standAge.values[cells[i]] : NaN,
  );
  const snapshot = takeSnapshot(forest, lastBurnYear.values, 0, settings);
  release(lastBurnYear.values);
  return snapshot;
}

function cutTo(grid: Grid, cells: Int32Array, raster: Raster): Raster {
  return mapOf(grid, cells, (i) => hasValue(raster, cells[i]) ? raster.values[cells[i]] : NaN);
}

function forestTypes({ grid, cells }: Forest, vegetation: Raster): Raster {
  const values = new Uint8Array(vegetation.values.length);
  for (let i = 0; i < cells.length; i++) values[cells[i]] = vegetation.values[cells[i]];
  return createRaster(grid, values, { noData: 0, labels: vegetation.labels });
}
