/** What a study found, in sentences. */
import {
  brief,
  capital,
  count,
  hectares,
  inWords,
  number,
  percent,
  quantile,
  roughly,
  sum,
} from "../../../lib/internal.ts";
import type { ReportBlock } from "../../../lib/mod.ts";
import { INTERVAL_TOLERANCE } from "../fire/regime.ts";
import { ALL } from "../results/result.ts";
import { effectiveSamples } from "../results/samples.ts";
import { type Departure, forestOf, parts, type ReportedForest, type ReportedStudy } from "./study.ts";
import { sampledYears, vegetationName, zoneName } from "../words.ts";

/** An age class that lies outside its range, and the area between today's value and the range's near end. */
export interface Gap {
  forest: ReportedForest;
  departure: Departure;
  areaHa: number;
}

/** Every age class of every zone and vegetation pair that is outside its range, the largest area first. */
export function gaps(study: ReportedStudy): Gap[] {
  return parts(study)
    .flatMap((forest) => forest.classes.map(({ departure }) => gapOf(forest, departure)))
    .filter(({ departure }) => isOutside(departure))
    .sort((a, b) => b.areaHa - a.areaHa);
}

function gapOf(forest: ReportedForest, departure: Departure): Gap {
  const { today, p05, p95 } = departure;
  return { forest, departure, areaHa: forest.areaHa * Math.max(p05 - today!, today! - p95, 0) };
}

function isOutside({ verdict }: Departure): boolean {
  return verdict === "below" || verdict === "above";
}

/** The natural range of a share. */
export function range({ p05, p95 }: Departure): string {
  return `${percent(p05)} to ${percent(p95)}`;
}

function against(departure: Departure): string {
  return `${percent(departure.today)} against ${range(departure)}`;
}

/** The opening of the report. */
export function findings(study: ReportedStudy): ReportBlock[] {
  const whole = forestOf(study, ALL, ALL);
  const old = whole.classes.at(-1)!.departure;
  const highlights = [
    ...study.hasToday
      ? [{ value: percent(old.today), label: `old forest today, ${old.verdict} its range` }]
      : [],
    { value: range(old).replace("% to ", "–"), label: "natural range of old forest" },
    { value: hectares(whole.areaHa), label: "of forest in the reporting zones" },
  ];
  return [
    { highlights },
    [oldForest(study, whole), ...study.caveats ?? []].join(" "),
    otherClasses(study, whole),
    ...oldPatches(study, whole),
    ...largestGaps(study),
    intervals(study),
    method(study),
  ];
}

function oldForest(study: ReportedStudy, whole: ReportedForest): string {
  const old = whole.classes.at(-1)!.departure;
  const subject = `Old forest (${study.settings.ageClassStarts.at(-1)} years or more)`;
  const natural = `natural range of ${range(old)} (median ${percent(old.median)})`;
  if (old.today === null) {
    return `${subject} has a ${natural} of the forest. The landscape has no stand ages, so there is no ` +
      "“today” to compare with the range.";
  }
  const gap = hectares(roughly(gapOf(whole, old).areaHa));
  const distance = {
    below: ` It is about ${gap} short of the range’s lower end.`,
    within: "",
    above: ` It is about ${gap} over the range’s upper end.`,
  }[old.verdict!];
  return `${subject} makes up ${percent(old.today)} of the forest today, which is ${old.verdict} its ` +
    `${natural}.${distance}`;
}

function otherClasses(study: ReportedStudy, whole: ReportedForest): string {
  const clauses = whole.classes.slice(0, -1).map(({ departure }) =>
    study.hasToday
      ? `${departure.age_class} forest is ${departure.verdict} its range (${against(departure)})`
      : `${departure.age_class} forest ranges from ${range(departure)}`
  );
  return `${capital(inWords(clauses))}.`;
}

