// The steps of succession on a whole map. A `Forest` holds only buffers and look-up tables: all that a run must
// remember is in its `CohortMap`.
import type { Raster } from "../../lib/mod.ts";
import { arrange, type CohortMap, endSlot, firstSlot, placesOf, ROW, SECOND, speciesOf } from "./cohorts.ts";
import { cellSizeOf } from "./inputs/parameters.ts";
import { type Parameters, type Sites, sitesIn } from "./rules/parameters.ts";
import { Kernel } from "./kernel/kernel.ts";
import { COUNTED, LIVING } from "./kernel/layout.ts";
import { SeedSources } from "./rules/dispersal.ts";
import { saltsOf } from "./rules/draws.ts";
import { growStand, newCohortB } from "./rules/growth.ts";
import { leadingType } from "./rules/leading.ts";
import { disturbanceOf, regenerate } from "./rules/regeneration.ts";
import { inPieces, keepSeeded, oddsOf, surveyOf } from "./rules/seeding.ts";

/** What a step works on. */
export interface Step {
  readonly cohorts: CohortMap;
  readonly vegetation: Raster;
  readonly parameters: Parameters;
  readonly year: number;
  /** Decides the run's draws. */
  readonly key: number;
}

/** Lists with an entry for each place, but `ripeIn`, which has one for each cell. */
type Buffers = Record<"counts" | "order" | "spare" | "ripeIn" | "changed", Int32Array>;

/** Stands for a recruit's biomass until the formula gives it. */
const UNWEIGHED = -1;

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
    // In the order of their places, the stands are read from memory in a few runs, and not one by one.
    const struck = cells.map((cell) => places[cell]).sort();
    for (let i = 0; i < struck.length; i++) {
      const place = struck[i] - 1;
      if (place < 0) continue;
      regenerate(cohorts, place, parameters, sites, disturbance);
      if (renewType(cohorts, place, parameters)) {
        vegetation.values[changed[count++] = cohorts.cells[place]] = cohorts.leaders[place];
      }
    }
    return changed.subarray(0, count);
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
    if (parameters.seedingAlgorithm !== "universalDispersal") {
      const { ripeIn } = this.#buffersFor(cohorts);
      keepSeeded(cohorts, { surveyed, odds, ripeIn, sources: this.#sourcesFor(step) }, recruits);
    }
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

  #buffersFor({ cells: { length }, grid }: CohortMap): Buffers {
    const list = (): Int32Array => new Int32Array(length);
    return this.#buffers ??= {
      counts: list(),
      order: list(),
      spare: list(),
      changed: list(),
      ripeIn: new Int32Array(grid.rows * grid.cols),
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
