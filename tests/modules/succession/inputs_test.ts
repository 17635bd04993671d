import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import {
  createGrid,
  createRaster,
  createSimulation,
  createTable,
  defineModule,
  readTable,
  tableSchema,
} from "fireweed";
import { succession } from "fireweed/modules";
import { tempFolder } from "../../helpers.ts";
import { forestOf, growthOf, mixedForest, simulate, standsOf, traitsOf } from "./forests.ts";

const PINE = [["Pinu_ban", 50, 4000]];
const pine = (changes = {}) => ({
  ...forestOf({ communities: [PINE] }),
  speciesEcoregion: growthOf({ Pinu_ban: {} }),
  ...changes,
});
const pineWith = (traits) => pine({ species: traitsOf({ Pinu_ban: traits }) });
const pineGrowing = (growth) => pine({ speciesEcoregion: growthOf({ Pinu_ban: growth }) });
const ROW = { speciesCode: "Pinu_ban", maxB: 9000, maxANPP: 400, establishprob: 0.5 };

const REFUSED = {
  "a species without traits": [
    pine(forestOf({ communities: [[["Pinu_bam", 50, 4000]]] })),
    /"Pinu_bam", which has no traits; did you mean "Pinu_ban"/,
  ],
  "a cohort with no row for its ecoregion": [
    pine({
      ...forestOf({ communities: [PINE, PINE], ecoregionAt: (_, col) => col + 1 }),
      speciesEcoregion: createTable([{ ecoregion: 1, ...ROW }]),
    }),
    /no row for Pinu_ban in ecoregion "2", which has 1 starting cohort/,
  ],
  "a table that begins after the run does": [
    pine({ speciesEcoregion: createTable([{ year: 5, ...ROW }]) }),
    /no row for Pinu_ban .* in or before year 0/,
  ],
  "two rows for one site": [pine({ speciesEcoregion: createTable([ROW, ROW]) }), /a second row for Pinu_ban/],
  "a probability above 1": [
    pineGrowing({ establishprob: 80 }),
    /establishprob 80 in row 1; expected a number from 0 to 1/,
  ],
  "a maturity beyond longevity": [
    pineWith({ sexualmature: 200 }),
    /sexualmature of 200 years, beyond its longevity of 150/,
  ],
  "a misspelt way back": [pineWith({ postfireregen: "serotony" }), /did you mean "serotiny"/],
  "maxB in t/ha": [pineGrowing({ maxB: 90, maxANPP: 4 }), /maxB .* is 90, which looks like t\/ha/],
  "cohorts in t/ha": [
    pine(forestOf({ communities: [40, 55, 80].map((B) => [["Pinu_ban", 60, B]]) })),
    /B looks like t\/ha/,
  ],
  "a group without cohorts": [
    pine({ pixelGroupMap: createRaster(createGrid({ rows: 1, cols: 1, cellSize: 250 }), 9) }),
    /group 9 in cell 0/,
  ],
  "more cohorts than the limit": [
    pine(forestOf({ rows: 400, cols: 400, communityAt: () => 0, communities: [Array(700).fill(PINE[0])] })),
    /112,000,000 cohorts, but the limit is 100,000,000/,
  ],
  "a header that gives biomass in kg/ha": [
    pine({ cohortData: pine().cohortData.rename({ B: "B (kg/ha)" }) }),
    /"B \(kg\/ha\)", which names another unit; expected a number from 0 to 1000000 \(g\/m²\)/,
  ],
  "a header that gives growth in tonnes": [
    pine({
      speciesEcoregion: growthOf({ Pinu_ban: { maxANPP: 4 } }).rename({ maxANPP: "ANPPmax [Mg ha-1 yr-1]" }),
    }),
    /which names another unit/,
  ],
  "a column that is there twice": [
    pine({
      speciesEcoregion: createTable([{ ...ROW, "maxB (2080)": 5000 }]).rename({ maxB: "maxB (2020)" }),
    }),
    /columns maxB \(2020\) and maxB \(2080\), which could each be maxB/,
  ],
  "an empty cell": [pineGrowing({ establishprob: null }), /has no establishprob in row 1/],
  "seed distances in km": [
    pineWith({ seeddistance_eff: 0.03, seeddistance_max: 0.1 }),
    /seeddistance_max in species is 0.1, which looks like km/,
  ],
  "a swap of the seed distances": [
    pineWith({ seeddistance_eff: 100, seeddistance_max: 30 }),
    /seeddistance_eff of 100 m, beyond its seeddistance_max of 30/,
  ],
  "a resprouter whose probability is under an unknown name": [
    pine({
      species: traitsOf({ Pinu_ban: { postfireregen: "resprout", resproutprob: 0.9, resproutage_max: 100 } })
        .rename({ resproutprob: "sprouting" }),
    }),
    /has Pinu_ban resprout, but gives it no resproutprob;/,
  ],
  "a resprouter without a first age": [
    pineWith({ postfireregen: "resprout", resproutprob: 0.9, resproutage_min: null, resproutage_max: 100 }),
    /gives it no resproutage_min;/,
  ],
  "a swap of maxB and maxANPP": [
    pineGrowing({ maxB: 900, maxANPP: 9000 }),
    /maxANPP .* is 9000, more than the largest maxB of 900/,
  ],
  "an estimate from cohorts in t/ha": [
    forestOf({ communities: [[["Pinu_ban", 60, 55]]] }),
    /estimated from the starting forest is only 55 g\/m², so check the unit/,
  ],
  "a table with the cohorts of two years": [
    pine({
      cohortData: createTable([0, 10].map((year) => (
        { year, pixelGroup: 1, speciesCode: "Pinu_ban", age: 50 + year, B: 4000 }
      ))),
    }),
    /pixelGroup 1 in year 0 and in year 10/,
  ],
  "an ecoregion without rows whose number is another's label": [
    pine({
      ...forestOf({ communities: [PINE, PINE] }),
      ecoregionMap: createRaster(createGrid({ rows: 1, cols: 2, cellSize: 250 }), [1, 2], {
        labels: { 1: "2", 2: "7" },
      }),
      speciesEcoregion: createTable([{ ecoregion: 2, ...ROW }]),
    }),
    /no row for Pinu_ban in ecoregion "7"/,
  ],
  "no forest at all": [{}, /there are no starting cohorts/],
};

