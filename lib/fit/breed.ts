// How trials are made: DEoptim's six strategies, and the adaptive control of Zhang and Sanderson's JADE.
import { portableMath } from "../base/math.ts";
import { sum } from "../base/statistics.ts";
import type { Random } from "../random/random.ts";
import type { Settings } from "./options.ts";

/** The weight of a difference, and the chance of changing one more coordinate. */
export interface Control {
  F: number;
  CR: number;
}

/** A point that challenges a member, and the control that made it. */
export interface Trial extends Control {
  coordinates: number[];
}

/** The members of generation 0. */
export function firstPopulation({ members, initial, lower, upper }: Settings, random: Random): number[][] {
  return Array.from(
    { length: members },
    (_, member) => initial[member] ?? lower.map((least, i) => random.uniform(least, upper[i])),
  );
}

/** The places of some values, from the lowest value to the highest. Ties keep their order. */
export function ranking(values: readonly number[]): number[] {
  return values.map((_, i) => i).sort((a, b) => values[a] < values[b] ? -1 : +(values[a] > values[b]));
}

/** One trial for each member. */
export function breed(
  { strategy, lower, upper, members, p, c }: Settings,
  { population, values, control }: { population: number[][]; values: number[]; control: Control },
  random: Random,
): Trial[] {
  const ranks = ranking(values);
  const best = population[ranks[0]];
  const elite = Math.max(2, Math.round(p * members));
  const dither = random.next();
  const free = lower.map((_, i) => i).filter((i) => lower[i] < upper[i]);

  return population.map((x, member) => {
    const { F, CR } = c > 0 ? drawControl(control, random) : control;
    const [a, b, d] = threeOthers(member, members, random).map((other) => population[other]);
    const mutate = (i: number): number => {
      switch (strategy) {
        case 1:
          return a[i] + F * (b[i] - d[i]);
        case 2:
          return x[i] + F * (best[i] - x[i]) + F * (b[i] - d[i]);
        case 3:
          return best[i] + (F + 0.0001 * random.next()) * (a[i] - b[i]);
        case 4:
          return a[i] + (F + random.next() * (1 - F)) * (b[i] - d[i]);
        case 5:
          return a[i] + (F + dither * (1 - F)) * (b[i] - d[i]);
        default:
          return x[i] + F * (population[ranks[random.integer(elite)]][i] - x[i]) + F * (a[i] - b[i]);
      }
    };
    // Exponential crossover: a run of neighbouring coordinates changes.
    const coordinates = x.slice();
    const first = random.integer(Math.max(1, free.length));
    for (let changed = 0; changed < free.length && (changed === 0 || random.next() < CR); changed++) {
      const i = free[(first + changed) % free.length];
      const value = mutate(i);
      coordinates[i] = value >= lower[i] && value <= upper[i] ? value : random.uniform(lower[i], upper[i]);
    }
    return { coordinates, F, CR };
  });
}

/** Moves the control a share `c` of the way to that of the trials that won in this generation. */
export function adapt(control: Control, winners: readonly Control[], c: number): Control {
  if (c === 0 || winners.length === 0) return control;
  const weights = winners.map(({ F }) => F);
  return {
    F: (1 - c) * control.F + c * sum(weights.map((F) => F * F)) / sum(weights),
    CR: (1 - c) * control.CR + c * sum(winners.map(({ CR }) => CR)) / winners.length,
  };
}

function drawControl(mean: Control, random: Random): Control {
  let F: number;
  do {
    const angle = Math.PI * (random.next() - 0.5);
    F = mean.F + 0.1 * portableMath.sin(angle) / portableMath.cos(angle); // Cauchy
  } while (!(F > 0));
  return { F: Math.min(1, F), CR: Math.min(1, Math.max(0, random.normal(mean.CR, 0.1))) };
}

function threeOthers(member: number, members: number, random: Random): number[] {
  const others: number[] = [];
  while (others.length < 3) {
    const other = random.integer(members);
    if (other !== member && !others.includes(other)) others.push(other);
  }
  return others;
}
