/** Figures of a growing forest: its ranges of composition and biomass, and its curves and maps through time. */
import { mean, number } from "../../../lib/internal.ts";
import {
  createFigure,
  type Figure,
  InputError,
  palettes,
  plainLabel,
  plotRasters,
  type Raster,
  type Table,
  type Trace,
} from "../../../lib/mod.ts";
import type { Range } from "../indicators/ranges.ts";
import { rangeFigure } from "../report/indicators.ts";
import { inPanel, type Panel, panelLayout, rounded, SIMULATED, TODAY } from "../report/panels.ts";
import { entry, type ReportedStudy } from "../report/study.ts";
import { ALL, type ForestMaps, type StudyResult, type ZoneTables } from "../results/result.ts";
import { vegetationName, zoneName } from "../words.ts";

/** The figures of a study with succession. */
export interface SuccessionFigures {
  /** With succession: the natural range of each type's share of the forest. By default over all zones. */
  composition(where?: { zone?: string | number }): Figure;
  /** With succession: the natural range of each species' biomass. */
  biomass(where?: { zone?: string | number }): Figure;
  /** With succession: each type's share through time. */
  compositionThroughTime(): Figure;
  /** With succession: each species' biomass through time. */
  biomassThroughTime(): Figure;
  /** With succession: maps of the leading type, today and in three years of replicate 1. */
  vegetationMaps(): Figure;
  /** With succession: maps of biomass in the same years. */
  biomassMaps(): Figure;
}

export type Measure = "composition" | "biomass";

/** A row of the table of ranges, with the type or species that it is of. */
export type NamedRange = Range & { name: string; label: string };

const MEASURES = {
  composition: { title: "Composition", unit: "Share of forest", format: ".0%", hover: ".1%" },
  biomass: { title: "Biomass", unit: "t/ha", format: "~r", hover: ".3~r" },
};
const CURVES = {
  composition: { table: "spinUpComposition", by: "vegetation", value: "share" },
  biomass: { table: "spinUpBiomass", by: "species", value: "biomass_t_per_ha" },
} as const;

/** The most replicates that get a curve of their own. */
const MAX_CURVES = 30;

/** `zoneOf` checks the choice of a zone, and names it. */
export function successionFigures(
  study: ReportedStudy,
  zoneOf: (where: object) => string,
): SuccessionFigures {
  return {
    composition: (where = {}) => zoneFigure(study, "composition", zoneOf(where)),
    biomass: (where = {}) => zoneFigure(study, "biomass", zoneOf(where)),
    compositionThroughTime: () => curveFigure(study, "composition"),
    biomassThroughTime: () => curveFigure(study, "biomass"),
    vegetationMaps: () =>
      plotRasters(mapsByYear(study, ({ vegetation }) => withNames(study, vegetation)), {
        title: "Leading vegetation through time",
        overlays: study.outlines().overlays,
      }),
    biomassMaps: () =>
      plotRasters(mapsByYear(study, ({ biomass }) => biomass), {
        title: "Biomass through time",
        legend: "t/ha",
        palette: palettes.forest,
        overlays: study.outlines().overlays,
      }),
  };
}

/** One measure's ranges by zone. The total of all species comes last. */
export function rangesByZone(
  study: StudyResult,
  tables: ZoneTables,
  measure: Measure,
): Map<string, NamedRange[]> {
  const found = new Map<string, NamedRange[]>();
  for (const row of tables.ranges?.objects() as (Range & Record<"indicator" | "zone", string>)[] ?? []) {
    if (!row.indicator.startsWith(`${measure}:`)) continue;
    const name = row.indicator.slice(measure.length + 1);
    const label = name === ALL ? "All species" : vegetationName(study, name);
    entry(found, row.zone, (): NamedRange[] => []).push({ ...row, name, label });
  }
  return found;
}

function zoneFigure(study: StudyResult, measure: Measure, zone: string): Figure {
  needed(study.tables[measure], measure);
  const rows = rangesByZone(study, study.tables, measure).get(zone);
  if (!rows) throw new InputError(`The study has no forest in zone "${zone}"`);
  return rangesFigure(measure, zone, rows);
}

