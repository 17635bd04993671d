// Chooses the winner from the last generation, by successive halving. The mean of fitSN would be a poor judge:
// one short fire in a thousand costs it 0.5, more than any gain in shape, so it would choose safe, round fires.
import type { BurnAll, Replay, Replayed } from "./jobs.ts";
import { type FittedShape, publishedShape, shapeAt } from "./parameters.ts";

/** Short fires are allowed up to this part of the published values' share, so that chance seldom closes the gap. */
const ALLOWED = 0.5;
/** The shape error that a share of short fires counts as, and that it counts as on top beyond the allowance. */
const COST = 5, COST_BEYOND = 20;
/** The published values meet this many times the seeds of the first round. */
const REFERENCE_DRAWS = 40;

/** Sums over seeds, of the shape error and of the share of fires short. */
interface Totals {
  error: number;
  short: number;
}

const firstDraws = (generations: number): number => Math.min(10, Math.max(2, Math.ceil(generations / 4)));

/** How many members are in each round, and how many new seeds they meet. Each round costs about the same. */
function rounds(members: number, generations: number): { left: number; draws: number }[] {
  const all = [];
  for (let left = members; left > 1; left = Math.ceil(left / 2)) {
    all.push({ left, draws: Math.ceil(firstDraws(generations) * members / left) });
  }
  return all;
}

/** The evaluations that the final makes. */
export function finalCost(members: number, generations: number): number {
  if (!Number.isSafeInteger(members)) return 0; // The search will refuse it.
  return rounds(members, generations)
    .reduce((sum, { left, draws }) => sum + left * draws, REFERENCE_DRAWS * firstDraws(generations));
}

/** The member with the best shapes, of those with clearly fewer short fires than the published values. */
export async function chooseWinner(
  population: readonly number[][],
  { generations, seed }: { generations: number; seed: number | string },
  burn: BurnAll,
): Promise<number[]> {
  const replays = (shape: FittedShape, first: number, length: number): Replay[] =>
    Array.from({ length }, (_, i) => ({ shape, stream: [seed, "final", first + i], repeat: true }));
  const [reference] = await burn([replays(publishedShape(), 0, REFERENCE_DRAWS * firstDraws(generations))]);
  const allowance = ALLOWED * add({ error: 0, short: 0 }, reference).short / reference.length;

  let field = population.map((point) => ({ point, error: 0, short: 0 })), seen = 0;
  for (const { left, draws } of rounds(population.length, generations)) {
    const samples = await burn(field.map(({ point }) => replays(shapeAt(point), seen, draws)));
    seen += draws;
    const cost = ({ error, short }: Totals): number =>
      error + COST * short + COST_BEYOND * Math.max(0, short - allowance * seen);
    field = field.map((member, i) => ({ ...member, ...add(member, samples[i]) }))
      .sort((a, b) => cost(a) - cost(b)).slice(0, Math.ceil(left / 2));
  }
  return field[0].point;
}

function add({ error, short }: Totals, sample: readonly Replayed[]): Totals {
  for (const sizes of sample) {
    for (const fires of sizes) {
      for (const fire of fires) {
        error += fire.error / fires.length;
        short += Number(fire.short) / fires.length / sizes.length;
      }
    }
  }
  return { error, short };
}
