// The fires that a study burns before year 1: the pilot that scales each zone's number of fires, and a few to look at.
//
// The pilot always burns the fuels of the study as given. A scenario with a fuel break or other trees therefore keeps
// the study's factors, and its effect is not undone. One that changes the map of intervals, or the sizes or spread
// of fires, gets factors of its own. The reporting zones, the seed and the length of the study play no part.
import { brief, count, hectares, number, rounded, wholePercent } from "../../../lib/internal.ts";
import { createRaster, createTable, digest, hasValue, type Raster, type Table } from "../../../lib/mod.ts";
import {
  type LandMineParams,
  matchZones,
  MOST_FACTOR,
  parameterWarnings,
  SingleFires,
  targetYears,
  type ZoneMatch,
} from "../../landmine/mod.ts";
import { sentences } from "../results/evidence.ts";
import { exampleFires, shapesLike } from "./example_fires.ts";
import type { FireSetting, FireTrials, TrialOptions } from "./fire_model.ts";

/** The parameters that decide where a zone's fires land, beside those of the fuels. */
const DECIDING = [
  "biggestPossibleFireSizeHa",
  "sizeDistribution",
  "stalledFires",
  "gapCrossingM",
  "maxReburns",
  "asOriginal",
  "spawnNewActive",
  "sizeCutoffs",
  "nActiveCells",
  "spreadProb",
  "maxRetriesPerID",
] as const;

/** A zone cannot be met if its rate stays off by more than this share, and by more than the pilot's error explains. */
const UNMET = 0.1;
/** The most zones that get a warning each. */
const MOST_NAMED = 3;

const paramsOf = ({ settings }: FireSetting) => settings.params.landMine as LandMineParams;

export async function landMineTrials(
  variants: readonly FireSetting[],
  options: TrialOptions,
): Promise<FireTrials[]> {
  const [baseline] = variants, { vegetation, area: { flammable }, landscape } = baseline;
  const burner = (fireReturnInterval: Raster, params: LandMineParams): SingleFires =>
    new SingleFires({
      fireReturnInterval,
      flammable,
      studyArea: flammable,
      vegetation,
      ROSTable: landscape.ROSTable,
    }, params);
  const asGiven = burner(landscape.fireReturnInterval, paramsOf(baseline));
  const pilots = new Map<string, ZoneMatch[]>(), trials: FireTrials[] = [];
  for (const variant of variants) {
    const params = paramsOf(variant),
      warnings = parameterWarnings(params, asGiven.landscape).map((text) => `landMine: ${text}.`);
    // What asOriginal drops is the point of it, and factors that are given are the user's own.
    if (!(options.matchIntervals ?? !params.asOriginal) || params.zoneFactors) {
      trials.push({ warnings });
      continue;
    }
    const intervals = intervalsOn(baseline, variant.landscape.fireReturnInterval);
    const deciding = Object.fromEntries(DECIDING.map((name) => [name, params[name]]));
    const key = digest([intervals === landscape.fireReturnInterval || intervals.values, deciding]);
    if (!pilots.has(key)) {
      const fires = variant === baseline
        ? asGiven
        : burner(intervals, { ...paramsOf(baseline), ...deciding });
      pilots.set(key, await matchZones(fires, options.signal));
    }
    const matches = pilots.get(key)!;
    trials.push({
      params: {
        zoneFactors: Object.fromEntries(matches.map(({ intervalYears, factor }) => [intervalYears, factor])),
      },
      zoneFactors: factorTable(matches, params),
      warnings: [...warnings, ...unmetZones(matches, params)],
    });
  }
  const observed = landscape.observedRegime;
  trials[0].examples = exampleFires(asGiven);
  trials[0].shapes = observed && shapesLike(observed, asGiven);
  return trials;
}

/** A variant's intervals on the baseline's fuel. Where it has none it has made a break, so the baseline's stay. */
function intervalsOn(
  { landscape: { fireReturnInterval: given }, area: { cells } }: FireSetting,
  own: Raster,
): Raster {
  const differs = (cell: number): boolean =>
    own.values[cell] !== given.values[cell] && own.values[cell] > 0 && hasValue(own, cell);
  const changed = own === given ? [] : cells.filter(differs);
  if (changed.length === 0) return given;
  const values = Float64Array.from(given.values);
  for (const cell of changed) values[cell] = own.values[cell];
  return createRaster(given.grid, values, { noData: given.noData });
}

function factorTable(matches: ZoneMatch[], { intervalFactor }: LandMineParams): Table {
  return createTable(matches.map(({ intervalYears, factor, rate, rateSe }) => {
    const target = targetYears(intervalYears, intervalFactor);
    return {
      target_years: target,
      factor,
      expected_years: rounded(target / rate, "years"),
      expected_se_years: rate > 0 ? rounded(target * rateSe / (rate * rate), "years") : null,
    };
  }));
}

function unmetZones(matches: ZoneMatch[], params: LandMineParams): string[] {
  const unmet = matches.filter(({ rate, rateSe, factor }) =>
    Math.abs(rate - 1) > Math.max(UNMET, factor === 0 || factor === MOST_FACTOR ? 0 : 2 * rateSe)
  );
  const worst = unmet.sort((a, b) => Math.abs(b.rate - 1) - Math.abs(a.rate - 1)).slice(0, MOST_NAMED);
  const others = unmet.length - worst.length;
  return sentences(
    ...worst.map((zone) => unmetZone(zone, params)),
    others > 0 &&
      `The intervals of ${count(others, "more zone")} cannot be met either; see zone_factors.csv.`,
  );
}

function unmetZone(
  { intervalYears, factor, rate }: ZoneMatch,
  { intervalFactor, biggestPossibleFireSizeHa: limitHa }: LandMineParams,
): string {
  const target = targetYears(intervalYears, intervalFactor);
  const effort = factor === 0 ? "no fires of its own" : `${brief(factor)} times its own number of fires`;
  const miss = `${wholePercent(Math.abs(1 / rate - 1))} ${rate > 1 ? "short of" : "over"} its target`;
  const advice = rate > 1
    ? "Its neighbours' fires burn it that often. Merge it with them, or mark what shelters it as not flammable."
    : `It is too small or too scattered to hold fires of up to ${hectares(limitHa)}. Merge it with its ` +
      "neighbours, or lower biggestPossibleFireSizeHa.";
  return `The interval of the ${
    brief(target)
  }-year zone cannot be met: with ${effort} it still burns about ` +
    `once in ${number(target / rate, 1)} years, ${miss}. ${advice}`;
}
