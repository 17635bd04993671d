// What a reader must know before using a study's numbers.
import { brief, hectares, mean, number, sum, wholePercent } from "../../../lib/internal.ts";
import { portableMath } from "../../../lib/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import { type FireRegime, INTERVAL_TOLERANCE } from "../fire/regime.ts";
import { type Evidence, sentences } from "./evidence.ts";
import { setUpWarnings } from "./setup_warnings.ts";
import { driftingClasses } from "./spin_up.ts";

/** Old forest may exceed what even burning gives by this factor, plus two percentage points, unremarked. */
const SHELTER_FACTOR = 1.2;
/** With more zones than this off their targets, only the largest have a warning each. */
const MAX_MISSES = 5;

export function warningsOf(evidence: Evidence, fire: FireModel): string[] {
  return sentences(
    ...intervalWarnings(evidence, fire),
    ...driftWarnings(evidence),
    shelterWarning(evidence),
    ...setUpWarnings(evidence, evidence.regime[0].target_years),
    ...fire.warnings(evidence),
  );
}

function intervalWarnings({ regime, settings }: Evidence, fire: FireModel): string[] {
  const misses = regime.flatMap((zone) => {
    const warning = intervalWarning(zone, fire.causeOfMiss(zone, settings));
    return warning ? [{ warning, areaHa: zone.flammable_ha }] : [];
  });
  if (misses.length <= MAX_MISSES) return misses.map(({ warning }) => warning);
  const share = sum(misses.map(({ areaHa }) => areaHa)) / sum(regime.map((zone) => zone.flammable_ha));
  return [
    `${number(misses.length)} of ${number(regime.length)} zones, with ${
      wholePercent(share)
    } of the flammable area, ` +
    `missed their target intervals by over ${
      wholePercent(INTERVAL_TOLERANCE)
    }. The three largest follow, and ` +
    "fire_regime.csv has them all.",
    ...misses.sort((a, b) => b.areaHa - a.areaHa).slice(0, 3).map(({ warning }) => warning),
  ];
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

function driftWarnings({ settings, curves }: Evidence): string[] {
  const [first] = settings.snapshotYears, old = settings.ageClassStarts.at(-1)!;
  if (first < old) return []; // The set-up has a warning for that.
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
    "range of old forest is too high: mark those gaps as flammable, or set gapCrossingM. If that forest " +
    "lies along the edge of the map, add a buffer around the reporting zones.";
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
