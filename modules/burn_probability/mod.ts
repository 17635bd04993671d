export {
  type BurnComparison,
  type BurnProbability,
  burnProbability,
  type BurnProbabilityOptions,
  compareBurnProbability,
} from "./burn_probability.ts";

// These serve other models alone.
export { Tally, ZoneTally, type ZoneTotal } from "./tally.ts";
export { mapOf, numberZones, type Zones } from "./zones.ts";
