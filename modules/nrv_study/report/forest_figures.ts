/** Figures of the forest: its age classes, its large patches and its spin-up. */
import { brief, capital, hectares, quantile, sum } from "../../../lib/internal.ts";
import { createFigure, type Figure, plainLabel, type Trace } from "../../../lib/mod.ts";
import { AGE_CLASSES, ALL } from "../results/result.ts";
import { inPanel, type Panel, panelLayout, rounded, SIMULATED, SIMULATED_FILL, TODAY } from "./panels.ts";
import { column, entry, forestOf, forestsOf, type ReportedStudy, type Sampled } from "./study.ts";
import { ageSpan, vegetationName, zoneName } from "../words.ts";

/** The most replicates that get a curve of their own. */
export const MAX_CURVES = 30;

const MAX_BARS = 16;

/** Box plots of the age classes: a panel for one vegetation type, or for each. */
export function ageClassFigure(study: ReportedStudy, zone: string, vegetation?: string): Figure {
  const forests = vegetation === undefined
    ? [...forestsOf(study, zone).values()]
    : [forestOf(study, zone, vegetation)];
  const columns = forests.length === 4 ? 2 : Math.min(forests.length, 3);
  const x = AGE_CLASSES.map(capital);
  const data = forests.flatMap(({ classes }, i): Trace[] => {
    const at = (probability: number): number[] =>
      classes.map(({ shares }) => rounded(quantile(shares.simulated, probability)));
    const stated = (key: "p05" | "median" | "p95" | "today"): (number | null)[] =>
      classes.map(({ departure }) => departure[key] === null ? null : rounded(departure[key]));
    const common = { ...inPanel(i), x, showlegend: i === 0 };
    return [{
      ...common,
      type: "box",
      name: "Simulated",
      legendgroup: "box",
      hoverinfo: "skip",
      lowerfence: stated("p05"),
      q1: at(0.25),
      median: stated("median"),
      q3: at(0.75),
      upperfence: stated("p95"),
      width: 0.5,
      fillcolor: SIMULATED_FILL,
      line: { color: SIMULATED, width: 1.3 },
    }, {
      ...common,
      mode: "markers",
      name: "Least and greatest",
      legendgroup: "ends",
      x: [...x, ...x],
      y: [...at(0), ...at(1)],
      hovertemplate: "%{y:.1%}<extra></extra>",
      marker: { symbol: "circle-open", size: 4, color: SIMULATED },
    }, {
      ...inPanel(i),
      x,
      mode: "markers",
      opacity: 0,
      showlegend: false,
      y: stated("median"),
      customdata: classes.map(({ departure }) => [rounded(departure.p05), rounded(departure.p95)]),
      marker: { color: SIMULATED },
      hovertemplate: "Median %{y:.1%}<br>Range %{customdata[0]:.1%} to %{customdata[1]:.1%}<extra></extra>",
    }, {
      ...common,
      mode: "markers",
      name: "Today",
      legendgroup: "today",
      visible: study.hasToday,
      y: stated("today"),
      cliponaxis: false,
      hovertemplate: "Today %{y:.1%}<extra></extra>",
      marker: { size: 11, color: TODAY, line: { color: "#ffffff", width: 1.2 } },
    }];
  });
  const highest = forests.flatMap(({ classes }) => classes)
    .reduce((most, { shares }) => Math.max(most, shares.today ?? 0, shares.simulated.at(-1)!), 0);
  const ticktext = x.map((name, i) => `${name}<br>${ageSpan(study.settings.ageClassStarts, i)} years`);
  const panels = forests.map((forest, i): Panel => ({
    title: `<b>${plainLabel(vegetationName(study, forest.vegetation))}</b> · ${hectares(forest.areaHa)}`,
    xaxis: { tickangle: 0, ...columns === 1 ? { tickvals: x, ticktext } : { tickfont: { size: 11 } } },
    yaxis: {
      range: [0, rounded(Math.min(1.06 * highest, 1.02))],
      tickformat: ".0%",
      ...i % columns === 0 && { title: "Share of forest" },
    },
  }));
  return createFigure({
    data,
    layout: {
      title: plainLabel(`Age classes · ${zoneName(zone)}`),
      ...panelLayout(panels, { columns, height: columns === 1 ? 280 : 170, gap: 64, bottom: 44 }),
    },
  });
}

