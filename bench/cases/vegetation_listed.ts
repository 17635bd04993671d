import type { Case } from "../case.ts";
import { burning, CELLS } from "../changing_vegetation.ts";

export default {
  about: "the same, with 1,000 cells changed and listed every year",
  against: { name: "vegetation_fixed" },
  ...burning(({ updates: { vegetation: { values } }, random, changed }) => {
    const cells = Array.from({ length: 1000 }, () => random.integer(CELLS));
    for (const cell of cells) values[cell] = 3 - values[cell];
    changed("vegetation", cells);
  }),
} satisfies Case;
