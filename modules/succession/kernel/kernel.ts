// Runs the compiled passes of step.as, seed.as and arrive.as. A forest's arrays are moved into their memory once, and
// stay plain typed arrays, so a run is saved and copied like any other. A restored forest is simply moved in again.
import { inPieces } from "../../../lib/internal.ts";
import { type CohortMap, MAX_COHORTS } from "../cohorts.ts";
import type { Parameters, Sites } from "../rules/parameters.ts";
import { oddsWidth } from "../rules/seeding.ts";
import {
  HELD,
  type Instance,
  instantiate,
  loadShadows,
  loadSites,
  loadSpecies,
  shadowRoomOf,
} from "./instance.ts";
import * as layout from "./layout.ts";

/** The blocks that are laid out at a time, so that their gaps are filled while they are in the first cache. */
const LAID_OUT = 32;

export interface GrowthOptions {
  /** The age from which cohorts compete for room. */
  countedAge: number;
  /** What the forest's `rates` must hold of this year. The less, the quicker. */
  keeps: "nothing" | "mortality" | "rates";
}

/** Runs the compiled passes on one forest. */
export class Kernel {
  #instance: Instance | undefined;

  /**
   * Moves a forest's arrays into the kernel's memory, unless they are there, and fills the kernel's tables.
   * `room` is how many slots it must be able to have.
   */
  hold(cohorts: CohortMap, parameters: Parameters, sites: Sites, room: number = cohorts.slots.length): void {
    const instance = this.#withRoom(cohorts, room, shadowRoomOf(cohorts, parameters), sites);
    for (const name of HELD) {
      const array = cohorts[name];
      if (!array || array.buffer === instance.buffer) continue;
      instance[name].set(array);
      cohorts[name] = instance[name].subarray(0, array.length);
    }
    if (instance.parameters !== parameters) {
      loadSpecies(instance, parameters);
      loadShadows(instance, cohorts, parameters);
    }
    if (instance.sites !== sites) loadSites(instance, parameters, sites);
  }

  /** Grows every cell by a year, but those that it hands to `onUnsure`. `onChanged` gets those with a new type. */
  grow(
    cohorts: CohortMap,
    { countedAge, keeps }: GrowthOptions,
    onUnsure: (place: number) => void,
    onChanged: (place: number) => void,
  ): void {
    const { buffer, passes, rates } = this.#instance!, blocks = cohorts.starts.length - 1;
    const lengths = new Int32Array(buffer, layout.LIST_LENGTHS_AT, 2);
    const changed = new Int32Array(buffer, layout.CHANGED_AT),
      unsure = new Int32Array(buffer, layout.UNSURE_AT);
    const keepsRates = keeps !== "nothing";
    cohorts.onlyMortality = keeps === "mortality";
    cohorts.rates = keepsRates ? rates.subarray(0, cohorts.slots.length) : null;
    for (let first = 0; first < blocks; first += layout.BATCH) {
      const end = Math.min(blocks, first + layout.BATCH);
      passes.grow(cohorts.slots.byteOffset, first, end, countedAge, keepsRates, keeps === "rates");
      for (let i = 0; i < lengths[0]; i++) onChanged(changed[i]);
      for (let i = 0; i < lengths[1]; i++) onUnsure(unsure[i]);
    }
  }

  /** In each cell, makes one cohort of this age from all of a species that are no older. */
  mergeYoung({ slots, starts, rates }: CohortMap, age: number): void {
    this.#instance!.passes.mergeYoung(slots.byteOffset, starts.length - 1, age, rates !== null);
  }

  /** The sums that seeding needs, as layout.ts sets them out. The forest must have its rates. */
  survey({ slots, starts }: CohortMap, countedAge: number): Int32Array {
    const { passes, surveyed } = this.#instance!;
    passes.survey(slots.byteOffset, starts.length - 1, countedAge);
    return surveyed;
  }

  /** After a survey: for each place, a bit for each species that would establish if its seed came. */
  findHopeful({ cells, species }: CohortMap, table: Int32Array): Int32Array {
    const { seeding, odds, recruits } = this.#instance!, width = oddsWidth(species.length);
    odds.set(table);
    inPieces(cells.length, (first, end) => seeding.findHopeful(first, end, odds.byteOffset, width));
    return recruits;
  }

  /** After `findHopeful`: takes those species out of its list whose seed neither is at a place nor arrives. */
  keepSeeded({ cells, species }: CohortMap): void {
    const { arrival, odds, travelling: { near, far } } = this.#instance!, width = oddsWidth(species.length);
    inPieces(cells.length, arrival.markSources);
    for (let kind = 0; kind < species.length; kind++) if (near >> kind & 1) arrival.packSources(kind);
    inPieces(cells.length, (first, end) => arrival.keepSeeded(first, end, odds.byteOffset, width, near, far));
  }

  /** Gives a forest the slots and starts of a new layout, for which it must be held. Recruits get the biomass `B`. */
  layOut(
    cohorts: CohortMap,
    { starts, order, recruits, B }: Record<"starts" | "order" | "recruits", Int32Array> & { B: number },
  ): void {
    const instance = this.#instance!, { seeding, slots, spareSlots, newStarts } = instance;
    if (recruits !== instance.recruits) instance.recruits.set(recruits);
    instance.order.set(order);
    newStarts.set(starts);
    const [from, to, startsAt, orderAt] = [slots, spareSlots, newStarts, instance.order].map((list) =>
      list.byteOffset
    );
    for (let first = 0, blocks = starts.length - 1; first < blocks; first += LAID_OUT) {
      seeding.layOut(first, Math.min(blocks, first + LAID_OUT), from, to, startsAt, orderAt, B);
    }
    [instance.slots, instance.spareSlots] = [spareSlots, slots];
    cohorts.starts.set(starts);
    cohorts.slots = spareSlots.subarray(0, starts.at(-1));
    cohorts.rates = null;
  }

  #withRoom(cohorts: CohortMap, least: number, shadowRoom: number, sites: Sites): Instance {
    const old = this.#instance;
    if (old && old.slots.length >= least && old.shadowRoom >= shadowRoom) return old;
    // Memory that is never touched costs nothing, and a forest soon has several times the cohorts of an inventory.
    const slots = Math.min(6 * least, 2 * MAX_COHORTS);
    return this.#instance = instantiate(cohorts, { slots, siteCount: sites.maxB.length, shadowRoom });
  }
}
