// An experiment's run as a queue's worker offers it, with the modules that it may use.
import { runBuiltIn as runAmong, type SharedWithQueue } from "../lib/experiment/job.ts";
import type { Outcome, RunId } from "../lib/experiment/plan.ts";
import type { JobContext } from "../lib/parallel/job.ts";
import { fbpFire, seasonBatch } from "../modules/fire_season/mod.ts";
import { harvest } from "../modules/harvest/mod.ts";
import { ilandFire, ilandFuel } from "../modules/iland_fire/mod.ts";
import { landMine } from "../modules/landmine/mod.ts";
import { studySampler } from "../modules/nrv_study/run/sampler.ts";
import { succession } from "../modules/succession/mod.ts";
import { timeSinceFire } from "../modules/time_since_fire/mod.ts";

/**
 * Only a module that computes from its parameters and objects alone belongs here: one that opens a path or a
 * URL would do so for whoever can write to the queue.
 */
const ALLOWED = [
  landMine,
  timeSinceFire,
  studySampler,
  harvest,
  succession,
  ilandFire,
  ilandFuel,
  seasonBatch,
  fbpFire,
];

export function runBuiltIn(id: RunId, context: JobContext<SharedWithQueue>): Promise<Outcome> {
  return runAmong(id, context, ALLOWED);
}
