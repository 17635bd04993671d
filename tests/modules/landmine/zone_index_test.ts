import { equal } from "node:assert/strict";
import fc from "fast-check";
import { FLAMMABLE } from "../../../modules/landmine/kernel/site.ts";
import { ZoneIndex } from "../../../modules/landmine/zone_index.ts";

Deno.test("the index gives every flammable cell the zone that the map gives it", () => {
  const run = fc.tuple(fc.integer({ min: 1, max: 150 }), fc.nat(255), fc.boolean());
  fc.assert(
    fc.property(fc.array(run, { minLength: 1 }), (runs) => {
      const cells = runs.flatMap(([length, zone, burns]) => Array(length).fill({ zone, burns }));
      const index = new ZoneIndex(
        Uint8Array.from(cells, ({ zone }) => zone),
        Int32Array.from(cells, ({ burns }) => burns ? FLAMMABLE : 0),
      );
      cells.forEach(({ zone, burns }, cell) => burns && equal(index.at(cell), zone));
    }),
    { seed: 1 },
  );
});
