/** Whether the verdicts hold under other assumptions: as the report's first words, and as a section. */
import { capital, count, number, percent } from "../../../lib/internal.ts";
import {
  createFigure,
  type Figure,
  InputError,
  plainLabel,
  type ReportBlock,
  type ReportSection,
  type Trace,
} from "../../../lib/mod.ts";
import { AGE_CLASSES, ALL, type StudyResult } from "../results/result.ts";
import { AS_GIVEN } from "../results/sensitivity.ts";
import { vegetationName, zoneName } from "../words.ts";
import { range } from "./findings.ts";
import { inPanel, NEUTRAL, type Panel, panelLayout, rounded, SIMULATED, TODAY } from "./panels.ts";
import type { Departure, ReportedStudy } from "./study.ts";

type Trial = Departure & Record<"assumption" | "variant", string>;
type Robustness = Departure & { holds_in: number | null; variants: number };

const trialsOf = ({ tables }: StudyResult, age: string): Trial[] =>
  (tables.sensitivity?.objects() as Trial[] ?? []).filter(({ age_class }) => age_class === age);

const nameOf = ({ assumption, variant }: Trial): string =>
  assumption === AS_GIVEN ? variant : `${assumption} ${variant}`;

/** The assumptions, by how far they move the median of old forest: most first. */
function byWeight(study: StudyResult): { assumption: string; least: number; most: number }[] {
  const [given, ...others] = trialsOf(study, "old");
  return [...new Set(others.map(({ assumption }) => assumption))].map((assumption) => {
    const medians = [given, ...others.filter((trial) => trial.assumption === assumption)].map(({ median }) =>
      median
    );
    return { assumption, least: Math.min(...medians), most: Math.max(...medians) };
  }).sort((a, b) => (b.most - b.least) - (a.most - a.least));
}

/** For each verdict on the whole forest, whether it holds under all the assumptions. */
export function sensitivityFindings(study: ReportedStudy): ReportBlock[] {
  if (!study.tables.sensitivity) return [];
  const [{ assumption, least, most }] = byWeight(study), tried = trialsOf(study, "old").length - 1;
  const weight =
    `The assumption that matters most for old forest is the ${assumption}: it moves the median from ` +
    `${percent(least)} to ${percent(most)}.`;
  if (!study.hasToday) {
    return [`The study was run again under ${count(tried, "other assumption")}. ${weight}`];
  }
  const list = AGE_CLASSES.toReversed().map((age) => {
    const [{ verdict }, ...others] = trialsOf(study, age),
      failing = others.filter((trial) => trial.verdict !== verdict);
    const claim = `${capital(age)} forest is ${verdict} its range.`;
    if (failing.length === 0) return `${claim} This holds in all ${tried}.`;
    const instead = [...new Set(failing.map((trial) => trial.verdict))].map((other) => {
      const causes = failing.filter((trial) => trial.verdict === other).map((trial) =>
        `with the ${nameOf(trial)}`
      );
      return `${other} its range ${causes.join(", or ")}`;
    });
    return `${claim} This does not hold in ${failing.length} of the ${tried}: it is ${
      instead.join("; and ")
    }.`;
  });
  return [
    `Do the verdicts hold? The study was run again under ${count(tried, "other defensible assumption")}.`,
    { list },
    weight,
  ];
}

