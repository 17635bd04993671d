import { createRaster, zonalStats } from "../../lib/mod.ts";
import type { Case } from "../case.ts";
import { GRID, speckled } from "../map_tools.ts";

export default {
  about: "statistics of 2,000 x 2,000 cells in 400 zones",
  prepare() {
    const ages = speckled(300),
      zones = createRaster(GRID, (row, col) => 20 * Math.floor(row / 100) + Math.floor(col / 100));
    return () => zonalStats(ages, zones);
  },
} satisfies Case;
