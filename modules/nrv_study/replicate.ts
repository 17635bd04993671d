import { createSimulation, type Raster, type Table, type WatchOptions } from "../../lib/mod.ts";
import { landMine } from "../landmine/mod.ts";
import { agesAt, timeSinceFire } from "../time_since_fire/mod.ts";
import { type FireLog, toFireLog } from "./fire/fire_logs.ts";
import { release } from "./memory.ts";
import { ageSampler, type SpinUpPoint } from "./module.ts";
import type { StudySettings } from "./results/result.ts";
import type { Snapshot } from "./indicators/snapshot.ts";
import type { Forest } from "./landscape/study_area.ts";

/** What all replicates of a study share, and none may change. */
export interface SharedStudy {
  settings: Omit<StudySettings, "name" | "replicates">;
  /** The simulation's starting objects. */
  objects: {
    fireReturnInterval: Raster;
    flammable: Raster;
    vegetation: Raster;
    studyAreaReporting: Raster;
    standAge?: Raster;
    ROSTable?: Table;
    forest: Forest;
  };
  reportedCells: Int32Array;
}

/** What one replicate hands back. */
export interface ReplicateResult {
  replicate: number;
  snapshots: Snapshot[];
  spinUp: SpinUpPoint[];
  /** How often each of the reported cells burned. */
  burnCounts: Uint16Array | Uint32Array;
  burnedArea: FireLog;
  fireSizes: FireLog;
  fireSizeClasses: Table;
  friSummary: Table;
  /** The ages at the end; from replicate 1 only. */
  timeSinceFire?: Raster;
}

/** Sets a replicate up, which checks everything that the models check. */
export async function checkReplicate(shared: SharedStudy): Promise<void> {
  release((await setUp(1, shared)).objects.lastBurnYear.values);
}

function setUp(replicate: number, { settings, objects }: SharedStudy) {
  return createSimulation({
    times: { start: 0, end: settings.years },
    modules: [landMine, timeSinceFire, ageSampler],
    params: settings.params,
    objects: { ...objects, sampling: settings },
    seed: settings.seed,
    replicate,
    plots: { to: "off" },
    log: { level: "off" }, // The study warns once, for all replicates.
  });
}

/** Where a worker finds the job. */
export const REPLICATE_JOB = { url: import.meta.url, name: "runReplicate" };

/** A study's job: one replicate from today to the last year. */
export async function runReplicate(
  replicate: number,
  { shared, signal, onProgress }: WatchOptions & { shared: SharedStudy },
): Promise<ReplicateResult> {
  const sim = await setUp(replicate, shared);
  await sim.run({ signal, onProgress });
  const { snapshots, spinUp, burnCount, burnedArea, fireSizes, fireSizeClasses, friSummary, lastBurnYear } =
    sim.objects;
  const { reportedCells } = shared;
  const burnCounts = new (burnCount.values instanceof Uint16Array ? Uint16Array : Uint32Array)(
    reportedCells.length,
  );
  for (let i = 0; i < burnCounts.length; i++) burnCounts[i] = burnCount.values[reportedCells[i]];
  const ages = replicate === 1 && agesAt(lastBurnYear, sim.time);
  release(burnCount.values, lastBurnYear.values);
  return {
    replicate,
    snapshots,
    spinUp,
    burnCounts,
    burnedArea: toFireLog(burnedArea, "carried_ha"),
    fireSizes: toFireLog(fireSizes),
    fireSizeClasses,
    friSummary,
    ...(ages && { timeSinceFire: ages }),
  };
}
