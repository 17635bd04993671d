import {
  createFigure,
  createGrid,
  createRandom,
  createRaster,
  type Figure,
  InputError,
  palettes,
  plotRaster,
  type Table,
  type Trace,
} from "../../lib/mod.ts";
import { burnFire, mapSide } from "./objectives.ts";
import { isLogarithmic, publishedShape } from "./parameters.ts";
import type { Calibration } from "./result.ts";

const COLOURS = { fitted: palettes.categories[0], published: palettes.categories[1] };
const INK = "#25303a", GREY = "#8b959e";
const FIRES_IN_A_ROW = 3;

const BOUNDS_LINE = { type: "line", x0: 0, x1: 1, layer: "below", line: { color: "#d5dade", width: 1 } };

type Row = Record<string, number>;

const rowsOf = (table: Table, column: string, value: string): Row[] =>
  (table.objects() as Record<string, unknown>[]).filter((row) => row[column] === value) as Row[];

/** The figures of a calibration's report, each made when it is called for. */
export function calibrationFigures(calibration: Calibration): {
  /** The best and the median score of each generation. */
  convergence(): Figure;
  /** Where each fitted and published value lies between its bounds, and where the fit would be as good. */
  parameters(): Figure;
  /** Perimeter over area against size: desired, fitted and published. */
  shapes(): Figure;
  /** Three fitted fires of one of the calibration's sizes, above three with the published values. */
  fires(cells: number): Figure;
} {
  if (!calibration?.tables?.history) {
    throw new InputError("Cannot draw a calibration's figures: expected what await calibrate(…) gives");
  }
  return {
    convergence: () => convergence(calibration),
    parameters: () => parameters(calibration),
    shapes: () => shapes(calibration),
    fires: (cells) => fires(calibration, cells),
  };
}

function convergence({ tables: { history } }: Calibration): Figure {
  const line = (name: string, column: string, color: string): Trace => ({
    name,
    x: history.array("generation"),
    y: history.array(column),
    mode: history.numRows() > 20 ? "lines" : "lines+markers",
    line: { color, width: 1.5 },
  });
  return createFigure({
    data: [line("Median member", "median_value", COLOURS.fitted), line("Best member", "best_value", GREY)],
    layout: {
      title: "Scores during the search",
      xaxis: { title: "Generation" },
      yaxis: {
        title: "Shape error, plus 100 for a short fire",
        type: "log",
        dtick: "D2",
        minorloglabels: "complete",
      },
    },
  });
}

function parameters({ tables }: Calibration): Figure {
  const rows = tables.parameters.objects() as (Row & { parameter: string; verdict: string })[];
  const place = (value: number, i: number): number => {
    const scaled = isLogarithmic(i) ? Math.log : Number;
    const [at, from, to] = [value, rows[i].lower, rows[i].upper].map(scaled);
    return Number(((at - from) / (to - from)).toFixed(4));
  };
  const marks = (name: string, points: { value: number; i: number }[], marker: object): Trace => ({
    name,
    mode: "markers",
    marker,
    x: points.map(({ value, i }) => place(value, i)),
    y: points.map(({ i }) => i),
    text: points.map(({ value }) => brief(value)),
    hoverinfo: "text+name",
  });
  const levels = (worse: boolean): { value: number; i: number }[] =>
    rows.flatMap(({ parameter }, i) =>
      rowsOf(tables.profiles, "parameter", parameter).filter((row) => Boolean(row.worse) === worse)
        .map(({ value }) => ({ value, i }))
    );
  const chosen = (column: string): { value: number; i: number }[] =>
    rows.map((row, i) => ({ value: row[column], i }));
  const label = (text: string, x: number, y: number, xanchor: string): object => (
    { text, x, y, xanchor, showarrow: false, font: { size: 11 } }
  );
  return createFigure({
    data: [
      marks("As good as the fit", levels(false), { symbol: "square", size: 18, color: "#b9d8eb" }),
      marks("Worse", levels(true), { symbol: "x", size: 7, color: GREY }),
      marks("Published", chosen("published"), { symbol: "diamond", size: 11, color: COLOURS.published }),
      marks("Fitted", chosen("fitted"), { size: 11, color: COLOURS.fitted }),
    ].filter(({ x }) => (x as number[]).length > 0),
    layout: {
      title: "Each value between its bounds",
      margin: { l: 140 },
      xaxis: { range: [-0.12, 1.42], tickvals: [0, 1], ticktext: ["Lower bound", "Upper bound"] },
      yaxis: {
        range: [6.5, -0.5],
        tickvals: rows.map((_, i) => i),
        ticktext: rows.map((row) => row.parameter),
        showgrid: false,
      },
      shapes: rows.map((_, y) => ({ ...BOUNDS_LINE, y0: y, y1: y })),
      annotations: rows.flatMap(({ lower, upper, verdict }, i) => [
        label(brief(lower), -0.03, i, "right"),
        label(brief(upper), 1.03, i, "left"),
        label(verdict, 1.16, i, "left"),
      ]),
    },
  });
}

