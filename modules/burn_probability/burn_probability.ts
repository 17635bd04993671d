// Burn probability from many short runs that all go on from one state of a landscape.
import {
  cellAreaHa,
  createTable,
  type ExperimentOptions,
  type ExperimentRun,
  InputError,
  type Module,
  type ModuleGroup,
  type Raster,
  runExperiment,
  type Scenario,
  type Simulation,
  type Table,
} from "../../lib/mod.ts";
import { MIN_REPLICATES, optionProblems, timingProblems, zoneProblems } from "./problems.ts";
import { Tally } from "./tally.ts";
import { type Zones, zonesOf } from "./zones.ts";
import { printNotice } from "../../lib/internal.ts";

/** How burn probability is estimated. */
export interface BurnProbabilityOptions
  extends
    Pick<ExperimentOptions, "seed" | "workers" | "queue" | "keep" | "signal" | "onProgress" | "onNotice"> {
  /** The length of each replicate, from the simulation's present time; 10 by default. */
  years?: number;
  /** How many to run; 100 by default. With `precision` it is the limit, by default 1,000. */
  replicates?: number;
  /** Stops at the first replicate, from the tenth on, at which `typicalError` is no more than this. */
  precision?: number;
  /**
   * Results cover the cells that have a value other than 0 here, and the table has a row for each value. (In a
   * study 0 is a zone, and values that share a label are one zone.)
   */
  zones?: Raster;
}

/** A map of burn probability, and how sure it is. */
export interface BurnProbability {
  /** Each cell's chance of burning in a year. */
  probability: Raster<Float32Array>;
  /** Its standard error between replicates. */
  standardError: Raster<Float32Array>;
  /** How often each cell burned, in all replicates together. */
  count: Raster<Float32Array>;
  /** The years simulated, in all replicates together. */
  yearsSimulated: number;
  /** The replicates that were run. */
  replicates: number;
  /** The root mean square of `standardError` over the cells that burned; NaN if none did. */
  typicalError: number;
  /** Whether `precision` was reached, if one was asked for. */
  reached?: boolean;
  /** `zone`, `burned_ha_per_year` and `se_ha_per_year`. The last row is `all`. */
  zones: Table;
}

/** What a scenario does to burn probability. */
export interface BurnComparison {
  /** The landscape as it is. */
  baseline: BurnProbability;
  /** The landscape with the scenario's changes. */
  scenario: BurnProbability;
  /** The scenario's yearly probability less the baseline's. */
  difference: Raster<Float32Array>;
  /** Its standard error, from the differences within pairs of runs. */
  standardError: Raster<Float32Array>;
  /** The pairs that were run. */
  replicates: number;
  /** The root mean square of `standardError` over the cells that burned in either; NaN if none did. */
  typicalError: number;
  /** What `typicalError` would be if the runs were not paired, from each side's own standard error. */
  unpairedError: number;
  /** Whether `precision` was reached by the difference, if one was asked for. */
  reached?: boolean;
  /**
   * `zone`, `baseline_ha_per_year`, `scenario_ha_per_year`, `difference_ha_per_year`, `se_ha_per_year` and
   * `unpaired_se_ha_per_year`. The last row is `all`.
   */
  zones: Table;
}

type Modules = readonly (Module | ModuleGroup)[];
type Run = ExperimentRun<{ burnCount: Raster }>;

const CANNOT = "Cannot estimate burn probability";

/**
 * Each cell's yearly chance of burning, over the next years of a simulation with `landMine`, `ilandFire` or
 * any module that keeps a `burnCount`. The simulation is left as it is, and its past fires do not count.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster, createSimulation } from "fireweed";
 * import { ilandFire } from "fireweed/modules";
 * const sim = await createSimulation({
 *   times: { start: 0, end: 0 },
 *   modules: [ilandFire],
 *   params: { ilandFire: { fixedKBDI: 0.3, litter: 20_000 } },
 *   objects: { elevation: createRaster(createGrid({ rows: 50, cols: 50, cellSize: 20 }), 800) },
 * });
 * const map = await burnProbability(sim, { years: 5, replicates: 4, workers: 1 });
 * equal(map.yearsSimulated, 20);
 * ```
 */
export async function burnProbability<const List extends Modules>(
  sim: Simulation<List>,
  options: BurnProbabilityOptions = {},
): Promise<BurnProbability> {
  const { zones, years, before, experiment } = await prepare(sim as unknown as Simulation, options);
  const tally = new Tally(zones, years);
  await runExperiment({
    ...experiment,
    fold: {
      start: undefined,
      add: (_, { result }: Run) => void tally.add(gained(zones, result.burnCount.values, before)),
      enough: () => isPrecise(tally, [tally], options),
    },
  });
  const map = summarise(tally, zones, years);
  return { ...map, ...verdict(map, options) };
}

/**
 * The change in burn probability that a scenario makes, such as a fuel break. Each replicate is a pair of runs
 * from the simulation's present state with the same random streams, so most of the noise cancels.
 * `docs/experiments.md` has an example, and says how much does.
 */
