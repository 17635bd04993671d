import { GROWING_ALBERTA, millionCellYears } from "../alberta_succession.ts";
import type { Case } from "../case.ts";
import { study } from "../study.ts";
import { tiledStudy } from "../tiled_study.ts";

export default {
  about: "the same on its maps tiled 3 x 3, for 100 years: 10,400 million cell-years",
  target: { megabytes: 8000 },
  against: { name: "alberta_succession", cpu: 1.3 },
  skip: GROWING_ALBERTA.skip,
  command: async (folder) => study(folder, await tiledStudy(GROWING_ALBERTA.path, folder), "--years", "100"),
  amount: () => Promise.resolve(9 * millionCellYears(100)),
} satisfies Case;
