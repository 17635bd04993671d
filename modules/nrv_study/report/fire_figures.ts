/** Figures of the fires: their intervals, the area they burned and their sizes. */
import { brief, sum } from "../../../lib/internal.ts";
import { createFigure, type Figure } from "../../../lib/mod.ts";
import { LARGE_HA } from "../../fire_record/mod.ts";
import { burnTimes } from "../fire/landmine.ts";
import { inPanel, NEUTRAL, panelLayout, rounded, SIMULATED } from "./panels.ts";
import { column, type ReportedStudy } from "./study.ts";

const PLANNED = "#e69f00";
const OBSERVED = "#3b4248";

/** Achieved against target return interval, with the 1:1 line. */
export function fireRegimeFigure({ regimes }: ReportedStudy): Figure {
  const burned = regimes.filter((regime) => Number.isFinite(regime.achieved_years));
  const longest = Math.max(
    ...regimes.map((regime) => regime.target_years),
    ...burned.map((regime) => regime.achieved_years! + 2 * (regime.achieved_se_years ?? 0)),
  );
  const end = rounded(1.15 * longest);
  const axis = { range: [0, end], constrain: "domain", constraintoward: "left", nticks: 7 };
  return createFigure({
    data: [{
      name: "Within 20%",
      mode: "none",
      fill: "toself",
      fillcolor: "rgba(110,120,130,0.13)",
      x: [0, end, end],
      y: [0, 0.8 * end, 1.2 * end],
      hoverinfo: "skip",
    }, {
      name: "On target",
      mode: "lines",
      x: [0, end],
      y: [0, end],
      hoverinfo: "skip",
      line: { color: NEUTRAL, width: 1, dash: "dash" },
    }, {
      name: "Simulated",
      mode: "markers",
      marker: { size: 9, color: SIMULATED },
      x: burned.map((regime) => regime.target_years),
      y: burned.map((regime) => rounded(regime.achieved_years!)),
      error_y: {
        array: burned.map((regime) => rounded(2 * (regime.achieved_se_years ?? 0))),
        visible: burned.some((regime) => regime.achieved_se_years !== null),
        thickness: 1.2,
      },
      hovertemplate: "Target %{x} years<br>Achieved %{y:.1f} years<extra></extra>",
    }],
    layout: {
      title: "Target and achieved fire return interval",
      height: 480,
      legend: { traceorder: "reversed" },
      xaxis: { ...axis, title: "Target (years)" },
      yaxis: { ...axis, constraintoward: "top", title: "Achieved (years)", scaleanchor: "x" },
    },
  });
}

/** The area burned in each year of the first replicate, and the mean of all replicates. */
export function burnedAreaFigure({ tables: { burnedArea }, settings }: ReportedStudy): Figure {
  const [replicates, years, areas] = ["replicate", "year", "burned_ha"].map((name) =>
    burnedArea.getter(name)
  );
  const { step, years: span } = burnTimes(settings);
  const first = new Map<number, number>();
  let total = 0;
  for (let row = 0; row < burnedArea.numRows(); row++) {
    total += areas(row);
    if (replicates(row) === 1) first.set(years(row), (first.get(years(row)) ?? 0) + areas(row));
  }
  const x = [...first.keys()], mean = rounded(total / (settings.replicates * span));
  return createFigure({
    data: [{
      name: "Replicate 1",
      mode: "lines",
      fill: "tozeroy",
      x,
      y: Array.from(first.values(), (area) => Number((area / step).toFixed(2))),
      line: { color: PLANNED, width: 0.7, shape: "hvh" },
      fillcolor: PLANNED,
      hovertemplate: "Year %{x}: %{y:,.0f} ha<extra></extra>",
    }, {
      name: "Mean of all years and replicates",
      mode: "lines",
      x: [0, settings.years],
      y: [mean, mean],
      line: { color: SIMULATED, width: 1.5 },
      hoverinfo: "skip",
    }],
    layout: {
      title: "Area burned in each year",
      height: 360,
      margin: { l: 88 },
      showlegend: true,
      legend: { traceorder: "normal" },
      xaxis: { title: "Year", showgrid: false, range: [0, settings.years] },
      yaxis: { title: "Burned (ha)", rangemode: "tozero" },
    },
  });
}

