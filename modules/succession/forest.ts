// The steps of succession on a whole map. A `Forest` holds only buffers and look-up tables: all that a run must
// remember is in its `CohortMap`.
import { inPieces } from "../../lib/internal.ts";
import type { Raster } from "../../lib/mod.ts";
import { arrange, type CohortMap, endSlot, firstSlot, placesOf, ROW, SECOND, speciesOf } from "./cohorts.ts";
import { type Parameters, type Sites, sitesIn } from "./rules/parameters.ts";
import { type GrowthOptions, Kernel } from "./kernel/kernel.ts";
import { COUNTED, LIVING } from "./kernel/layout.ts";
import { saltsOf } from "./rules/draws.ts";
import { growStand, newCohortB } from "./rules/growth.ts";
import { leadingType } from "./rules/leading.ts";
import { disturbanceOf, lowestBit, regenerate } from "./rules/regeneration.ts";
import { oddsOf, surveyOf } from "./rules/seeding.ts";

/** What a step works on. */
export interface Step {
  readonly cohorts: CohortMap;
  readonly vegetation: Raster;
  readonly parameters: Parameters;
  readonly year: number;
  /** Decides the run's draws. */
  readonly key: number;
}

/** Lists with an entry for each place, but `struck`, which has a bit for each. */
type Buffers = Record<"counts" | "order" | "spare" | "struck" | "changed", Int32Array>;

/** Stands for a recruit's biomass until the formula gives it. */
const UNWEIGHED = -1;

export class Forest {
  readonly #kernel = new Kernel();
  #buffers: Buffers | undefined;
  /** From `placesOf`, with the list of cells that it was made from. */
  #places: { of: Int32Array; places: Int32Array } | undefined;

  /** Grows every cohort by a year. Gives the cells whose leading type changed, in a list that is only lent. */
  grow(step: Step, options: GrowthOptions): Int32Array {
    const { cohorts, parameters, vegetation: { values } } = step, sites = this.#hold(step);
    const { cells, leaders } = cohorts, { changed } = this.#buffersFor(cohorts);
    let count = 0;
    function onChanged(place: number): void {
      changed[count++] = place;
    }
    function onUnsure(place: number): void {
      growStand(cohorts, place, parameters, sites, options.countedAge);
      if (renewType(cohorts, place, parameters)) onChanged(place);
    }
    this.#kernel.grow(cohorts, options, onUnsure, onChanged);
    // In a loop of their own, these scattered cells are fetched from memory several at a time.
    for (let i = 0; i < count; i++) {
      const place = changed[i];
      values[changed[i] = cells[place]] = leaders[place];
    }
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
    const sites = sitesIn(parameters, year), { changed } = this.#buffersFor(cohorts);
    const disturbance = disturbanceOf(
      parameters,
      isFire,
      saltsOf(key, year, isFire ? "fire" : "cut", cohorts.species),
    );
    // Where all new cohorts weigh the same, a stand's type follows from the species that returned.
    const types = new Map<number, number>(), weighSame = parameters.initialB !== "formula";
    let count = 0;
    for (const place of this.#placesInOrder(cohorts, cells)) {
      const returned = regenerate(cohorts, place, parameters, sites, disturbance);
      let type = types.get(returned);
      if (type === undefined) {
        type = leadingType(cohorts, place, parameters);
        if (weighSame) types.set(returned, type);
      }
      if (type === cohorts.leaders[place]) continue;
      cohorts.leaders[place] = type;
      vegetation.values[changed[count++] = cohorts.cells[place]] = type;
    }
    return changed.subarray(0, count);
  }

