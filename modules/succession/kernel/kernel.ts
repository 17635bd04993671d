// The compiled passes of step.as, and their memory. A forest's arrays are moved into that memory once, and stay
// plain typed arrays, so a run is saved and copied like any other. A restored forest is simply moved in again.
import { kernelMemory, startKernel } from "../../../lib/internal.ts";
import { type CohortMap, MAX_COHORTS, tagOf } from "../cohorts.ts";
import type { Parameters, Sites } from "../rules/parameters.ts";
import { weightTable } from "../rules/growth.ts";
import * as layout from "./layout.ts";
import { STEP_WASM } from "./step_wasm.ts";

/** What `step.as` exports. */
interface Compiled {
  setUp(startsAt: number, regionsAt: number, leadersAt: number, ratesAt: number, surveyAt: number): void;
  setRules(species: number, partialCurve: boolean, leastB: number, mixedType: number, pure: number): void;
  grow(slotsAt: number, first: number, end: number, countedAge: number, keepsRates: boolean): void;
  mergeYoung(slotsAt: number, blocks: number, age: number, keepsRates: boolean): void;
  survey(slotsAt: number, blocks: number, countedAge: number): void;
}

type ArrayName = "starts" | "regions" | "leaders" | "surveyed" | "rates" | "slots" | "spareSlots";

/** One instance of the kernel. */
interface Instance extends Record<ArrayName, Int32Array> {
  buffer: ArrayBuffer;
  passes: Compiled;
  /** What its tables were filled from. */
  parameters?: Parameters;
  sites?: Sites;
}

/** Runs the compiled passes on one forest. */
export class Kernel {
  #instance: Instance | undefined;

  /** Moves a forest's arrays into the kernel's memory, unless they are there, and fills the kernel's tables. */
  hold(cohorts: CohortMap, parameters: Parameters, sites: Sites): void {
    const instance = this.#withRoom(cohorts, cohorts.slots.length, sites);
    for (const name of ["starts", "regions", "leaders", "slots", "rates"] as const) {
      const array = cohorts[name];
      if (!array || array.buffer === instance.buffer) continue;
      instance[name].set(array);
      cohorts[name] = instance[name].subarray(0, array.length);
    }
    if (instance.parameters !== parameters) loadSpecies(instance, parameters);
    if (instance.sites !== sites) loadSites(instance, parameters, sites);
  }

  /** Room for the forest's next slots, beside those that it has. It is not cleared. */
  spareSlots(cohorts: CohortMap, length: number, sites: Sites): Int32Array {
    const instance = this.#withRoom(cohorts, length, sites);
    [instance.slots, instance.spareSlots] = [instance.spareSlots, instance.slots];
    return instance.slots.subarray(0, length);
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

  #withRoom({ cells }: CohortMap, slots: number, sites: Sites): Instance {
    if (this.#instance && this.#instance.slots.length >= slots) return this.#instance;
    // Memory that is never touched costs nothing, so there is room to double.
    return this.#instance = instantiate(
      cells.length,
      Math.min(2 * slots, 2 * MAX_COHORTS),
      sites.maxB.length,
    );
  }
}

function instantiate(places: number, slots: number, siteCount: number): Instance {
  const lengths: Record<ArrayName, number> = {
    starts: places / 4 + 1,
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
  const powers = new Float32Array(buffer, layout.POWERS_AT, layout.POWER_COUNT);
  powers.set(weightTable());
  powers[layout.POWER_COUNT - 1] = NaN;
  return { buffer, passes, ...arrays };
}

function loadSpecies(instance: Instance, parameters: Parameters): void {
  const { species, decay, minCohortBiomass, mixedType, vegLeadingProportion } = parameters;
  const hasPartialCurve = species.some(({ growthcurve }) => growthcurve > 0 && growthcurve < 1);
  const leastB = Math.ceil(minCohortBiomass);
  instance.passes.setRules(species.length, hasPartialCurve, leastB, mixedType, vegLeadingProportion);
  new Float32Array(instance.buffer, layout.DECAY_AT, layout.TAGS).fill(0).set(decay);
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