for (const [name, [objects, message]] of Object.entries(REFUSED)) {
  Deno.test(`${name} is refused before year 1`, () => rejects(simulate(objects, { end: 1 }), message));
}

Deno.test("tables that another module makes are not judged by their defaults", async () => {
  const tables = { species: traitsOf({ Pinu_ban: {} }), speciesEcoregion: growthOf({ Pinu_ban: {} }) };
  const maker = defineModule({
    name: "maker",
    timeUnit: "year",
    outputs: { species: tableSchema, speciesEcoregion: tableSchema },
    events: { init: ({ outputs }) => Object.assign(outputs, tables) },
  });
  const objects = forestOf({ communities: [[["Pinu_ban", 1, 10]]] });
  const sim = await createSimulation({ times: { start: 0, end: 40 }, modules: [succession, maker], objects });
  await sim.run();
  ok(sim.objects.biomass.values[0] > 5000);
});

Deno.test("of two columns of biomass, the one in g/m² is read", async () => {
  const row = { pixelGroup: 1, speciesCode: "Pinu_ban", age: 50, "B (t/ha)": 40, "B (g/m2)": 4000 };
  const still = {
    ...pineWith({ mortalityshape: 50 }),
    speciesEcoregion: growthOf({ Pinu_ban: { maxANPP: 0 } }),
  };
  const sim = await simulate({ ...still, cohortData: createTable([row]) }, { end: 0 });
  await sim.run();
  equal(standsOf(sim)[0][0].B, 4001); // The least growth is 1 g.
});

async function standsAfterFire(objects) {
  const sim = await simulate(objects, { end: 30, burns: [{ year: 3, cells: [0, 1, 2, 3, 30, 31] }] });
  await sim.run();
  return standsOf(sim);
}

