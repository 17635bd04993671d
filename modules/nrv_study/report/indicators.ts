/** The user's own indicators: a sentence, a figure and a table for each. */
import {
  createFigure,
  type Figure,
  InputError,
  plainLabel,
  type ReportBlock,
  type ReportSection,
  suggestName,
} from "../../../lib/mod.ts";
import { number } from "../../../lib/internal.ts";
import type { Range } from "../indicators/ranges.ts";
import { ALL, type CodeCredit, type StudyResult, type ZoneTables } from "../results/result.ts";
import { amount, zoneName } from "../words.ts";
import { rounded, SIMULATED, TODAY } from "./panels.ts";

type NamedRange = Range & Record<"indicator" | "zone", string>;

/** More rows would make the figure pages long. The table has them all. */
const MAX_DRAWN = 40;

export const VERDICTS = { below: "▼ below", within: "within", above: "▲ above" };

function rangesOf({ ranges }: ZoneTables, name: string): NamedRange[] {
  return (ranges?.objects() as NamedRange[] ?? []).filter(({ indicator }) =>
    indicator.split(":")[0] === name
  );
}

function labelOf({ indicator, zone }: NamedRange): string {
  return [zoneName(zone), ...indicator.split(":").slice(1)].join(" · ");
}

/** A sentence for each indicator that has one value for the whole forest. */
export function indicatorFindings({ indicators = [], tables }: StudyResult): string[] {
  return indicators.flatMap(({ name, unit }) => {
    const whole = rangesOf(tables, name).find(({ indicator, zone }) => indicator === name && zone === ALL);
    if (!whole) return [];
    const withUnit = (value: number): string =>
      amount(value) + (unit === "%" ? unit : unit ? ` ${unit}` : "");
    const natural = `natural range of ${amount(whole.p05)} to ${withUnit(whole.p95)} (median ${
      amount(whole.median)
    })`;
    return whole.today === null
      ? `The indicator “${name}” has a ${natural}.`
      : `The indicator “${name}” is ${
        withUnit(whole.today)
      } today, which is ${whole.verdict} its ${natural}.`;
  });
}

/** An indicator's natural range in each zone, with today as a dot. */
export function indicatorFigure({ indicators = [] }: StudyResult, tables: ZoneTables, name: string): Figure {
  const credit = indicators.find((each) => each.name === name);
  if (!credit) {
    throw new InputError(
      `The study has no indicator "${name}"; ${suggestName(name, indicators.map(({ name }) => name))}`,
    );
  }
  const rows = rangesOf(tables, name).slice(0, MAX_DRAWN).map((row) => ({ ...row, label: labelOf(row) }));
  return rangeFigure(rows, name, { title: plainLabel(credit.unit ?? "") });
}

/** A bar for each range, with today as a dot. */
export function rangeFigure(rows: (Range & { label: string })[], title: string, xaxis: object): Figure {
  const y = rows.map(({ label }) => plainLabel(label));
  const longest = Math.max(...rows.map(({ label }) => label.length));
  return createFigure({
    data: [{
      name: "Median and natural range",
      mode: "markers",
      x: rows.map(({ median }) => rounded(median)),
      y,
      error_x: {
        array: rows.map(({ median, p95 }) => rounded(p95 - median)),
        arrayminus: rows.map(({ median, p05 }) => rounded(median - p05)),
        width: 4,
      },
      marker: { size: 8, color: SIMULATED, symbol: "square" },
      hovertemplate: "%{y}: median %{x}<extra></extra>",
    }, {
      name: "Today",
      mode: "markers",
      visible: rows.some(({ today }) => today !== null),
      x: rows.map(({ today }) => today && rounded(today)),
      y,
      cliponaxis: false,
      marker: { size: 11, color: TODAY, line: { color: "#ffffff", width: 1.2 } },
      hovertemplate: "%{y}: today %{x}<extra></extra>",
    }],
    layout: {
      title: plainLabel(title),
      height: 170 + 28 * rows.length,
      showlegend: true,
      margin: { l: Math.min(300, 30 + 7 * longest) },
      xaxis,
      yaxis: { type: "category", range: [rows.length - 0.5, -0.5], showgrid: false },
    },
  });
}

export function indicatorBlocks(
  study: StudyResult,
  tables: ZoneTables,
  { name, description }: CodeCredit,
): ReportBlock[] {
  const rows = rangesOf(tables, name);
  const table = rows.map((row) => ({
    "Zone": labelOf(row),
    ...row.verdict && { Today: amount(row.today) },
    "Natural range": `${amount(row.p05)}–${amount(row.p95)}`,
    "Median": amount(row.median),
    ...row.verdict && { "Today’s percentile": number(row.percentile), "Verdict": VERDICTS[row.verdict] },
  }));
  const caption = (description ? `${description.replace(/\.$/, "")}. ` : "") +
    "Bars run from the 5th to the 95th percentile." +
    (rows.length > MAX_DRAWN ? ` The first ${MAX_DRAWN} of ${rows.length} are drawn.` : "");
  return [
    { figure: indicatorFigure(study, tables, name), caption },
    { folded: { title: `The numbers for ${name}`, blocks: [{ table }] } },
  ];
}

export function indicatorSection(study: StudyResult): ReportSection {
  return {
    title: "Indicators",
    blocks: (study.indicators ?? []).flatMap((each) => indicatorBlocks(study, study.tables, each)),
  };
}
