import process from "node:process";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import type { Offer } from "../lib/parallel/queue/job_host.ts";
import { interruptible } from "./interrupt.ts";
import { wholeNumber } from "./options.ts";

interface WorkerFlags {
  queue: string;
  workers?: number;
  jobs?: string[];
}

/** A file of this package, as source or as built. */
const own = (path: string): string => new URL(`../${path}${import.meta.url.slice(-3)}`, import.meta.url).href;

/**
 * Those of Fireweed's functions that a worker runs. Only one that computes from its arguments alone belongs
 * here: one that opens a path or imports a URL would do so for whoever can write to the queue.
 */
const OWN_JOBS: Offer[] = [
  { url: own("cli/experiment_job"), name: "runBuiltIn", inPlaceOf: own("lib/experiment/job") },
  { url: own("modules/calibration/jobs"), name: "steadyFitSN" },
  { url: own("modules/calibration/jobs"), name: "replay" },
];

export function addWorkerCommand(program: Command): void {
  program.command("worker")
    .description(
      "Take jobs for a study, calibration or experiment that was given the same --queue, until stopped",
    )
    .requiredOption("--queue <URL>", "a Valkey or Redis server, as redis://host:6379")
    .option("--workers <N>", "jobs to run at once (default: one a core)", wholeNumber)
    .option("--jobs <FILE...>", "files of your own whose exported functions it may run too")
    .addHelpText("after", "\nExample:\n  fireweed worker --queue redis://head-node:6379 --workers 8")
    .action(work);
}

async function work({ queue, workers, jobs = [] }: WorkerFlags): Promise<void> {
  const { serveQueue } = await import("../lib/parallel/queue/serve.ts");
  const offers = [...OWN_JOBS, ...jobs.map((path) => ({ url: pathToFileURL(path).href }))];
  await interruptible((signal) => serveQueue(queue, { offers, workers, signal, onNotice: console.error }));
  console.error("Stopped.");
  // A BullMQ worker that is closed while its server is away may go on dialling, and keep the process alive.
  process.exit();
}
