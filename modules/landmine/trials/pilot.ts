// Fires cross zone borders, so a zone's own number of fires does not alone decide how often it burns. The pilot
// measures where the area of each zone's fires lands. A plain run would spend its time on countless small fires
// and see too few of the large ones that matter, so the pilot draws large fires more often and weights them back.
import { setImmediate } from "node:timers/promises";
import { createRandom, portableMath, type Random } from "../../../lib/mod.ts";
import { mean, standardError, sum } from "../../../lib/internal.ts";
import type { Zone } from "../landscape.ts";
import type { Sizes } from "../sizes.ts";
import { solveFactors } from "./factors.ts";
import type { SingleFires } from "./single_fires.ts";

/** What the pilot found for one zone. */
export interface ZoneMatch {
  /** Its interval on the map. */
  readonly intervalYears: number;
  /** What its number of fires is multiplied by. */
  readonly factor: number;
  /** The rate at which it then burns, over the rate that is asked for. */
  readonly rate: number;
  /** The pilot's standard error of that. */
  readonly rateSe: number;
}

/** A round burns the landscape about so many times over, but no more than so many cells. */
const ROUND = { times: 3, cells: 3_000_000 };
/** The fewest fires that a zone gets in a round. */
const LEAST_FIRES = 40;
/** The pilot ends after the work of so many rounds, if not before. */
const MOST_ROUNDS = 8;
/** The standard error that is good enough after two rounds. Each further round makes it more certain, and adds as much. */
const PRECISION = 0.004;
/** Steps of this size, taken round and round, spread places evenly. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The factors that make each zone meet its interval. The pilot has a seed of its own, so a map always gets the same. */
export async function matchZones(fires: SingleFires, signal?: AbortSignal, seed = 1): Promise<ZoneMatch[]> {
  const { zones, cellHa } = fires.landscape, random = createRandom(seed, "pilot");
  const fuel = sum(zones.map((zone) => zone.flammableCells));
  const burning = zones.filter((zone) => zone.flammableCells > 0);
  const classes = sizeClasses(fires.sizes, cellHa, fuel);
  const cellsPerFire = sum(classes.map(({ share, cells }) => share * Math.min(cells, fuel)));
  const roundCells = Math.min(ROUND.times * fuel, ROUND.cells);
  // Small zones get more than their share by area, since their own fires matter most to them.
  const roots = burning.map((zone) => Math.sqrt(zone.flammableCells));
  const counts = roots.map((root) =>
    Math.max(LEAST_FIRES, Math.ceil(roundCells * root / sum(roots) / cellsPerFire))
  );
  const rounds: Gains[] = [];
  for (let work = 0;;) {
    const gains: Gains = burning.map(() => []);
    for (const [from, zone] of burning.entries()) {
      const { shares, burned } = burnRound(fires, zone, counts[from], classes, random);
      burning.forEach((other, to) =>
        gains[to][from] = shares[zones.indexOf(other) + 1] * asked(zone) / asked(other)
      );
      work += burned;
      await setImmediate();
      signal?.throwIfAborted();
    }
    if (rounds.push(gains) < 2) continue;
    const matches = matchesOf(burning, rounds);
    const isPrecise = matches.every(({ rate, rateSe }) => rateSe <= PRECISION * (rounds.length - 1) * rate);
    if (isPrecise || rounds.length === MOST_ROUNDS || work > MOST_ROUNDS * ROUND.cells) return matches;
  }
}

/** What the fires of each zone (column) bring to each zone (row), as a part of the rate that this one asks for. */
type Gains = number[][];

/** The cells that a zone should burn in a year. */
const asked = (zone: Zone): number => zone.flammableCells / zone.intervalYears;

/** Fires of nearly one size: their share of the pilot's fires, and how many real fires each stands for. */
interface SizeClass {
  cells: number;
  share: number;
  weight: number;
}

/**
 * Each class holds a fixed part of the fires that are larger than the last, so the classes reach far into the tail.
 * A class is drawn by the root of its size, which gives the least error for the work.
 */
function sizeClasses({ hectaresAt }: Sizes, cellHa: number, fuel: number): SizeClass[] {
  const larger = (index: number): number => portableMath.pow(2, -index / 8);
  const classes = Array.from({ length: 240 }, (_, i) => {
    const chance = larger(i) - larger(i + 1), cells = hectaresAt(1 - larger(i + 0.5)) / cellHa;
    // A fire of less than a cell burns one cell, or none.
    const drawn = chance * Math.min(cells, 1) * Math.sqrt(Math.max(1, Math.min(cells, fuel)));
    return { cells: Math.max(1, Math.round(cells)), area: chance * cells, drawn };
  });
  const total = sum(classes.map(({ drawn }) => drawn));
  return classes.map(({ cells, area, drawn }) => ({
    cells,
    share: drawn / total,
    weight: area / cells / drawn,
  }));
}

/**
 * Burns fires that are spread evenly over the classes' shares and over the zone. Returns the share of their planned
 * area that burned in each zone, by its number, and the cells that this took.
 */
function burnRound(
  fires: SingleFires,
  zone: Zone,
  count: number,
  classes: SizeClass[],
  random: Random,
): { shares: Float64Array; burned: number } {
  const landed = new Float64Array(fires.landscape.zones.length + 1);
  let due = random.next(), place = random.next(), planned = 0, burned = 0;
  for (const { cells: size, share, weight } of classes) {
    for (due += share * count; due >= 1; due--) {
      place = (place + GOLDEN) % 1;
      fires.burn(zone, place, size, random).burned.forEach((cells, number) => {
        landed[number] += weight * cells;
        burned += cells;
      });
      planned += weight * size;
    }
  }
  return { shares: landed.map((area) => area / planned), burned };
}

function matchesOf(zones: Zone[], rounds: Gains[]): ZoneMatch[] {
  const gains = zones.map((_, to) => zones.map((_, from) => mean(rounds.map((round) => round[to][from]))));
  const factors = solveFactors(gains).map((factor) => Math.round(1000 * factor) / 1000);
  return zones.map(({ intervalYears }, to) => {
    const rates = rounds.map((round) => sum(round[to].map((gain, from) => gain * factors[from])));
    return { intervalYears, factor: factors[to], rate: mean(rates), rateSe: standardError(rates) };
  }).sort((a, b) => a.intervalYears - b.intervalYears);
}
