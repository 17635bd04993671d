import { createGrid, createRandom, createRaster, labelPatches } from "../../lib/mod.ts";
import type { Case } from "../case.ts";

export default {
  about: "the patch map of 2,000 x 2,000 cells, half of them filled at random, with 8 neighbours",
  target: { yardsticks: 2 },
  peerScript: "scipy_label.py",
  warmUps: 1,
  repeats: 5,
  prepare() {
    const random = createRandom(1);
    const cells = new Uint8Array(2000 * 2000).map(() => random.integer(2));
    const map = createRaster(createGrid({ rows: 2000, cols: 2000 }), cells, { noData: 0 });
    return () => labelPatches(map, { neighbours: 8 }).patches;
  },
} satisfies Case;
