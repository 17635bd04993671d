export { calculateRaster } from "./calculate.ts";
export { bufferAround, distanceTo } from "./distance.ts";
export { movingWindow, type MovingWindowOptions } from "./moving_window.ts";
export { type ClassRule, reclassify } from "./reclassify.ts";
export { zonalAreas, zonalStats } from "./zonal.ts";
