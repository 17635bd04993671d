import type { Case } from "../case.ts";
import { smallGrownFires } from "../growth.ts";

export default {
  about: "fire growth: the same 2,000 fires on a map ten times as large",
  against: { name: "growth_small_fires", cpu: 1.2 },
  warmUps: 1,
  repeats: 3,
  prepare: () => smallGrownFires(2, 5),
} satisfies Case;
