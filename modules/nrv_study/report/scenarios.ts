/** What each scenario changes: in the findings, and as a section. */
import { capital, count, inWords, number, percent } from "../../../lib/internal.ts";
import {
  createFigure,
  type Figure,
  InputError,
  palettes,
  plainLabel,
  type ReportBlock,
  type ReportSection,
} from "../../../lib/mod.ts";
import { type PairedDifference, pairedDifferences } from "../results/comparison.ts";
import { AGE_CLASSES, ALL, type StudyResult } from "../results/result.ts";
import { tonnes } from "../succession/fates.ts";
import { amount, vegetationName } from "../words.ts";
import { range } from "./findings.ts";
import { NEUTRAL, rounded } from "./panels.ts";
import { byForest } from "./pickers.ts";
import { type Departure, entry, type ReportedStudy } from "./study.ts";

type Change = PairedDifference & Record<"scenario" | "zone" | "vegetation" | "age_class", string>;

/** Of all vegetation together. */
function changesOf({ tables: { comparison } }: StudyResult): Change[] {
  return (comparison?.objects() as Change[] ?? []).filter(({ vegetation }) => vegetation === ALL);
}

function wholeForest({ tables }: StudyResult): Departure[] {
  return (tables.departure.objects() as Departure[]).filter(({ zone, vegetation }) =>
    zone === ALL && vegetation === ALL
  );
}

/** A change that is too small to show, as in "<0.01", gets no sign. */
const signed = (text: string, value: number): string =>
  text.startsWith("<") ? text : `${value < 0 ? "−" : "+"}${text}`;
const points = (share: number): string => signed(number(100 * Math.abs(share), 1), share);
const error = ({ difference_se }: PairedDifference): string =>
  number(difference_se && 100 * difference_se, 1);

/** A sentence for each scenario, on old forest. */
export function scenarioFindings(study: ReportedStudy): ReportBlock[] {
  const changes = changesOf(study).filter(({ zone, age_class }) => zone === ALL && age_class === "old");
  const list = changes.map((change) => {
    const { scenario, baseline, value, difference, difference_se } = change;
    const own = study.scenarios![scenario], { p05, p95 } = wholeForest(study).at(-1)!;
    const shares = (own.tables.ageClasses.objects() as Record<string, unknown>[])
      .filter((row) =>
        row.replicate !== 0 && row.zone === ALL && row.vegetation === ALL && row.age_class === "old"
      )
      .map(({ share }) => share as number);
    const within = shares.filter((share) => share >= p05 && share <= p95).length;
    const sureness = difference_se === null
      ? "one replicate gives no error"
      : `standard error ${error(change)}${
        Math.abs(difference) < 2 * difference_se ? ", so this may be chance" : ""
      }`;
    return `${scenario}: old forest averages ${percent(value)}, against ${percent(baseline)} as given ` +
      `(${points(difference)} points; ${sureness}). It ranges from ${range(wholeForest(own).at(-1)!)}, ` +
      `and is within the natural range in ${within} of ${count(shares.length, "snapshot")}.`;
  });
  return list.length > 0 ? ["Under the scenarios:", { list }] : [];
}

/** Each scenario's change in the mean share of each age class, with two standard errors each way. */
export function comparisonFigure(study: ReportedStudy): Figure {
  const changes = changesOf(study).filter(({ zone }) => zone === ALL);
  if (changes.length === 0) throw new InputError("Cannot draw the scenarios: the study has none");
  const data = Object.keys(study.scenarios!).map((name, i) => {
    const own = changes.filter(({ scenario }) => scenario === name);
    return {
      type: "bar",
      name: plainLabel(name),
      x: own.map(({ age_class }) => capital(age_class)),
      y: own.map(({ difference }) => rounded(100 * difference)),
      error_y: {
        array: own.map(({ difference_se }) => rounded(200 * (difference_se ?? 0))),
        thickness: 1.2,
        color: "#25303a",
      },
      marker: { color: palettes.categories[i % palettes.categories.length] },
      hovertemplate: "%{x}: %{y:+.1f} points",
    };
  });
  const yaxis = { title: "Change in mean share (points)", zeroline: true, zerolinecolor: NEUTRAL };
  const layout = {
    title: "What the scenarios change",
    height: 380,
    showlegend: true,
    bargap: data.length > 1 ? 0.3 : 0.6,
  };
  return createFigure({ data, layout: { ...layout, xaxis: { showgrid: false }, yaxis } });
}

export function scenarioSection(study: ReportedStudy): ReportSection {
  const title = "Scenarios", scenarios = Object.entries(study.scenarios ?? {});
  if (scenarios.length === 0) return { title, blocks: [] };
  return {
    title,
    blocks: [
      "Each scenario is the study run again with some changes. Its replicates have the same random draws as the " +
      "study’s, so differences are taken pair by pair, between means over the snapshots. Where a change sends the " +
      "fires another way, pairing cancels little of the noise, and the standard error shows that.",
      {
        figure: comparisonFigure(study),
        caption: "The whole forest. Bars reach two standard errors each way.",
      },
      ...scenarios.flatMap(([name, scenario]) => scenarioBlocks(study, name, scenario)),
      chosenChanges(study),
    ],
  };
}

