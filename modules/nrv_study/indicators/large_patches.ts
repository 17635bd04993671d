import { sum } from "../../../lib/internal.ts";
import { AGE_CLASSES, ALL } from "../results/result.ts";
import type { Indicator } from "./indicator.ts";
import { standsOf } from "./stands.ts";

/** The number of patches of at least each size. They end at zone borders; of all types together, they span types. */
export const largePatches: Indicator = {
  name: "largePatches",
  by: ["vegetation", "age_class", "min_ha"],
  measure(maps, zones, rules) {
    const sizes = rules.patchSizesHa;
    const { groups, kindsPerZone, patchesOfOneType, patchesOfAnyType } = standsOf(maps, zones, rules);
    return groups.flatMap(({ zone, vegetation, zones, youngKinds }) => {
      const patches = vegetation === ALL ? patchesOfAnyType : patchesOfOneType;
      const young = vegetation === ALL ? zones.map((place) => place * kindsPerZone) : youngKinds;
      return AGE_CLASSES.flatMap((age_class, age) =>
        sizes.map((min_ha, size) => {
          const value = sum(young.map((kind) => patches[(kind + age) * sizes.length + size]));
          return { zone, vegetation, age_class, min_ha, value };
        })
      );
    });
  },
};
