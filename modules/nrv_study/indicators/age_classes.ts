import { rounded, sum } from "../../../lib/internal.ts";
import { AGE_CLASSES } from "../results/result.ts";
import type { Indicator } from "./indicator.ts";
import { standsOf } from "./stands.ts";

/** The share of each age class, within each zone and leading type. */
export const ageClasses: Indicator = {
  name: "ageClasses",
  by: ["vegetation", "age_class"],
  measure(maps, zones, rules) {
    const { counts, groups } = standsOf(maps, zones, rules);
    return groups.flatMap(({ zone, vegetation, youngKinds }) => {
      const cells = AGE_CLASSES.map((_, age) => sum(youngKinds.map((young) => counts[young + age])));
      return AGE_CLASSES.map((age_class, age) => ({
        zone,
        vegetation,
        age_class,
        area_ha: rounded(cells[age] * maps.cellHa, "ha"),
        value: rounded(cells[age] / sum(cells), "share"),
      }));
    });
  },
};
