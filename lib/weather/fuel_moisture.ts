// The time-lag model of dead fuel moisture and its risk index, after Forest Safe (2019).
import { InputError } from "../base/errors.ts";
import { portableMath } from "../base/math.ts";
import { checkOptions } from "../base/options.ts";
import { checkRange, MAX_KBDI_MM } from "./check.ts";

/** One number for each class of dead fuel: those with time lags of 1, 10, 100 and 1000 hours. */
export type FuelClasses = readonly [number, number, number, number];

const FUEL_WEIGHTS: FuelClasses = [0.4, 0.3, 0.2, 0.1];

/**
 * The moistures of the four fuels, as fractions, one step later. Each closes 63% of its gap to the air's
 * humidity in one time lag; rain then closes the share `rainMm / kbdiMm` of its gap to 1. They are smoothed
 * humidities, far above the water content of real fuel: for that, see `equilibriumMoisturePct`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const [leaves] = nextFuelMoisture([0.5, 0.5, 0.5, 0.5], { hours: 1, humidityPct: 20 });
 * equal(leaves.toFixed(6), "0.310364");
 * ```
 */
export function nextFuelMoisture(
  moisture: FuelClasses,
  step: { hours: number; humidityPct: number; rainMm?: number; kbdiMm?: number },
): FuelClasses {
  checkOptions("compute fuel moisture", step, ["hours", "humidityPct", "rainMm", "kbdiMm"]);
  const { hours, humidityPct, rainMm = 0, kbdiMm } = step;
  checkRange("hours", hours, 0);
  checkRange("humidityPct", humidityPct, 0, 100);
  checkRange("rainMm", rainMm, 0);
  if (rainMm > 0) checkRange("kbdiMm", kbdiMm!, 0, MAX_KBDI_MM);
  for (let i = 0; i < 4; i++) checkRange("moisture", moisture?.[i], 0, 1);
  return stepFuels(moisture, { hours, humidityPct, rainMm, kbdiMm: kbdiMm ?? 0 });
}

/** `nextFuelMoisture` for values that are known to be sound. */
export function stepFuels(
  moisture: FuelClasses,
  { hours, humidityPct, rainMm, kbdiMm }: Record<"hours" | "humidityPct" | "rainMm" | "kbdiMm", number>,
): FuelClasses {
  const wetting = rainMm > 0 ? Math.min(1, rainMm / kbdiMm) : 0;
  const next = (before: number, lagHours: number): number => {
    const aired = before + (1 - portableMath.exp(-hours / lagHours)) * (humidityPct / 100 - before);
    return Math.max(0, Math.min(1, aired + (1 - aired) * wetting));
  };
  return [next(moisture[0], 1), next(moisture[1], 10), next(moisture[2], 100), next(moisture[3], 1000)];
}

/**
 * Forest Safe's risk: 1 less the weighted mean of the fuel moistures. It is an uncalibrated index from 0 to
 * 1, not a probability. The weights must sum to 1, and default to 0.4, 0.3, 0.2 and 0.1.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(fuelRisk([0, 1, 1, 1]).toFixed(2), "0.40");
 * ```
 */
export function fuelRisk(moisture: FuelClasses, weights: FuelClasses = FUEL_WEIGHTS): number {
  const problems = weights === FUEL_WEIGHTS ? undefined : weightProblems(weights);
  if (problems?.length) throw new InputError("Cannot compute fire risk", { problems });
  let damp = 0;
  for (let i = 0; i < 4; i++) {
    checkRange("moisture", moisture[i], 0, 1);
    damp += weights[i] * moisture[i];
  }
  return Math.max(0, 1 - damp);
}

export function weightProblems(weights: FuelClasses): string[] {
  const four = Array.isArray(weights) && weights.length === 4 && weights.every((weight) => weight >= 0);
  if (four && Math.abs(weights[0] + weights[1] + weights[2] + weights[3] - 1) < 1e-9) return [];
  return [`weights must be four shares that sum to 1, got ${JSON.stringify(weights)}`];
}
