// A cell's leading type, by the rule of `leadingVegetation`.
import { leaderOf } from "../../species_data/mod.ts";
import * as storage from "../cohorts.ts";
import { type CohortMap, MAX_SPECIES } from "../cohorts.ts";
import type { Parameters } from "./parameters.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { ageOf, endSlot, firstSlot, ROW, SECOND, speciesOf } = storage;

/** For each number of species, room for their amounts. */
const AMOUNTS = Array.from({ length: MAX_SPECIES + 1 }, (_, length) => new Float64Array(length));

/** 0 for no trees, then the species from 1, then Mixed. Where no cohort has any biomass, species count equally. */
export function leadingType({ slots, starts }: CohortMap, place: number, parameters: Parameters): number {
  const { species, mixedType, vegLeadingProportion: pure } = parameters, amounts = AMOUNTS[species.length];
  const first = firstSlot(starts, place), end = endSlot(starts, place);
  for (let kind = 0; kind < amounts.length; kind++) amounts[kind] = 0;
  let total = 0;
  for (let slot = first; slot < end; slot += ROW) {
    amounts[speciesOf(slots[slot])] += slots[slot + SECOND];
    total += slots[slot + SECOND];
  }
  for (let slot = first; total === 0 && slot < end; slot += ROW) {
    if (ageOf(slots[slot]) >= 0) amounts[speciesOf(slots[slot])] = 1;
  }
  return leaderOf(amounts, species, { mixedType, pure }) + 1;
}

/** The labels of those numbers. */
export function typeLabels(species: readonly string[]): Record<number, string> {
  return Object.fromEntries([...species, "Mixed"].map((name, i) => [i + 1, name]));
}
