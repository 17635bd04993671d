/** The temporary folders in which a notebook's jobs keep finished parts, so that a stopped one can go on. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

/** By label: the folder, and the keys of the jobs that have used it and not yet succeeded. */
const folders = new Map<string, { path: string; unfinished: Set<string> }>();
let cleansUp = false;

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

/** One job's use of the folder that all jobs with its label share. */
export class Scratch {
  readonly #label: string;
  readonly #keys: string[] = [];
  /** What the folder held before this job. */
  #found?: string[];

  constructor(label: string) {
    this.#label = label;
  }

  /** The folder. `key` says which job this is, and is the same when it is run again. */
  folderFor(key = ""): string {
    if (!cleansUp) process.on("exit", () => folders.forEach(({ path }) => remove(path)));
    cleansUp = true;
    const folder = folders.get(this.#label) ??
      { path: mkdtempSync(join(tmpdir(), "fireweed-")), unfinished: new Set<string>() };
    folders.set(this.#label, folder);
    folder.unfinished.add(key);
    this.#keys.push(key);
    this.#found ??= readdirSync(folder.path);
    return folder.path;
  }

  /** After success, removes what no other job needs. While others run, that cannot be told. */
  release({ alone }: { alone: boolean }): void {
    const folder = folders.get(this.#label);
    if (!folder || !this.#found) return;
    for (const key of this.#keys) folder.unfinished.delete(key);
    if (!alone) return;
    if (folder.unfinished.size === 0) {
      folders.delete(this.#label);
      return remove(folder.path);
    }
    const added = readdirSync(folder.path).filter((name) => !this.#found!.includes(name));
    for (const name of added) remove(join(folder.path, name));
  }
}
