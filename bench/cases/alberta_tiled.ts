import type { Case } from "../case.ts";
import { ALBERTA, burnedHa, study } from "../study.ts";
import { tiledStudy } from "../tiled_study.ts";

export default {
  about: "the Alberta study on its maps tiled 3 x 3, which is 22 million cells",
  target: { megabytes: 2500 },
  against: { name: "alberta_study", cpu: 1.5 },
  skip: ALBERTA.skip,
  command: async (folder) => study(folder, await tiledStudy(ALBERTA.path, folder)),
  amount: burnedHa,
} satisfies Case;
