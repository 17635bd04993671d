import { movingWindow } from "../../lib/mod.ts";
import type { Case } from "../case.ts";
import { speckled } from "../map_tools.ts";

export default {
  about: "the mean within 10 cells of each of 2,000 x 2,000",
  prepare() {
    const ages = speckled(300);
    return () => movingWindow(ages, { radius: 1000 });
  },
} satisfies Case;