  /** The places of those cells that are forest. In their order, stands are read from memory in a few runs. */
  #placesInOrder(cohorts: CohortMap, cells: Int32Array): Int32Array {
    const places = this.#placesIn(cohorts), { struck, spare: inOrder } = this.#buffersFor(cohorts);
    for (let i = 0; i < cells.length; i++) {
      const place = places[cells[i]] - 1;
      if (place >= 0) struck[place >> 5] |= 1 << place;
    }
    let count = 0;
    for (let word = 0; word < struck.length; word++) {
      for (let bits = struck[word]; bits !== 0; bits &= bits - 1) {
        inOrder[count++] = 32 * word + lowestBit(bits);
      }
    }
    struck.fill(0);
    return inOrder.subarray(0, count);
  }

  /** Adds new cohorts everywhere but in the cells that are `skipped`. */
  seed(step: Step, skipped: readonly Int32Array[]): void {
    const { cohorts, parameters, year, key } = step, sites = this.#hold(step);
    const places = this.#placesIn(cohorts);
    const surveyed = this.#kernel.survey(cohorts, parameters.successionTimestep);
    const odds = oddsOf(parameters, sites, saltsOf(key, year, "seed", cohorts.species));
    const recruits = this.#kernel.findHopeful(cohorts, odds);
    for (const cells of skipped) {
      for (const cell of cells) if (places[cell] > 0) recruits[places[cell] - 1] = 0;
    }
    if (parameters.seedingAlgorithm !== "universalDispersal") this.#kernel.keepSeeded(cohorts);
    this.#addRecruits(step, sites, surveyed, recruits);
  }

  /** Lays the forest out afresh, with its recruits and without its empty slots. */
  #addRecruits(
    { cohorts, parameters }: Step,
    sites: Sites,
    surveyed: Int32Array,
    recruits: Int32Array,
  ): void {
    const { counts, order, spare } = this.#buffersFor(cohorts), { initialB } = parameters;
    inPieces(counts.length, (first, end) => {
      for (let place = first; place < end; place++) {
        counts[place] = surveyed[surveyOf(place) + LIVING] + countBits(recruits[place]);
      }
    });
    const starts = arrange(counts, order);
    this.#kernel.hold(cohorts, parameters, sites, starts.at(-1));
    this.#kernel.layOut(cohorts, {
      starts,
      order,
      recruits,
      B: initialB === "formula" ? UNWEIGHED : initialB,
    });
    for (const list of [cohorts.cells, cohorts.regions, cohorts.leaders]) reorder(list, order, spare);
    if (initialB === "formula") {
      weighRecruits(cohorts, sites, (place) => surveyed[surveyOf(order[place]) + COUNTED]);
    }
    this.#places = { of: cohorts.cells, places: placesOf(cohorts, this.#places!.places) };
  }

  #hold({ cohorts, parameters, year }: Step): Sites {
    const sites = sitesIn(parameters, year);
    this.#kernel.hold(cohorts, parameters, sites);
    return sites;
  }

  #buffersFor({ cells: { length } }: CohortMap): Buffers {
    const list = (): Int32Array => new Int32Array(length);
    return this.#buffers ??= {
      counts: list(),
      order: list(),
      spare: list(),
      changed: list(),
      struck: new Int32Array(Math.ceil(length / 32)),
    };
  }

  #placesIn(cohorts: CohortMap): Int32Array {
    if (this.#places?.of !== cohorts.cells) this.#places = { of: cohorts.cells, places: placesOf(cohorts) };
    return this.#places.places;
  }
}

/** Works out a place's leading type again, and says whether it changed. */
function renewType(cohorts: CohortMap, place: number, parameters: Parameters): boolean {
  const old = cohorts.leaders[place];
  return (cohorts.leaders[place] = leadingType(cohorts, place, parameters)) !== old;
}

/** Gives the recruits their biomass by LANDIS-II's formula. */
function weighRecruits(
  { slots, starts, regions, species }: CohortMap,
  { maxANPP, siteMaxB }: Sites,
  countedB: (place: number) => number,
): void {
  inPieces(regions.length, (first, last) => {
    for (let place = first; place < last; place++) {
      for (let slot = firstSlot(starts, place), end = endSlot(starts, place); slot < end; slot += ROW) {
        if (slots[slot + SECOND] !== UNWEIGHED) continue;
        const region = regions[place], site = region * species.length + speciesOf(slots[slot]);
        slots[slot + SECOND] = newCohortB("formula", maxANPP[site], countedB(place), siteMaxB[region]);
      }
    }
  });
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
