import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { optionsOf } from "../../base/options.ts";
import { DEFAULT_CACHE } from "../../store/cache.ts";
import { describeValue } from "../../base/values.ts";
import type { Times } from "../run/time.ts";

/** The folders of a run. Each is made only when something is written to it, or a module asks for it. */
export interface Paths {
  /** Where input files are looked for; the working folder by default. */
  readonly inputs: string;
  /** Where objects, plots and the log are saved; `outputs` by default. */
  readonly outputs: string;
  /** Where downloads and cached results are kept; `.fireweed/cache` by default. */
  readonly cache: string;
}

const KEYS = ["inputs", "outputs", "cache"] as const;
const DEFAULTS: Paths = { inputs: ".", outputs: "outputs", cache: DEFAULT_CACHE };

/** The `paths` option as absolute paths. Adds what is wrong with it to `problems`. */
export function resolvePaths(given: unknown, problems: string[]): Paths {
  const paths = optionsOf<Paths>("paths", given, KEYS, problems);
  function folder(key: keyof Paths): string {
    const path = paths[key] ?? DEFAULTS[key];
    if (typeof path === "string") return resolve(path);
    problems.push(`paths.${key} must be the name of a folder, got ${describeValue(path)}`);
    return DEFAULTS[key];
  }
  return Object.freeze({ inputs: folder("inputs"), outputs: folder("outputs"), cache: folder("cache") });
}

/** The same folders, with a call of `onUse` whenever one is asked for. */
export function watchedPaths(paths: Paths, onUse: (key: keyof Paths) => void): Paths {
  const watched = {} as Paths;
  for (const key of KEYS) {
    Object.defineProperty(watched, key, { enumerable: true, get: () => (onUse(key), paths[key]) });
  }
  return Object.freeze(watched);
}

/** The folders as a module gets them: one that it may write to exists once it has asked for it. */
export function madeOnUse(paths: Paths): Paths {
  return watchedPaths(paths, (key) => {
    try {
      if (key !== "inputs") mkdirSync(paths[key], { recursive: true });
    } catch {
      // The module may only want the name. If it writes there, that fails with the reason.
    }
  });
}

/** A name such as `age_year007`. The time is padded to the width of the end, so that names sort by time. */
export function stampedName(name: string, time: number, { end, unit }: Required<Times>): string {
  const [whole, fraction] = Math.abs(time).toFixed(9).replace(/\.?0+$/, "").split(".");
  const digits = whole.padStart(String(Math.ceil(Math.abs(end))).length, "0");
  const stamp = `${time < 0 ? "-" : ""}${digits}${fraction ? `.${fraction.padEnd(3, "0")}` : ""}`;
  return `${name}_${unit.includes(" ") ? "step" : unit}${stamp}`;
}
