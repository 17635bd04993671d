import { standardError, sum } from "../../../lib/internal.ts";
import {
  createFigure,
  palettes,
  plotRaster,
  type Raster,
  renderReport,
  type ReportBlock,
  type Table,
  version,
} from "../../../lib/mod.ts";
import type { IlandGrids } from "../layers.ts";
import type { Params } from "../params.ts";

/** A finished run of a project. */
export interface ProjectRun {
  readonly name: string;
  readonly years: number;
  readonly seed: number | string;
  readonly params: Params;
  readonly objects: {
    readonly elevation: Raster;
    readonly fires: Table;
    readonly fireYears: Table;
    readonly fireGrids: IlandGrids;
    readonly resourceUnits?: Table;
    readonly trees?: Table;
  };
  /** The years in which each cell burned; NaN outside the resource units. */
  readonly counts: Raster;
  readonly warnings: readonly string[];
  readonly ignored: readonly string[];
}

const LISTED_FIRES = 10;

const figure = (value: number): string =>
  value.toLocaleString("en", value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

/** The text of `report.html`. */
export function projectReport(outcome: ProjectRun): string {
  const { name, years, seed, params, objects, counts, warnings } = outcome;
  return renderReport({
    title: `Fires in ${name}`,
    subtitle: `iLand's fire module in Fireweed ${version}: ${figure(years)} years, seed ${seed}`,
    sections: [
      { title: "Findings", blocks: [...warnings.map((warning) => ({ warning })), ...findings(outcome)] },
      {
        title: "When it burned",
        blocks: [{
          figure: yearsFigure(objects.fireYears),
          caption: "The mean relative drought index of the resource units, and the area burned in each year.",
        }, ...largestFires(objects)],
      },
      {
        title: "Where it burned",
        blocks: [
          {
            figure: plotRaster(counts, {
              title: `Times burned in ${figure(years)} years`,
              legend: "times",
              palette: palettes.fire,
            }),
          },
          { figure: plotRaster(objects.elevation, { title: "Elevation", legend: "m" }) },
        ],
      },
      { title: "What was assumed", blocks: [{ list: assumptions(params) }, ...settingsBlocks(outcome)] },
    ],
  });
}

function yearsFigure(fireYears: Table) {
  const [x, burned, kbdi] = ["year", "burned_ha", "kbdi"].map((name) => fireYears.array(name));
  return createFigure({
    data: [
      { type: "bar", name: "Area burned", x, y: burned },
      { type: "scatter", mode: "lines", name: "Drought index", x, y: kbdi, yaxis: "y2", line: { width: 1 } },
    ],
    layout: {
      title: "Drought and area burned, by year",
      showlegend: false,
      xaxis: { title: "Year" },
      yaxis: { title: "Area burned (ha)", domain: [0, 0.62] },
      yaxis2: { title: { text: "Relative KBDI" }, domain: [0.7, 1], rangemode: "tozero" },
    },
  });
}

function findings({ years, objects: { fires, fireYears, fireGrids, trees } }: ProjectRun): ReportBlock[] {
  const yearly = fireYears.array("burned_ha") as number[], burned = sum(yearly), mean = burned / years;
  const landHa = fireGrids.nFire.values.filter((count) => count >= 0).length;
  const error = years > 1 ? ` (standard error ${figure(standardError(yearly))} ha)` : "";
  const killed = sum(fires.array("n_trees_died") as number[]);
  return [
    {
      highlights: [
        { value: figure(fires.numRows()), label: "fires" },
        { value: `${figure(burned)} ha`, label: `burned, on ${figure(landHa)} ha of resource units` },
        {
          value: burned > 0 ? `${figure(landHa / mean)} years` : "–",
          label: "to burn as much as the whole area",
        },
        ...trees ? [{ value: figure(killed), label: `trees killed, of ${figure(trees.numRows())}` }] : [],
      ],
    },
    `A mean of ${figure(mean)} ha burned in a year${error}, ` +
    `prescribed fires included. This is one run: another seed gives other fires.`,
  ];
}

function largestFires({ fires, trees }: ProjectRun["objects"]): ReportBlock[] {
  const rows = (fires.objects() as Record<string, number>[]).sort((a, b) => b.area_m2 - a.area_m2);
  if (rows.length === 0) return [];
  return [{
    table: rows.slice(0, LISTED_FIRES).map((fire) => ({
      "Fire": fire.fireId,
      "Year": fire.year,
      "Planned (ha)": figure(fire.area_plan_m2 / 10_000),
      "Burned (ha)": figure(fire.area_m2 / 10_000),
      "Wind (m/s)": fire.windSpeed.toFixed(1),
      "Wind towards": `${Math.round(fire.windDirection)}°`,
      ...trees && { "Trees killed": figure(fire.n_trees_died) },
    })),
    caption: "The largest fires; fire.csv has them all.",
  }];
}

function assumptions({ wind, constantFuel, onlySimulation, asOriginal }: Params): string[] {
  return [
    `The wind blows towards ${wind.direction}° (north 0°, east 90°), give or take 45°. A weather report ` +
    `names the opposite direction.`,
    "Trees neither grow nor regenerate, so the counts of trees describe the starting forest only.",
    constantFuel
      ? "The carbon cycle is off. As in iLand, every unit then has 10,000 kg/ha of downed wood that is never used up."
      : onlySimulation
      ? "Fires change no fuel."
      : "Burnt litter and downed wood return to their starting amounts, closing half the gap in 5 and 20 years.",
    ...onlySimulation ? ["onlySimulation is on: deaths are counted, but the trees live on."] : [],
    "The canopy holds back no rain, so the drought index is somewhat lower than in a full iLand run.",
    asOriginal
      ? "Wind bearings and ignition points have the defects of iLand 2.1."
      : "Wind bearings and ignition points are corrected, so fires differ from those of iLand 2.1.",
  ];
}

function settingsBlocks({ params, objects: { resourceUnits }, ignored }: ProjectRun): ReportBlock[] {
  const table = Object.entries(params).flatMap(([name, value]) => {
    const varied = resourceUnits?.column(name) &&
      (resourceUnits.array(name) as number[]).toSorted((a, b) => a - b);
    const shown = varied ? [...new Set([varied[0], varied.at(-1)])].join(" to ") : value;
    return shown === undefined ? [] : { Parameter: name, Value: shown };
  });
  const title = `${ignored.length} settings outside the fire module, ignored`;
  return [
    { folded: { title: "Parameters", blocks: [{ table }] } },
    { folded: { title, blocks: [{ list: ignored }] } },
  ];
}