/** Histograms of the number of large patches: a row for each age class, a column for each least size. */
export function largePatchFigure(study: ReportedStudy, zone: string, vegetation: string): Figure {
  const { classes } = forestOf(study, zone, vegetation);
  const columns = Math.max(study.settings.patchSizesHa.length, 1);
  const data: Trace[] = [];
  const panels: Panel[] = [];
  for (const { departure, patches } of classes.toReversed()) {
    for (const [size, sampled] of patches) {
      const i = panels.length;
      const { x, y, labels, width, range } = histogram(sampled);
      const top = Math.ceil(1.1 * Math.max(...y));
      data.push({
        ...inPanel(i),
        type: "bar",
        name: "Simulated",
        showlegend: i === 0,
        legendgroup: "simulated",
        x,
        y,
        width: 0.9 * width,
        customdata: labels,
        marker: { color: "#6aaad2" },
        hovertemplate: "%{customdata} patches in %{y} snapshots<extra></extra>",
      }, {
        ...inPanel(i),
        mode: "lines",
        name: "Today",
        showlegend: i === 0,
        legendgroup: "today",
        x: [sampled.today, sampled.today],
        y: [0, top],
        visible: study.hasToday,
        line: { color: TODAY, width: 2.5 },
        hovertemplate: "Today %{x:,}<extra></extra>",
      });
      const tickfont = { size: 10 };
      panels.push({
        title: `<b>${capital(departure.age_class)}</b> · ≥ ${hectares(size)}`,
        xaxis: {
          range,
          tickfont,
          tickangle: 0,
          ...range[1] - range[0] < 6 ? { dtick: 1 } : { nticks: 5 },
          ...departure.age_class === AGE_CLASSES[0] && { title: "Patches" },
        },
        yaxis: {
          range: [0, top],
          tickfont,
          ...top < 5 ? { dtick: 1 } : { nticks: 4 },
          ...i % columns === 0 && { title: "Snapshots" },
        },
      });
    }
  }
  return createFigure({
    data,
    layout: {
      title: plainLabel(
        `Large patches · ${zoneName(zone)} · ${vegetationName(study, vegetation)}`,
      ),
      ...panels.length > 0 && panelLayout(panels, { columns, height: 96, gap: 60 }),
    },
  });
}

/** Counts in bars of a whole width, on an axis that also holds today's value. */
function histogram({ today, simulated }: Sampled) {
  const least = Math.min(simulated[0], today ?? Infinity);
  const most = Math.max(simulated.at(-1)!, today ?? 0);
  const width = Math.ceil((most - least + 1) / MAX_BARS);
  const bars = new Map<number, number>();
  for (const value of simulated) {
    const start = value - (value - least) % width;
    bars.set(start, (bars.get(start) ?? 0) + 1);
  }
  const starts = [...bars.keys()];
  return {
    x: starts.map((start) => start + (width - 1) / 2),
    y: [...bars.values()],
    labels: starts.map((start) => width === 1 ? brief(start) : `${brief(start)}–${brief(start + width - 1)}`),
    width,
    range: [least - 0.9 * width, Math.max(most + 1.4 * width, least + 2.5)].map(rounded),
  };
}

/** Each age class's share through time, in every replicate, with the discarded years shaded. */
export function spinUpFigure(study: ReportedStudy): Figure {
  const { tables: { spinUp }, settings } = study;
  const [replicates, years, shares] = ["replicate", "year", "share"].map((name) => column(spinUp, name));
  const ages = column<string>(spinUp, "age_class");
  const x = [...new Set(years)];
  const whole = forestOf(study, ALL, ALL);
  const data = AGE_CLASSES.flatMap((age, i): Trace[] => {
    const runs = new Map<number, Map<number, number>>();
    ages.forEach((name, row) => {
      if (name === age) entry(runs, replicates[row], () => new Map()).set(years[row], shares[row]);
    });
    const curves = [...runs.values()].map((run) => x.map((year) => run.get(year)!));
    const drawn = curves.slice(0, MAX_CURVES);
    const { today } = whole.classes[i].departure;
    const common = { ...inPanel(i), mode: "lines", showlegend: i === 0 };
    return [{
      ...common,
      name: "Each replicate",
      legendgroup: "each",
      hoverinfo: "skip",
      x: drawn.flatMap(() => [...x, null]),
      y: drawn.flatMap((curve) => [...curve.map((share) => Number(share.toFixed(4))), null]),
      line: { color: "#9cc6e0", width: 0.8 },
    }, {
      ...common,
      name: "Mean",
      legendgroup: "mean",
      x,
      line: { color: SIMULATED, width: 2 },
      y: x.map((_, point) => rounded(sum(curves.map((curve) => curve[point])) / curves.length)),
      hovertemplate: "Year %{x}: %{y:.1%}<extra></extra>",
    }, {
      ...common,
      name: "Today",
      legendgroup: "today",
      visible: study.hasToday,
      x: [0, settings.years],
      y: [today, today],
      line: { color: TODAY, width: 1.5, dash: "dash" },
      hovertemplate: "Today %{y:.1%}<extra></extra>",
    }];
  });
  const panels = AGE_CLASSES.map((age, i): Panel => ({
    title: `<b>${capital(age)}</b> · ${ageSpan(settings.ageClassStarts, i)} years`,
    xaxis: { range: [0, settings.years], showgrid: false, ...i >= 2 && { title: "Year" } },
    yaxis: { rangemode: "tozero", tickformat: ".0%", ...i % 2 === 0 && { title: "Share of forest" } },
  }));
  const shapes = AGE_CLASSES.map((_, i) => ({
    type: "rect",
    xref: inPanel(i).xaxis,
    yref: `${inPanel(i).yaxis} domain`,
    layer: "below",
    x0: 0,
    x1: settings.snapshotYears[0],
    y0: 0,
    y1: 1,
    line: { width: 0 },
    fillcolor: "rgba(110,120,130,0.13)",
    name: "Discarded years",
    showlegend: i === 0,
  }));
  return createFigure({
    data,
    layout: {
      title: "Age classes through time",
      ...panelLayout(panels, { columns: 2, height: 180, gap: 64 }),
      shapes,
    },
  });
}
