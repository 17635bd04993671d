// A search's state on disk: JSON, with the settings that it belongs to and a checksum.
import { readFile } from "node:fs/promises";
import { InputError, messageOf } from "../base/errors.ts";
import { writeFileAtomic } from "../io/atomic.ts";
import { digest } from "../store/digest.ts";
import type { State } from "./search.ts";

const FORMAT = "fireweed-search";
const FORMAT_VERSION = 1;

/** JSON has no infinities. */
const toJson = (value: unknown): string =>
  JSON.stringify(value, (_, part) => part === Infinity || part === -Infinity ? String(part) : part);

export function saveState(path: string, settings: object, state: State): Promise<void> {
  const checksum = digest(toJson(state));
  const content = { format: FORMAT, formatVersion: FORMAT_VERSION, settings, checksum, state };
  return writeFileAtomic(path, toJson(content) + "\n");
}

/** The error for a state that this search cannot go on from. */
export function cannotResume(path: string, reason: string): InputError {
  return new InputError(
    `Cannot resume from ${path}: ${reason}. To start afresh, delete that file or choose another place`,
  );
}

/** The saved state, or undefined if there is no such file. */
export async function loadState(path: string, settings: object): Promise<State | undefined> {
  let saved;
  try {
    saved = JSON.parse(await readFile(path, "utf8"));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw cannotResume(path, `it cannot be read (${messageOf(error)})`);
  }
  if (saved?.format !== FORMAT) throw cannotResume(path, "it is not the state of a search");
  if (saved.formatVersion !== FORMAT_VERSION) {
    throw cannotResume(path, `its format is ${saved.formatVersion}, which needs a newer Fireweed`);
  }
  if (!saved.settings || saved.checksum !== digest(toJson(saved.state))) {
    throw cannotResume(path, "it has been damaged or edited");
  }
  const changes = Object.keys({ ...settings, ...saved.settings }).flatMap((name) => {
    const [then, now] = [saved.settings, settings].map((each) => toJson(each[name] ?? null));
    if (then === now) return [];
    return then.length + now.length < 60 ? `${name} was ${then} and is now ${now}` : `${name} has changed`;
  });
  if (changes.length > 0) throw cannotResume(path, `it was made with other settings (${changes.join("; ")})`);
  return JSON.parse(toJson(saved.state), (_, part) => typeof part === "string" ? Number(part) : part);
}
