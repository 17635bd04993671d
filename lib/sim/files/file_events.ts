import { parse, resolve } from "node:path";
import { usualExtension } from "./formats.ts";
import { objectSetter } from "../setup/objects.ts";
import { stampedName } from "./paths.ts";
import type { QueuedEvent } from "../run/queue.ts";
import { type FileEntry, queueOwnEvent, type RunRecord, type Transfer } from "../run/record.ts";
import { type Run, warnAbout } from "../run/environment.ts";
import { addTime } from "../run/time.ts";

/** Stands for the module in the events that load and save. No module can have this name. */
export const FILES = "(files)";

/** Queues the event for the next loads or saves. It queues the one after, so a plan can be of any length. */
export function queueTransfers(record: RunRecord, action: Transfer["action"]): void {
  let next: Transfer | undefined;
  for (const one of record.transfers) {
    if (one.action === action && (!next || (one.time - next.time || one.priority - next.priority) < 0)) {
      next = one;
    }
  }
  if (!next) return;
  const { time, priority } = next;
  queueOwnEvent(record, { time, moduleTime: time, priority, module: FILES, name: action });
}

/** Lists a transfer among the run's files, and moves it on to its next time if it has one. */
export function finishTransfer(record: RunRecord, transfer: Transfer, status: FileEntry["status"]): void {
  const { object, time, every } = transfer;
  const file = fileOf(transfer, record, record.objects[object]);
  record.files.push({ time, object, file, status, module: null });
  if (every === undefined) record.transfers.splice(record.transfers.indexOf(transfer), 1);
  else transfer.time = addTime(time, every);
}

/** A transfer's file, relative to its folder. A saved file's extension may have to wait for the value. */
export function fileOf({ action, file, time }: Transfer, record: RunRecord, value?: unknown): string {
  if (action === "load") return file;
  const { ext } = parse(file);
  const name = stampedName(file.slice(0, file.length - ext.length), time, record.firstTimes);
  return name + (ext.length > 1 ? ext : value === undefined ? "" : usualExtension(value));
}

/** Carries out an event that loads or saves objects, and queues the next of its kind. */
export async function transferFiles(run: Run, event: QueuedEvent): Promise<void> {
  const due = run.record.transfers.filter(({ action, time, priority }) =>
    action === event.name && time === event.time && priority === event.priority
  );
  for (const transfer of due) {
    const status = await (transfer.action === "load" ? load(run, transfer) : save(run, transfer, event));
    finishTransfer(run.record, transfer, status);
  }
  queueTransfers(run.record, event.name as Transfer["action"]);
}

async function load({ modules, record, environment }: Run, transfer: Transfer): Promise<"loaded"> {
  const { object, file, options } = transfer;
  const value = await environment.formats.read(resolve(environment.paths.inputs, file), options);
  objectSetter(`"${object}" from ${file}`, modules, record.objects, object)(value);
  return "loaded";
}

async function save(run: Run, transfer: Transfer, event: QueuedEvent): Promise<"saved" | "absent"> {
  const { record, environment: { formats, paths, silent } } = run;
  const value = record.objects[transfer.object];
  if (value === undefined) {
    warnAbout(run, event, `"${transfer.object}" has no value, so it was not saved`);
    return "absent";
  }
  const path = resolve(paths.outputs, fileOf(transfer, record, value));
  if (!silent) await formats.write(path, value, transfer.options);
  return "saved";
}
