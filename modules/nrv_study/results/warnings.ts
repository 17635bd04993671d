// What a reader must know before using a study's numbers.
import { brief, count, hectares, mean, number, sum, wholePercent } from "../../../lib/internal.ts";
import { areaScale, hasValue, portableMath } from "../../../lib/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import { type FireRegime, INTERVAL_TOLERANCE } from "../fire/regime.ts";
import { type Evidence, sentences } from "./evidence.ts";
import { driftingClasses } from "./spin_up.ts";

/** Old forest may exceed what even burning gives by this factor, plus two percentage points, unremarked. */
const SHELTER_FACTOR = 1.2;
/** Fewer samples cannot place a 5th or a 95th percentile. */
const LEAST_SAMPLES = 20;

export function warningsOf(evidence: Evidence, fire: FireModel): string[] {
  const { settings, area: { areasHa }, regime } = evidence;
  const samples = settings.replicates * settings.snapshotYears.length;
  return sentences(
    ...regime.map((zone) => intervalWarning(zone, fire.causeOfMiss(zone, settings))),
    ...spinUpWarnings(evidence),
    shelterWarning(evidence),
    ...inputWarnings(evidence),
    ...fire.warnings(evidence),
    samples < LEAST_SAMPLES &&
      `The ranges rest on only ${count(samples, "sample")}, too few to place a 5th or 95th percentile, so ` +
        "they are likely too narrow. Run more replicates.",
    settings.replicates === 1 && "A single replicate gives no standard errors.",
    areasHa.withoutInterval > 0 &&
      `${hectares(areasHa.withoutInterval)} of forest have no fire return interval. They never burn, and ` +
        "are left out of every result.",
    areasHa.withoutAge > 0 &&
      `${
          hectares(areasHa.withoutAge)
        } of forest have no stand age. They are simulated, but left out of today's ` +
        "areas, shares and patches.",
  );
}

/** Set-ups that are valid, but probably not what was meant. */
function inputWarnings({ landscape: { standAge }, area, regime, burnTimes: { step } }: Evidence): string[] {
  const { forest, zones: { grid } } = area.reported;
  const { cellWidth, cellHeight } = grid, scale = areaScale(grid);
  const stretch = Math.max(cellWidth / cellHeight, cellHeight / cellWidth);
  const shortest = regime[0].target_years;
  const ancient = standAge
    ? forest.filter((cell) => standAge.values[cell] > 900 && hasValue(standAge, cell)).length
    : 0;
  return sentences(
    Math.abs(scale - 1) > 0.1 &&
      `The map's projection makes areas ${number(scale, 2)} times their size on the ground, so every ` +
        "figure in hectares is wrong by that factor, and so are the sizes of fires. Use an equal-area " +
        "projection.",
    stretch > 1.1 &&
      `Cells are ${brief(cellWidth)} by ${brief(cellHeight)} m. Fire spreads from cell to cell, so its ` +
        `scars are stretched ${brief(stretch)} times in one direction. Use square cells.`,
    step > Math.max(1, shortest / 10) &&
      `A fireTimestep of ${step} years is long beside an interval of ${brief(shortest)}: no cell burns ` +
        "twice in one step, so young forest is overstated.",
    ancient > 0 &&
      `The stand age is over 900 years in ${count(ancient, "forest cell")}. If those are years of origin ` +
        `or a code for "unknown", today's old forest is overstated.`,
  );
}

/** `cause` is what the fire model puts a miss down to, if it is more than chance. */
export function intervalWarning(regime: FireRegime, cause: string): string | undefined {
  const { target_years: target, achieved_years: achieved, flammable_ha } = regime;
  const miss = achieved / target - 1;
  if (Math.abs(miss) <= INTERVAL_TOLERANCE) return undefined;
  const zone = `The ${brief(target)}-year zone (${hectares(flammable_ha)})`;
  if (achieved === Infinity) return `${zone} never burned, so it missed its target interval. Run more years.`;
  return `${zone} missed its target interval by ${wholePercent(Math.abs(miss))}: it burned once in ` +
    `${number(achieved, 1)} years, so its simulated forest is too ${miss > 0 ? "old" : "young"}. ` +
    causeOfMiss(regime, cause);
}

function causeOfMiss(regime: FireRegime, cause: string): string {
  const { target_years: target, achieved_years: achieved, achieved_se_years: error } = regime;
  // Twice the error would do for many replicates, but a study that is short enough to miss by chance has few.
  if (error !== null && Math.abs(achieved - target) < 3 * error) {
    return `With a standard error of ${number(error, 1)} years that may be chance; run more years or ` +
      "replicates.";
  }
  return error === null ? `${cause} With one replicate it may also be chance.` : cause;
}

function spinUpWarnings({ settings, curves }: Evidence): string[] {
  const [first] = settings.snapshotYears, old = settings.ageClassStarts.at(-1)!;
  // From the year `old` on, a stand that has not burned is old whatever its starting age was.
  if (first < old) {
    return [
      `The spin-up has not settled: the first snapshot is in year ${first}, and until year ${old} the ` +
      "starting ages still decide the class of stands that have not burned. Run more years.",
    ];
  }
  return driftingClasses(curves, first).map(({ ageClass, change }) =>
    `The spin-up has not settled: the share of ${ageClass} forest still ${change > 0 ? "rose" : "fell"} by ` +
    `${number(100 * Math.abs(change), 1)} percentage points while it was being sampled. Run more years.`
  );
}

/** Were all cells of a zone equally likely to burn, the share older than a would be exp(-a / interval). */
export function shelterWarning(evidence: Evidence): string | undefined {
  const { settings, regime, curves } = evidence;
  const [first] = settings.snapshotYears, old = settings.ageClassStarts.at(-1)!;
  if (first < old) return undefined;
  const even = sum(regime.map((zone) => zone.flammable_ha * portableMath.exp(-old / zone.achieved_years))) /
    sum(regime.map((zone) => zone.flammable_ha));
  const sampled = curves.flat().filter(({ year }) => year >= first);
  const simulated = mean(sampled.map(({ shares }) => shares.at(-1)!));
  const most = SHELTER_FACTOR * even + 0.02;
  // A quiet century leaves much old forest too, so the map of burn probability must bear the excess out.
  if (!(simulated > most && shareSpared(evidence, old) > most)) return undefined;
  return `Fire falls unevenly: ${wholePercent(simulated)} of the simulated forest is old, where even ` +
    `burning at the achieved intervals would leave ${wholePercent(even)}. The rest is forest that fire ` +
    "seldom reaches; see the map of burn probability. If real fires cross the gaps in this forest, the " +
    "range of old forest is too high: mark those gaps as flammable.";
}

/**
 * The share of the forest that its burn probabilities spare for so many years. Of a cell's k fires in n years,
 * none falls in a given span with the chance (1 - span / n)^k, which unlike exp(-span × k / n) has no bias.
 */
function shareSpared({ settings, area, burnTimes, burnProbability }: Evidence, span: number): number {
  const years = burnTimes.years * settings.replicates;
  const cells = area.reported.forest, chances: number[] = [];
  let total = 0;
  for (let i = 0; i < cells.length; i++) {
    const fires = Math.round(burnProbability.values[cells[i]] * years);
    total += chances[fires] ??= portableMath.pow(1 - span / years, fires);
  }
  return total / cells.length;
}
