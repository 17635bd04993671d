// The text of a season's report.html.
import {
  brief,
  count,
  groupBy,
  hectares,
  mean,
  number,
  percent,
  quantile,
  wholePercent,
} from "../../../lib/internal.ts";
import {
  type Overlay,
  renderReport,
  type ReportBlock,
  type ReportSection,
  version,
} from "../../../lib/mod.ts";
import type { SeasonResult } from "../results/result.ts";
import type { SeasonSetUp, SeasonVariant } from "../season.ts";
import * as figures from "./figures.ts";
import { area, areaWithError, chance, type ComparisonRow, findings, placeRows } from "./findings.ts";
import { inputSection, methodSection } from "./method.ts";

/** The most exposed places get a map of their own. */
const MAPPED_PLACES = 8;

export function seasonReport(season: SeasonSetUp, result: SeasonResult): string {
  const { rows, cols, cellWidth } = season.landscape.fuels.grid;
  const places = season.places.length === 0
    ? []
    : [figures.outlinesOf(season, season.places.map(({ cells }) => cells), "Places")];
  const hasBurned = placeRows(result)[0].burned_ha_per_year > 0;
  return renderReport({
    title: season.name,
    subtitle: (season.synthetic ? "Synthetic data, of no real place. " : "") +
      `${count(result.iterations, "iteration")}, seed ${season.seed}; ${number(rows)} by ${
        number(cols)
      } cells of ` +
      `${brief(cellWidth)} m; Fireweed ${version}`,
    sections: [
      findings(season, result),
      ...hasBurned ? [mapSection(season, result, places), sizeSection(season, result)] : [],
      ...places.length > 0 ? [placeSection(season, result)] : [],
      ...result.comparison.numRows() > 0 ? [scenarioSection(season, result, places)] : [],
      methodSection(season, result),
      ...inputSection(season),
    ],
  });
}

function mapSection(season: SeasonSetUp, result: SeasonResult, places: Overlay[]): ReportSection {
  const { burnProbability, burnProbabilitySe } = result.maps;
  const title = season.isRelative ? "Chance that one fire burns a cell" : "Chance of burning in a year";
  const folded = (title: string, ...blocks: ReportBlock[]): ReportBlock => ({ folded: { title, blocks } });
  return {
    title: "Where it burns",
    blocks: [
      {
        figure: figures.chanceMap(burnProbability, title, season, places),
        caption:
          `Cells without fuel are clear. A cell's standard error is typically ${
            chance(result.typicalError)
          }, so ` +
          "differences of less than two or three times that may be chance.",
      },
      {
        figure: figures.intensityMap(result, places),
        caption:
          "This is the intensity of the front that came by, whether head, flank or back. Above about 4,000 kW/m " +
          "a front is hard to hold by any direct attack.",
      },
      folded("The standard error of the chance", {
        figure: figures.chanceMap(burnProbabilitySe, "Standard error", season),
      }),
      ...Object.keys(result.seasons).length > 0
        ? [folded("By season", { figure: figures.seasonMaps(result, season) })]
        : [],
    ],
  };
}

function sizeSection(season: SeasonSetUp, result: SeasonResult): ReportSection {
  const { record } = season;
  const row = (name: string, sizes: ArrayLike<number>, years: number): Record<string, string> => {
    const sorted = Float64Array.from(sizes).sort() as unknown as number[];
    return {
      "": name,
      Fires: number(sorted.length),
      "A year": number(sorted.length / years, 2),
      Mean: hectares(mean(sorted)),
      Median: hectares(quantile(sorted, 0.5)),
      "90th percentile": hectares(quantile(sorted, 0.9)),
      Largest: hectares(sorted.at(-1)!),
    };
  };
  return {
    title: "Sizes of fires",
    blocks: [
      {
        table: [
          row("Simulated", result.tables.fires.array("burned_ha") as number[], result.iterations),
          ...record
            ? [row(`On record, ${record.years.join(" to ")}`, record.sizesHa, record.perYear.length)]
            : [],
        ],
      },
      {
        figure: figures.sizeFigure(season, result),
        caption: record
          ? "The line should run through the points. It reaches further, since there are more simulated years. A " +
            "recorded size includes any water, unburned islands and land beyond the map."
          : "Nothing here has been checked against real fires. Give observedFires to see them beside these.",
      },
      {
        folded: { title: "Area burned in a year", blocks: [{ figure: figures.yearFigure(season, result) }] },
      },
    ],
  };
}

