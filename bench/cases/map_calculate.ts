import { calculateRaster } from "../../lib/mod.ts";
import type { Case } from "../case.ts";
import { speckled } from "../map_tools.ts";

export default {
  about: "a formula of three rasters of 2,000 x 2,000 cells",
  prepare() {
    const maps = [speckled(300), speckled(100, 2), speckled(2, 3)];
    return () => calculateRaster(maps, (age, cover, burns) => age > 120 ? cover * burns : 0);
  },
} satisfies Case;
