import { parse, resolve } from "node:path";
import { usualExtension } from "./formats.ts";
import type { FullModule } from "../module/module.ts";
import { objectSetter } from "../setup/objects.ts";
import { stampedName } from "./paths.ts";
import { enqueue, type QueuedEvent } from "../run/queue.ts";
import { describeEvent, type RunRecord, type Transfer } from "../run/record.ts";
import type { RunEnvironment } from "../run/environment.ts";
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
  const id = record.nextId++;
  enqueue(record.queue, {
    id,
    time,
    moduleTime: time,
    priority,
    module: FILES,
    name: action,
    data: undefined,
    scheduler: FILES,
  });
}

/** A transfer's file, relative to its folder. A saved file's extension may have to wait for the value. */
export function fileOf({ action, file, time }: Transfer, record: RunRecord, value?: unknown): string {
  if (action === "load") return file;
  const { ext } = parse(file);
  const name = stampedName(file.slice(0, file.length - ext.length), time, record.firstTimes);
  return name + (ext.length > 1 ? ext : value === undefined ? "" : usualExtension(value));
}

/** Carries out the events that load and save objects. */
export class FileEvents {
  readonly #modules: readonly FullModule[];
  readonly #record: RunRecord;
  readonly #environment: RunEnvironment;
  readonly #onLoad: () => void;

  constructor(
    modules: readonly FullModule[],
    record: RunRecord,
    environment: RunEnvironment,
    onLoad: () => void,
  ) {
    this.#modules = modules;
    this.#record = record;
    this.#environment = environment;
    this.#onLoad = onLoad;
  }

  async begin(event: QueuedEvent): Promise<void> {
    const { transfers } = this.#record;
    const due = transfers.filter(({ action, time, priority }) =>
      action === event.name && time === event.time && priority === event.priority
    );
    for (const transfer of due) {
      await (transfer.action === "load" ? this.#load(transfer) : this.#save(transfer, event));
      if (transfer.every === undefined) transfers.splice(transfers.indexOf(transfer), 1);
      else transfer.time = addTime(transfer.time, transfer.every);
    }
    queueTransfers(this.#record, event.name as Transfer["action"]);
  }

  end(): void {}

  describe(event: QueuedEvent): string {
    return describeEvent(this.#record, event);
  }

  async #load({ object, file, time, options }: Transfer): Promise<void> {
    const { formats, paths } = this.#environment;
    const value = await formats.read(resolve(paths.inputs, file), options);
    objectSetter(`"${object}" from ${file}`, this.#modules, this.#record.objects, object)(value);
    this.#onLoad();
    this.#record.files.push({ time, object, file, status: "loaded", module: null });
  }

  async #save(transfer: Transfer, event: QueuedEvent): Promise<void> {
    const { formats, paths, log } = this.#environment;
    const { object, time, options } = transfer;
    const { objects: { [object]: value }, files, replicate } = this.#record;
    const file = fileOf(transfer, this.#record, value);
    if (value === undefined) {
      const message = `"${object}" has no value, so it was not saved`;
      log(
        { level: "warn", module: FILES, event: event.name, time, replicate, message },
        this.describe(event),
      );
    } else if (!this.#environment.silent) await formats.write(resolve(paths.outputs, file), value, options);
    files.push({ time, object, file, status: value === undefined ? "absent" : "saved", module: null });
  }
}
