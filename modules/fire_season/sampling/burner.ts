// Grows the fires that are drawn. They do not meet, and use up no fuel.
import { cellAreaHa, type Random } from "../../../lib/mod.ts";
import {
  type Conditions,
  FireGround,
  type FuelLandscape,
  type GrownFire,
  type Period,
} from "../../fire_growth/mod.ts";
import { fuelSettingsIn, type Sampling, type SpreadDay } from "./rules.ts";
import type { DrawnFire, FireSampler } from "./sampler.ts";

/** A fire that has been drawn and grown. */
export interface SampledFire extends DrawnFire, GrownFire {}

/** The fire that was kept, of those that were drawn in one place of a year's list. */
export interface EscapedFire {
  fire: SampledFire;
  /** The stream as it stood when this fire was drawn, from which a scenario draws its own. */
  state: Int32Array;
  /** How many smaller ones came before it. */
  discarded: number;
  /** False if the tries ran out. */
  isLargeEnough: boolean;
}

/** After so many fires in a row under the least size, the last is kept. */
export const MAX_TRIES = 1000;
/** A day without hours still lights the ignition's cell. */
const LEAST_MINUTES = 1e-6;

export class SeasonBurner {
  readonly ground: FireGround;
  readonly #sampler: FireSampler;
  readonly #leastCells: number;
  /** For each kind of fire, its behaviour on the days that have been met. Kinds of one season share theirs. */
  readonly #behaviours: Map<SpreadDay, Period["behaviour"]>[];
  readonly #settings: Partial<Conditions>[];

  constructor(landscape: FuelLandscape, sampler: FireSampler) {
    const { kinds, windTurnDeg } = sampler.sampling;
    const bySeason = new Map(kinds.map(({ season }) => [season, new Map()]));
    this.ground = new FireGround(landscape, windTurnDeg);
    this.#sampler = sampler;
    // A cell of 100 m in a file is often a hair under a hectare.
    this.#leastCells = Math.ceil(sampler.sampling.minFireHa / cellAreaHa(this.ground.grid) - 1e-6);
    this.#behaviours = kinds.map(({ season }) => bySeason.get(season)!);
    this.#settings = kinds.map(({ season }) => fuelSettingsIn(sampler.sampling, season));
  }

  get sampling(): Sampling {
    return this.#sampler.sampling;
  }

  /** Draws one fire and grows it. Where its cell has lost its fuel, it burns nothing. */
  burn(random: Random, hoursFactor = 1): SampledFire {
    const { kind, cell, days } = this.#sampler.drawFire(random, hoursFactor);
    const periods = days.map(({ hours, weather }) => ({
      minutes: Math.max(LEAST_MINUTES, 60 * hours),
      behaviour: this.#behaviourOn(weather, kind),
    }));
    const { cells, minutes, intensity } = this.ground.grow({ points: [cell] }, periods);
    return { kind, cell, days, cells, minutes, intensity };
  }

  /** Draws whole fires until one reaches `minFireHa`. BurnP3+ drops years that run out of spares, which favours quiet ones. */
  burnEscaped(random: Random, hoursFactor = 1): EscapedFire {
    for (let discarded = 0;; discarded++) {
      const attempt = random.split(), state = attempt.state.slice();
      const fire = this.burn(attempt, hoursFactor), isLargeEnough = fire.cells.length >= this.#leastCells;
      if (isLargeEnough || discarded + 1 === MAX_TRIES) return { fire, state, discarded, isLargeEnough };
    }
  }

  #behaviourOn(day: SpreadDay, kind: number): Period["behaviour"] {
    const known = this.#behaviours[kind];
    if (!known.has(day)) {
      const { ffmc, bui, windKmh, windFromDeg, foliarMoisturePct } = day;
      const conditions = { ffmc, bui, windKmh, windFromDeg, foliarMoisturePct, ...this.#settings[kind] };
      known.set(day, this.ground.behaviour(conditions as Conditions));
    }
    return known.get(day)!;
  }
}
