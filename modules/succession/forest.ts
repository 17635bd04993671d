// The steps of succession on a whole map. A `Forest` holds only buffers and look-up tables: all that a run must
// remember is in its `CohortMap`.
import type { Raster } from "../../lib/mod.ts";
import {
  ageOf,
  arrange,
  type CohortMap,
  endSlot,
  firstSlot,
  placesOf,
  ROW,
  SECOND,
  speciesOf,
  tagOf,
} from "./cohorts.ts";
import { cellSizeOf } from "./inputs/parameters.ts";
import { type Parameters, type Sites, sitesIn } from "./rules/parameters.ts";
import { Kernel } from "./kernel/kernel.ts";
import { COUNTED, LIVING } from "./kernel/layout.ts";
import { lowestBit, SeedSources } from "./rules/dispersal.ts";
import { saltsOf } from "./rules/draws.ts";
import { growStand, newCohortB } from "./rules/growth.ts";
import { leadingType } from "./rules/leading.ts";
import { disturbanceOf, regenerate } from "./rules/regeneration.ts";
import { chooseRecruits, inPieces, surveyOf } from "./rules/seeding.ts";

/** What a step works on. */
export interface Step {
  readonly cohorts: CohortMap;
  readonly vegetation: Raster;
  readonly parameters: Parameters;
  readonly year: number;
  /** Decides the run's draws. */
  readonly key: number;
}

/** Lists with an entry for each place. */
type Buffers = Record<"recruits" | "counts" | "order" | "spare" | "changed", Int32Array>;

export class Forest {
  readonly #kernel = new Kernel();
  #buffers: Buffers | undefined;
  /** From `placesOf`, with the list of cells that it was made from. */
  #places: { of: Int32Array; places: Int32Array } | undefined;
  #sources: { of: Parameters; sources: SeedSources[] } | undefined;

  /** Grows every cohort by a year. Gives the cells whose leading type changed, in a list that is only lent. */
  grow(step: Step, options: { countedAge: number; keepsRates: boolean }): Int32Array {
    const { cohorts, parameters, vegetation: { values } } = step, sites = this.#hold(step);
    const { cells, leaders } = cohorts, { changed } = this.#buffersFor(cohorts);
    let count = 0;
    function onChanged(place: number): void {
      values[changed[count++] = cells[place]] = leaders[place];
    }
    function onUnsure(place: number): void {
      growStand(cohorts, place, parameters, sites, options.countedAge);
      if (renewType(cohorts, place, parameters)) onChanged(place);
    }
    this.#kernel.grow(cohorts, options, onUnsure, onChanged);
    return changed.subarray(0, count);
  }

  /** In each cell, makes one cohort of this age from all of a species that are no older. */
  mergeYoung(step: Step, age: number): void {
    this.#hold(step);
    this.#kernel.mergeYoung(step.cohorts, age);
  }

  /** Burns or cuts some cells. Gives those whose leading type changed, in a list that is only lent. */
  disturb(
    { cohorts, parameters, vegetation, year, key }: Step,
    cells: Int32Array,
    isFire: boolean,
  ): Int32Array {
    const sites = sitesIn(parameters, year), places = this.#placesIn(cohorts);
    const { changed } = this.#buffersFor(cohorts);
    const disturbance = disturbanceOf(
      parameters,
      isFire,
      saltsOf(key, year, isFire ? "fire" : "cut", cohorts.species),
    );
    let count = 0;
    for (let i = 0; i < cells.length; i++) {
      const place = places[cells[i]] - 1;
      if (!(place >= 0)) continue;
      regenerate(cohorts, place, parameters, sites, disturbance);
      if (renewType(cohorts, place, parameters)) {
        vegetation.values[changed[count++] = cells[i]] = cohorts.leaders[place];
      }
    }
    return changed.subarray(0, count);
  }