function placeSection(season: SeasonSetUp, result: SeasonResult): ReportSection {
  const rows = placeRows(result).slice(1).map((row, place) => ({ ...row, number: place }))
    .sort((a, b) => b.chance_reached - a.chance_reached);
  const fires = groupBy(
    result.tables.placeFires.objects() as { place: string; x: number; y: number }[],
    ({ place }) => place,
  );
  const kilometres = (metres: number | null): string =>
    metres === null ? "–" : `${number(metres / 1000, 1)} km`;
  const near = season.placeReachM > 0 ? `within ${number(season.placeReachM)} m of it` : "in the next cell";
  return {
    title: "Places",
    blocks: [
      {
        table: rows.map((row) => ({
          Place: row.place,
          Reached: `${chance(row.chance_reached)} ± ${chance(row.chance_reached_se)}`,
          "Burned a year": areaWithError(row.burned_ha_per_year, row.burned_ha_per_year_se),
          "Intensity (kW/m)": number(row.mean_intensity_kw_m),
          "Fires from outside": row.share_from_outside === null ? "–" : wholePercent(row.share_from_outside),
          "Most often from": row.mostly_from ?? "–",
          "Half start within": kilometres(row.median_distance_m),
          "Nine in ten within": kilometres(row.p90_distance_m),
        })),
        caption:
          `A place is reached in a year if fire burns in it or ${near}. Directions and distances are those of ` +
          "the fires from outside.",
      },
      {
        choose: "Place",
        from: rows.filter(({ place }) => fires.has(place)).slice(0, MAPPED_PLACES).map((
          { place, number },
        ) => ({
          title: place,
          blocks: [{ figure: figures.sourceMap(season, result, number, fires.get(place)!) }],
        })),
      },
    ],
  };
}

function scenarioSection(season: SeasonSetUp, result: SeasonResult, places: Overlay[]): ReportSection {
  const rows = result.comparison.objects() as ComparisonRow[];
  const shown = ({ measure }: ComparisonRow, value: number, digits?: number): string =>
    measure === "chance_reached" ? chance(value) : area(value, digits);
  return {
    title: "Scenarios",
    blocks: [
      "A scenario burns the same years: each fire is drawn with the same random numbers, and starts where the landscape " +
      "as it is has fuel. A fire that a scenario keeps small is not replaced. So most of the noise cancels.",
      {
        table: rows.map((row) => ({
          Scenario: row.scenario,
          Place: row.place,
          Measure: row.measure === "chance_reached" ? "Reached" : "Burned a year",
          "As it is": shown(row, row.baseline),
          "In the scenario": shown(row, row.value),
          Change: `${shown(row, row.difference)} ± ${shown(row, row.difference_se, 2)}`,
          "Of what it was": row.baseline > 0 ? percent(row.value / row.baseline) : "–",
        })),
      },
      {
        choose: "Scenario",
        from: Object.entries(result.scenarios).map(([name, scenario]) => ({
          title: name,
          blocks: [
            {
              figure: figures.differenceMap(scenario, season, [
                ...places,
                ...changedFuels(season, season.scenarios[name]),
              ]),
              caption:
                "Blue burns less in the scenario, and red more. Since nothing spots across a break, and nobody " +
                "holds one, a barrier does better here than in a real fire, and a slower fuel may do worse.",
            },
            { list: scenario.notes },
            ...scenario.warnings.map((warning) => ({ warning })),
          ],
        })),
      },
    ],
  };
}

/** The outline of the cells whose fuel differs, unless they are so many that it would hide the map. */
function changedFuels(baseline: SeasonVariant, scenario: SeasonVariant): Overlay[] {
  const [old, own] = [baseline, scenario].map(({ landscape }) => landscape.fuels), cells: number[] = [];
  for (let cell = 0; cell < old.values.length; cell++) {
    if (old.labels![old.values[cell]] !== own.labels![own.values[cell]]) cells.push(cell);
  }
  return cells.length === 0 || cells.length > old.values.length / 20
    ? []
    : [figures.outlinesOf(baseline, [cells], "Changed fuel", "#009e73")];
}
