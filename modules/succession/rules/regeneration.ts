// What is left of a stand after a fire or a clear-cut: no cohort survives, but some species come straight back.
import * as storage from "../cohorts.ts";
import type { CohortMap } from "../cohorts.ts";
import type { Traits } from "../inputs/traits.ts";
import { MAX_AGE } from "../kernel/layout.ts";
import type { Parameters, Sites } from "./parameters.ts";
import { drawFor, thresholdOf } from "./draws.ts";
import { newCohortB } from "./growth.ts";
import { SHADE_CLASSES } from "./light.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { ageOf, endSlot, firstSlot, ROW, SECOND, speciesOf, tagOf } = storage;

/** A fire or a cut in one year, as lists by species. */
export interface Disturbance {
  readonly salts: Int32Array;
  /** The ages at which a killed cohort lets its species return. */
  readonly youngest: Int32Array;
  readonly oldest: Int32Array;
  /** The chance of resprouting, or NaN where the site's chance of establishing decides. */
  readonly resprouting: Float64Array;
}

/** Only fire opens serotinous cones. */
export function disturbanceOf({ species }: Parameters, isFire: boolean, salts: Int32Array): Disturbance {
  function agesOf(traits: Traits): [number, number] {
    if (traits.postfireregen === "resprout") return [traits.resproutage_min, traits.resproutage_max];
    return traits.postfireregen === "serotiny" && isFire ? [traits.sexualmature, MAX_AGE + 2] : [1, 0];
  }
  return {
    salts,
    youngest: Int32Array.from(species, (traits) => Math.ceil(agesOf(traits)[0])),
    oldest: Int32Array.from(species, (traits) => Math.floor(agesOf(traits)[1])),
    resprouting: Float64Array.from(
      species,
      (traits) => traits.postfireregen === "resprout" ? traits.resproutprob : NaN,
    ),
  };
}

/** Kills the cohorts at one place, and gives each species one try to return. Gives a bit for each that did. */
export function regenerate(
  { slots, rates, starts, regions, cells }: CohortMap,
  place: number,
  { light, initialB }: Parameters,
  { establishprob, maxANPP, siteMaxB }: Sites,
  { salts, youngest, oldest, resprouting }: Disturbance,
): number {
  const first = firstSlot(starts, place), end = endSlot(starts, place), region = regions[place];
  let able = 0, returned = 0;
  for (let slot = first; slot < end; slot += ROW) {
    const kind = speciesOf(slots[slot]), age = ageOf(slots[slot]);
    // Neither difference is negative if the age lies between the two. A branch here would often be misguessed.
    able |= ~(age - youngest[kind] | oldest[kind] - age) >>> 31 << kind;
    slots[slot] = slots[slot + SECOND] = 0;
    if (rates) rates[slot] = rates[slot + SECOND] = 0;
  }
  // A species that returns had a slot, so there is room.
  for (let slot = first; able !== 0; able &= able - 1) {
    const kind = lowestBit(able), site = region * salts.length + kind;
    const success = Number.isNaN(resprouting[kind]) ? establishprob[site] : resprouting[kind];
    if (drawFor(cells[place], salts[kind]) >= thresholdOf(light[kind * SHADE_CLASSES] * success)) continue;
    slots[slot] = tagOf(kind, 1);
    slots[slot + SECOND] = newCohortB(initialB, maxANPP[site], 0, siteMaxB[region]);
    slot += ROW;
    returned |= 1 << kind;
  }
  return returned;
}

/** The number of the lowest bit that is set. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
