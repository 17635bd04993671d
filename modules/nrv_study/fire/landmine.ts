// All that a study knows of LandMine.
import { brief, hectares, sum, wholePercent } from "../../../lib/internal.ts";
import { cellAreaHa } from "../../../lib/mod.ts";
import {
  erasuresOf,
  hasPublishedShape,
  intervalAsTyped,
  landMine,
  otherRate,
  PUBLISHED_CELL_M,
  type RateOptions,
  rateTableProblems,
  rekindles,
  targetYears,
  unknownFuels,
} from "../../landmine/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import { type Evidence, sentences } from "../results/evidence.ts";
import type { StudySettings } from "../results/result.ts";
import type { FireModel } from "./fire_model.ts";
import { alternativesTo } from "./landmine_alternatives.ts";
import { LandMineLogs } from "./landmine_logs.ts";
import { landMineTrials } from "./landmine_trials.ts";
import { gapCaveats } from "./patchiness.ts";
import { recordCaveats } from "./record_params.ts";
import type { BurnTimes } from "./regime.ts";

/** From this share of carried area on, the splitting of large fires matters for patches. */
const HIGH_CARRIED_SHARE = 0.25;

const paramsOf = ({ params }: StudySettings) => params.landMine as ReturnType<typeof landMine.resolveParams>;

export const landMineModel: FireModel = {
  module: landMine,
  logs: ["burnedArea", "fireSizes", "fireSizeClasses", "friSummary"],
  gather: () => new LandMineLogs(),
  burnTimes,
  problems: (settings, landscape, types) => [
    ...timingProblems(settings),
    ...unknownFuels(types).map((type) => fuelProblem(type, landscape)),
    ...rateTableProblems(landscape.ROSTable, types, paramsOf(settings)).map((text) => `landMine: ${text}`),
  ],
  trials: landMineTrials,
  paramsAsRun: (settings, { ROSTable }) => ({
    ...paramsOf(settings),
    burnInitialTime: burnTimes(settings).first,
    maxReburns: erasuresOf(paramsOf(settings)),
    ROSother: otherRate(ROSTable, paramsOf(settings) as RateOptions),
  }),
  causeOfMiss: ({ target_years, achieved_years }, settings) =>
    paramsOf(settings).zoneFactors
      ? "Its number of fires was scaled to meet the interval, as far as that can be done, on the fuels that the " +
        "study starts with. A zone that is small beside the largest fires gets its share only over very many years."
      : achieved_years < target_years
      ? "Fires cross zone borders, so a small zone or one inside a buffer burns partly at its neighbours' rate."
      : paramsOf(settings).asOriginal
      ? "With asOriginal, fires that keep falling short of their planned size are dropped."
      : "Fires cross zone borders, and a zone that is small beside the largest fires cannot hold them; a " +
        "lower biggestPossibleFireSizeHa may help.",
  caveats: (
    evidence,
  ) => [
    ...recordCaveats(evidence.landscape),
    ...gapCaveats(evidence, paramsOf(evidence.settings).gapCrossingM),
  ],
  warnings,
  assumptions,
  alternatives: (settings, _landscape, grid) => alternativesTo(paramsOf(settings), grid),
};

export function burnTimes(settings: StudySettings): BurnTimes {
  const { burnInitialTime: first = 1, fireTimestep: step = 1 } = paramsOf(settings) ?? {};
  return { first, step, years: step * (Math.floor((settings.years - first) / step) + 1) };
}

/** The interval that a study aims at where its map has this one. */
export function targetOf(interval: number, { params }: StudySettings): number {
  return targetYears(intervalAsTyped(interval), params.landMine?.intervalFactor as number ?? 1);
}

function timingProblems(settings: StudySettings): string[] {
  const { first, step } = burnTimes(settings), bounds = settings.ageClassStarts.slice(1);
  return sentences(
    first > Math.min(step, settings.years) &&
      `landMine: burnInitialTime is ${first}, but a study counts years from 0 and must burn from the start; ` +
        `leave it out`,
    bounds.some((age) => age % step !== 0) &&
      `landMine: a fireTimestep of ${step} years would give some age classes more burns than their share; ` +
        `it must divide the ages at which they begin (${bounds.join(", ")})`,
  );
}

