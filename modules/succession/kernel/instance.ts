// One instance of the compiled passes: where its arrays lie in their memory, and the tables that the passes read.
import { kernelMemory, number, startKernel } from "../../../lib/internal.ts";
import { InputError } from "../../../lib/mod.ts";
import { type CohortMap, tagOf } from "../cohorts.ts";
import { cellSizeOf } from "../inputs/parameters.ts";
import { passesNeighbours, reachInCells, seedShadow } from "../rules/dispersal.ts";
import { weightTable } from "../rules/growth.ts";
import type { Parameters, Sites } from "../rules/parameters.ts";
import { oddsWidth } from "../rules/seeding.ts";
import { ARRIVE_WASM } from "./arrive_wasm.ts";
import * as layout from "./layout.ts";
import { SEED_WASM } from "./seed_wasm.ts";
import { STEP_WASM } from "./step_wasm.ts";

/** What `step.as` exports. */
interface Compiled {
  setUp(startsAt: number, regionsAt: number, leadersAt: number, ratesAt: number, surveyAt: number): void;
  setRules(species: number, partialCurve: boolean, leastB: number, mixedType: number, pure: number): void;
  grow(
    slotsAt: number,
    first: number,
    end: number,
    countedAge: number,
    keepsRates: boolean,
    needsGrowth: boolean,
  ): void;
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

/** What `arrive.as` exports. */
interface CompiledArrival {
  setUp(cellsAt: number, regionsAt: number, surveyAt: number, recruitsAt: number): void;
  setMaps(sourcesAt: number, bitMapsAt: number, maps: number, rows: number, cols: number): void;
  setShadows(reachesAt: number, widthsAt: number, missesAt: number, room: number): void;
  markSources(first: number, end: number): void;
  packSources(kind: number): void;
  keepSeeded(first: number, end: number, oddsAt: number, width: number, near: number, far: number): void;
}

/** The arrays of a forest that are moved into the memory. */
export const HELD = ["starts", "cells", "regions", "leaders", "slots", "rates"] as const;
type ArrayName =
  | typeof HELD[number]
  | "surveyed"
  | "odds"
  | "recruits"
  | "order"
  | "newStarts"
  | "spareSlots"
  | "sources"
  | "bitMaps"
  | "reaches"
  | "widths"
  | "misses";

/** All that WebAssembly can address. */
const MAX_BYTES = 2 ** 32;

export interface Instance extends Record<ArrayName, Int32Array> {
  buffer: ArrayBuffer;
  passes: Compiled;
  seeding: CompiledSeeding;
  arrival: CompiledArrival;
  /** The rows and columns that each species has in the tables of its seed shadow. */
  shadowRoom: number;
  /** As bits, the species whose seed leaves its cell, and those whose seed passes the cell's four neighbours. */
  travelling: { near: number; far: number };
  /** What its tables were filled from. */
  parameters?: Parameters;
  sites?: Sites;
}

/** The `shadowRoom` that a forest needs: 0 if no seed travels. */
export function shadowRoomOf({ grid }: CohortMap, { seedingAlgorithm, species }: Parameters): number {
  if (seedingAlgorithm !== "wardDispersal") return 0;
  return 1 + Math.max(...species.map((traits) => reachInCells(traits, cellSizeOf(grid), grid)));
}

export function instantiate(
  { cells: { length: places }, species, ecoregions, grid: { rows, cols } }: CohortMap,
  { slots, siteCount, shadowRoom }: Record<"slots" | "siteCount" | "shadowRoom", number>,
): Instance {
  const bitMaps = shadowRoom > 0 ? species.length : 0, sourceMaps = Math.ceil(bitMaps / 8);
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
    // Both kinds of map are read up to 16 bytes past their end.
    sources: Math.ceil(sourceMaps * rows * cols / 4) + 4,
    bitMaps: Math.ceil(bitMaps * Math.ceil(rows * cols / 16) / 2) + 4,
    reaches: species.length,
    widths: species.length * shadowRoom,
    misses: 2 * species.length * shadowRoom * shadowRoom,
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
  if (end > MAX_BYTES) {
    throw new InputError(
      `the forest and its maps of seed sources take ${number(Math.round(end / 1e6))} MB, but the limit is ` +
        `${number(Math.floor(MAX_BYTES / 1e6))} MB; use a smaller area, or crop the maps to the forest`,
    );
  }
  const memory = kernelMemory(end), { buffer } = memory;
  const passes = startKernel<Compiled>(STEP_WASM, memory);
  const views = placed.map(({ name, at, length }) => [name, new Int32Array(buffer, at, length)]);
  const arrays = Object.fromEntries(views) as Record<ArrayName, Int32Array>;
  const at = (name: ArrayName): number => arrays[name].byteOffset;
  passes.setUp(at("starts"), at("regions"), at("leaders"), at("rates"), at("surveyed"));
  const seeding = startKernel<CompiledSeeding>(SEED_WASM, memory);
  seeding.setUp(at("starts"), at("cells"), at("regions"), at("surveyed"), at("recruits"));
  const arrival = startKernel<CompiledArrival>(ARRIVE_WASM, memory);
  arrival.setUp(at("cells"), at("regions"), at("surveyed"), at("recruits"));
  arrival.setMaps(at("sources"), at("bitMaps"), sourceMaps, rows, cols);
  arrival.setShadows(at("reaches"), at("widths"), at("misses"), shadowRoom);
  const powers = new Float32Array(buffer, layout.POWERS_AT, layout.POWER_COUNT);
  powers.set(weightTable());
  powers[layout.POWER_COUNT - 1] = NaN;
  return { buffer, passes, seeding, arrival, shadowRoom, travelling: { near: 0, far: 0 }, ...arrays };
}

export function loadSpecies(instance: Instance, parameters: Parameters): void {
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

export function loadShadows(instance: Instance, { grid }: CohortMap, parameters: Parameters): void {
  const { buffer, reaches, widths, shadowRoom } = instance;
  const misses = new Float64Array(buffer, instance.misses.byteOffset, instance.misses.length / 2);
  instance.travelling = { near: 0, far: 0 };
  if (parameters.seedingAlgorithm !== "wardDispersal") return;
  parameters.species.forEach((traits, kind) => {
    const shadow = seedShadow(traits, cellSizeOf(grid), grid, parameters.successionTimestep);
    reaches[kind] = shadow.widths.length - 1;
    widths.set(shadow.widths, kind * shadowRoom);
    shadow.misses.forEach((row, away) => misses.set(row, (kind * shadowRoom + away) * shadowRoom));
    instance.travelling.near |= 1 << kind;
    if (passesNeighbours(shadow)) instance.travelling.far |= 1 << kind;
  });
}

export function loadSites(instance: Instance, { species }: Parameters, sites: Sites): void {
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
