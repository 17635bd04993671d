// The compiled passes of step.as and seed.as, and their memory. A forest's arrays are moved into it once, and stay
// plain typed arrays, so a run is saved and copied like any other. A restored forest is simply moved in again.
import { kernelMemory, startKernel } from "../../../lib/internal.ts";
import { type CohortMap, MAX_COHORTS, tagOf } from "../cohorts.ts";
import type { Parameters, Sites } from "../rules/parameters.ts";
import { weightTable } from "../rules/growth.ts";
import { inPieces, oddsWidth } from "../rules/seeding.ts";
import * as layout from "./layout.ts";
import { SEED_WASM } from "./seed_wasm.ts";
import { STEP_WASM } from "./step_wasm.ts";

/** What `step.as` exports. */
interface Compiled {
  setUp(startsAt: number, regionsAt: number, leadersAt: number, ratesAt: number, surveyAt: number): void;
  setRules(species: number, partialCurve: boolean, leastB: number, mixedType: number, pure: number): void;
  grow(slotsAt: number, first: number, end: number, countedAge: number, keepsRates: boolean): void;
  mergeYoung(slotsAt: number, blocks: number, age: number, keepsRates: boolean): void;
  survey(slotsAt: number, blocks: number, countedAge: number): void;
}

/** What `seed.as` exports. */
interface CompiledSeeding {
  setUp(startsAt: number, cellsAt: number, regionsAt: number, surveyAt: number, recruitsAt: number): void;
  findHopeful(first: number, end: number, oddsAt: number, width: number): void;
  layOut(
    first: number,
    end: number,
    oldAt: number,
    slotsAt: number,
    startsAt: number,
    orderAt: number,
    B: number,
  ): void;
}

const HELD = ["starts", "cells", "regions", "leaders", "slots", "rates"] as const;
type ArrayName =
  | typeof HELD[number]
  | "surveyed"
  | "odds"
  | "recruits"
  | "order"
  | "newStarts"
  | "spareSlots";

/** The blocks that are laid out at a time, so that their gaps are filled while they are in the first cache. */
const LAID_OUT = 32;

/** One instance of the kernel. */
interface Instance extends Record<ArrayName, Int32Array> {
  buffer: ArrayBuffer;
  passes: Compiled;
  seeding: CompiledSeeding;
  /** What its tables were filled from. */
  parameters?: Parameters;
  sites?: Sites;
}

/** Runs the compiled passes on one forest. */
export class Kernel {
  #instance: Instance | undefined;

  /**
   * Moves a forest's arrays into the kernel's memory, unless they are there, and fills the kernel's tables.
   * `room` is how many slots it must be able to have.
   */
  hold(cohorts: CohortMap, parameters: Parameters, sites: Sites, room: number = cohorts.slots.length): void {
    const instance = this.#withRoom(cohorts, room, sites);
    for (const name of HELD) {
      const array = cohorts[name];
      if (!array || array.buffer === instance.buffer) continue;
      instance[name].set(array);
      cohorts[name] = instance[name].subarray(0, array.length);
    }
    if (instance.parameters !== parameters) loadSpecies(instance, parameters);
    if (instance.sites !== sites) loadSites(instance, parameters, sites);
  }