function cells(change: Change): Record<string, string> {
  return { "Age class": capital(change.age_class), ...shareCells(change) };
}

function shareCells(change: PairedDifference): Record<string, string> {
  return {
    "As given": percent(change.baseline),
    "Scenario": percent(change.value),
    "Change (points)": points(change.difference),
    "Standard error": error(change),
  };
}

/** Every scenario's changes in the chosen zone and vegetation type. */
function chosenChanges(study: ReportedStudy): ReportBlock {
  const byPlace = new Map<string, Change[]>();
  const keyOf = ({ zone, vegetation }: Record<"zone" | "vegetation", string>): string =>
    JSON.stringify([zone, vegetation]);
  for (const change of study.tables.comparison!.objects() as Change[]) {
    entry(byPlace, keyOf(change), () => []).push(change);
  }
  return byForest(study, (forest) => {
    if (forest.zone === ALL && forest.vegetation === ALL) {
      return [
        "These are the tables above. For another zone or vegetation type, choose it in the menus.",
      ];
    }
    const table = byPlace.get(keyOf(forest))?.map((change) => ({ Under: change.scenario, ...cells(change) }));
    return [table ? { table, caption: "Mean shares." } : "No scenario has this forest."];
  });
}

function scenarioBlocks(study: ReportedStudy, name: string, scenario: StudyResult): ReportBlock[] {
  const changes = changesOf(study).filter((change) => change.scenario === name),
    ranges = wholeForest(scenario);
  const whole = changes.filter(({ zone }) => zone === ALL).map((change) => {
    const departure = ranges[AGE_CLASSES.findIndex((age) => age === change.age_class)];
    const today = departure.verdict && { "Today is": departure.verdict };
    return { ...cells(change), "Its range": range(departure).replace("% to ", "–"), ...today };
  });
  const indicators = indicatorChanges(study, scenario);
  return [
    { table: whole, caption: `${name}: ${differencesOf(study, scenario)}. Mean shares of the whole forest.` },
    ...indicators.length > 0 ? [{ table: indicators, caption: `${name}: the means of the indicators.` }] : [],
    ...forestChanges(study, name, scenario),
    ...scenario.warnings.filter((warning) => !study.warnings.includes(warning)).map((warning) => ({
      warning: `${name}: ${warning}`,
    })),
  ];
}

function indicatorChanges(
  { tables: { indicators } }: StudyResult,
  { tables }: StudyResult,
): Record<string, unknown>[] {
  if (!indicators || !tables.indicators) return [];
  return pairedDifferences(indicators, tables.indicators, ["indicator", "zone"], "value")
    .filter(({ zone }) => zone === ALL)
    .map((change) => ({
      "Indicator": change.indicator,
      ...amountCells(change),
    }));
}

function amountCells(
  { baseline, value, difference, difference_se }: PairedDifference,
  written = amount,
): Record<string, string> {
  return {
    "As given": written(baseline),
    "Scenario": written(value),
    "Change": signed(written(Math.abs(difference)), difference),
    "Standard error": written(difference_se),
  };
}

/** If both forests grow: what becomes of each leading type's share, and of each species' biomass. */
function forestChanges(study: ReportedStudy, name: string, scenario: StudyResult): ReportBlock[] {
  function changesIn(
    table: "composition" | "biomass",
    key: string,
    value: string,
  ): (PairedDifference & { of: string })[] {
    const [before, after] = [study.tables[table], scenario.tables[table]];
    return (before && after ? pairedDifferences(before, after, ["zone", key], value) : [])
      .filter((change) => change.zone === ALL && change.baseline + change.value > 0)
      .map((change) => ({ ...change, of: vegetationName(study, `${change[key]}`) }));
  }
  const types = changesIn("composition", "vegetation", "share")
    .map((change) => ({ "Leading type": capital(change.of), ...shareCells(change) }));
  const species = changesIn("biomass", "species", "biomass_t_per_ha")
    .map((change) => ({ "Species": capital(change.of), ...amountCells(change, tonnes) }));
  return [
    { table: types, caption: `${name}: the mean share of the forest that each type leads.` },
    { table: species, caption: `${name}: mean biomass, in t/ha.` },
  ].filter(({ table }) => table.length > 0);
}

/** What a scenario changed, read from its results, so that it cannot disagree with what was run. */
function differencesOf(study: StudyResult, scenario: StudyResult): string {
  const params = Object.entries(scenario.settings.params).flatMap(([module, own]) =>
    Object.entries(own).flatMap(([name, value]) => {
      const [now, before] = [value, study.settings.params[module]?.[name]].map((each) =>
        JSON.stringify(each) ?? "unset"
      );
      return now === before ? [] : `${module}’s ${name} is ${now}, not ${before}`;
    })
  );
  const layers = Object.keys({ ...study.inputDigests, ...scenario.inputDigests })
    .filter((layer) => study.inputDigests[layer] !== scenario.inputDigests[layer]).map((layer) =>
      `${layer} is changed`
    );
  return inWords([...params, ...layers]) || "no parameter or layer differs";
}
