// One run of the experiment behind `simulateSeasons`: a batch of years, each burned on the landscape as it is and
// then in every scenario. It hands back the burned cells, and leaves all adding up to the fold.
import { setImmediate } from "node:timers/promises";
import { copiedInto, hectares, number, resumeRandom, sum } from "../../lib/internal.ts";
import { defineModule, InputError, type Random, z } from "../../lib/mod.ts";
import type { FuelLandscape } from "../fire_growth/mod.ts";
import { MAX_TRIES, type SampledFire, SeasonBurner } from "./sampling/burner.ts";
import { drawCount } from "./sampling/distribution.ts";
import type { Sampling } from "./sampling/rules.ts";
import { FireSampler } from "./sampling/sampler.ts";

/** The landscape as it is, or a scenario. */
export interface Variant {
  landscape: FuelLandscape;
  sampling: Sampling;
}

/** What is kept of a fire beside its cells. */
export const LOG_FIELDS = [
  ...["kind", "cell", "days", "hours", "cells", "discarded", "isAtEdge"] as const,
  ...["ffmc", "bui", "windKmh", "windFromDeg"] as const,
];
export type LoggedFire = Record<typeof LOG_FIELDS[number], number>;

/** The fires of a batch in one variant, one after another. */
export interface BatchFires {
  /** How many each year has. */
  counts: number[];
  /** The `LOG_FIELDS` of each. The weather is that of its first day. */
  log: Float64Array;
  cells: Int32Array;
  /** In kW/m, for each of `cells`. */
  intensity: Float32Array;
}

/** A thread gets the same list for each of its batches, and sets the maps up only for the first. */
const BURNERS = new WeakMap<Variant[], SeasonBurner[]>();
/** The burned cells after which other work gets a turn, so that Stop is heard and a queue's lock is renewed. */
const CELLS_PER_TURN = 200_000;

export const seasonBatch = defineModule({
  name: "seasonBatch",
  description: "Burns a batch of independent fire seasons",
  url: import.meta.url,
  params: { years: z.int().min(1).max(1000).default(100) },
  inputs: { seasonVariants: z.custom<Variant[]>(Array.isArray) },
  outputs: { seasonFires: z.custom<BatchFires[]>() },
  events: {
    async init({ params, inputs, outputs, random, signal }) {
      const years = Array.from({ length: params.years }, () => random.split());
      outputs.seasonFires = await burnYears(burnersOf(inputs.seasonVariants), years, signal);
    },
  },
});

/** In every variant, fires start where the landscape as it is has fuel. So a fuel break moves no ignition. */
function burnersOf(variants: Variant[]): SeasonBurner[] {
  if (!BURNERS.has(variants)) {
    const { fuels } = variants[0].landscape;
    const burners = variants.map(({ landscape, sampling }) =>
      new SeasonBurner(landscape, new FireSampler(fuels, sampling))
    );
    BURNERS.set(variants, burners);
  }
  return BURNERS.get(variants)!;
}

/**
 * The landscape as it is decides which fires are large enough to count, and the scenarios burn those same fires. If a
 * scenario drew its small fires again, it would make up for whatever it had prevented.
 */
async function burnYears(
  burners: SeasonBurner[],
  years: Random[],
  signal?: AbortSignal,
): Promise<BatchFires[]> {
  const counts = years.map((year) => {
    const { state } = year.split();
    return burners.map(({ sampling }) => drawCount(sampling.firesPerYear, resumeRandom(state.slice())));
  });
  const [baseline, ...scenarios] = burners.map((burner, i) =>
    new BatchLog(burner, counts.map((each) => each[i]), signal)
  );
  const states: Int32Array[][] = years.map(() => []);
  for (const [i, year] of years.entries()) {
    for (let place = 0; place < Math.max(...counts[i]); place++) {
      const { fire, state, discarded, isLargeEnough } = baseline.burner.burnEscaped(year.split());
      if (!isLargeEnough) throw tooSmall(baseline.burner.sampling);
      states[i].push(state);
      if (place < baseline.counts[i]) baseline.add(fire, discarded);
      if (baseline.isTurnOver) await baseline.giveWay();
    }
  }
  // One variant after another, since the search holds one map's fuels at a time.
  for (const scenario of scenarios) {
    for (const state of states.flatMap((own, i) => own.slice(0, scenario.counts[i]))) {
      scenario.add(scenario.burner.burn(resumeRandom(state.slice())), 0);
      if (scenario.isTurnOver) await scenario.giveWay();
    }
  }
  return [baseline, ...scenarios].map((log) => log.finish());
}

function tooSmall({ minFireHa }: Sampling): InputError {
  return new InputError(
    `${number(MAX_TRIES)} fires in a row stayed under minFireHa, which is ${
      hectares(minFireHa)
    }; lower it, or ` +
      "give the fires more days, more hours or drier weather",
  );
}

class BatchLog {
  readonly burner: SeasonBurner;
  readonly counts: number[];
  readonly #signal?: AbortSignal;
  readonly #log: number[] = [];
  #cells = new Int32Array(1 << 16);
  #intensity = new Float32Array(1 << 16);
  #length = 0;
  #turnBegan = 0;

  constructor(burner: SeasonBurner, counts: number[], signal?: AbortSignal) {
    this.burner = burner;
    this.counts = counts;
    this.#signal = signal;
  }

  add({ kind, cell, days, cells, intensity }: SampledFire, discarded: number): void {
    this.#makeRoom(cells.length);
    this.#cells.set(cells, this.#length);
    this.#intensity.set(intensity, this.#length);
    this.#length += cells.length;
    const { ground } = this.burner, { ffmc, bui, windKmh, windFromDeg } = days[0].weather;
    const isAtEdge = +cells.some((burned) => ground.isAtEdge(burned)),
      hours = sum(days.map((day) => day.hours));
    this.#log.push(kind, cell, days.length, hours, cells.length, discarded, isAtEdge);
    this.#log.push(ffmc, bui, windKmh, windFromDeg);
  }

  get isTurnOver(): boolean {
    return this.#length - this.#turnBegan > CELLS_PER_TURN;
  }

  async giveWay(): Promise<void> {
    this.#turnBegan = this.#length;
    await setImmediate();
    this.#signal?.throwIfAborted();
  }

  finish(): BatchFires {
    const cells = this.#cells.slice(0, this.#length), intensity = this.#intensity.slice(0, this.#length);
    return { counts: this.counts, log: Float64Array.from(this.#log), cells, intensity };
  }

  #makeRoom(more: number): void {
    if (this.#length + more <= this.#cells.length) return;
    const room = 2 * (this.#length + more);
    this.#cells = copiedInto(new Int32Array(room), this.#cells);
    this.#intensity = copiedInto(new Float32Array(room), this.#intensity);
  }
}