  /** Grows every cell by a year, but those that it hands to `onUnsure`. `onChanged` gets those with a new type. */
  grow(
    cohorts: CohortMap,
    { countedAge, keepsRates }: { countedAge: number; keepsRates: boolean },
    onUnsure: (place: number) => void,
    onChanged: (place: number) => void,
  ): void {
    const { buffer, passes, rates } = this.#instance!, blocks = cohorts.starts.length - 1;
    const lengths = new Int32Array(buffer, layout.LIST_LENGTHS_AT, 2);
    const changed = new Int32Array(buffer, layout.CHANGED_AT),
      unsure = new Int32Array(buffer, layout.UNSURE_AT);
    cohorts.rates = keepsRates ? rates.subarray(0, cohorts.slots.length) : null;
    for (let first = 0; first < blocks; first += layout.BATCH) {
      const end = Math.min(blocks, first + layout.BATCH);
      passes.grow(cohorts.slots.byteOffset, first, end, countedAge, keepsRates);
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

  #withRoom(cohorts: CohortMap, slots: number, sites: Sites): Instance {
    if (this.#instance && this.#instance.slots.length >= slots) return this.#instance;
    // Memory that is never touched costs nothing, and a forest soon has several times the cohorts of an inventory.
    return this.#instance = instantiate(cohorts, Math.min(6 * slots, 2 * MAX_COHORTS), sites.maxB.length);
  }
}

function instantiate(
  { cells: { length: places }, species, ecoregions }: CohortMap,
  slots: number,
  siteCount: number,
): Instance {
  const lengths: Record<ArrayName, number> = {
    starts: places / 4 + 1,
    newStarts: places / 4 + 1,
    cells: places,
    recruits: places,
    order: places,
    odds: oddsWidth(species.length) * (1 + layout.ODDS_ROWS * ecoregions.length),
    regions: places,
    leaders: places,
    surveyed: places / 4 * layout.SURVEYED,
    rates: slots,
    slots,
    spareSlots: slots,
  };
  let end = layout.SITES_AT + 16 * siteCount;
  const placed = Object.entries(lengths).map(([name, length]) => {
    const at = 64 * Math.ceil(end / 64);
    end = at + 4 * length;
    return { name, at, length };
  });
  const memory = kernelMemory(end), { buffer } = memory;
  const passes = startKernel<Compiled>(STEP_WASM, memory);
  const views = placed.map(({ name, at, length }) => [name, new Int32Array(buffer, at, length)]);
  const arrays = Object.fromEntries(views) as Record<ArrayName, Int32Array>;
  const at = (name: ArrayName): number => arrays[name].byteOffset;
  passes.setUp(at("starts"), at("regions"), at("leaders"), at("rates"), at("surveyed"));
  const seeding = startKernel<CompiledSeeding>(SEED_WASM, memory);
  seeding.setUp(at("starts"), at("cells"), at("regions"), at("surveyed"), at("recruits"));
  const powers = new Float32Array(buffer, layout.POWERS_AT, layout.POWER_COUNT);
  powers.set(weightTable());
  powers[layout.POWER_COUNT - 1] = NaN;
  return { buffer, passes, seeding, ...arrays };
}

function loadSpecies(instance: Instance, parameters: Parameters): void {
  const { species, decay, minCohortBiomass, mixedType, vegLeadingProportion } = parameters;
  const hasPartialCurve = species.some(({ growthcurve }) => growthcurve > 0 && growthcurve < 1);
  const leastB = Math.ceil(minCohortBiomass);
  instance.passes.setRules(species.length, hasPartialCurve, leastB, mixedType, vegLeadingProportion);
  // The kernel looks a cohort's decay up by its tag before the year's ageing, which spares those under 2.
  const decays = new Float32Array(instance.buffer, layout.DECAY_AT, layout.TAGS).fill(0),
    ageing = tagOf(0, 2);
  decays.set(decay.subarray(0, ageing));
  decays.set(decay.subarray(ageing + layout.ONE_YEAR), ageing);
  const seedBits = new Int32Array(instance.buffer, layout.SEED_BITS_AT, layout.TAGS).fill(0);
  species.forEach(({ sexualmature }, i) => {
    for (let tag = tagOf(i, Math.ceil(sexualmature)); tag < layout.TAGS; tag += layout.ONE_YEAR) {
      seedBits[tag] = 1 << i;
    }
  });
  instance.parameters = parameters;
}

function loadSites(instance: Instance, { species }: Parameters, sites: Sites): void {
  const length = 4 * sites.maxB.length;
  const wholes = new Int32Array(instance.buffer, layout.SITES_AT, length);
  const floats = new Float32Array(instance.buffer, layout.SITES_AT, length);
  for (let site = 0; site < sites.maxB.length; site++) {
    const { growthcurve, deciduous } = species[site % species.length];
    wholes[4 * site] = sites.maxB[site];
    floats[4 * site + 1] = sites.maxANPP[site];
    floats[4 * site + 2] = growthcurve;
    wholes[4 * site + 3] = deciduous ? -1 : 0;
  }
  instance.sites = sites;
}