/** LandMine would speak of the map of leading types, which the study made and the user never saw. */
function fuelProblem(type: string, { sppEquiv, vegetation }: Partial<Landscape>): string {
  if (vegetation) {
    return `the fuel of "${type}" in landscape.vegetation is unknown; use the code of a tree that burns like it, ` +
      `such as Pice_mar, Pinu_sp, Abie_sp or Popu_sp, or Mixed`;
  }
  return sppEquiv?.columnNames().includes("LandR") === false
    ? `landscape.sppEquiv has no column "LandR", so the fuel of its species is unknown; add one with each ` +
      `species' code, such as Pice_mar for black spruce`
    : `the fuel of the species "${type}" is unknown; in the column "LandR" of landscape.sppEquiv, give it one ` +
      `code of a tree that burns like it, such as Pice_mar, Pinu_sp, Abie_sp or Popu_sp`;
}

function warnings({ settings, regime, fireSizes }: Evidence): string[] {
  const { asOriginal, minPropBurn } = paramsOf(settings);
  const [planned, burned] = ["planned_ha", "burned_ha"].map((name) => sum(fireSizes.array(name) as number[]));
  const carried = sum(regime.map((zone) => zone.carried_share * zone.burned_ha_per_year)) /
    sum(regime.map((zone) => zone.burned_ha_per_year));
  return sentences(
    burned / planned < minPropBurn &&
      `Only ${Math.floor(100 * (burned / planned))}% of the planned area burned, which is less than ` +
        "minPropBurn, so fires return less often than the map asks. " +
        (asOriginal ? "Turn asOriginal off." : "Lower biggestPossibleFireSizeHa, or use a larger area."),
    carried >= HIGH_CARRIED_SHARE &&
      `${wholePercent(carried)} of the burned area was carried: fires that were stopped short of their ` +
        "planned size handed the rest to new ignitions. That splits large fires and moves them to the " +
        "densest forest, so large young patches are understated, and large old ones overstated." +
        (rekindles(paramsOf(settings))
          ? " The fuel lies in pieces that are smaller than the fires."
          : ' Leave stalledFires at "rekindle".'),
  );
}

function assumptions({ settings, area }: Evidence): string[] {
  const params = paramsOf(settings), cellM = 100 * Math.sqrt(cellAreaHa(area.flammable.grid));
  return sentences(
    params.asOriginal
      ? "As in the original LandMine, a fire that falls short of its planned size is erased and tried " +
        "elsewhere, and in the end dropped. A broken landscape therefore burns less often than its target."
      : rekindles(params)
      ? "A fire that goes out short of its planned size is lit again from its own edge. Only one that has no fuel " +
        "left beside it starts anew elsewhere. So the planned area burns almost by construction, and a zone that " +
        "meets its target interval does not validate the model."
      : (params.maxReburns === 0
        ? "What a fire lacks of its planned size"
        : "A fire that falls short of its planned size is restarted, and what it then still lacks") +
        " is carried to new ignitions. So the planned area burns almost by construction, and a zone that " +
        "meets its target interval does not validate the model.",
    params.zoneFactors &&
      "Fires cross zone borders, so each zone's number of fires is multiplied by a factor that makes up for it.",
    params.intervalFactor !== 1 && `Every interval of the map is multiplied by ${params.intervalFactor}.`,
    params.gapCrossingM > 0 &&
      `Fire crosses gaps of up to ${
        brief(params.gapCrossingM)
      } m, rivers and fuel breaks among them, without burning them.`,
    params.sizeDistribution
      ? `Fire sizes follow the parameter sizeDistribution, up to ${
        hectares(params.biggestPossibleFireSizeHa)
      }, and not LandMine's own curve.`
      : `Fire sizes follow LandMine's own curve, up to ${
        hectares(params.biggestPossibleFireSizeHa)
      }. It is not fitted to this landscape.`,
    Math.abs(cellM / PUBLISHED_CELL_M - 1) > 0.1 && hasPublishedShape(params) &&
      `Fire shapes are LandMine's, fitted on cells of ${PUBLISHED_CELL_M} m. On these cells of ` +
        `${brief(cellM)} m they differ, and so do large patches; a calibration can fit them anew.`,
  );
}
