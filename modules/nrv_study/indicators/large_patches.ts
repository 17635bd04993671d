import { sum } from "../../../lib/internal.ts";
import { cellAreaHa, type Grid } from "../../../lib/mod.ts";
import { AGE_CLASSES, ALL } from "../results/result.ts";
import type { Indicator, MeasuringRules } from "./indicator.ts";
import { PatchCounter } from "./patch_counter.ts";
import { CLASSES, type Stands, standsOf } from "./stands.ts";

/** The number of patches of at least each size. They end at zone borders; of all types together, they span types. */
export const largePatches: Indicator = {
  name: "largePatches",
  by: ["vegetation", "age_class", "min_ha"],
  measure(maps, zones, rules) {
    const sizes = rules.patchSizesHa;
    if (sizes.length === 0) return [];
    const stands = standsOf(maps, zones, rules.ageClassStarts);
    const { ofOneType, ofAnyType } = countPatches(maps.zones.grid, zones[0].cells, stands, rules);
    return stands.groups.flatMap(({ zone, vegetation, zones, youngKinds }) => {
      const patches = vegetation === ALL ? ofAnyType : ofOneType;
      const young = vegetation === ALL ? zones.map((place) => place * CLASSES) : youngKinds;
      return AGE_CLASSES.flatMap((age_class, age) =>
        sizes.map((min_ha, size) => {
          const value = sum(young.map((kind) => patches[(kind + age) * sizes.length + size]));
          return { zone, vegetation, age_class, min_ha, value };
        })
      );
    });
  },
};

/** Patches by kind and least size; and by zone, age class and least size. */
function countPatches(
  grid: Grid,
  cells: Int32Array,
  { kinds, counts, kindsPerZone }: Stands,
  { patchSizesHa, patchNeighbours }: MeasuringRules,
): Record<"ofOneType" | "ofAnyType", Uint32Array> {
  const { rows, cols } = grid;
  const withoutType = Int32Array.from(
    counts,
    (_, kind) => Math.floor(kind / kindsPerZone) * CLASSES + kind % CLASSES,
  );
  // Sixteen cells of 249.9999999 m are 100 ha all the same.
  const leastCells = patchSizesHa.map((ha) => Math.ceil(ha / cellAreaHa(grid) * (1 - 1e-6)));
  const ofOneType = new PatchCounter(cols, counts.length, leastCells, patchNeighbours);
  const ofAnyType = new PatchCounter(cols, withoutType.at(-1)! + 1, leastCells, patchNeighbours);
  const columns = new Int32Array(cols), rowKinds = new Int32Array(cols), zoneKinds = new Int32Array(cols);
  let next = 0;

  function readRow(firstCell: number): number {
    let count = 0, i = next;
    for (const end = firstCell + cols; i < cells.length && cells[i] < end; i++) {
      if (kinds[i] < 0) continue;
      columns[count] = cells[i] - firstCell;
      rowKinds[count] = kinds[i];
      zoneKinds[count++] = withoutType[kinds[i]];
    }
    next = i;
    return count;
  }

  for (let row = 0; row < rows; row++) {
    const count = readRow(row * cols);
    ofOneType.addRow(columns, rowKinds, count);
    ofAnyType.addRow(columns, zoneKinds, count);
  }
  return { ofOneType: ofOneType.finish(), ofAnyType: ofAnyType.finish() };
}
