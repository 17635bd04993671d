import { deepEqual, equal, match } from "node:assert/strict";
import { createRaster, createTable } from "fireweed";
import { forestOf, growthOf, messagesOf, mixedForest } from "./forests.ts";

const PINE = [["Pinu_ban", 50, 4000]];
const ROW = { speciesCode: "Pinu_ban", maxB: 9000, maxANPP: 400, establishprob: 0.5 };
const pine = (communities, ...rows) => ({
  ...forestOf({ communities }),
  speciesEcoregion: createTable(rows.map((row) => ({ ...ROW, ...row }))),
});
/** Pine in ecoregion 1, and a cell of 6.25 ha in ecoregion 2. */
const beside = (community) => forestOf({ communities: [PINE, community], ecoregionAt: (_, col) => col + 1 });

const warningsOf = (objects) => messagesOf(objects, 5, { initialB: "formula" });

const DOUBTFUL = {
  "maxANPP in t/ha": [pine([PINE], { maxANPP: 4 }), /maxANPP of up to 4 beside a maxB of up to 9,000/],
  "maxANPP in kg/ha": [pine([PINE], { maxANPP: 4000 }), /maxANPP of up to 4,000 beside/],
  "a cohort in kg/ha, with 30,000 of 34,000 g": [
    pine([PINE, [["Pinu_ban", 50, 30_000]]], {}),
    /^88.2% of the starting biomass is in cohorts of Pinu_ban that have over twice/,
  ],
  "everything in kg/ha": [
    pine([[["Pinu_ban", 50, 40_000]], [["Pinu_ban", 70, 60_000]], []], { maxB: 90_000, maxANPP: 4000 }),
    /stands hold 500.0 t\/ha on average/,
  ],
  "a lone stand in t/ha": [
    pine([[["Pinu_ban", 50, 40]]], {}),
    /heaviest starting stand holds 0.4 t\/ha, although maxB reaches 90.0 t\/ha/,
  ],
  "a row that was pasted twice, with 4,000 of 12,000 g": [
    pine([[...PINE, ...PINE], PINE], {}),
    /^33.3% of the starting biomass is in rows of cohortData that repeat/,
  ],
  "a calendar year": [
    pine([PINE], { year: 0 }, { year: 2050, maxB: 5000 }),
    /first changes in year 2050, but the run lasts from year 0 to 5/,
  ],
  "bare forest in an ecoregion without rows": [
    { ...pine([PINE], { ecoregion: 1 }), ...beside([]) },
    /No tree can ever grow on 6.25 ha/,
  ],
  "a column of ecoregions under an unknown name": [
    { ...pine([PINE], { zone: 1 }), ...beside(PINE) },
    /speciesEcoregion names none, so its rows hold everywhere/,
  ],
  "an ecoregion that is spelt in two ways": [
    {
      ...pine([PINE], { ecoregion: "Upland" }, { ecoregion: "upland", speciesCode: "Popu_tre" }),
      ecoregionMap: createRaster(forestOf({ communities: [PINE] }).ecoregionMap.grid, 1, {
        labels: { 1: "Upland" },
      }),
    },
    /ecoregions "Upland" and "upland", which count as different/,
  ],
};

for (const [name, [objects, message]] of Object.entries(DOUBTFUL)) {
  Deno.test(`there is one warning for ${name}`, async () => {
    const warnings = await warningsOf(objects);
    equal(warnings.length, 1, warnings.join("\n"));
    match(warnings[0], message);
  });
}

Deno.test("sound forests get no warning, nor do seedlings or years that outlast the run", async () => {
  const seedlings = {
    ...forestOf({ communities: [[["Pinu_ban", 1, 10]]] }),
    speciesEcoregion: growthOf({ Pinu_ban: {} }),
  };
  for (const objects of [mixedForest(), seedlings, pine([PINE], { year: 0 }, { year: 5 }, { year: 50 })]) {
    deepEqual(await warningsOf(objects), []);
  }
});
