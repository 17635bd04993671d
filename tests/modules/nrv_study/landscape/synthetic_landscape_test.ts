import { deepEqual, equal, notEqual, ok } from "node:assert/strict";
import { cellAreaHa, createRaster, digest, hasValue, labelPatches } from "../../../../lib/mod.ts";
import { syntheticLandscape } from "../../../../modules/nrv_study/landscape/synthetic_landscape.ts";

const landscape = syntheticLandscape();
const { cohortData, fireReturnInterval, flammable, pixelGroupMap, reportingZones, standAge } = landscape;
const { grid } = flammable;

Deno.test("the synthetic landscape follows from its seed", () => {
  equal(digest(syntheticLandscape({ seed: 1 })), digest(landscape));
  notEqual(digest(syntheticLandscape({ seed: 2 }).flammable), digest(flammable));
});

Deno.test("every forest cell, and no other, has an age and cohorts of that age, of which only spruce passes 120", () => {
  equal(cellAreaHa(grid), 6.25);
  const stands = Map.groupBy(cohortData.objects(), ({ pixelGroup }) => pixelGroup);
  const fits = ({ speciesCode, age }, standYears) =>
    age === (speciesCode.startsWith("Pice") ? standYears : Math.min(standYears, 120));
  ok(
    flammable.values.every((burns, cell) =>
      burns
        ? stands.get(pixelGroupMap.values[cell]).every((cohort) => fits(cohort, standAge.values[cell]))
        : !hasValue(pixelGroupMap, cell) && !hasValue(standAge, cell)
    ),
  );
  ok(cohortData.array("B").every((biomass) => biomass > 0));
});

Deno.test("it has three intervals, four named zones within a buffer, and lakes of many sizes", () => {
  deepEqual(new Set(fireReturnInterval.values), new Set([60, 90, 130]));
  deepEqual(new Set(reportingZones.values), new Set([0, ...Object.keys(reportingZones.labels!).map(Number)]));
  const inBuffer = (cell: number) =>
    [cell % grid.cols, Math.floor(cell / grid.cols)].some((index) => index < 10 || index >= grid.cols - 10);
  ok(reportingZones.values.every((zone, cell) => zone === 0 || !inBuffer(cell)));
  const { sizes } = labelPatches(createRaster(grid, flammable.values, { noData: 1 }));
  for (const least of [1, 10, 100, 1000]) ok(sizes.some((size) => size >= least && size < 10 * least));
});

Deno.test("it has under half of the young forest that even its longest interval would leave", () => {
  const forest = standAge.values.filter((_, cell) => hasValue(standAge, cell));
  ok(forest.filter((age) => age < 40).length / forest.length < (1 - Math.exp(-40 / 130)) / 2);
});
