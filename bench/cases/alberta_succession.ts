import { FOREST_CELLS, GROWING_ALBERTA, LANDR, TARGET } from "../alberta_succession.ts";
import type { Case } from "../case.ts";
import { study } from "../study.ts";

// One replicate for each worker. All 15 would cost the same for a cell-year, less a share of the start-up.
const REPLICATES = 2, MILLION_CELL_YEARS = FOREST_CELLS * 1000 * REPLICATES / 1e6;

export default {
  about: "two replicates of Alberta with succession, on two workers: 1,541 million cell-years",
  target: { yardsticks: TARGET * MILLION_CELL_YEARS, megabytes: 1500 },
  peer: `LandR takes ${LANDR} Y a million cell-years, without a fire model`,
  skip: GROWING_ALBERTA.skip,
  command: (folder) => study(folder, GROWING_ALBERTA.path, "--replicates", String(REPLICATES)),
  amount: () => Promise.resolve(MILLION_CELL_YEARS),
} satisfies Case;
