// A year's growth and mortality in one cell, in double precision: the rule of LANDIS-II's Biomass Succession
// (Scheller and Mladenoff 2004) as LandR has it. The kernel must give the same whole numbers as `growStand`.
import { portableMath } from "../../../lib/mod.ts";
import * as storage from "../cohorts.ts";
import type { CohortMap } from "../cohorts.ts";
import type { Parameters, Sites } from "./parameters.ts";
import { POWER_COUNT } from "../kernel/layout.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { ageOf, endSlot, firstSlot, ROW, SECOND, speciesOf, tagOf } = storage;

const { exp, pow } = portableMath;

/** What a cohort gains and loses in a year, in g/m², before rounding. */
export interface YearOfGrowth {
  /** Aboveground net primary productivity. */
  growth: number;
  /** From age and from crowding. */
  mortality: number;
}

let weights: Float64Array | undefined;

/** `weightOf` the smaller whole numbers. */
export function weightTable(): Float64Array {
  return weights ??= new Float64Array(POWER_COUNT).map((_, B) => Math.max(1, pow(B, 0.95)));
}

/** A cell's cohorts share its productivity in proportion to this. */
export function weightOf(B: number): number {
  return weightTable()[B] ?? Math.max(1, pow(B, 0.95));
}

/** The share of a cohort's biomass that age takes in a year. It reaches 1 at the species' longevity. */
export function decayAt(age: number, species: { longevity: number; mortalityshape: number }): number {
  return Math.min(1, exp(species.mortalityshape * age / species.longevity) / exp(species.mortalityshape));
}

/** `potential` is the cohort's part of maxANPP, and `room` is maxB less the biomass that it competes with. */
export function yearOfGrowth(
  B: number,
  potential: number,
  room: number,
  decay: number,
  growthcurve: number,
): YearOfGrowth {
  const ageLoss = B * decay, fill = B / Math.max(1, room);
  const u = growthcurve === 0 ? 1 : growthcurve === 1 ? fill : pow(fill, growthcurve);
  const actual = u === 1 ? potential : Math.min(potential, potential * Math.E * u * exp(-u));
  // The loss to age is taken off growth and also counted as mortality, as in both originals.
  const growth = Math.max(1, actual - ageLoss);
  const thinning = fill > 1 ? potential : potential * 2 * fill / (1 + fill);
  const crowdLoss = Math.min(growth, Math.max(0, Math.min(B, thinning) - ageLoss));
  return { growth, mortality: crowdLoss + ageLoss };
}

/** Ages and grows the cohorts at one place. Only those of `countedAge` or more compete for room. */
export function growStand(
  { slots, rates, starts, regions }: CohortMap,
  place: number,
  { species, decay, minCohortBiomass }: Parameters,
  { maxB, maxANPP }: Sites,
  countedAge: number,
): void {
  const first = firstSlot(starts, place), end = endSlot(starts, place);
  let countedB = 0, totalWeight = 0;
  for (let slot = first; slot < end; slot += ROW) {
    const kind = speciesOf(slots[slot]), B = slots[slot + SECOND], oldAge = ageOf(slots[slot]);
    if (oldAge < 0) continue;
    const age = oldAge > 1 ? oldAge + 1 : oldAge;
    // A cohort that dies now still takes up room this year.
    if (age >= countedAge) countedB += B;
    const lives = age <= species[kind].longevity && B >= minCohortBiomass;
    slots[slot] = lives ? tagOf(kind, age) : kind;
    if (lives) totalWeight += weightOf(B);
    else slots[slot + SECOND] = 0;
  }
  for (let slot = first; slot < end; slot += ROW) {
    const tag = slots[slot], kind = speciesOf(tag), age = ageOf(tag), B = slots[slot + SECOND];
    if (rates) rates[slot] = rates[slot + SECOND] = 0;
    if (age < 0) continue;
    const site = regions[place] * species.length + kind;
    const potential = maxANPP[site] * weightOf(B) / totalWeight;
    const room = maxB[site] - (age >= countedAge ? countedB : 0) + B;
    const { growth, mortality } = yearOfGrowth(B, potential, room, decay[tag], species[kind].growthcurve);
    slots[slot + SECOND] = B + Math.round(growth - mortality);
    if (age === 1) slots[slot] = tagOf(kind, 2);
    if (!rates) continue;
    rates[slot] = Math.round(growth);
    rates[slot + SECOND] = Math.round(mortality);
  }
}

/** A new cohort's biomass. LANDIS-II's formula makes it smaller, the fuller the cell is. */
export function newCohortB(
  initialB: number | "formula",
  maxANPP: number,
  countedB: number,
  siteMaxB: number,
): number {
  if (initialB !== "formula") return initialB;
  const inOpen = countedB === 0 ? 1 : exp(-1.6 * countedB / siteMaxB);
  return Math.round(Math.min(maxANPP, Math.max(1, maxANPP * inOpen)));
}