export function rangesFigure(measure: Measure, zone: string, rows: NamedRange[]): Figure {
  const { title, unit, format } = MEASURES[measure];
  return rangeFigure(rows, `${title} · ${zoneName(zone)}`, {
    title: unit,
    tickformat: format,
    rangemode: "tozero",
  });
}

function needed<Value>(value: Value | undefined, what: string): Value {
  if (value) return value;
  throw new InputError(`Cannot draw the ${what}: these results have none; run the study with succession`);
}

/** By type or species and then by replicate, the values in the order of their years. */
function curvesIn(table: Table, by: string, value: string): Map<string, Map<number, number[]>> {
  const found = new Map<string, Map<number, number[]>>();
  for (const row of table.objects() as Record<string, number>[]) {
    const runs = entry(found, String(row[by]), () => new Map<number, number[]>());
    entry(runs, row.replicate, (): number[] => []).push(row[value]);
  }
  return found;
}

function curveFigure(study: StudyResult, measure: Measure): Figure {
  const { by, value, table: name } = CURVES[measure], { title, unit, format, hover } = MEASURES[measure];
  const table = needed(study.tables[name], measure), { years, snapshotYears } = study.settings;
  const x = [...new Set(table.array("year") as number[])], all = [...curvesIn(table, by, value)];
  const ranges = rangesByZone(study, study.tables, measure).get(ALL) ?? [], columns = Math.min(3, all.length);
  const data = all.flatMap(([type, runs], i): Trace[] => {
    const curves = [...runs.values()], drawn = curves.slice(0, MAX_CURVES);
    const today = ranges.find(({ name }) => name === type)?.today ?? null;
    const common = { ...inPanel(i), mode: "lines", showlegend: i === 0 };
    return [{
      ...common,
      name: "Each replicate",
      legendgroup: "each",
      hoverinfo: "skip",
      x: drawn.flatMap(() => [...x, null]),
      y: drawn.flatMap((curve) => [...curve.map(rounded), null]),
      line: { color: "#9cc6e0", width: 0.8 },
    }, {
      ...common,
      name: "Mean",
      legendgroup: "mean",
      x,
      y: x.map((_, point) => rounded(mean(curves.map((curve) => curve[point])))),
      line: { color: SIMULATED, width: 2 },
      hovertemplate: `Year %{x}: %{y:${hover}}<extra></extra>`,
    }, {
      ...common,
      name: "Today",
      legendgroup: "today",
      visible: today !== null,
      x: [0, years],
      y: [today, today],
      line: { color: TODAY, width: 1.5, dash: "dash" },
      hovertemplate: `Today %{y:${hover}}<extra></extra>`,
    }];
  });
  const panels = all.map(([type], i): Panel => ({
    title: `<b>${plainLabel(vegetationName(study, type))}</b>`,
    xaxis: {
      range: [0, years],
      showgrid: false,
      nticks: 4,
      ...i >= all.length - columns && { title: "Year" },
    },
    yaxis: {
      rangemode: "tozero",
      nticks: 5,
      tickformat: format.replace(".0%", ".1~%"),
      ...i % columns === 0 && { title: unit },
    },
  }));
  const shapes = all.map((_, i) => ({
    type: "rect",
    xref: inPanel(i).xaxis,
    yref: `${inPanel(i).yaxis} domain`,
    layer: "below",
    x0: 0,
    x1: snapshotYears[0],
    y0: 0,
    y1: 1,
    line: { width: 0 },
    fillcolor: "rgba(110,120,130,0.13)",
    name: "Discarded years",
    showlegend: i === 0,
  }));
  const layout = {
    title: `${title} through time`,
    ...panelLayout(panels, { columns, height: 130, gap: 68 }),
    shapes,
  };
  return createFigure({ data, layout });
}

function mapsByYear(study: StudyResult, mapOf: (maps: ForestMaps) => Raster): Record<string, Raster> {
  const titleOf = (year: number): string => year === 0 ? "Today" : `Year ${number(year)}`;
  return Object.fromEntries(
    needed(study.forestMaps, "maps").map((maps) => [titleOf(maps.year), mapOf(maps)]),
  );
}

function withNames(study: StudyResult, map: Raster): Raster {
  const names = Object.entries(map.labels ?? {}).map(([value, type]) => [value, vegetationName(study, type)]);
  return { ...map, labels: Object.fromEntries(names) };
}