Deno.test("tables with LANDIS-II's names, saved by a French spreadsheet, grow the same forest", async () => {
  using folder = tempFolder();
  const names = {
    speciesCode: "SpeciesCode",
    longevity: "Longevity",
    sexualmature: "Sexual Maturity",
    seeddistance_eff: "Seed Dispersal Dist Effective (m)",
    resproutprob: "VegProb",
    postfireregen: "Post-Fire Regen",
    mortalityshape: "MortalityCurve",
    establishprob: "ProbEstablish",
    maxANPP: "ANPPmax",
    maxB: "BiomassMax",
    pixelGroup: "MapCode",
    age: "CohortAge",
    B: "CohortBiomass",
  };
  const forest = mixedForest(), saved = { ...forest };
  for (const name of ["species", "speciesEcoregion", "cohortData"]) {
    const header = forest[name].columnNames().map((column) => names[column] ?? column.toUpperCase());
    const rows = forest[name].objects().reverse().map((row) =>
      Object.values(row).join(";").replaceAll(".", ",")
    );
    writeFileSync(
      folder.file("table.csv"),
      ["\uFEFFMy table", "", header.join(";"), ...rows, ""].join("\r\n"),
    );
    saved[name] = await readTable(folder.file("table.csv"));
  }
  deepEqual(await standsAfterFire(saved), await standsAfterFire(forest));
});

const grid = createGrid({ rows: 1, cols: 4, cellSize: 250 });
const COVER = {
  speciesLayers: {
    Pinu_ban: createRaster(grid, [40, 90, 60, 3]),
    Popu_tre: createRaster(grid, [40, 5, 0, 2]),
  },
  rawBiomassMap: createRaster(grid, [92.1, 50, 0, 10]),
  standAge: createRaster(grid, [70, 200, 30, 30]),
};

Deno.test("cover shares a cell's biomass out, without traces, and no tree starts near its death", async () => {
  // Without productivity a cohort keeps its biomass in year 0, but for what age takes.
  const still = { maxANPP: 0, longevity: 150, mortalityshape: 50 },
    kinds = { Pinu_ban: still, Popu_tre: still };
  const sim = await simulate({ ...COVER, species: traitsOf(kinds), speciesEcoregion: growthOf(kinds) }, {
    end: 0,
  });
  await sim.run();
  deepEqual(standsOf(sim).map((stand) => stand?.map(({ speciesCode, age, B }) => [speciesCode, age, B])), [
    // 9,210 g/m² by weights of 1 and 0.8419, and the least growth of 1 g.
    [["Pinu_ban", 71, 5001], ["Popu_tre", 71, 4211]],
    // 90% of its longevity. Age then takes 5000 x exp(-50 x 14 / 150) = 47 g.
    [["Pinu_ban", 136, 4954]],
    [],
    undefined,
  ]);
});

Deno.test("a biomass map in g/m² is refused", () =>
  rejects(simulate({ ...COVER, rawBiomassMap: createRaster(grid, 9000) }, { end: 0 }), /looks like g\/m²/));

Deno.test("the estimated table recovers a planted curve, says that it is estimated, and can be given back", async () => {
  const grid = createGrid({ rows: 10, cols: 10, cellSize: 250 }), ageAt = (row, col) => 20 + 10 * row + col;
  const objects = {
    speciesLayers: {
      Pinu_ban: createRaster(grid, (row) => row < 1 ? 0 : 80),
      Popu_tre: createRaster(grid, (row) => row < 1 ? 80 : 0),
    },
    rawBiomassMap: createRaster(grid, (row, col) => -40 + 25 * Math.log(ageAt(row, col))),
    standAge: createRaster(grid, ageAt),
  };
  const sim = await simulate(objects, { end: 30 });
  await sim.run();
  const table = sim.objects.estimatedSpeciesEcoregion, [ofPine, ofAspen] = table.objects();
  ok(Math.abs(ofPine.maxB - 100 * (-40 + 25 * Math.log(150))) <= 1, `maxB is ${ofPine.maxB}`);
  deepEqual([ofPine.maxANPP, ofPine.establishprob, ofPine.source], [284, 1, "estimated"]);
  equal(ofAspen.establishprob, Number(((1 - 0.9 ** 10) * (1 - 0.9 / 2)).toPrecision(3)));
  const again = await simulate({ ...objects, speciesEcoregion: table }, { end: 30 });
  await again.run();
  deepEqual(standsOf(again), standsOf(sim));
});