  /** Adds new cohorts everywhere but in the cells that are `skipped`. */
  seed(step: Step, skipped: readonly Int32Array[]): void {
    const { cohorts, parameters, year, key } = step, sites = this.#hold(step);
    const { recruits } = this.#buffersFor(cohorts), places = this.#placesIn(cohorts);
    const surveyed = this.#kernel.survey(cohorts, parameters.successionTimestep);
    const salts = saltsOf(key, year, "seed", cohorts.species);
    chooseRecruits(
      cohorts,
      parameters,
      sites,
      { surveyed, salts, sources: this.#sourcesFor(step) },
      recruits,
    );
    for (const cells of skipped) {
      for (const cell of cells) if (places[cell] > 0) recruits[places[cell] - 1] = 0;
    }
    this.#addRecruits(step, sites, surveyed);
  }

  /** Lays the forest out afresh, with its recruits and without its empty slots. */
  #addRecruits({ cohorts, parameters: { initialB } }: Step, sites: Sites, surveyed: Int32Array): void {
    const { recruits, counts, order, spare } = this.#buffersFor(cohorts);
    const { slots: oldSlots, starts: oldStarts, regions, species: { length: kinds } } = cohorts;
    inPieces(counts.length, (first, end) => {
      for (let place = first; place < end; place++) {
        counts[place] = surveyed[surveyOf(place) + LIVING] + countBits(recruits[place]);
      }
    });
    const starts = arrange(counts, order), slots = this.#kernel.spareSlots(cohorts, starts.at(-1)!, sites);

    function recruit(slot: number, kind: number, old: number): void {
      const region = regions[old], countedB = surveyed[surveyOf(old) + COUNTED];
      slots[slot] = tagOf(kind, 1);
      slots[slot + SECOND] = newCohortB(
        initialB,
        sites.maxANPP[region * kinds + kind],
        countedB,
        sites.siteMaxB[region],
      );
    }
    inPieces(order.length, (first, end) => {
      for (let place = first; place < end; place++) {
        const old = order[place], oldEnd = endSlot(oldStarts, old), newEnd = endSlot(starts, place);
        let slot = firstSlot(starts, place), waiting = recruits[old];
        for (let from = firstSlot(oldStarts, old); from < oldEnd; from += ROW) {
          const tag = oldSlots[from];
          if (ageOf(tag) < 0) continue;
          for (; (waiting & ~(-1 << speciesOf(tag))) !== 0; waiting &= waiting - 1, slot += ROW) {
            recruit(slot, lowestBit(waiting), old);
          }
          slots[slot] = tag;
          slots[slot + SECOND] = oldSlots[from + SECOND];
          slot += ROW;
        }
        for (; waiting !== 0; waiting &= waiting - 1, slot += ROW) recruit(slot, lowestBit(waiting), old);
        for (; slot < newEnd; slot += ROW) slots[slot] = slots[slot + SECOND] = 0;
      }
    });
    for (const list of [cohorts.cells, regions, cohorts.leaders]) reorder(list, order, spare);
    Object.assign(cohorts, { slots, starts, rates: null });
    placesOf(cohorts, this.#places!.places);
  }

  #hold({ cohorts, parameters, year }: Step): Sites {
    const sites = sitesIn(parameters, year);
    this.#kernel.hold(cohorts, parameters, sites);
    return sites;
  }

  #buffersFor({ cells: { length } }: CohortMap): Buffers {
    const list = (): Int32Array => new Int32Array(length);
    return this.#buffers ??= {
      recruits: list(),
      counts: list(),
      order: list(),
      spare: list(),
      changed: list(),
    };
  }

  #placesIn(cohorts: CohortMap): Int32Array {
    if (this.#places?.of !== cohorts.cells) this.#places = { of: cohorts.cells, places: placesOf(cohorts) };
    return this.#places.places;
  }

  #sourcesFor({ cohorts: { grid }, parameters }: Step): SeedSources[] {
    const { seedingAlgorithm, species, successionTimestep } = parameters;
    if (seedingAlgorithm !== "wardDispersal") return [];
    if (this.#sources?.of !== parameters) {
      const sources = species.map((traits) =>
        new SeedSources(grid, cellSizeOf(grid), traits, successionTimestep)
      );
      this.#sources = { of: parameters, sources };
    }
    return this.#sources.sources;
  }
}

/** Works out a place's leading type again, and says whether it changed. */
function renewType(cohorts: CohortMap, place: number, parameters: Parameters): boolean {
  const old = cohorts.leaders[place];
  return (cohorts.leaders[place] = leadingType(cohorts, place, parameters)) !== old;
}

function reorder(list: Int32Array, order: Int32Array, spare: Int32Array): void {
  spare.set(list);
  for (let place = 0; place < list.length; place++) list[place] = spare[order[place]];
}

function countBits(bits: number): number {
  bits -= bits >>> 1 & 0x55555555;
  bits = (bits & 0x33333333) + (bits >>> 2 & 0x33333333);
  return Math.imul(bits + (bits >>> 4) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
