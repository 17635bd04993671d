import { Buffer } from "node:buffer";
import { extname } from "node:path";
import { InputError } from "../base/errors.ts";
import { writeFileAtomic } from "../io/atomic.ts";
import { type Figure, figureTitle } from "./figure.ts";
import { figurePng, figureSvg } from "./image.ts";
import { figureElement, htmlPage } from "./page.ts";
import { plotlyFigure } from "./plotly_figure.ts";

/**
 * Saves a figure as `.html` (interactive, opens offline), `.svg` or `.png` (at twice its size in pixels,
 * for print). No browser is needed.
 *
 * ```ts
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { createFigure } from "fireweed";
 * const folder = await mkdtemp(`${tmpdir()}/figures-`);
 * await saveFigure(`${folder}/growth.html`, createFigure({ data: [{ x: [0, 1, 2], y: [1, 2, 4] }] }));
 * await rm(folder, { recursive: true });
 * ```
 */
export async function saveFigure(path: string, figure: Figure): Promise<void> {
  plotlyFigure(figure); // What is no figure is refused first.
  const encode = ENCODERS[extname(path).toLowerCase()];
  if (!encode) {
    throw new InputError(`Cannot save a figure as "${path}": the name must end in .html, .svg or .png`);
  }
  await writeFileAtomic(path, await encode(figure));
}

/** Where scripts may not run, as in JupyterLab until the file is trusted, a picture stands in. */
async function figurePage(figure: Figure): Promise<string> {
  const png = Buffer.from(await figurePng(figure, "notebook")).toString("base64");
  const picture = `<img alt="" style="max-width:100%" src="data:image/png;base64,${png}">`;
  return htmlPage(figureTitle(figure), `<noscript>${picture}</noscript>${figureElement(figure)}`);
}

const ENCODERS: Record<string, (figure: Figure) => string | Promise<string | Uint8Array>> = {
  ".html": figurePage,
  ".svg": figureSvg,
  ".png": (figure) => figurePng(figure, "print"),
};
