export { animateMap, type AnimateMapOptions } from "./animation.ts";
export { createFigure, type Figure, type Layout, type Trace } from "./figure.ts";
export { plotRaster, plotRasters, type PlotRastersOptions } from "./map.ts";
export type { PlotRasterOptions } from "./map_options.ts";
export type { Overlay } from "./overlay.ts";
export { palettes } from "./palettes.ts";
export { renderReport, type Report, type ReportBlock, type ReportSection } from "./report.ts";
export { saveFigure } from "./save.ts";
export { plainLabel } from "./text.ts";
