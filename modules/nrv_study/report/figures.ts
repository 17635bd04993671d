import { number } from "../../../lib/internal.ts";
import {
  type Figure,
  InputError,
  palettes,
  plotRaster,
  type PlotRasterOptions,
  type Raster,
  suggestName,
} from "../../../lib/mod.ts";
import { ALL, checkResult, type StudyResult } from "../results/result.ts";
import { type SuccessionFigures, successionFigures } from "../succession/figures.ts";
import { burnedAreaFigure, fireRegimeFigure, fireSizeFigure } from "./fire_figures.ts";
import { ageClassFigure, largePatchFigure, spinUpFigure } from "./forest_figures.ts";
import { indicatorFigure } from "./indicators.ts";
import { comparisonFigure } from "./scenarios.ts";
import { sensitivityFigure } from "./sensitivity.ts";
import { arrange, type ReportedStudy } from "./study.ts";
import { vegetationName } from "../words.ts";

/** The figures of a study's report, each drawn when it is asked for. */
export interface StudyFigures extends SuccessionFigures {
  /** Box plots of the age classes, with today as a dot. By default all zones, and a panel for each type. */
  ageClasses(where?: { zone?: string | number; vegetation?: string }): Figure;
  /** Histograms of the number of large patches, with today's marked. By default the whole forest. */
  largePatches(where?: { zone?: string | number; vegetation?: string }): Figure;
  /** The natural range of one of the user's indicators, by zone. */
  indicator(name: string): Figure;
  /** What each scenario does to the age classes. */
  comparison(): Figure;
  /** The ranges under the other assumptions that `sensitivity` tried. */
  sensitivity(): Figure;
  /** The age classes through time, with the discarded years shaded. */
  spinUp(): Figure;
  /** Achieved against target return interval. */
  fireRegime(): Figure;
  /** The area burned in each year. */
  burnedArea(): Figure;
  /** The sizes of planned fires and of the scars that they left, and of any observed fires. */
  fireSizes(): Figure;
  /** A map of the chance of burning in a year. */
  burnProbability(): Figure;
  /** A map of its standard error, which is empty if there was one replicate. */
  burnProbabilitySe(): Figure;
  /** A map of the years since fire at the end of replicate 1. */
  timeSinceFire(): Figure;
  /** A map of today's stand age, if the landscape has one. */
  standAge(): Figure;
  /** A map of the leading vegetation. */
  vegetation(): Figure;
  /** A map of the reporting zones. */
  zones(): Figure;
  /** A map of the target return intervals. */
  fireReturnInterval(): Figure;
}

/**
 * The figures of a study's report by name, to show in a notebook or to pass to `saveFigure`:
 * `studyFigures(result).ageClasses({ zone: "North", vegetation: "Pice_mar" })`.
 */
export function studyFigures(result: StudyResult): StudyFigures {
  checkResult(result, "draw the study");
  return figuresOf(arrange(result));
}

/** The figures of a study that is already arranged. */
export function figuresOf(study: ReportedStudy): StudyFigures {
  const { maps, settings } = study;
  // Both maps of age share a scale, on which the old class is the darker half.
  const ages = { legend: "years", palette: palettes.forest, range: [0, ageScaleEnd(study)] } as const;
  const chance = { legend: "per year", palette: palettes.fire, format: ".2~%" };
  return {
    ...successionFigures(study, zoneOf),
    ageClasses: (where = {}) => ageClassFigure(study, zoneOf(where), where.vegetation),
    largePatches: (where = {}) => largePatchFigure(study, zoneOf(where), where.vegetation ?? ALL),
    indicator: (name) => indicatorFigure(study, study.tables, name),
    comparison: () => comparisonFigure(study),
    sensitivity: () => sensitivityFigure(study),
    spinUp: () => spinUpFigure(study),
    fireRegime: () => fireRegimeFigure(study),
    burnedArea: () => burnedAreaFigure(study),
    fireSizes: () => fireSizeFigure(study),
    burnProbability: () => drawMap(study, maps.burnProbability, { title: "Burn probability", ...chance }),
    burnProbabilitySe: () =>
      drawMap(study, maps.burnProbabilitySe, {
        title: "Standard error of burn probability",
        ...chance,
        format: ".3~%",
      }),
    timeSinceFire: () =>
      drawMap(study, maps.timeSinceFire, {
        title: `Time since fire in year ${number(settings.years)} of replicate 1`,
        ...ages,
      }),
    standAge() {
      if (!maps.standAge) throw new InputError("Cannot draw today's stand age: the landscape has none");
      return drawMap(study, maps.standAge, { title: "Stand age today", ...ages });
    },
    vegetation() {
      const types = Object.entries(maps.vegetation.labels ?? {});
      const labels = Object.fromEntries(types.map(([value, type]) => [value, vegetationName(study, type)]));
      return drawMap(study, { ...maps.vegetation, labels }, {
        title: "Leading vegetation",
        categorical: true,
      });
    },
    zones: () => drawMap(study, maps.zones, { title: "Reporting zones", categorical: true }),
    fireReturnInterval: () =>
      drawMap(study, maps.fireReturnInterval, {
        title: "Target fire return interval",
        legend: "years",
        categorical: study.regimes.length <= 10,
      }),
  };
}

/** A map of the study, with the borders of its zones and a scale bar. */
export function drawMap(study: ReportedStudy, map: Raster, options: PlotRasterOptions): Figure {
  return plotRaster(map, { overlays: study.outlines().overlays, scaleBar: true, ...options });
}

/** The age from which the maps show one colour: a round number near twice the start of the old class. */
export function ageScaleEnd({ settings }: ReportedStudy): number {
  return 50 * Math.max(Math.ceil(settings.ageClassStarts.at(-1)! / 25), 1);
}

/** The zone that is asked for. A misspelt key would otherwise show the whole forest in its place. */
function zoneOf(where: { zone?: string | number }): string {
  const keys = ["zone", "vegetation"];
  if (typeof where !== "object") throw new InputError(`Expected { zone, vegetation }, got "${where}"`);
  for (const key of Object.keys(where)) {
    if (!keys.includes(key)) {
      throw new InputError(`Cannot choose a forest by "${key}"; ${suggestName(key, keys)}`);
    }
  }
  return String(where.zone ?? ALL);
}