function oldPatches({ settings: { patchSizesHa } }: ReportedStudy, whole: ReportedForest): string[] {
  const size = patchSizesHa[Math.floor(patchSizesHa.length / 2)];
  const patches = whole.classes.at(-1)!.patches.get(size);
  if (!patches) return [];
  const natural = countRange(patches.simulated);
  const kind = `of old forest of ${hectares(size)} or more`;
  if (patches.today === null) return [`The natural range is ${natural} patches ${kind}.`];
  const today = patches.today === 1 ? "is 1 patch" : `are ${number(patches.today)} patches`;
  return [`Today there ${today} ${kind}; the natural range is ${natural}.`];
}

/** The 5th to 95th percentile of sorted counts, to the nearest whole number. */
export function countRange(sorted: readonly number[], joint = " to "): string {
  return [0.05, 0.95].map((probability) => number(quantile(sorted, probability))).join(joint);
}

function largestGaps(study: ReportedStudy): ReportBlock[] {
  const pairs = parts(study).length;
  if (!study.hasToday || pairs < 2) return [];
  const worst = new Map<ReportedForest, Gap>();
  for (const gap of gaps(study)) if (!worst.has(gap.forest)) worst.set(gap.forest, gap);
  const kind = study.forests.size > 2 ? "pairs of zone and vegetation type" : "vegetation types";
  if (worst.size === 0) return [`In all ${pairs} ${kind}, every age class is within its range.`];
  const list = [...worst.values()].slice(0, 3).map(({ forest, departure, areaHa }) => {
    const zone = forest.zone === ALL ? "" : `${zoneName(forest.zone)}, `;
    return `${zone}${vegetationName(study, forest.vegetation)}: ${departure.age_class} forest is about ` +
      `${hectares(roughly(areaHa))} ${departure.verdict} its range (${against(departure)}).`;
  });
  const share = worst.size === pairs ? `all ${pairs}` : `${worst.size} of the ${pairs}`;
  const lead = `In ${share} ${kind}, at least one age class is outside its range. Furthest out, by area:`;
  return [lead, { list }];
}

function intervals({ regimes }: ReportedStudy): string {
  const burned = regimes.filter((regime) => Number.isFinite(regime.achieved_years));
  const idle = regimes.filter((regime) => !burned.includes(regime));
  const flammable = sum(regimes.map((regime) => regime.flammable_ha));
  const sentences: string[] = [];
  if (burned.length > 5) {
    const misses = burned.map((regime) => Math.abs(regime.achieved_years! / regime.target_years - 1));
    const worst = burned[misses.indexOf(Math.max(...misses))];
    const met = misses.filter((miss) => miss <= INTERVAL_TOLERANCE).length;
    sentences.push(
      `Of ${regimes.length} target fire return intervals, ${met} were met ` +
        `within 20%. The furthest off came out at ${number(worst.achieved_years, 1)} years for a target of ` +
        `${brief(worst.target_years)}.`,
    );
  } else if (burned.length > 0) {
    const clauses = burned.toSorted((a, b) => b.flammable_ha - a.flammable_ha).map((regime) =>
      `${number(regime.achieved_years, 1)} years for a target of ${brief(regime.target_years)}` +
      (regimes.length > 1 ? ` (${percent(regime.flammable_ha / flammable)} of the area)` : "")
    );
    sentences.push(`The fire return interval came out at ${inWords(clauses)}.`);
  }
  if (idle.length > 0) {
    const targets = inWords(idle.map((regime) => brief(regime.target_years)));
    sentences.push(`Nothing burned where the target was ${targets} years.`);
  }
  if (burned.length > 0) {
    const yearly = sum(regimes.map((regime) => regime.burned_ha_per_year));
    sentences.push(
      `On average ${hectares(yearly)} burned a year, ${percent(yearly / flammable)} of the flammable area.`,
    );
  }
  return sentences.join(" ");
}

function method({ settings, samples }: ReportedStudy): string {
  const independent = effectiveSamples(settings);
  return `“Natural range” means the 5th to 95th percentile of ${count(samples, "snapshot")} of the ` +
    `simulated forest: ${sampledYears(settings.snapshotYears)} of ` +
    `${count(settings.replicates, "replicate")}.` +
    (independent < samples
      ? ` Lying so close together, they are worth ${count(independent, "independent sample")}.`
      : "");
}
