import { deepEqual, equal, match, notDeepEqual, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { createTable, loadSimulation } from "fireweed";
import { cohortTables, leadingVegetation, speciesBiomass, succession } from "fireweed/modules";
import { tempFolder } from "../../helpers.ts";
import {
  burnScript,
  cutScript,
  forestOf,
  growthOf,
  messagesOf,
  mixedForest,
  simulate,
  standsOf,
  traitsOf,
} from "./forests.ts";

const MODULES = [burnScript, cutScript, succession];
const codesIn = (stand) => stand.map(({ speciesCode }) => speciesCode);

async function ran(objects, options) {
  const sim = await simulate(objects, options);
  await sim.run();
  return sim;
}

/** A year of LandR's growth in one cell, written out from its description, for cohorts that all compete. */
function grown(cohorts, kinds) {
  const total = cohorts.reduce((sum, { B }) => sum + B, 0);
  const living = cohorts.map((each) => ({ ...each, age: each.age + 1 }))
    .filter(({ speciesCode, age }) => age <= kinds[speciesCode].longevity);
  const weight = (B) => Math.max(1, B ** 0.95), weights = living.reduce((sum, { B }) => sum + weight(B), 0);
  return living.map(({ speciesCode, age, B }) => {
    const { longevity, mortalityshape, growthcurve, maxB, maxANPP } = kinds[speciesCode];
    const A = maxANPP * weight(B) / weights;
    const byAge = Math.min(B, B * Math.exp(mortalityshape * age / longevity) / Math.exp(mortalityshape));
    const r = B / Math.max(1, maxB - total + B), u = r ** growthcurve;
    const G = Math.max(1, Math.min(A, A * Math.E * u * Math.exp(-u)) - byAge);
    const crowding = Math.min(G, Math.max(0, Math.min(B, r > 1 ? A : A * 2 * r / (1 + r)) - byAge));
    return { speciesCode, age, B: B + Math.round(G - (crowding + byAge)) };
  });
}

Deno.test("the compiled kernel grows any stands to the gram, and gives them leadingVegetation's types", async () => {
  const codes = ["Betu_pap", "Pice_mar", "Pinu_ban", "Popu_tre"];
  const whole = (min, max) => fc.integer({ min, max });
  const kind = fc.record({
    longevity: whole(60, 400),
    mortalityshape: whole(5, 25),
    growthcurve: fc.constantFrom(0, 1, 0.25, 0.7),
    maxB: whole(500, 90_000),
    maxANPP: whole(1, 3000),
  });
  const cohort = fc.tuple(
    fc.constantFrom(...codes),
    whole(20, 200),
    fc.oneof(whole(0, 40), whole(0, 9000), whole(0, 80_000)),
  );
  const stands = fc.array(fc.array(cohort, { maxLength: 9 }), { minLength: 20, maxLength: 60 });
  const property = fc.asyncProperty(fc.tuple(kind, kind, kind, kind), stands, async (each, communities) => {
    communities.push([["Pice_mar", 40, 50_000]]); // Or the map might pass for one in t/ha.
    const kinds = Object.fromEntries(codes.map((code, i) => [code, each[i]]));
    kinds.Pice_mar.maxB = Math.max(3000, kinds.Pice_mar.maxB); // Or maxB and maxANPP might pass for swapped.
    const tables = { species: traitsOf(kinds), speciesEcoregion: growthOf(kinds) };
    const sim = await ran({ ...forestOf({ communities }), ...tables }, {
      end: 39,
      seedingAlgorithm: "noSeeding",
      successionTimestep: 1,
    });
    const listed = (stand) => stand.map(({ speciesCode, age, B }) => [speciesCode, age, B].join()).sort();
    standsOf(sim).forEach((stand, cell) => {
      let expected = communities[cell].map(([speciesCode, age, B]) => ({ speciesCode, age, B }));
      for (let year = 0; year < 40; year++) expected = grown(expected, kinds);
      deepEqual(listed(stand), listed(expected));
    });
    const named = ({ values, labels }) => Array.from(values, (value) => labels[value]);
    deepEqual(named(sim.objects.vegetation), named(leadingVegetation(cohortTables(sim.objects.cohorts))));
  });
  await fc.assert(property, { seed: 17, numRuns: 15 });
});

Deno.test("after a fire pine returns from its cones and aspen from its roots; after a cut only aspen does", async () => {
  const kinds = { Pice_gla: {}, Pinu_ban: {}, Popu_tre: { resproutprob: 1 } };
  const stand = Object.keys(kinds).map((code) => [code, 60, 2000]);
  const objects = {
    ...forestOf({ communities: [stand, stand, stand] }),
    species: traitsOf(kinds),
    speciesEcoregion: growthOf(kinds),
  };
  const sim = await ran(objects, {
    end: 3,
    burns: [{ year: 3, cells: [0] }],
    cuts: [{ year: 3, cells: [1] }],
  });
  deepEqual(standsOf(sim).map(codesIn), [["Pinu_ban", "Popu_tre"], ["Popu_tre"], Object.keys(kinds)]);
  deepEqual(standsOf(sim).map(([{ age }]) => age), [2, 2, 64]);
});

Deno.test("a cell that loses its trees has no type, no age and a biomass of 0; other land is missing", async () => {
  const forest = forestOf({
    communities: [[["Pice_gla", 60, 2000]]],
    cols: 2,
    communityAt: () => 0,
    ecoregionAt: (_, col) => col ? NaN : 1,
  });
  const sim = await ran({ ...forest, speciesEcoregion: growthOf({ Pice_gla: {} }) }, {
    end: 1,
    burns: [{ year: 1, cells: [0, 1] }],
  });
  const { vegetation, biomass, standAgeMap } = sim.objects;
  deepEqual([vegetation.values[0], standAgeMap.values[0], ...biomass.values], [
    0,
    standAgeMap.noData,
    0,
    biomass.noData,
  ]);
});

Deno.test("rows of a later year take over in that year of the clock", async () => {
  const row = { speciesCode: "Pinu_ban", maxB: 50_000, establishprob: 0 };
  const speciesEcoregion = createTable([{ ...row, year: 2011, maxANPP: 300 }, {
    ...row,
    year: 2014,
    maxANPP: 100,
  }]);
  const forest = forestOf({ communities: [[["Pinu_ban", 20, 2000]]] });
  const sim = await simulate({ ...forest, speciesEcoregion }, { start: 2011, end: 2015, summaryTimestep: 1 });
  const productivity = [];
  for (let until = 2011; until <= 2015; until++) {
    await sim.run({ until });
    productivity.push(sim.objects.productivity.values[0]);
  }
  deepEqual(productivity, [300, 300, 300, 100, 100]);
});

Deno.test("a fire in one corner changes no draw beyond the reach of seed", async () => {
  const run = async (burns, seed = 1) => standsOf(await ran(mixedForest(), { end: 30, burns, seed }));
  const south = { year: 4, cells: Array.from({ length: 120 }, (_, i) => 480 + i) };
  const [without, withFire] = [await run([south]), await run([{ year: 2, cells: [0, 1, 24, 25] }, south])];
  notDeepEqual(withFire.slice(0, 48), without.slice(0, 48));
  deepEqual(withFire.slice(360), without.slice(360));
  notDeepEqual((await run([south], 2)).slice(360), without.slice(360));
});

const FIRES = [9, 10, 20, 27, 44].map((year) => ({
  year,
  cells: Array.from({ length: 90 }, (_, i) => (13 * year + i) % 600),
}));

Deno.test("a run that is saved in any year, or forked, ends with the same bytes", async () => {
  using folder = tempFolder();
  const options = { end: 50, burns: FIRES, cuts: [{ year: 20, cells: [5, 6, 7] }] };
  const whole = await ran(mixedForest(), options), stopping = await simulate(mixedForest(), options);
  for (const until of [0, 8, 9, 10, 19.5, 20, 33]) {
    await stopping.run({ until });
    await stopping.save(folder.file("run.fireweed"));
    for (
      const copy of [
        await loadSimulation(folder.file("run.fireweed"), { modules: MODULES }),
        await stopping.fork(),
      ]
    ) {
      await copy.run();
      equal(copy.digest(), whole.digest(), `from year ${until}`);
    }
  }
});

Deno.test("the frozen checkpoint opens with its cohorts, and grows on to the same forest", async () => {
  const sample = (name) =>
    fileURLToPath(new URL(`../../formats/checkpoint-1-succession/${name}`, import.meta.url));
  const sim = await loadSimulation(sample("year19.fireweed"), { modules: MODULES });
  const cohorts = () => cohortTables(sim.objects.cohorts).cohortData.toCSV();
  equal(cohorts(), readFileSync(sample("cohorts-year19.csv"), "utf8"));
  await sim.run();
  equal(cohorts(), readFileSync(sample("cohorts-year50.csv"), "utf8"));
});

Deno.test("how often the maps are summarised changes no tree", async () => {
  const end = async (summaryTimestep) =>
    standsOf(await ran(mixedForest(), { end: 50, burns: FIRES, summaryTimestep }));
  deepEqual(await end(1), await end(1000));
});

Deno.test("the species' maps add up to the map of biomass, and LandR's tables start another run", async () => {
  const sim = await ran(mixedForest(), { end: 50, burns: FIRES });
  const maps = Object.values(speciesBiomass(sim.objects.cohorts));
  deepEqual(
    sim.objects.biomass.values,
    maps[0].values.map((_, cell) => maps.reduce((sum, { values }) => sum + values[cell], 0)),
  );
  const next = await ran({ ...mixedForest(), ...cohortTables(sim.objects.cohorts) }, { end: 0 });
  const aged = (stands, years) =>
    stands.map((stand) =>
      stand.map(({ speciesCode, age }) => [speciesCode, age + years]).filter(([, age]) => age <= 150)
    );
  deepEqual(aged(standsOf(next), 0), aged(standsOf(sim), 1));
});

Deno.test("it warns of a species whose seedlings cannot grow, and of trees that die at once", async () => {
  // With a growthcurve of 1, a seedling gains (e - 2) x maxANPP x 10 / maxB, which is 0.24 g.
  const speciesEcoregion = growthOf({ Pice_gla: { maxB: 9000, maxANPP: 300 }, Pinu_ban: {} });
  const objects = {
    ...forestOf({ communities: [[["Pice_gla", 60, 3000], ["Pinu_ban", 170, 1000]]] }),
    speciesEcoregion,
  };
  const warnings = async (params) => (await messagesOf(objects, 1, params)).join("\n");
  match(
    await warnings({}),
    /^Pice_gla cannot grow at all.*\n25.0% of the starting biomass dies .* Pinu_ban have/,
  );
  ok(!(await warnings({ initialB: "formula" })).includes("cannot grow"));
});
