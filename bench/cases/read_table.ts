import { equal } from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { createRandom, readTable } from "../../lib/mod.ts";
import type { Case } from "../case.ts";

const REPLICATES = 120, FIRES = 10_000;

export default {
  about: "readTable of a log of 1.2 million fires, 47 MB",
  target: { megabytes: 8 * 47 },
  prepare(folder) {
    const path = join(folder, "fires.csv");
    const random = createRandom(1);
    const below = (limit: number): number => Math.floor(random.next() * limit);
    appendFileSync(path, "replicate,year,zone,row,col,target_ha,burned_ha,stop\n");
    for (let replicate = 1; replicate <= REPLICATES; replicate++) {
      const lines = Array.from({ length: FIRES }, (_, fire) => {
        const sizes = [below(1e7) / 1e4, 6.25 * below(99)];
        return `${[replicate, fire >> 4, 75, below(900), below(900), ...sizes, "stuck"].join()}\n`;
      });
      appendFileSync(path, lines.join(""));
    }
    return async () => equal((await readTable(path)).numRows(), REPLICATES * FIRES);
  },
} satisfies Case;
