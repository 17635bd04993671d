/** The frame of every HTML file that we write: its style, plotly, and the script that draws figures. */
import { escapeHtml, GENERATOR } from "../base/html.ts";
import { POINTER } from "./colouring.ts";
import { type Figure, figureTitle } from "./figure.ts";
import { plotlySource } from "./image.ts";
import { packedCells } from "./map_cells.ts";
import { CHOICE_SCRIPT, FIGURE_SCRIPT, MAP_SCRIPT, PRINT_SCRIPT } from "./page_scripts.ts";
import { plotlyFigure } from "./plotly_figure.ts";

const STYLE = `
:root { --ink: #25303a; --soft: #5b6671; --rule: #dde2e6; --wash: #f5f7f8; --accent: #9c2f6b; }
* { box-sizing: border-box; }
body { margin: 0; color: var(--ink); background: #fff;
  font: 16px/1.55 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
main { max-width: 920px; margin: 0 auto; padding: 48px 24px 80px; overflow-wrap: break-word; }
header { border-top: 5px solid var(--accent); padding-top: 24px; }
h1, h2 { font-family: Charter, "Bitstream Charter", Georgia, serif; font-weight: 600; line-height: 1.2; }
h1 { font-size: 36px; margin: 0 0 8px; }
h2 { font-size: 25px; margin: 52px 0 14px; padding-top: 18px; border-top: 1px solid var(--rule); }
header + section h2, .pickers + section h2 { margin-top: 28px; }
h3 { font-size: 17px; margin: 22px 0 6px; }
header p { margin: 0; color: var(--soft); font-size: 17px; }
nav { margin-top: 18px; display: flex; flex-wrap: wrap; gap: 2px 18px; font-size: 14px; }
nav a { color: var(--accent); text-decoration: none; }
nav a:hover { text-decoration: underline; }
p, ul { margin: 0 0 12px; }
li { margin-bottom: 6px; }
.warning { padding: 10px 16px; border-left: 4px solid #e69f00; background: #fdf6e7; }
.highlights { display: flex; flex-wrap: wrap; gap: 12px; margin: 18px 0 20px; }
.highlights div { flex: 1 1 170px; padding: 12px 16px; background: var(--wash); border-radius: 4px; }
.highlights dt { font-size: 26px; font-weight: 600; line-height: 1.3; }
.highlights dd { margin: 0; color: var(--soft); font-size: 14px; line-height: 1.35; }
figure { margin: 20px 0 28px; }
figcaption { margin-top: 8px; color: var(--soft); font-size: 14px; line-height: 1.45; }
figcaption:first-child { margin: 0 0 6px; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; line-height: 1.35; }
th, td { padding: 5px 10px; text-align: left; border-bottom: 1px solid var(--rule); }
th { vertical-align: bottom; font-weight: 600; border-bottom: 1.5px solid var(--ink); }
td { vertical-align: top; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.number + :not(.number) { padding-left: 28px; }
td.number { white-space: nowrap; }
td.long { overflow-wrap: anywhere; min-width: 16em; }
td.digest { font: 11px/1.6 ui-monospace, Consolas, monospace; word-break: break-all; min-width: calc(32ch + 21px); }
.chooser > label { display: block; padding: 10px 16px; background: var(--wash); border-radius: 4px; }
.chooser:not(.every, [data-picker]) > div > h3, .left-out { display: none; }
.chooser .chooser h3 { font-size: 15px; margin-top: 6px; color: var(--soft); }
.absent, .left-out { color: var(--soft); font-style: italic; }
.pickers { position: sticky; top: 0; z-index: 1002; display: flex; flex-wrap: wrap; gap: 4px 24px; margin-top: 44px;
  padding: 8px 16px; background: var(--wash); border-bottom: 1px solid var(--rule); font-size: 14px; }
.pickers label { max-width: 100%; }
.pickers + section h2 { border-top: 0; padding-top: 0; }
.pickers ~ section { scroll-margin-top: 48px; }
select { max-width: 100%; margin-left: 10px; padding: 4px 8px; font: inherit; }
details { margin: 12px 0; }
summary { cursor: pointer; color: var(--accent); }
.plot image { image-rendering: pixelated; }
@page { margin: 16mm; }
@media print {
  main { width: 872px; padding: 0; zoom: 0.76; print-color-adjust: exact; }
  nav, .pickers, .chooser > label, .modebar { display: none !important; }
  .chooser:not(.every) > .left-out { display: block; }
  details::details-content { content-visibility: visible; }
  summary { list-style: none; color: var(--ink); font-weight: 600; }
  h2, h2 + p, h3, summary, figcaption:first-child { break-after: avoid; }
  .chooser > div > h3 { display: block !important; }
  .drawing, tr, .warning, .highlights { break-inside: avoid; }
  .scroll { overflow: visible; }
}`;

/** The browser itself keeps the page from fetching anything. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

const WITHOUT_SCRIPTS = '<noscript><style>.plot { display: none; }</style><p class="absent">' +
  "Interactive figures need scripts. In JupyterLab, press Trust HTML above.</p></noscript>";

/** The place of a figure in a page, followed by its data. */
export function figureElement(given: Figure): string {
  const figure = plotlyFigure(given), cells = packedCells(given);
  if (cells) {
    // Emptied and not removed, since a map's axes are drawn only if some trace uses them.
    figure.data = figure.data.map(({ meta, xaxis, yaxis }, i) =>
      meta === POINTER ? { xaxis, yaxis, showlegend: false } : figure.data[i]
    );
  }
  const height = Number(figure.layout?.height ?? 420);
  // So that the data cannot end the script element that holds it, or open a comment there.
  const json = JSON.stringify({ ...figure, cells }).replaceAll("<", "\\u003c");
  return `<div class="plot" role="img" aria-label="${escapeHtml(figureTitle(figure))}" ` +
    `style="height:${height}px"></div><script type="application/json">${json}</script>`;
}

/** A whole page around a body that is already HTML. Plotly is left out if there is nothing to draw. */
export function htmlPage(title: string, body: string): string {
  const plotly = body.includes('<div class="plot"') ? `<script>${plotlySource()}</script>\n` : "";
  const script = FIGURE_SCRIPT + CHOICE_SCRIPT + PRINT_SCRIPT + (plotly && MAP_SCRIPT);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${GENERATOR}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${escapeHtml(title)}</title>
<style>${STYLE}
</style>
</head>
<body>
<main>
${plotly && WITHOUT_SCRIPTS}${body}
</main>
${plotly}<script>${script}
</script>
</body>
</html>
`;
}
