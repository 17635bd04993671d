import { FOREST_CELLS, GROWING_ALBERTA } from "../alberta_succession.ts";
import type { Case } from "../case.ts";
import { study } from "../study.ts";
import { tiledStudy } from "../tiled_study.ts";

const REPLICATES = 2, YEARS = 100;

export default {
  about: "the same on its maps tiled 3 x 3, for 100 years: 1,387 million cell-years",
  target: { megabytes: 8000 },
  against: { name: "alberta_succession", cpu: 1.3 },
  skip: GROWING_ALBERTA.skip,
  async command(folder) {
    const file = await tiledStudy(GROWING_ALBERTA.path, folder);
    return study(folder, file, "--replicates", String(REPLICATES), "--years", String(YEARS));
  },
  amount: () => Promise.resolve(9 * FOREST_CELLS * YEARS * REPLICATES / 1e6),
} satisfies Case;
