import { gridCovering, resample } from "../../lib/mod.ts";
import type { Case } from "../case.ts";
import { GRID, speckled } from "../map_tools.ts";

export default {
  about: "2,000 x 2,000 cells of 20 classes onto cells 2.5 times as wide, by majority",
  prepare() {
    const cover = speckled(20), coarse = gridCovering(GRID, { cellSize: 250 });
    return () => resample(cover, coarse, { method: "majority" });
  },
} satisfies Case;
