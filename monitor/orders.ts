// Only the monitor writes its database, so the operator's changes are left as orders in a folder beside it. The
// monitor reads them each second and before each page, or else when it next runs.
import { chownSync, existsSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { mkdir, rename } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import { messageOf } from "../lib/base/errors.ts";
import { writeFileAtomic } from "../lib/io/atomic.ts";
import { withFileErrors } from "../lib/io/files.ts";
import type { Histories } from "./histories.ts";
import { hashToken, newToken } from "./secrets.ts";
import { openSnapshot } from "./storage/database.ts";
import { Devices } from "./storage/devices.ts";
import { Messages, type Selection } from "./storage/messages.ts";
import { People } from "./storage/people.ts";

type Order =
  | { kind: "reset"; person: number; tokenHash: string; expires: number }
  | { kind: "new code"; device: number; code: string; remove: number[] }
  | { kind: "delete device"; device: number }
  | { kind: "delete messages"; device: number; selection: Selection };

export interface Stores {
  devices: Devices;
  messages: Messages;
  people: People;
}

/** Oldest first. */
function orderFiles(database: string): string[] {
  const folder = `${database}.orders`;
  if (!existsSync(folder)) return [];
  return readdirSync(folder).filter((name) => /^\d+-\w+\.json$/.test(name)).sort().map((name) =>
    join(folder, name)
  );
}

const readOrder = (file: string): Order => JSON.parse(readFileSync(file, "utf8"));

function carryOut(order: Order, { devices, messages, people }: Stores): void {
  switch (order.kind) {
    case "reset":
      people.allowReset(order.person, order.tokenHash, order.expires);
      break;
    case "new code":
      devices.setClaimCode(order.device, order.code);
      for (const person of order.remove) people.unclaim(person, order.device);
      break;
    case "delete device":
      devices.delete(order.device);
      break;
    case "delete messages":
      messages.delete(order.device, order.selection);
      break;
    default:
      throw new Error("it is of a kind that this Fireweed does not know");
  }
}

/** For the monitor. An order is removed only once it is carried out, and doing one twice does no harm. */
export function orderTaker(
  database: string,
  stores: Stores,
  histories: Histories,
  onError: (error: unknown) => void,
): () => void {
  const reported = new Set<string>();
  return () => {
    for (const file of orderFiles(database)) {
      try {
        const order = readOrder(file);
        carryOut(order, stores);
        if (order.kind === "delete messages") histories.changed(order.device, order.selection.from);
        rmSync(file);
      } catch (cause) {
        if (!reported.has(file)) {
          onError(new Error(`Cannot carry out ${file}: ${messageOf(cause)}`, { cause }));
        }
        reported.add(file);
      }
    }
  };
}

export async function leaveOrder(database: string, order: Order): Promise<void> {
  const folder = `${database}.orders`, { uid, gid } = statSync(database);
  // Under sudo, the monitor's own user must still be able to read and remove the order.
  const handOver = (path: string): void => process.getuid?.() === 0 ? chownSync(path, uid, gid) : undefined;
  await withFileErrors("write to", folder, () => mkdir(folder, { recursive: true, mode: 0o700 }));
  handOver(folder);
  const name = `${Date.now()}-${hashToken(newToken()).slice(0, 8)}.json`;
  const draft = join(folder, `${name}.draft`);
  await writeFileAtomic(draft, JSON.stringify(order));
  handOver(draft);
  await rename(draft, join(folder, name));
}

/** Opens a copy of the database, as it will be once the waiting orders are carried out. */
export function openAsOrdered(file: string): Stores & { path: string; close(): void } {
  // The orders are read first: one that the monitor takes meanwhile is then in the list, the copy or both.
  const waiting = existsSync(file)
    ? orderFiles(realpathSync(file)).map((one) => unlessFaulty(() => readOrder(one)))
    : [];
  const { sql, path, close } = openSnapshot(file);
  const stores = {
    devices: new Devices(sql),
    people: new People(sql, Date.now),
    messages: new Messages(sql),
  };
  for (const order of waiting) if (order) unlessFaulty(() => carryOut(order, stores));
  return { ...stores, path, close };
}

/** The monitor has just taken such an order, or will report what is wrong with it. */
function unlessFaulty<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
