import { GROWING_ALBERTA, millionCellYears } from "../alberta_succession.ts";
import type { Case } from "../case.ts";
import { study } from "../study.ts";

export default {
  about: "Alberta with succession, on two workers: 11,556 million cell-years",
  target: { yardsticks: 2.5 * millionCellYears(1000), megabytes: 1500 },
  peer: "LandR takes 610 Y a million cell-years, without a fire model",
  skip: GROWING_ALBERTA.skip,
  command: (folder) => study(folder, GROWING_ALBERTA.path),
  amount: () => Promise.resolve(millionCellYears(1000)),
} satisfies Case;
