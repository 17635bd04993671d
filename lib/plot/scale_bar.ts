// A bar of a round length under a map. It lies on the map's own axis, so it is true at any size and zoom.
import { cellAreaHa, type Grid } from "../space/grid.ts";

/** The longest of 1, 2 or 5 times a power of ten metres that fits in a quarter of a map's width. */
function roundLength(width: number): number {
  const [digits, exponent] = (width / 4).toExponential().split("e").map(Number);
  return Number(`${digits >= 5 ? 5 : digits >= 2 ? 2 : 1}e${exponent}`);
}

/** A plotly shape, `drop` pixels under the map whose axes have the suffix `n`. A grid not in metres is refused. */
export function scaleBar(grid: Grid, drop: number, n: number | "" = ""): object {
  cellAreaHa(grid);
  const metres = roundLength(grid.cols * grid.cellWidth);
  return {
    name: "scale bar",
    type: "rect",
    xref: `x${n}`,
    x0: grid.west,
    x1: grid.west + metres,
    yref: `y${n} domain`,
    ysizemode: "pixel",
    yanchor: 0,
    y0: -drop - 4,
    y1: -drop,
    fillcolor: "#25303a",
    line: { width: 0 },
    label: {
      text: metres >= 1000 ? `${metres / 1000} km` : `${metres} m`,
      textposition: "bottom center",
      yanchor: "top",
      padding: 2,
      font: { size: 11 },
    },
  };
}
