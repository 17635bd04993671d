import { refuse } from "../base/errors.ts";
import { unknownOptions } from "../base/options.ts";
import { rangeProblems, SITE_RANGES } from "./check.ts";
import { type FuelClasses, weightProblems } from "./fuel_moisture.ts";

/** What is known of the site, and the model's one free choice. */
export interface RiskOptions {
  /** The long-term mean of a year's rain. KBDI needs it, and rain wets the fuels only through KBDI. */
  readonly annualRainMm?: number;
  /** KBDI before the first reading. By default 0, and rows are flagged while that choice still matters. */
  readonly startKbdiMm?: number;
  /** Degrees north, in place of the readings' own. The Canadian indices need it. */
  readonly latitude?: number;
  /** Degrees east, in place of the readings' own. It sets local noon and midnight where no time zone does. */
  readonly longitude?: number;
  /** Hours by which local standard time is ahead of UTC. By default the readings' own, or from the longitude, or 0. */
  readonly utcOffsetHours?: number;
  /** The weights of the four fuels in the risk, finest first. Default 0.4, 0.3, 0.2 and 0.1. */
  readonly weights?: FuelClasses;
}

/** Refuses options that are unknown or out of range. `more` names those that the caller adds. */
export function checkRiskOptions(options: RiskOptions, more: readonly string[] = []): void {
  const problems = unknownOptions(options, [...Object.keys(SITE_RANGES), "weights", ...more]);
  for (const [name, [least, most]] of Object.entries(SITE_RANGES)) {
    const value = options?.[name as keyof typeof SITE_RANGES];
    if (value !== undefined) problems.push(...rangeProblems(name, value, least, most));
  }
  if (options?.weights !== undefined) problems.push(...weightProblems(options.weights));
  refuse("Cannot compute fire risk", problems);
}
