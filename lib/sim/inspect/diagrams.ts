/** Pictures of a run. All are plotly figures, so notebooks, reports and `saveFigure` take them like any other. */
import { InputError } from "../../base/errors.ts";
import { sum } from "../../base/statistics.ts";
import { createFigure, type Figure } from "../../plot/figure.ts";
import { plainLabel } from "../../plot/text.ts";
import { describeValue } from "../../base/values.ts";
import { drawGraph, type GraphEdge, type GraphNode } from "./graph.ts";
import type { EventInfo } from "../run/run_options.ts";
import type { Simulation } from "../simulation.ts";

/** What a diagram needs of a simulation. */
type Drawn = Pick<Simulation, "table" | "times">;

const OUTSIDE = "(set-up)";

/** The completed events on a time line, a row for each event of each module. */
export function plotEvents(sim: Drawn): Figure {
  checkDrawn(sim);
  const events = sim.table("completed").objects() as EventInfo[];
  const label = ({ module, event }: EventInfo): string => plainLabel(`${module}: ${event}`);
  const byModule = [...new Set(events.map(({ module }) => module))]
    .map((name) => events.filter(({ module }) => module === name));
  const rows = [...new Set(byModule.flat().map(label))];
  const total = sum(sim.table("timings").array("count") as number[]);
  return createFigure({
    data: byModule.map((own) => ({
      name: plainLabel(own[0].module),
      mode: "markers",
      marker: { symbol: "line-ns-open", size: 14, line: { width: 2 } },
      x: own.map(({ time }) => time),
      y: own.map(label),
    })),
    layout: {
      title: total > events.length ? `The latest ${events.length} of ${total} events` : "Events",
      height: 130 + 28 * Math.max(rows.length, 2),
      showlegend: false,
      margin: { l: 24 + 7 * Math.max(4, ...rows.map((row) => row.length)), t: 52 },
      xaxis: { title: `Time (${sim.times.unit})` },
      yaxis: { type: "category", categoryarray: rows, range: [rows.length - 0.5, -0.5] },
    },
  });
}

/** The modules, with an arrow to each from those whose objects it needs. */
export function plotModules(sim: Drawn): Promise<Figure> {
  checkDrawn(sim);
  const edges = new Map<string, GraphEdge>();
  for (const { from, to } of sim.table("dependencies").objects() as { from: string | null; to: string }[]) {
    edges.set(`${from} ${to}`, { from: from ?? OUTSIDE, to });
  }
  const outside = [...edges.values()].some(({ from }) => from === OUTSIDE);
  const nodes: GraphNode[] = outside ? [{ id: OUTSIDE, label: "set-up", kind: "given" }] : [];
  return drawGraph("Modules", [...nodes, ...moduleNodes(sim)], [...edges.values()]);
}

/** The modules and their objects, with arrows for who writes and who reads each. */
export function plotObjects(sim: Drawn): Promise<Figure> {
  checkDrawn(sim);
  const rows = sim.table("objects").objects() as { module: string; object: string; role: string }[];
  const origins = sim.table("sources").objects() as { object: string; source: string }[];
  const written = new Set(rows.filter(({ role }) => role !== "input").map(({ object }) => object));
  const given = new Set(origins.filter(({ source }) => source !== "none").map(({ object }) => object));
  const used = rows.filter(({ object }) => written.has(object) || given.has(object));
  const objects = [...new Set(used.map(({ object }) => object))]
    .map((name): GraphNode => ({
      id: `object ${name}`,
      label: name,
      kind: written.has(name) ? "made" : "given",
    }));
  const edges = used.flatMap(({ module, object, role }) => [
    ...role === "input" ? [] : [{ from: module, to: `object ${object}` }],
    ...role === "output" ? [] : [{ from: `object ${object}`, to: module }],
  ]);
  return drawGraph("Modules and their objects", [...moduleNodes(sim), ...objects], edges);
}

function moduleNodes(sim: Drawn): GraphNode[] {
  return (sim.table("modules").array("module") as string[]).map((id) => ({ id, label: id, kind: "module" }));
}

function checkDrawn(sim: Drawn): void {
  if (typeof sim?.table === "function") return;
  throw new InputError(`Cannot draw the diagram: expected a simulation, got ${describeValue(sim)}`);
}
