// What the operator does from the command line. Only the monitor writes its database, so a change is left as
// an order in a folder beside it, which the monitor reads before each page, now or when it next runs.
import { chownSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { mkdir, rename } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import { InputError, suggestName } from "../lib/base/errors.ts";
import { writeFileAtomic } from "../lib/io/atomic.ts";
import { withFileErrors } from "../lib/io/files.ts";
import { HOUR } from "../lib/weather/reading.ts";
import { hashToken, newClaimCode, newToken } from "./secrets.ts";
import { openSnapshot } from "./storage/database.ts";
import { type Device, Devices } from "./storage/devices.ts";
import { Messages } from "./storage/messages.ts";
import { People, type Person } from "./storage/people.ts";

type Order =
  | { kind: "reset"; person: number; tokenHash: string; expires: number }
  | { kind: "new code"; device: number; code: string; remove: number[] };

interface Stores {
  devices: Devices;
  people: People;
}

export interface DeviceSummary extends Pick<Device, "name" | "eui" | "claimCode"> {
  lastHeard?: number;
  people: string[];
}

export const RESET_HOURS = 24;

/** Oldest first. */
function orderFiles(database: string): string[] {
  const folder = `${database}.orders`;
  if (!existsSync(folder)) return [];
  return readdirSync(folder).filter((name) => /^\d+-\w+\.json$/.test(name)).sort().map((name) =>
    join(folder, name)
  );
}

function carryOut(order: Order, { devices, people }: Stores): void {
  if (order.kind === "reset") return people.allowReset(order.person, order.tokenHash, order.expires);
  devices.setClaimCode(order.device, order.code);
  for (const person of order.remove) people.unclaim(person, order.device);
}

/** For the monitor. An order is removed only once it is carried out, and doing one twice does no harm. */
export function takeOrders(database: string, stores: Stores, onError: (error: unknown) => void): void {
  for (const file of orderFiles(database)) {
    try {
      carryOut(JSON.parse(readFileSync(file, "utf8")), stores);
      rmSync(file);
    } catch (cause) {
      onError(new Error(`Cannot carry out ${file}: ${(cause as Error).message}`, { cause }));
    }
  }
}

async function leaveOrder(database: string, order: Order): Promise<void> {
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

/** Looks at a copy of the database, as it will be once the waiting orders are carried out. */
function inspect<Result>(
  file: string,
  look: (stores: Stores & { messages: Messages }, path: string) => Result,
): Result {
  const { sql, path, close } = openSnapshot(file);
  try {
    const stores = {
      devices: new Devices(sql),
      people: new People(sql, Date.now),
      messages: new Messages(sql),
    };
    for (const order of orderFiles(path)) {
      try {
        carryOut(JSON.parse(readFileSync(order, "utf8")), stores);
      } catch {
        // The monitor has just taken it, or will report what is wrong with it.
      }
    }
    return look(stores, path);
  } finally {
    close();
  }
}

export function listDevices(file: string): DeviceSummary[] {
  return inspect(
    file,
    ({ devices, messages, people }) =>
      devices.all().map(({ id, name, eui, claimCode }) => (
        { name, eui, claimCode, lastHeard: messages.span(id)?.last, people: people.sharing(id) }
      )),
  );
}

function personWith(people: People, email: string): Person {
  const person = people.byEmail(email);
  if (!person) {
    throw new InputError(`Nobody has registered as "${email}"; "fireweed monitor devices" lists addresses`);
  }
  return person;
}

/** Returns the path of a link that sets a person's password, once. Only its hash is kept. */
export async function issueResetLink(file: string, email: string, now = Date.now()): Promise<string> {
  const { person, path } = inspect(
    file,
    ({ people }, path) => ({ person: personWith(people, email).id, path }),
  );
  const token = newToken();
  await leaveOrder(path, {
    kind: "reset",
    person,
    tokenHash: hashToken(token),
    expires: now + RESET_HOURS * HOUR,
  });
  return `/reset?token=${token}`;
}

/** Replaces the claim code of a device, given by name or EUI, and takes it from the people named. */
export async function renewClaimCode(file: string, name: string, removed: string[] = []): Promise<string> {
  const code = newClaimCode();
  const { order, path } = inspect(file, ({ devices, people }, path) => {
    const all = devices.all();
    const device = all.find(({ eui }) => eui === name.toUpperCase()) ?? all.find((one) => one.name === name);
    if (!device) {
      throw new InputError(`There is no device "${name}"; ${suggestName(name, all.map((one) => one.name))}`);
    }
    const remove = removed.map((email) => personWith(people, email).id);
    return { order: { kind: "new code", device: device.id, code, remove } as const, path };
  });
  await leaveOrder(path, order);
  return code;
}
