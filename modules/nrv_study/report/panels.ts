/** Small plots side by side in one figure, and the colours that the report's figures share. */
import type { Layout } from "../../../lib/mod.ts";

export const SIMULATED = "#0072b2";
export const SIMULATED_FILL = "#b9d8eb";
export const TODAY = "#d55e00";
export const NEUTRAL = "#8b959e";

/** One small plot. Its title is in plotly's markup. */
export interface Panel {
  title: string;
  xaxis?: object;
  yaxis?: object;
}

/** What puts a trace in a panel. */
export function inPanel(index: number): { xaxis: string; yaxis: string } {
  const suffix = index === 0 ? "" : index + 1;
  return { xaxis: `x${suffix}`, yaxis: `y${suffix}` };
}

/** The layout of panels in rows, each `height` pixels tall and `gap` pixels below the one above. */
export function panelLayout(
  panels: readonly Panel[],
  { columns, height, gap, bottom = 56 }: { columns: number; height: number; gap: number; bottom?: number },
): Layout {
  const heading = 28;
  const rows = Math.ceil(panels.length / columns);
  const inner = heading + rows * height + (rows - 1) * gap;
  const gutter = columns > 2 ? 0.058 : 0.08;
  const width = (1 - gutter * (columns - 1)) / columns;
  const fraction = (value: number): number => Math.abs(Number(value.toFixed(4)));
  const annotations: object[] = [];
  const layout: Layout = { height: inner + 72 + bottom, margin: { t: 72, b: bottom }, annotations };
  panels.forEach((panel, i) => {
    const { xaxis, yaxis } = inPanel(i);
    const left = (i % columns) * (width + gutter);
    const top = 1 - (heading + Math.floor(i / columns) * (height + gap)) / inner;
    const [across, up] = [[left, left + width], [top - height / inner, top]].map((ends) =>
      ends.map(fraction)
    );
    layout[`xaxis${xaxis.slice(1)}`] = { anchor: yaxis, domain: across, ...panel.xaxis };
    layout[`yaxis${yaxis.slice(1)}`] = { anchor: xaxis, domain: up, ...panel.yaxis };
    annotations.push({
      text: panel.title,
      showarrow: false,
      xref: "paper",
      yref: "paper",
      x: fraction(left + width / 2),
      y: up[1],
      xanchor: "center",
      yanchor: "middle",
      yshift: 12,
    });
  });
  return layout;
}

/** A number with no more digits than a figure needs. */
export function rounded(value: number): number {
  return Number(value.toPrecision(5));
}
