import { deepEqual, ok } from "node:assert/strict";
import { createTable } from "fireweed";
import { borealTraits, successionRules } from "fireweed/modules";
import { forestOf, growthOf, simulate, standsOf } from "./forests.ts";

Deno.test("each of 20 species seeds from its own sources, over rows wider than one search, and never round an edge", async () => {
  const rows = 45, cols = 163, cellSize = 10, years = 10;
  const distances = { seeddistance_eff: 100, seeddistance_max: 700 };
  const codes = Array.from({ length: 20 }, (_, i) => `Popu_a${String.fromCharCode(97 + i)}x`);
  const aspen = borealTraits().objects().find(({ speciesCode }) => speciesCode === "Popu_tre");
  // The species take turns among the corners, an edge and the middle, a cell apart from each other.
  const spots = [[0, 0], [0, cols - 1], [rows - 1, 0], [rows - 1, cols - 1], [22, 80]];
  const sourceOf = (kind) => {
    const [row, col] = spots[kind % 5];
    return [Math.abs(row - Math.floor(kind / 5)), col];
  };
  const communityAt = (row, col) => 1 + codes.findIndex((_, kind) => `${sourceOf(kind)}` === `${row},${col}`);
  const sim = await simulate({
    ...forestOf({
      rows,
      cols,
      cellSize,
      communities: [[], ...codes.map((code) => [[code, 40, 500]])],
      communityAt,
    }),
    species: createTable(
      codes.map((speciesCode) => ({
        ...aspen,
        speciesCode,
        shadetolerance: 1,
        deciduous: true,
        ...distances,
      })),
    ),
    speciesEcoregion: growthOf(Object.fromEntries(codes.map((code) => [code, {}]))),
  }, { end: years, successionTimestep: years });
  await sim.run();
  const stands = standsOf(sim);

  codes.forEach((code, kind) => {
    const [sourceRow, sourceCol] = sourceOf(kind), outOfReach = [];
    let found = 0, expected = 0, variance = 0;
    stands.forEach((stand, cell) => {
      const row = Math.floor(cell / cols), col = cell % cols;
      if (communityAt(row, col) > 0) return;
      const distance = cellSize * Math.hypot(row - sourceRow, col - sourceCol);
      const chance = 1 - (1 - successionRules.seedArrival(distances, { distance, cellSize })) ** years;
      const isSeeded = stand.some(({ speciesCode }) => speciesCode === code);
      if (isSeeded && chance === 0) outOfReach.push(cell);
      found += isSeeded;
      expected += chance;
      variance += chance * (1 - chance);
    });
    deepEqual(outOfReach, []);
    ok(Math.abs(found - expected) < 4 * Math.sqrt(variance), `${code}: ${found} seedlings, for ${expected}`);
  });
});
