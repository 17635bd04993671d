// Maps that are valid, but probably do not hold what they were given for. Each of these is a warning and no
// refusal, since an unusual forest may look just so.
import { brief, hectares, shown, wholePercent } from "../../../../lib/internal.ts";
import { cellAreaHa, hasValue, type Raster } from "../../../../lib/mod.ts";
import { sentences } from "../../results/evidence.ts";
import type { Landscape } from "../landscape.ts";
import { isSet, type StudyArea } from "../study_area.ts";
import { possibleMark, rivalNumbers, someOf, valuesIn } from "../../../layers/mod.ts";
import { coverDoubt } from "./cover.ts";

/** More intervals than this come from a smooth surface, not from a map of fire zones. */
const MANY_INTERVALS = 30;
/** The labels of cells that a mask leaves out. */
const EXCLUDED =
  /^(no|false|out|outside|water|background|no ?data|(non|not|in|un)[-_ ]?(flammable|burnable|fuel))$/i;

export function doubtsOf(landscape: Landscape, vegetation: Raster, area: StudyArea): string[] {
  const { studyArea, standAge, reportingZones, pixelGroupMap, speciesLayers, flammable } = landscape;
  const inside = studyArea && isSet(studyArea), burns = area.flammable.values;
  return sentences(
    studyArea && possibleMark(valuesIn(studyArea), studyArea, "studyArea"),
    studyArea && maskDoubt(studyArea, "studyArea", "inside the study area"),
    flammable && (rivalNumbers(flammable, "flammable") ?? maskDoubt(flammable, "flammable", "flammable")),
    swappedDoubt(area),
    pixelGroupMap && rivalNumbers(pixelGroupMap, "pixelGroupMap"),
    speciesLayers && coverDoubt(speciesLayers, vegetation),
    ...intervalDoubts(landscape.fireReturnInterval, burns),
    ...standAge ? ageDoubts(standAge, area) : [],
    ...reportingZones ? zoneDoubts(reportingZones, "reportingZones", inside) : [],
    ...Object.entries(landscape.zoneSets ?? {})
      .flatMap(([name, maps]) => zoneDoubts([maps].flat()[0], `zoneSets.${name}`, inside)),
    ...Object.entries(landscape.layers ?? {}).flatMap(([name, map]) =>
      layerDoubts(map, `layers.${name}`, burns)
    ),
  );
}

/** `inside` is 0 outside the study area. */
export function zoneDoubts(zones: Raster, subject: string, inside?: Uint8Array): string[] {
  const values = valuesIn(zones, inside), { labels = {} } = zones;
  const names = [...new Set(values.map((value) => labels[value] ?? String(value)))];
  const plain = names.map((name) => name.trim().toLowerCase().replace(/[\s_]+/g, " "));
  const alike = names.filter((_, i) => plain.indexOf(plain[i]) !== plain.lastIndexOf(plain[i]));
  const fractions = values.filter((value) => !Number.isInteger(value) && !(value in labels));
  return sentences(
    values.includes(0) && values.length > 1 && !(0 in labels) &&
      `The layer ${subject} holds 0, which is taken for a zone "0" and counts in the totals. If 0 means outside ` +
        'every zone, leave it out: add "noData": 0 to the layer, or make 0 the no-data value of its file.',
    possibleMark(values, zones, subject),
    alike.length > 0 &&
      `The layer ${subject} has zones whose names differ only in case or spacing: ${
          someOf(alike.map(shown))
        }. ` +
        "They are reported apart. If they are one zone, spell them alike.",
    fractions.length > 0 &&
      `The layer ${subject} holds values that are not whole, such as ${
          fractions[0]
        }, and each is taken for a ` +
        "zone. Zones that were resampled by a mean look so; resample them by the nearest cell.",
  );
}

function maskDoubt(mask: Raster, subject: string, meaning: string): string | undefined {
  const { labels } = mask;
  const value = labels &&
    valuesIn(mask).find((value) => value !== 0 && EXCLUDED.test(labels[value]?.trim() ?? ""));
  return value
    ? `The layer ${subject} labels ${value} as ${
      shown(labels![value])
    }, but every value other than 0 is taken ` +
      `as ${meaning}. Make the cells that are left out 0.`
    : undefined;
}

function swappedDoubt(
  { areasHa: { notFlammable }, reported: { forest, zones } }: StudyArea,
): string | undefined {
  const share = notFlammable / (notFlammable + forest.length * cellAreaHa(zones.grid));
  return share > 0.5
    ? `The layer flammable says that ${
      wholePercent(share)
    } of the cells with trees cannot burn. Check that 1 ` +
      'marks what can burn, and that "except" and "only" are not swapped.'
    : undefined;
}

function intervalDoubts(intervals: Raster, burns: Uint8Array): string[] {
  const values = valuesIn(intervals, burns);
  return sentences(
    possibleMark(values, intervals, "fireReturnInterval"),
    values.length > 1 && values.at(-1)! < 10 &&
      `The layer fireReturnInterval holds only ${
          someOf(values.map(brief))
        }, which are taken for years between ` +
        "fires. If they are the numbers of zones, or percents burned a year, give the years instead.",
    values.length > MANY_INTERVALS &&
      `The layer fireReturnInterval has ${values.length} different intervals. Each is a fire zone of its own, and ` +
        "a small zone burns at its neighbours' rate. Round them to a few classes.",
  );
}

function ageDoubts(ages: Raster, { reported: { forest, zones } }: StudyArea): string[] {
  const isForest = new Uint8Array(ages.values.length);
  let zeros = 0;
  for (let i = 0; i < forest.length; i++) {
    isForest[forest[i]] = 1;
    if (ages.values[forest[i]] === 0 && ages.noData !== 0) zeros++;
  }
  const values = valuesIn(ages, isForest), oldest = values.at(-1)!;
  return sentences(
    oldest <= 900 && possibleMark(values, ages, "standAge"), // Older stands have a warning of their own.
    values.length > 1 && oldest <= 25 &&
      `No stand in the layer standAge is older than ${
          brief(oldest)
        } years. If it holds age classes or decades, ` +
        "give years instead.",
    values.length > 1 && zeros > 0.25 * forest.length &&
      `The layer standAge is 0 in ${hectares(zeros * cellAreaHa(zones.grid))}, ` +
        `${wholePercent(zeros / forest.length)} of the forest, which counts as just burned. If 0 means ` +
        '"unknown", add "noData": 0 to the layer.',
  );
}

/** Nothing is known of what a further layer should hold, so only the general rules apply. */
function layerDoubts(layer: Raster, subject: string, burns: Uint8Array): string[] {
  return sentences(
    possibleMark(valuesIn(layer, burns), layer, subject),
    rivalNumbers(layer, subject),
    !burns.some((burning, cell) => burning === 1 && hasValue(layer, cell)) &&
      `The layer ${subject} has no value in any flammable cell. Check its place and CRS.`,
  );
}
