import { describeValue, refuse } from "../../lib/internal.ts";
import { InputError, type Random, type Raster, suggestName, unknownOptions } from "../../lib/mod.ts";
import type { IlandGridName } from "./layers.ts";

/**
 * What a hook can see and do: the manual's `Fire` object. Coordinates are metres from the map's south-west
 * corner. It works only while the hook runs.
 */
export interface IlandFire {
  /** The number of the latest fire, from 1; 0 before the first. */
  readonly id: number;
  /** The x of the centre of its first cell; -1 before the first fire. */
  readonly x: number;
  /** The y of that centre. */
  readonly y: number;
  /** The year of the run. */
  readonly year: number;
  /** The stream of the fire at hand, or else the year's. Draw from it, not from `Math.random`, and the run stays repeatable. */
  readonly random: Random;
  /**
   * Starts a fire and returns its area in m², or -1 if the point is off the map. The wind's speed is in m/s,
   * and its direction is the one it blows towards (north 0, east 90). What is left out or -1 is drawn.
   * `ignite(-1, -1)` tries random ignition in every unit, and returns the total area, or -1 without a fire.
   */
  ignite(x: number, y: number, sizeM2?: number, windSpeed?: number, windDirection?: number): number;
  /**
   * Lets a fire enter along `length` metres of the edge around a point, and returns its area in m². With
   * `simulate` nothing burns: it returns the number of edge cells, and the grid `border` shows them as 2.
   */
  igniteBurnIn(x: number, y: number, length: number, sizeM2: number, simulate?: boolean): number;
  /** A copy of a layer as it is now. */
  grid(name: IlandGridName): Raster;
  /** Saves a layer as it is now, as an ESRI ASCII grid or a `.tif`. The file is written when the year's fires end. */
  gridToFile(name: IlandGridName, path: string): void;
}

/** The manual's four hooks. They cannot be async, and one that returns nothing keeps the value it was given. */
export interface IlandHooks {
  /** Called each year before random ignition: the place to start fires. */
  onIgnition?(fire: IlandFire): void;
  /** Called for each unit that could ignite; returns its suppression this year. More means fewer fires, 0 none. */
  onIgnitionRU?(kbdi: number, suppression: number, fire: IlandFire): number | void;
  /** Given KBDI / KBDIref and the size drawn, returns the planned size in m², which is not limited. */
  onCalculateFireSize?(climateFactor: number, sizeM2: number, fire: IlandFire): number | void;
  /** Called after each fire and its effects. */
  onAfterFire?(fire: IlandFire): void;
}

/** What `ilandFire.with` takes. */
export interface IlandVariant {
  /** The hooks. They must keep nothing between calls, or a resumed run would differ. */
  readonly hooks: IlandHooks;
  /** `import.meta.url` of the file that exports the variant, so that workers can load it. */
  readonly url?: string;
}

const HOOKS = ["onIgnition", "onIgnitionRU", "onCalculateFireSize", "onAfterFire"];

/** Refuses a variant with a misspelt name, which would otherwise just never be called. */
export function checkVariant(variant: IlandVariant): void {
  const problems = unknownOptions(variant, ["hooks", "url"]), { hooks } = variant ?? {};
  if (typeof hooks !== "object" || hooks === null) problems.push("expected { hooks: { onIgnition, … } }");
  for (const [name, hook] of Object.entries(hooks ?? {})) {
    if (!HOOKS.includes(name)) problems.push(`there is no hook "${name}"; ${suggestName(name, HOOKS)}`);
    else if (hook !== undefined && typeof hook !== "function") {
      problems.push(`${name} must be a function, got ${describeValue(hook)}`);
    }
  }
  refuse("Cannot add hooks to ilandFire", problems);
}

/** Refuses an async hook: the fires would go on without it. */
export function expectFinished(hook: keyof IlandHooks, result: unknown): void {
  if (typeof (result as Promise<unknown> | undefined)?.then !== "function") return;
  (result as Promise<unknown>).then(undefined, () => {}); // Its own failure would hide this message.
  throw new InputError(`the hook ${hook} cannot be async; load what it needs before the run`);
}

/** The number that a hook returned, or the one it was given if it returned nothing. */
export function answerOf(hook: keyof IlandHooks, result: unknown, given: number): number {
  if (result === undefined) return given;
  if (typeof result === "number" && result >= 0 && result < Infinity) return result;
  expectFinished(hook, result);
  throw new InputError(
    `the hook ${hook} returned ${describeValue(result)}; expected a number from 0 up, or nothing`,
  );
}
