// What is left of a stand after a fire or a clear-cut: no cohort survives, but some species come straight back.
import { ageOf, type CohortMap, endSlot, firstSlot, ROW, SECOND, speciesOf, tagOf } from "../cohorts.ts";
import type { Parameters, Sites } from "./parameters.ts";
import { lowestBit } from "./dispersal.ts";
import { drawFor, thresholdOf } from "./draws.ts";
import { newCohortB } from "./growth.ts";
import { SHADE_CLASSES } from "./light.ts";

/** A fire or a cut in one year. Only fire opens serotinous cones. */
export interface Disturbance {
  readonly isFire: boolean;
  readonly salts: Int32Array;
}

/** Kills the cohorts at one place, and gives each species one try to return. */
export function regenerate(
  { slots, rates, starts, regions, cells }: CohortMap,
  place: number,
  { species, light, initialB }: Parameters,
  { establishprob, maxANPP, siteMaxB }: Sites,
  { isFire, salts }: Disturbance,
): void {
  const first = firstSlot(starts, place), end = endSlot(starts, place), region = regions[place];
  let able = 0;
  for (let slot = first; slot < end; slot += ROW) {
    const kind = speciesOf(slots[slot]), age = ageOf(slots[slot]), traits = species[kind];
    const isAble = traits.postfireregen === "resprout"
      ? age >= traits.resproutage_min && age <= traits.resproutage_max
      : traits.postfireregen === "serotiny" && isFire && age >= traits.sexualmature;
    if (isAble) able |= 1 << kind;
    slots[slot] = slots[slot + SECOND] = 0;
    if (rates) rates[slot] = rates[slot + SECOND] = 0;
  }
  // A species that returns had a slot, so there is room.
  for (let slot = first; able !== 0; able &= able - 1) {
    const kind = lowestBit(able), site = region * species.length + kind, traits = species[kind];
    const success = traits.postfireregen === "resprout" ? traits.resproutprob : establishprob[site];
    if (drawFor(cells[place], salts[kind]) >= thresholdOf(light[kind * SHADE_CLASSES] * success)) continue;
    slots[slot] = tagOf(kind, 1);
    slots[slot + SECOND] = newCohortB(initialB, maxANPP[site], 0, siteMaxB[region]);
    slot += ROW;
  }
}
