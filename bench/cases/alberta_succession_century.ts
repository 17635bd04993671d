import { GROWING_ALBERTA, millionCellYears } from "../alberta_succession.ts";
import type { Case } from "../case.ts";
import { study } from "../study.ts";

export default {
  about:
    "the same for 100 years, to tell the cost of a short run from that of a large map: 1,156 million cell-years",
  skip: GROWING_ALBERTA.skip,
  command: (folder) => study(folder, GROWING_ALBERTA.path, "--years", "100"),
  amount: () => Promise.resolve(millionCellYears(100)),
} satisfies Case;
