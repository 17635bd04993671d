import type { Case } from "../case.ts";
import { smallGrownFires } from "../growth.ts";

export default {
  about: "fire growth: 2,000 fires of two hours on a map of 400 km²",
  warmUps: 1,
  repeats: 3,
  prepare: () => smallGrownFires(1, 1),
} satisfies Case;