function shapes({ tables }: Calibration): Figure {
  const series = (values: keyof typeof COLOURS, name: string, shift: number): Trace => {
    const rows = rowsOf(tables.shapes, "values", values).filter(({ median }) => median !== null);
    return {
      name,
      x: rows.map(({ area_ha }) => area_ha * shift),
      y: rows.map(({ median }) => median),
      mode: "lines+markers",
      line: { color: COLOURS[values] },
      error_y: {
        array: rows.map(({ p95, median }) => p95 - median),
        arrayminus: rows.map(({ p05, median }) => median - p05),
        color: COLOURS[values],
        thickness: 1,
      },
      hovertemplate: "%{y:.3r} per m",
    };
  };
  const target = rowsOf(tables.shapes, "values", "fitted");
  const desired = { x: target.map(({ area_ha }) => area_ha), y: target.map(({ desired }) => desired) };
  return createFigure({
    data: [
      { name: "Desired", ...desired, mode: "lines+markers", line: { color: INK, dash: "dash", width: 1.5 } },
      series("fitted", "Fitted", 0.97),
      series("published", "Published", 1.03),
    ],
    layout: {
      title: "Edge for each square metre burned",
      xaxis: { title: "Fire size (ha)", type: "log", dtick: 1 },
      yaxis: { title: "Perimeter over area (1/m)", rangemode: "tozero" },
    },
  });
}

/** The first fires of their streams, however they came out, on one scale. */
function fires({ best, settings }: Calibration, cells: number): Figure {
  if (!settings.fireSizes.includes(cells)) {
    throw new InputError(
      `Cannot draw fires of ${cells} cells: the sizes are ${settings.fireSizes.join(", ")}`,
    );
  }
  const side = mapSide(settings);
  const scars = [best, publishedShape()].flatMap((shape) =>
    Array.from({ length: FIRES_IN_A_ROW }, (_, i) => {
      const scar = burnFire(settings, cells, shape, createRandom(settings.seed, "gallery", cells, i)).cells;
      const [rows, cols] = [scar.map((cell) => cell / side), scar.map((cell) => cell % side)];
      return { rows, cols, down: extent(rows), across: extent(cols) };
    })
  );
  const tile =
    Math.ceil(1.1 * Math.max(...scars.flatMap(({ down, across }) => [down.length, across.length]))) + 1;
  const grid = createGrid({ rows: 2 * tile, cols: FIRES_IN_A_ROW * tile, cellSize: settings.cellSize });
  const values = new Uint8Array(grid.rows * grid.cols);
  scars.forEach(({ rows, cols, down, across }, i) => {
    const line = Math.floor(i / FIRES_IN_A_ROW);
    const top = line * tile + ((tile - down.length) >> 1) - down.first;
    const left = (i % FIRES_IN_A_ROW) * tile + ((tile - across.length) >> 1) - across.first;
    rows.forEach((row, k) => values[(top + row) * grid.cols + left + cols[k]] = line + 1);
  });
  const hectares = cells * settings.cellSize * settings.cellSize / 10_000;
  const map = createRaster(grid, values, { noData: 0, labels: { 1: "Fitted", 2: "Published" } });
  const title = `Fires of ${brief(cells, 7)} cells (${brief(hectares, 7)} ha), on ground ` +
    `${brief(grid.cols * settings.cellSize / 1000)} km wide`;
  const figure = plotRaster(map, { title, palette: [COLOURS.fitted, COLOURS.published] });
  for (const axis of ["xaxis", "yaxis"]) Object.assign(figure.layout[axis] as object, { visible: false });
  figure.layout.height = 460;
  return figure;
}

function extent(values: Int32Array): { first: number; length: number } {
  const first = values.reduce((a, b) => Math.min(a, b));
  return { first, length: values.reduce((a, b) => Math.max(a, b)) - first + 1 };
}

/** A number with a few significant digits, and commas between thousands. */
export function brief(value: number, digits = 3): string {
  return value.toLocaleString("en", { maximumSignificantDigits: digits });
}