/** Records miss small fires, so sizes are compared from this class on; from 0 if no observed fire is large. */
export function leastComparedHa({ observedFireSizes, tables: { regimeCheck } }: ReportedStudy): number {
  const least = regimeCheck?.get("least_ha", 0) as number ?? LARGE_HA;
  const classes = (observedFireSizes?.objects() as Record<string, number>[] ?? []).filter((row) =>
    row.from_ha >= least
  );
  return classes.some((row) => row.fires > 0) ? classes[0].from_ha : 0;
}

/** Planned fires, their scars and any observed fires, by size class: their number and their share of the area. */
export function fireSizeFigure(study: ReportedStudy): Figure {
  const { tables: { fireSizes }, observedFireSizes } = study, least = leastComparedHa(study);
  type SizeClass = Record<
    "from_ha" | "to_ha" | "planned_fires" | "planned_ha" | "scars" | "burned_ha" | "seen" | "seen_ha",
    number
  >;
  const [seen, seenHa] = ["fires", "burned_ha"].map((name) =>
    observedFireSizes ? column(observedFireSizes, name) : []
  );
  const all = fireSizes.objects().map((row, i) => ({
    ...row,
    seen: seen[i] ?? 0,
    seen_ha: seenHa[i] ?? 0,
  })) as SizeClass[];
  // Records and simulations span different years and areas, so only their shares can be compared.
  const compared = sum(seen) > 0;
  const used = all.map((row) => row.from_ha >= least && row.planned_fires + row.scars + row.seen > 0);
  const rows = all.slice(used.indexOf(true), used.lastIndexOf(true) + 1);
  const x = rows.map(({ from_ha, to_ha }) =>
    Number.isFinite(to_ha) ? `${brief(from_ha)}–${brief(to_ha)}` : `${brief(from_ha)} or more`
  );
  const series = [
    { name: "Planned fires", color: PLANNED, number: "planned_fires", area: "planned_ha" },
    { name: "Scars as burned", color: SIMULATED, number: "scars", area: "burned_ha" },
    { name: "Observed fires", color: OBSERVED, number: "seen", area: "seen_ha" },
  ] as const;
  const data = series.slice(study.settings.params.landMine ? 0 : 1, compared ? 3 : 2).flatMap(
    ({ name, color, number, area }) => {
      const common = { type: "bar", name, legendgroup: name, x, marker: { color } };
      const total = sum(rows.map((row) => row[area]));
      const fires = sum(rows.map((row) => row[number]));
      return [
        // A bar's length would mean nothing on a logarithmic axis.
        {
          ...common,
          type: "scatter",
          mode: "lines+markers",
          line: { color, width: 1.5 },
          showlegend: false,
          y: rows.map((row) => (compared ? rounded(row[number] / fires) : row[number]) || null),
          hovertemplate: compared ? "%{x} ha: %{y:.2~%}" : "%{x} ha: %{y:,}",
        },
        {
          ...common,
          ...inPanel(1),
          hovertemplate: "%{x} ha: %{y:.1%}",
          y: rows.map((row) => rounded(row[area] / total)),
        },
      ];
    },
  );
  const panels = [{
    title: "<b>How many</b>",
    xaxis: { type: "category", showticklabels: false, showgrid: false, range: [-0.5, x.length - 0.5] },
    yaxis: {
      type: "log",
      dtick: least > 0 ? "D2" : 1, // Large fires alone span little more than one power of ten.
      ...compared ? { title: "Share (log scale)", tickformat: "~%" } : { title: "Number (log scale)" },
    },
  }, {
    title: "<b>How much of the area</b>",
    xaxis: {
      type: "category",
      tickangle: -35,
      tickfont: { size: 11 },
      title: { text: "Size (ha)", standoff: 8 },
    },
    yaxis: { tickformat: ".0%", title: "Share of area" },
  }];
  const layout = panelLayout(panels, { columns: 1, height: 170, gap: 44, bottom: 110 });
  return createFigure({ data, layout: { title: "Fire sizes", ...layout, margin: { l: 88, t: 72, b: 110 } } });
}
