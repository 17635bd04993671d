import { distanceTo, rasterize } from "../../lib/mod.ts";
import type { Case } from "../case.ts";
import { GRID, roads } from "../map_tools.ts";

export default {
  about: "the distance from 2,000 x 2,000 cells to the cells of 1,000 roads",
  prepare() {
    const drawn = rasterize(roads(), GRID);
    return () => distanceTo(drawn);
  },
} satisfies Case;
