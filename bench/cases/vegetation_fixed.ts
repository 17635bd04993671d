import type { Case } from "../case.ts";
import { burning } from "../changing_vegetation.ts";

export default {
  about: "300 years of LandMine on a million cells",
  ...burning(),
} satisfies Case;
