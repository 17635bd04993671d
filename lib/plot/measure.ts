/**
 * A simulated page has no layout engine, yet plotly places legends, margins and axis titles by the size of
 * their text. This estimates it.
 */

/** The parts of an SVG element that its size depends on. */
export interface SvgElement {
  tagName: string;
  textContent: string;
  style: { fontSize: string };
  children: Iterable<SvgElement>;
  getAttribute(name: string): string | null;
}

type Point = [x: number, y: number];

/** A character's mean width and a line's height, as shares of the font size. */
const CHARACTER_WIDTH = 0.56;
const LINE_HEIGHT = 1.3;

/** The left, top, width and height of the box around all text in an element. */
export function textBox(element: SvgElement): [number, number, number, number] {
  const points = corners(element);
  if (points.length === 0) return [0, 0, 0, 0];
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return [left, top, Math.max(...xs) - left, Math.max(...ys) - top];
}

function corners(element: SvgElement): Point[] {
  const tag = element.tagName.toLowerCase();
  const children = tag === "g" ? [...element.children] : [];
  const points = tag === "text" ? textCorners(element) : children.flatMap(corners);
  const steps = [...(element.getAttribute("transform") ?? "").matchAll(/(translate|rotate)\(([^)]*)\)/g)];
  return steps.reduceRight<Point[]>((moved, [, step, list]) => {
    const [a, b = 0, c = 0] = list.trim().split(/[\s,]+/).map(Number);
    if (step === "translate") return moved.map(([x, y]): Point => [x + a, y + b]);
    const [cos, sin] = [Math.cos(a * Math.PI / 180), Math.sin(a * Math.PI / 180)];
    return moved.map(([x, y]) => [b + (x - b) * cos - (y - c) * sin, c + (x - b) * sin + (y - c) * cos]);
  }, points);
}

function textCorners(text: SvgElement): Point[] {
  if (text.textContent === "") return [];
  const size = parseFloat(text.style.fontSize) || 12;
  const spans = [...text.children].filter((child) => child.getAttribute("class") === "line");
  const lines = spans.length > 0 ? spans : [text];
  const width = CHARACTER_WIDTH * size * Math.max(...lines.map((line) => line.textContent.length));
  const anchor = text.getAttribute("text-anchor");
  const left = Number(text.getAttribute("x")) -
    (anchor === "middle" ? width / 2 : anchor === "end" ? width : 0);
  const top = Number(text.getAttribute("y")) - 0.95 * size;
  const bottom = top + size * (1.2 + LINE_HEIGHT * (lines.length - 1));
  return [[left, top], [left + width, top], [left, bottom], [left + width, bottom]];
}
