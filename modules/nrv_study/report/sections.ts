/** The report's sections of evidence: a few words on how to read each, then its figures and tables. */
import { brief, capital, count, hectares, inWords, number, percent, roughly } from "../../../lib/internal.ts";
import { palettes, type ReportBlock, type ReportSection } from "../../../lib/mod.ts";
import { AGE_CLASSES, ALL } from "../results/result.ts";
import { burnTimes } from "../fire/landmine.ts";
import { ageScaleEnd, type StudyFigures } from "./figures.ts";
import { countRange, gaps, range } from "./findings.ts";
import { MAX_CURVES } from "./forest_figures.ts";
import { byForest, isDrawn } from "./pickers.ts";
import { type Departure, forestsOf, type ReportedForest, type ReportedStudy } from "./study.ts";
import { ageSpan, vegetationName, zoneName } from "../words.ts";

const LISTED_GAPS = 12;

/** A forest and, if it is a zone's total, each of its types. */
function withTypes(study: ReportedStudy, forest: ReportedForest): ReportedForest[] {
  return forest.vegetation === ALL ? [...forestsOf(study, forest.zone).values()] : [forest];
}

function departureCells(departure: Departure): Record<string, string> {
  const { age_class, today, median, percentile, verdict } = departure;
  const natural = { "Natural range": range(departure).replace("% to ", "–"), "Median": percent(median) };
  if (verdict === null) return { "Age class": capital(age_class), ...natural };
  return {
    "Age class": capital(age_class),
    "Today": percent(today),
    ...natural,
    "Today’s percentile": number(percentile),
    "Verdict": { below: "▼ below", within: "within", above: "▲ above" }[verdict],
  };
}

export function ageClassSection(study: ReportedStudy, figures: StudyFigures): ReportSection {
  const classes = AGE_CLASSES.map((name, i) => `${name} (${ageSpan(study.settings.ageClassStarts, i)})`);
  const caption =
    `Each box holds the middle half of ${count(study.samples, "snapshot")}, with a line at the ` +
    "median. Whiskers end at the 5th and 95th percentiles: the natural range. Small rings are the least and " +
    "greatest values. " + (study.hasToday ? "The orange dot is today’s forest. " : "") +
    "Headings give the forested area.";
  return {
    title: "Age classes",
    blocks: [
      `The forest is divided by years since fire into ${inWords(classes)}. Within a zone and vegetation ` +
      "type the four shares add up to 100%.",
      byForest(study, (forest) => {
        const { zone, vegetation } = forest;
        const table = withTypes(study, forest).flatMap(({ vegetation, classes }) =>
          classes.map(({ departure }) => ({
            Vegetation: vegetationName(study, vegetation),
            ...departureCells(departure),
          }))
        );
        if (vegetation === ALL) {
          return [
            { figure: figures.ageClasses({ zone }), caption },
            { folded: { title: "The numbers behind these plots", blocks: [{ table }] } },
          ];
        }
        return [
          ...isDrawn(study, forest) ? [{ figure: figures.ageClasses({ zone, vegetation }), caption }] : [],
          { table },
        ];
      }),
    ],
  };
}

export function departureSection(study: ReportedStudy): ReportSection {
  const title = "Departures";
  if (!study.hasToday) {
    return { title, blocks: ["The landscape has no stand ages, so there is no “today” that could depart."] };
  }
  const outside = gaps(study);
  const table = outside.slice(0, LISTED_GAPS).map(({ forest, departure, areaHa }) => {
    const { "Today’s percentile": _percentile, "Median": _median, ...cells } = departureCells(departure);
    const place = { Zone: zoneName(forest.zone), Vegetation: vegetationName(study, forest.vegetation) };
    return { ...place, ...cells, "By (ha)": number(roughly(areaHa)) };
  });
  const caption = `${outside.length > table.length ? `The ${table.length} largest of ` : "All "}` +
    `${count(outside.length, "departure")} in any zone and vegetation type. The last column is the area ` +
    "between today’s value and the nearer end of the range. Too much of one class means too little of " +
    "another, so these areas should not be added up.";
  return {
    title,
    blocks: [
      "A share departs when today’s value lies below or above the natural range. Its percentile places it " +
      `among the ${count(study.samples, "snapshot")}: 0 is lower than all of them, and 100 higher. ` +
      "Even under the simulated fire regime, about one value in ten lies outside the range.",
      byForest(
        study,
        ({ classes }) => [{ table: classes.map(({ departure }) => departureCells(departure)) }],
      ),
      table.length > 0 ? { table, caption } : "No zone or vegetation type departs from its range.",
    ],
  };
}

