import { reclassify } from "../../lib/mod.ts";
import type { Case } from "../case.ts";
import { speckled } from "../map_tools.ts";

export default {
  about: "2,000 x 2,000 random ages into 30 classes",
  prepare() {
    const ages = speckled(300),
      rules = Array.from({ length: 30 }, (_, i) => ({ from: 10 * i, below: 10 * i + 10, becomes: i }));
    return () => reclassify(ages, rules);
  },
} satisfies Case;
