import { number, percent } from "../../lib/internal.ts";
import { renderReport, type ReportSection } from "../../lib/mod.ts";
import { landMine } from "../landmine/mod.ts";
import { FRESH_SEEDS, profileSeeds } from "./assess.ts";
import { brief, calibrationFigures } from "./figures.ts";
import type { Calibration, ShapeScore } from "./result.ts";

const MEANINGS = [
  "Chance of lighting two neighbours, usually",
  "The same, on a middling front",
  "The same, on a narrow front of a large fire",
  "The same, on a wide front of a small fire",
  "Hectares below which a fire is small",
  "Hectares above which a fire is large",
  "Chance that a chosen neighbour catches fire",
];

function errorOf({ shapeError, shapeErrorSe }: ShapeScore, whose: string): { value: string; label: string } {
  return { value: shapeError.toFixed(3), label: `± ${shapeErrorSe.toFixed(3)} shape error, ${whose}` };
}

/** The text of `report.html`. */
export function calibrationReport(calibration: Calibration): string {
  const { members, generations, seed, cellSize, maxRetriesPerID, fireSizes } = calibration.settings;
  const figures = calibrationFigures(calibration);
  return renderReport({
    title: "Calibration of LandMine's fire shapes",
    subtitle: `Cells of ${cellSize} m, ${maxRetriesPerID} retries; ${number(members)} members, ` +
      `${number(generations)} generations, ${number(calibration.evaluations)} evaluations, seed ${seed}`,
    sections: [
      findings(calibration),
      shapes(calibration),
      parameters(calibration),
      {
        title: "Convergence",
        blocks: [{
          figure: figures.convergence(),
          caption: "Each generation is scored on a new seed, so the lines do not fall steadily. The best " +
            "member's score is partly luck: judge by the median. The winner was then chosen by scoring the last " +
            "generation many times over, and halving it until one member was left.",
        }],
      },
      {
        title: "Gallery",
        blocks: [
          "Three fires of each size with the fitted values, above three with the published ones. They were not " +
          "picked, so one that died early is shown as it ended.",
          ...[...new Set(fireSizes)].map((cells) => ({ figure: figures.fires(cells) })),
        ],
      },
    ],
  });
}

function findings({ fitted, published, gain, warnings, settings }: Calibration): ReportSection {
  const retries = landMine.resolveParams().maxRetriesPerID;
  const usual = ` landMine runs with ${retries} unless it is told otherwise.`;
  const side = gain.mean < 0 ? "above, and so worse than," : "below";
  return {
    title: "Findings",
    blocks: [
      {
        highlights: [
          errorOf(fitted, "fitted"),
          errorOf(published, "published"),
          { value: percent(fitted.shareShort), label: "of fires short, fitted" },
          { value: percent(published.shareShort), label: "of fires short, published" },
        ],
      },
      ...warnings.map((warning) => ({ warning })),
      `The fit's shape error is ${Math.abs(gain.mean).toFixed(3)} ± ${gain.se.toFixed(3)} ` +
      `${side} that of LandMine's published values. Both were tried on the same ` +
      `${FRESH_SEEDS} seeds, which the search never saw; ± is one standard error. The shape error adds up, over ` +
      "one fire of each size, how far the logarithm of perimeter over area is from the desired one.",
      ...settings.target ? [`The shapes to aim for came from ${settings.target}.`] : [],
      `The fit holds for cells of ${settings.cellSize} m and maxRetriesPerID = ${settings.maxRetriesPerID}, on ` +
      `uniform fuel without barriers.${settings.maxRetriesPerID === retries ? "" : usual}`,
    ],
  };
}

function shapes(calibration: Calibration): ReportSection {
  const rows = calibration.tables.shapes.objects() as Record<string, number>[];
  const published = rows.splice(rows.length / 2);
  const ratio = (value: number | null): string => value === null ? "–" : value.toPrecision(3);
  return {
    title: "Shape against size",
    blocks: [
      {
        figure: calibrationFigures(calibration).shapes(),
        caption:
          "Medians of the fires that reached their size, with the 5th and 95th percentiles. A small fire " +
          "has much edge whatever its shape, so a low target cannot be met there.",
      },
      {
        table: rows.map((row, i) => ({
          Cells: number(row.cells),
          Hectares: brief(row.area_ha, 7),
          "Desired (1/m)": ratio(row.desired),
          Fitted: ratio(row.median),
          Published: ratio(published[i].median),
          "Short, fitted": percent(row.share_short),
          "Short, published": percent(published[i].share_short),
        })),
      },
    ],
  };
}

function parameters(calibration: Calibration): ReportSection {
  const rows = calibration.tables.parameters.objects() as (Record<string, number>)[];
  const seeds = profileSeeds(calibration.evaluations);
  return {
    title: "Parameters",
    blocks: [
      seeds === 0
        ? "The search was too short to test which values the target pins down."
        : `Each value was moved alone to seven places between its bounds, and tried on ${seeds} seeds. It is ` +
          "pinned down if at most two of those did as well as the fit. Read no meaning into a value that is not: " +
          "another seed would give another. Values can also make up for each other, which this does not " +
          "test: a lower spawnNewActive.0 with a higher spreadProb gives much the same fires.",
      {
        figure: calibrationFigures(calibration).parameters(),
        caption: "The scales are logarithmic, but for spreadProb.",
      },
      {
        table: rows.map((row, i) => ({
          Parameter: row.parameter,
          Meaning: MEANINGS[i],
          Fitted: brief(row.fitted),
          Published: brief(row.published),
          Verdict: row.verdict,
        })),
      },
    ],
  };
}
