import type { Case } from "../case.ts";
import { burning } from "../changing_vegetation.ts";

export default {
  about: "the same, with an empty yearly event of a module that updates the vegetation",
  against: { name: "vegetation_fixed", cpu: 1.2 },
  ...burning(() => {}),
} satisfies Case;
