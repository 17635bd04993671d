import { equal } from "node:assert/strict";
import fc from "fast-check";
import { cellsOfFire, paretoQuantile } from "../../../modules/landmine/sizes.ts";

Deno.test("a fire's cells are its Pareto size, rounded up with a chance equal to the fraction", () => {
  const draw = fc.noBias(fc.integer({ min: 0, max: 2 ** 31 - 1 })).map((bits) => (bits + 0.5) / 2 ** 31);
  for (const [upper, shape, cellHa] of [[1e6, 0.731, 6.25], [1e4, 0.567, 0.09], [1e5, 0.506, 100]]) {
    const cells = cellsOfFire({ hectaresAt: paretoQuantile({ lower: 1, upper, shape }) }, cellHa);
    const property = fc.property(draw, draw, (size, rounding) => {
      const hectares = (1 - size * (1 - upper ** -shape)) ** (-1 / shape);
      equal(cells(size, rounding), Math.floor(hectares / cellHa + rounding));
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
  }
});