export async function compareBurnProbability<const List extends Modules>(
  sim: Simulation<List>,
  options: BurnProbabilityOptions & { scenario: Scenario },
): Promise<BurnComparison> {
  const { zones, years, before, experiment } = await prepare(sim as unknown as Simulation, options, true);
  const [baseline, scenario, difference] = [0, 1, 2].map(() => new Tally(zones, years));
  await runExperiment({
    ...experiment,
    scenarios: { baseline: {}, changed: options.scenario },
    fold: {
      start: before,
      // The total is the latest run's counts, and so the baseline's when its partner comes.
      add(partner: ArrayLike<number>, { scenario: name, result: { burnCount: { values } } }: Run) {
        (name === "baseline" ? baseline : scenario).add(gained(zones, values, before));
        if (name !== "baseline") difference.add(gained(zones, values, partner));
        return values;
      },
      enough: () => isPrecise(difference, [baseline, scenario], options),
    },
  });
  const both = [baseline, scenario];
  const [from, to, change] = [baseline, scenario, difference].map((tally) => tally.totals());
  const ha = cellAreaHa(zones.map.grid);
  const unpaired = (a: number, b: number): number => Math.sqrt(a * a + b * b);
  const found = { replicates: difference.replicates, typicalError: difference.typicalError(both) };
  return {
    baseline: summarise(baseline, zones, years),
    scenario: summarise(scenario, zones, years),
    difference: difference.meanMap(),
    standardError: difference.errorMap(),
    ...found,
    unpairedError: unpaired(baseline.typicalError(both), scenario.typicalError(both)),
    ...verdict(found, options),
    zones: createTable(from.map(({ name }, i) => ({
      zone: name,
      baseline_ha_per_year: from[i].mean * ha,
      scenario_ha_per_year: to[i].mean * ha,
      difference_ha_per_year: change[i].mean * ha,
      se_ha_per_year: change[i].standardError * ha,
      unpaired_se_ha_per_year: unpaired(from[i].standardError, to[i].standardError) * ha,
    }))),
  };
}

interface Prepared {
  zones: Zones;
  years: number;
  /** The fires that the simulation has had already. */
  before: ArrayLike<number>;
  experiment: ExperimentOptions;
}

async function prepare(
  sim: Simulation,
  options: BurnProbabilityOptions & { scenario?: Scenario } = {},
  paired = false,
): Promise<Prepared> {
  if (typeof sim?.fork !== "function") {
    throw new InputError(`${CANNOT}: expected a simulation first, as await createSimulation(…) gives`);
  }
  const { years = 10, precision, replicates = precision ? 1000 : 100, zones, scenario, ...rest } = options;
  const problems = [...optionProblems(options, paired ? ["scenario"] : [])];
  if (paired && !scenario) problems.push("scenario is missing; give one like { objects: { flammable } }");
  if (problems.length > 0) throw new InputError(CANNOT, { problems });

  const unseen = { paths: sim.paths, outputs: [] };
  const base = sim.fork(unseen);
  const started = sim.fork({ ...unseen, log: { level: "off" }, plots: { to: "off" } });
  const counts = (): Raster | undefined => (started.objects as { burnCount?: Raster }).burnCount;
  if (!counts()) await started.run({ until: sim.time, events: ["init"] });
  const burnCount = counts();
  problems.push(...timingProblems(base, years, scenario?.params));
  if (!burnCount) problems.push("the simulation has no burnCount; add landMine or ilandFire to its modules");
  else if (zones) problems.push(...zoneProblems(zones, burnCount));
  if (scenario?.objects?.burnCount) problems.push("the scenario cannot change burnCount; leave it out");
  if (problems.length > 0 || !burnCount) throw new InputError(CANNOT, { problems });
  cellAreaHa(burnCount.grid); // A grid in degrees is refused now, not after the last run.
  return {
    zones: zonesOf(burnCount.grid, zones),
    years,
    before: burnCount.values,
    experiment: { ...rest, base, until: base.time + years, replicates, measure: ["burnCount"] },
  };
}

/** An error of 0 only shows that no replicate has differed yet. */
function isPrecise(tally: Tally, burned: Tally[], { precision }: BurnProbabilityOptions): boolean {
  if (precision === undefined || tally.replicates < MIN_REPLICATES) return false;
  const error = tally.typicalError(burned);
  return error > 0 && error <= precision;
}

function verdict(
  { replicates, typicalError }: Pick<BurnProbability, "replicates" | "typicalError">,
  { precision, onNotice = printNotice }: BurnProbabilityOptions,
): { reached?: boolean } {
  if (precision === undefined) return {};
  if (typicalError <= precision) return { reached: true };
  const needed = Math.ceil(replicates * (typicalError / precision) * (typicalError / precision));
  onNotice(
    `The precision of ${precision} was not reached in ${replicates} replicates: ` +
      (Number.isNaN(typicalError)
        ? "nothing burned."
        : `the typical error is ${typicalError.toPrecision(2)}. That would take about ${needed}.`),
  );
  return { reached: false };
}

function summarise(tally: Tally, zones: Zones, years: number): BurnProbability {
  const { replicates } = tally, ha = cellAreaHa(zones.map.grid);
  return {
    probability: tally.meanMap(),
    standardError: tally.errorMap(),
    count: tally.countMap(),
    yearsSimulated: replicates * years,
    replicates,
    typicalError: tally.typicalError(),
    zones: createTable(
      tally.totals().map(({ name, mean, standardError }) => ({
        zone: name,
        burned_ha_per_year: mean * ha,
        se_ha_per_year: standardError * ha,
      })),
    ),
  };
}

/** How much the count of each of the zones' cells has risen. */
function gained({ cells }: Zones, after: ArrayLike<number>, before: ArrayLike<number>): Int32Array {
  const counts = new Int32Array(cells.length);
  for (let i = 0; i < cells.length; i++) counts[i] = after[cells[i]] - before[cells[i]];
  return counts;
}
