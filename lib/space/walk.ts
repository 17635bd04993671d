import type { Random } from "../random/random.ts";
import { AMOUNT, CallProblems, FINITE } from "./checks.ts";
import { modulo, type Point, unitStep } from "./points.ts";

/** Something that moves over a map. It may have any other fields too. */
export interface Agent extends Point {
  /** The direction of its last step, in degrees clockwise from north. */
  readonly headingDegrees?: number;
}

/** How agents take a step. */
export interface RandomWalkOptions {
  /** The stream to draw from. */
  random: Random;
  /** In map units: one length for all, or one for each agent. */
  stepLength: number | ArrayLike<number>;
  /** The standard deviation of the turn before the step: one for all, or one for each agent. */
  turnSdDegrees: number | ArrayLike<number>;
}

/**
 * One step of a correlated random walk: each agent turns by a normal draw, then moves straight ahead. One
 * without a heading sets off in any direction. Returns new agents, with their other fields kept.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createRandom } from "fireweed";
 * const herd = [{ name: "a", x: 0, y: 0, headingDegrees: 180 }];
 * const moved = randomWalk(herd, { random: createRandom(1), stepLength: 5, turnSdDegrees: 0 });
 * deepEqual(moved, [{ name: "a", x: 0, y: -5, headingDegrees: 180 }]);
 * ```
 */
export function randomWalk<Item extends Agent>(
  agents: readonly Item[],
  options: RandomWalkOptions,
): (Item & { headingDegrees: number })[] {
  const check = new CallProblems("move agents");
  check.options(options, ["random", "stepLength", "turnSdDegrees"]);
  const { random } = options;
  const list = check.points("agents", agents);
  check.random(random);
  check.numbers("the agents' headingDegrees", list.map((agent) => agent?.headingDegrees ?? 0), FINITE);
  const lengths = check.each("stepLength", options.stepLength, list.length, AMOUNT);
  const turnSds = check.each("turnSdDegrees", options.turnSdDegrees, list.length, AMOUNT);
  check.finish();
  return list.map((agent, i) => {
    const before = agent.headingDegrees ?? random.uniform(0, 360);
    const headingDegrees = modulo(before + turnSds[i] * random.normal(), 360);
    const step = unitStep(headingDegrees);
    return { ...agent, x: agent.x + lengths[i] * step.x, y: agent.y + lengths[i] * step.y, headingDegrees };
  });
}
