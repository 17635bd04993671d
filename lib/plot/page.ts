/** The frame of every HTML file that we write: its style, plotly, and the script that draws figures. */
import { escapeHtml, GENERATOR } from "../base/html.ts";
import { type Figure, figureTitle } from "./figure.ts";
import { plotlySource } from "./image.ts";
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
section:first-of-type h2 { margin-top: 28px; }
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
.chooser > label { display: block; padding: 10px 16px; background: var(--wash); border-radius: 4px; }
.chooser:not(:has(option:last-child:checked)) > div > h3 { display: none; }
select { max-width: 100%; margin-left: 10px; padding: 4px 8px; font: inherit; }
details { margin: 12px 0; }
summary { cursor: pointer; color: var(--accent); }
.plot image { image-rendering: pixelated; }
@page { margin: 16mm; }
@media print {
  main { width: 872px; padding: 0; zoom: 0.76; print-color-adjust: exact; }
  nav, .chooser > label, .modebar, details:not([open]) { display: none !important; }
  h2, h2 + p, h3, summary, figcaption:first-child { break-after: avoid; }
  .chooser > div > h3 { display: block !important; }
  .drawing, tr, .warning, .highlights { break-inside: avoid; }
  .scroll { overflow: visible; }
}`;

// A report may hold hundreds of figures, so each is drawn when it nears the window, or before printing.
const SCRIPT = `
const waiting = new Set(document.querySelectorAll(".plot"));
function draw(element) {
  if (!waiting.delete(element)) return;
  const { data, layout, frames } = JSON.parse(element.nextElementSibling.textContent);
  Plotly.newPlot(element, { data, layout, frames, config: {
    responsive: true, displaylogo: false, showSendToCloud: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"], toImageButtonOptions: { scale: 2 },
  } });
}
const watcher = new IntersectionObserver((entries) => {
  for (const entry of entries) if (entry.isIntersecting) draw(entry.target);
}, { rootMargin: "1200px" });
for (const element of waiting) watcher.observe(element);
addEventListener("beforeprint", () => {
  for (const element of waiting) if (!element.closest("[hidden], details:not([open])")) draw(element);
});
for (const select of document.querySelectorAll(".chooser select")) {
  const panels = select.closest(".chooser").querySelectorAll(":scope > div");
  select.addEventListener("change", () => panels.forEach((panel, i) => {
    panel.hidden = select.selectedIndex !== i && select.selectedIndex < panels.length;
  }));
}`;

/** The browser itself keeps the page from fetching anything. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

/** The place of a figure in a page, followed by its data. */
export function figureElement(given: Figure): string {
  const figure = plotlyFigure(given);
  const height = Number(figure.layout?.height ?? 420);
  // So that the data cannot end the script element that holds it, or open a comment there.
  const json = JSON.stringify(figure).replaceAll("<", "\\u003c");
  return `<div class="plot" role="img" aria-label="${escapeHtml(figureTitle(figure))}" ` +
    `style="height:${height}px"></div><script type="application/json">${json}</script>`;
}

/** A whole page around a body that is already HTML. Plotly is left out if there is nothing to draw. */
export function htmlPage(title: string, body: string): string {
  const plotly = body.includes('<div class="plot"') ? `<script>${plotlySource()}</script>\n` : "";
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
${body}
</main>
${plotly}<script>${SCRIPT}
</script>
</body>
</html>
`;
}
