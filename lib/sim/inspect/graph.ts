/** Boxes and arrows as a figure. Graphviz lays them out, and is loaded when first used. */
import type { Viz } from "@viz-js/viz";
import { createFigure, type Figure } from "../../plot/figure.ts";
import { plainLabel } from "../../plot/text.ts";

const FILLS = { module: "#cfe3f5", made: "#fdebc8", given: "#eef0f2" };
const LINE = { color: "#66727e", width: 1 };
const MARGIN = { l: 16, r: 16, t: 48, b: 16 };

/** A box. */
export interface GraphNode {
  readonly id: string;
  readonly label: string;
  readonly kind: keyof typeof FILLS;
}

/** An arrow, between the ids of two boxes. */
export interface GraphEdge {
  readonly from: string;
  readonly to: string;
}

/** What we read of Graphviz's JSON. Positions are in points, and sizes in inches. */
interface Drawing {
  bb: string;
  objects?: { name: string; pos: string; width: string; height: string }[];
  edges?: Record<"_draw_" | "_hdraw_", { points?: [number, number][] }[]>[];
}

let graphviz: Promise<Viz> | undefined;

/** Draws a graph that flows from left to right. */
export async function drawGraph(title: string, nodes: GraphNode[], edges: GraphEdge[]): Promise<Figure> {
  const viz = await (graphviz ??= import("@viz-js/viz").then(({ instance }) => instance()));
  const drawing = viz.renderJSON({
    graphAttributes: { rankdir: "LR", nodesep: 0.2, ranksep: 0.55 },
    nodeAttributes: { shape: "box", fixedsize: true, label: "" },
    edgeAttributes: { arrowsize: 0.8 },
    nodes: nodes.map(({ id, label, kind }) => ({
      name: id,
      attributes: { width: (20 + 7 * label.length) / 72, height: kind === "module" ? 0.55 : 0.33 },
    })),
    edges: edges.map(({ from, to }) => ({ tail: from, head: to })),
  }) as Drawing;
  const [, , width, height] = drawing.bb.split(",").map(Number);
  const boxes = (drawing.objects ?? []).map((box) => {
    const [x, y] = box.pos.split(",").map(Number);
    return {
      ...nodes.find(({ id }) => id === box.name)!,
      x,
      y,
      dx: 36 * Number(box.width),
      dy: 36 * Number(box.height),
    };
  });
  const arrows = (drawing.edges ?? []).flatMap((edge) => {
    const [[start, ...curve], head] = [edge._draw_, edge._hdraw_].map((steps) => steps.at(-1)!.points!);
    const segments = curve.map((point, i) => `${i % 3 === 0 ? "C" : " "}${point}`);
    return [{ path: `M${start}${segments.join("")}` }, {
      path: `M${head.join("L")}Z`,
      fillcolor: LINE.color,
    }];
  });
  const shapes = [
    ...arrows.map((arrow) => ({ type: "path", ...arrow })),
    ...boxes.map(({ x, y, dx, dy, kind }) => (
      { type: "rect", x0: x - dx, x1: x + dx, y0: y - dy, y1: y + dy, fillcolor: FILLS[kind] }
    )),
  ];
  const span = Math.max(width, 240);
  return createFigure({
    data: [{
      mode: "text",
      hoverinfo: "skip",
      x: boxes.map(({ x }) => x),
      y: boxes.map(({ y }) => y),
      text: boxes.map(({ label }) => plainLabel(label)),
    }],
    layout: {
      title,
      width: Math.ceil(span) + 4 + MARGIN.l + MARGIN.r,
      height: Math.ceil(height) + 4 + MARGIN.t + MARGIN.b,
      margin: MARGIN,
      xaxis: { visible: false, range: [-2, span + 2] },
      yaxis: { visible: false, range: [-2, height + 2] },
      shapes: shapes.map((shape) => ({ ...shape, layer: "below", line: LINE })),
    },
  });
}
