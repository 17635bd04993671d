import { distanceTo } from "../../lib/mod.ts";
import type { Case } from "../case.ts";
import { GRID, roads } from "../map_tools.ts";

export default {
  about: "the exact distance from 2,000 x 2,000 cells to roads of 100,000 edges",
  prepare() {
    const lines = roads();
    return () => distanceTo(lines, { grid: GRID });
  },
} satisfies Case;
