// What the operator does from the command line, whether or not the monitor is running.
import { InputError, suggestName } from "../lib/base/errors.ts";
import { HOUR } from "../lib/weather/reading.ts";
import { leaveOrder, openAsOrdered, type Stores } from "./orders.ts";
import { hashToken, newClaimCode, newToken } from "./secrets.ts";
import type { Device, Devices } from "./storage/devices.ts";
import { ALL_MESSAGES, type Selection } from "./storage/messages.ts";
import type { People, Person } from "./storage/people.ts";

export interface DeviceSummary extends Pick<Device, "name" | "eui" | "claimCode"> {
  lastHeard?: number;
  people: string[];
}

export const RESET_HOURS = 24;

/** What a deletion would take. Nothing is deleted until `confirm` is called. */
export interface Deletion {
  device: string;
  messages: number;
  /** Those who have the device. */
  people: string[];
  confirm(): Promise<void>;
}

function inspect<Result>(file: string, look: (stores: Stores, path: string) => Result): Result {
  const { path, close, ...stores } = openAsOrdered(file);
  try {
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
        { name, eui, claimCode, lastHeard: messages.lastHeard(id), people: people.sharing(id) }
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

function deviceCalled(devices: Devices, name: string): Device {
  const all = devices.all();
  const device = all.find(({ eui }) => eui === name.toUpperCase()) ?? all.find((one) => one.name === name);
  if (device) return device;
  throw new InputError(`There is no device "${name}"; ${suggestName(name, all.map((one) => one.name))}`);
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
    const device = deviceCalled(devices, name), sharing = people.sharing(device.id);
    const remove = removed.map((email) => {
      const person = personWith(people, email);
      if (sharing.includes(person.email)) return person.id;
      const who = sharing.length === 0 ? "nobody has it" : `those who have it are ${sharing.join(", ")}`;
      throw new InputError(`Cannot take "${device.name}" from ${person.email}: ${who}. Nothing is changed`);
    });
    return { order: { kind: "new code", device: device.id, code, remove } as const, path };
  });
  await leaveOrder(path, order);
  return code;
}

/** Prepares to delete some messages of a device, given by name or EUI; or, without a selection, the device itself. */
export function planDeletion(file: string, name: string, selection?: Selection): Deletion {
  return inspect(file, ({ devices, messages, people }, path) => {
    const { id: device, name: found } = deviceCalled(devices, name);
    return {
      device: found,
      messages: messages.count(device, selection ?? ALL_MESSAGES),
      people: people.sharing(device),
      confirm: () =>
        leaveOrder(
          path,
          selection ? { kind: "delete messages", device, selection } : { kind: "delete device", device },
        ),
    };
  });
}
