import type { Case } from "../case.ts";
import { burning } from "../changing_vegetation.ts";

export default {
  about: "the same, with a yearly event that takes the vegetation and says nothing, so that it is compared",
  against: { name: "vegetation_fixed" },
  ...burning(({ updates }) => updates.vegetation),
} satisfies Case;