/** The range of each age class under each assumption, the weightiest first. */
export function sensitivityFigure(study: ReportedStudy): Figure {
  if (!study.tables.sensitivity) {
    throw new InputError("Cannot draw the sensitivity: run the study with sensitivity");
  }
  const order = [AS_GIVEN, ...byWeight(study).map(({ assumption }) => assumption)];
  const ages = AGE_CLASSES.toReversed(), rows = trialsOf(study, "old").length;
  const data = ages.flatMap((age, i): Trace[] => {
    const trials = trialsOf(study, age).sort((a, b) =>
      order.indexOf(a.assumption) - order.indexOf(b.assumption)
    );
    const y = trials.map((trial) => plainLabel(capital(nameOf(trial)))), [{ today }] = trials;
    const common = { ...inPanel(i), showlegend: i === 0 };
    return [{
      ...common,
      name: "Median and range",
      mode: "markers",
      x: trials.map(({ median }) => rounded(median)),
      y,
      error_x: {
        array: trials.map(({ median, p95 }) => rounded(p95 - median)),
        arrayminus: trials.map(({ median, p05 }) => rounded(median - p05)),
        color: NEUTRAL,
        width: 3,
      },
      marker: { size: 8, color: SIMULATED },
      hovertemplate: "%{y}: median %{x:.1%}<extra></extra>",
    }, {
      ...common,
      name: "Today",
      mode: "lines",
      visible: study.hasToday,
      x: y.map(() => today && rounded(today)),
      y,
      line: { color: TODAY, width: 2.5 },
      hovertemplate: "Today %{x:.1%}<extra></extra>",
    }];
  });
  const highest = (age: string): number =>
    Math.max(0.01, ...trialsOf(study, age).flatMap(({ p95, today }) => [p95, today ?? 0]));
  const panels = ages.map((age, i): Panel => ({
    title: `<b>${capital(age)}</b>`,
    xaxis: {
      range: [0, 1.05 * highest(age)],
      tickformat: ".0%",
      nticks: 6,
      ...i >= 2 && { title: "Share of forest" },
    },
    yaxis: { type: "category", range: [rows - 0.5, -0.5], showgrid: false, showticklabels: i % 2 === 0 },
  }));
  const layout = panelLayout(panels, { columns: 2, height: 24 * rows, gap: 60 });
  const margin = { ...layout.margin as object, l: 220 };
  return createFigure({
    data,
    layout: { title: "The natural range under other assumptions", ...layout, margin },
  });
}

export function sensitivitySection(study: ReportedStudy): ReportSection {
  const title = "Other assumptions";
  if (!study.tables.sensitivity) return { title, blocks: [] };
  const table = AGE_CLASSES.toReversed().flatMap((age) => trialsOf(study, age)).map((trial) => ({
    "Age class": capital(trial.age_class),
    "Assumption": capital(nameOf(trial)),
    "Natural range": range(trial).replace("% to ", "–"),
    "Median": percent(trial.median),
    ...trial.verdict && { "Today is": trial.verdict },
  }));
  return {
    title,
    blocks: [
      "The study was run again in full, changing one assumption at a time. Each range has sampling error of its own, " +
      "so a small shift may be chance, and a verdict that flips lies near the end of its range. Changes made together " +
      "could move the range further than any one does.",
      {
        figure: sensitivityFigure(study),
        caption: "The whole forest. The assumption that moves old forest most comes first.",
      },
      { folded: { title: "The numbers behind this figure", blocks: [{ table }] } },
      ...localVerdicts(study),
    ],
  };
}

function localVerdicts(study: ReportedStudy): ReportBlock[] {
  const all = (study.tables.robustness?.objects() as Robustness[] ?? [])
    .filter(({ zone, vegetation, verdict }) => verdict && (zone !== ALL || vegetation !== ALL));
  const table = all.filter(({ holds_in, variants }) => holds_in! < variants).map((row) => ({
    "Zone": zoneName(row.zone),
    "Vegetation": vegetationName(study, row.vegetation),
    "Age class": capital(row.age_class),
    "Verdict": row.verdict,
    "Holds in": `${row.holds_in} of ${row.variants}`,
  }));
  if (all.length === 0) return [];
  return [
    `Of the ${count(all.length, "verdict")} by zone and vegetation type, ${
      number(all.length - table.length)
    } hold under every assumption.`,
    ...table.length > 0 ? [{ folded: { title: "Those that do not", blocks: [{ table }] } }] : [],
  ];
}