export function patchSection(study: ReportedStudy, figures: StudyFigures): ReportSection {
  const { patchNeighbours, patchSizesHa } = study.settings;
  const title = "Large patches";
  if (patchSizesHa.length === 0) return { title, blocks: ["No patch sizes were asked for."] };
  const rule = patchNeighbours === 8 ? "a side or a corner (8 neighbours)" : "a side (4 neighbours)";
  const caption = `How many of the ${count(study.samples, "snapshot")} had each number of patches.` +
    `${study.hasToday ? " The orange line is today’s number." : ""} Each panel has its own scale.`;
  const key = study.hasToday
    ? "Today’s number of patches, and in brackets the 5th to 95th percentile of the snapshots."
    : "The 5th to 95th percentile of the number of patches.";
  return {
    title,
    blocks: [
      `A patch is forest of one age class whose cells touch by ${rule}. Patches are cut at the borders of the ` +
      "reporting zones. Under “all vegetation” a patch may mix types, so those counts are not the sum of the " +
      "types’ counts. A patch counts under every size that it reaches.",
      byForest(study, (forest) => {
        const { zone, vegetation } = forest;
        const table = withTypes(study, forest).flatMap(({ vegetation, classes }) =>
          classes.toReversed().map(({ departure, patches }) => ({
            "Vegetation": vegetationName(study, vegetation),
            "Age class": capital(departure.age_class),
            ...Object.fromEntries([...patches].map(([size, { today, simulated }]) => [
              `≥ ${hectares(size)}`,
              today === null
                ? countRange(simulated, "–")
                : `${number(today)} (${countRange(simulated, "–")})`,
            ])),
          }))
        );
        const numbers = { table, caption: key };
        return [
          ...isDrawn(study, forest) ? [{ figure: figures.largePatches({ zone, vegetation }), caption }] : [],
          vegetation === ALL
            ? { folded: { title: "The numbers, by vegetation type", blocks: [numbers] } }
            : numbers,
        ];
      }),
    ],
  };
}

export function spinUpSection({ settings }: ReportedStudy, figures: StudyFigures): ReportSection {
  return {
    title: "Spin-up",
    blocks: [
      "The forest needs time to forget how it started, so nothing before year " +
      `${number(settings.snapshotYears[0])} counts towards the natural range. By then the mean should have ` +
      "stopped drifting, though single replicates go on swinging with their large fires.",
      {
        figure: figures.spinUp(),
        caption: "The whole reported forest. The shaded years are discarded." +
          (settings.replicates > MAX_CURVES
            ? ` The first ${MAX_CURVES} replicates are drawn; the mean is of all.`
            : ""),
      },
    ],
  };
}

export function mapSection(study: ReportedStudy, figures: StudyFigures): ReportSection {
  const { maps, settings } = study;
  const { cellWidth, cellHeight } = maps.vegetation.grid, { block } = study.outlines();
  const years = burnTimes(settings).years * settings.replicates;
  const scale = `Ages of ${ageScaleEnd(study)} years and more share the darkest colour.`;
  const codes = Object.entries(study.vegetationNames ?? {}).map(([code, name]) => `${code} (${name})`);
  const extra = (title: string, blocks: ReportBlock[]): ReportBlock => ({ folded: { title, blocks } });
  return {
    title: "Maps",
    blocks: [
      `Cells are ${brief(cellWidth)} by ${brief(cellHeight)} m, and the axes are map coordinates in ` +
      `metres. White has no value. Black lines are the borders of the reporting zones${
        block > 1 ? `, drawn around blocks of ${block} by ${block} cells` : ""
      }. Drag to zoom in, and point at a cell for its value.`,
      {
        figure: figures.burnProbability(),
        caption: `The share of ${count(years, "simulated year")} in which each cell burned. ` +
          "Forest that fire seldom reaches stays old, so an uneven map means more old forest than the interval " +
          "alone would suggest.",
      },
      ...settings.replicates > 1
        ? [extra("Its standard error, between replicates", [{ figure: figures.burnProbabilitySe() }])]
        : [],
      ...maps.standAge
        ? [{ figure: figures.standAge(), caption: `Where every replicate starts. ${scale}` }]
        : [],
      { figure: figures.timeSinceFire(), caption: `One possible forest, not a forecast. ${scale}` },
      {
        figure: figures.vegetation(),
        ...codes.length > 0 && { caption: `The result files use codes: ${inWords(codes)}.` },
      },
      { figure: figures.fireReturnInterval() },
      ...study.forests.size > 2
        ? [{
          figure: figures.zones(),
          caption: "Only the forest in a zone is reported. A zone that has none appears only here." +
            (study.forests.size - 1 > palettes.categories.length
              ? " Colours repeat: point at a zone for its name."
              : ""),
        }]
        : [],
    ],
  };
}
