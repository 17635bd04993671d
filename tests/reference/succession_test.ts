// Succession against what LandR's Biomass_core and Biomass_regeneration gave, and one log of LANDIS-II.
import { deepEqual, equal, ok } from "node:assert/strict";
import { createGrid, createRaster, createTable, readRaster, readTable } from "fireweed";
import { speciesBiomass, successionRules } from "fireweed/modules";
import { dataPath, dataTest } from "../data.ts";
import { forestOf, simulate, standsOf } from "../modules/succession/forests.ts";
import { readOracle } from "./oracle.ts";

/** A case with a caveat records a defect, which we do not copy. */
const casesIn = (file, kind?) =>
  readOracle(`succession/${file}.json`).filter((each) => !each.caveat && (!kind || each.kind === kind));

const formula = (text) => new Function("row", "col", `return ${text}`);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const range = (length) => Array.from({ length }, (_, i) => i);
const tablesOf = (each) => ({
  species: createTable(each.species),
  speciesEcoregion: createTable(each.speciesEcoregion),
});

function settingsOf({ parameters, minRelativeB, sufficientLight, burns = [] }, mapCols) {
  const cellsOf = ({ row, col, rows, cols }) =>
    range(rows * cols).map((i) => (row + Math.floor(i / cols)) * mapCols + col + i % cols);
  const years = [...Map.groupBy(burns, ({ year }) => year)];
  return {
    ...parameters,
    initialB: parameters.initialB ?? "formula",
    minRelativeB,
    sufficientLight,
    burns: years.map(([year, all]) => ({ year, cells: [...new Set(all.flatMap(cellsOf))] })),
  };
}

function checkCount(k, n, p, what) {
  const allowed = p === 0 || p === 1 ? 0 : 4.5 * Math.sqrt(n * p * (1 - p)) + 1;
  ok(Math.abs(k - n * p) <= allowed, `${what}: ${k} of ${n}, but the probability is ${p}`);
}

for (const each of casesIn("growth")) {
  Deno.test(`cohorts grow exactly as in LandR: ${each.name}`, async () => {
    const { cells } = each;
    const forest = forestOf({
      communities: cells.map(({ cohorts }) => cohorts),
      ecoregionAt: (_, col) => cells[col].ecoregion,
    });
    const years = [...new Set(cells.flatMap(({ expected }) => Object.keys(expected).map(Number)))].sort((
      a,
      b,
    ) => a - b);
    // Between summaries the kernel takes a shorter path, which gives no rates.
    for (const summaryTimestep of [1, 1000]) {
      const sim = await simulate({ ...forest, ...tablesOf(each) }, {
        ...settingsOf(each, cells.length),
        summaryTimestep,
      });
      const compared = (cohorts) =>
        cohorts.map((cohort) => cohort.slice(0, summaryTimestep === 1 ? 5 : 3).join(" ")).sort();
      for (const year of years) {
        await sim.run({ until: year });
        standsOf(sim).forEach((stand, cell) => {
          const found = stand.map((row) => [row.speciesCode, row.age, row.B, row.aNPPAct, row.mortality]);
          const expected = cells[cell].expected[year];
          if (expected) {
            deepEqual({ year, cell, cohorts: compared(found) }, { year, cell, cohorts: compared(expected) });
          }
        });
      }
    }
  });
}

Deno.test("shade classes are LandR's", () => {
  for (const { name, cells, minRelativeB, speciesEcoregion } of casesIn("shade", "shade")) {
    const site = { maxB: Math.max(...speciesEcoregion.map(({ maxB }) => maxB)), minRelativeB };
    for (const { cohorts, shade } of cells) {
      const stand = cohorts.map(([, age, B, mortality]) => ({ age, B, mortality }));
      equal(successionRules.shade(stand, site), shade, `${name}: ${JSON.stringify(cohorts)}`);
    }
  }
});

Deno.test("light probabilities are LandR's", () => {
  for (const { name, sufficientLight, shadetolerance, probabilityByShade } of casesIn("shade", "light")) {
    shadetolerance.forEach((shadetolerance, i) =>
      probabilityByShade[i].forEach((expected, shade) => {
        const found = successionRules.light({ shadetolerance, shade, sufficientLight });
        ok(Math.abs(found - expected) <= 1e-9, `${name}: ${found} for ${shadetolerance} in shade ${shade}`);
      })
    );
  }
});

Deno.test("Ward's kernel is LandR's", () => {
  for (const { name, species, cellSize, offsets, yearlyProbability } of casesIn("dispersal", "kernel")) {
    offsets.forEach((offset, i) => {
      const found = successionRules.seedArrival(species, {
        distance: cellSize * Math.hypot(...offset),
        cellSize,
      });
      ok(
        Math.abs(found - yearlyProbability[i]) <= 1e-9 * yearlyProbability[i],
        `${name}: ${found} at ${offset}`,
      );
    });
  }
});

/** Cells with their ring, and the exact probability that seed arrives there. */
function arrivalsIn({ rows, cols, cellSize, species, successionTimestep, ...formulas }) {
  const [forestAt, sourceAt] = [formulas.forestAt, formulas.sourceAt].map(formula);
  const forest = range(rows * cols).map((cell) => [Math.floor(cell / cols), cell % cols]).filter((at) =>
    forestAt(...at)
  );
  const sources = forest.filter((at) => sourceAt(...at)), misses = [];
  const missAt = (squared) =>
    misses[squared] ??=
      (1 - successionRules.seedArrival(species, { distance: cellSize * Math.sqrt(squared), cellSize })) **
        successionTimestep;
  return forest.map(([row, col]) => {
    const squares = sources.map(([r, c]) => (r - row) ** 2 + (c - col) ** 2);
    const p = 1 - squares.reduce((product, squared) => product * missAt(squared), 1);
    return { cell: row * cols + col, ring: Math.ceil(Math.sqrt(Math.min(...squares))), p };
  });
}

/** Whether each cell gets a seedling, in copies of the map that lie out of each other's reach. */
async function seedlingsIn({ rows, cols, cellSize, species, successionTimestep, replicates, ...formulas }) {
  const [forestAt, sourceAt] = [formulas.forestAt, formulas.sourceAt].map(formula), { speciesCode } = species;
  const height = rows + Math.ceil(species.seeddistance_max / cellSize);
  const traits = { longevity: 500, sexualmature: 20, shadetolerance: 1, mortalityshape: 25, growthcurve: 0 };
  const sim = await simulate({
    ...forestOf({
      rows: replicates * height,
      cols,
      cellSize,
      communities: [[], [[speciesCode, 50, 1000]]],
      communityAt: (row, col) => Number(sourceAt(row % height, col)),
      ecoregionAt: (row, col) => row % height < rows && forestAt(row % height, col) ? 1 : NaN,
    }),
    species: createTable([{ ...traits, ...species, postfireregen: "none", deciduous: false }]),
    speciesEcoregion: createTable([{ speciesCode, maxB: 5000, maxANPP: 200, establishprob: 1 }]),
  }, {
    end: successionTimestep,
    successionTimestep,
    sufficientLight: range(5).map(() => [1, 1, 1, 1, 1, 1]),
  });
  await sim.run();
  const stands = standsOf(sim);
  return (cell) =>
    sum(
      range(replicates).map((copy) =>
        Number(stands[copy * height * cols + cell].some(({ age }) => age < 50))
      ),
    );
}

for (const each of casesIn("dispersal", "arrival")) {
  Deno.test(`seed arrives as often as in LandR: ${each.name}`, async () => {
    const rings = Map.groupBy(arrivalsIn(each), ({ ring }) => ring), seedlingsAt = await seedlingsIn(each);
    each.ring.forEach((ring, i) => {
      const cells = rings.get(ring), p = sum(cells.map(({ p }) => p)) / cells.length;
      equal(cells.length * each.replicates, each.trials[i]);
      checkCount(each.seeded[i], each.trials[i], p, `LandR in ring ${ring}`);
      checkCount(sum(cells.map(({ cell }) => seedlingsAt(cell))), each.trials[i], p, `ours in ring ${ring}`);
    });
  });
}

const mapOf = (each) =>
  forestOf({ ...each, communityAt: formula(each.communityAt), ecoregionAt: formula(each.ecoregionAt) });

for (const each of casesIn("seeding")) {
  Deno.test(`new cohorts are as many as in LandR: ${each.name}`, async () => {
    const objects = { ...mapOf(each), ...tablesOf(each) }, communityAt = formula(each.communityAt), runs = 10;
    const found = each.byCommunity.map(() => ({}));
    for (const seed of range(runs)) {
      const sim = await simulate(objects, { ...settingsOf(each, each.cols), seed });
      await sim.run();
      standsOf(sim).forEach((stand = [], cell) => {
        const counts = found[communityAt(Math.floor(cell / each.cols), cell % each.cols)];
        for (const { speciesCode, age } of stand) {
          if (age === each.parameters.successionTimestep + 1) {
            counts[speciesCode] = (counts[speciesCode] ?? 0) + 1;
          }
        }
      });
    }
    each.byCommunity.forEach(({ cells, newCohorts }, i) => {
      for (const [code, k] of Object.entries(newCohorts)) {
        checkCount(k, cells, (found[i][code] ?? 0) / (runs * cells), `${code} in community ${i}`);
      }
    });
  });
}

for (const each of casesIn("post-fire")) {
  Deno.test(`stands return after fire as in LandR: ${each.name}`, async () => {
    const { stands, cellsPerStand, sufficientLight } = each, cols = 10 * cellsPerStand, rows = stands.length;
    const communities = stands.map(({ cohorts }) => cohorts);
    const forest = forestOf({
      rows,
      cols,
      communities,
      communityAt: (row) => row,
      ecoregionAt: (row) => stands[row].ecoregion,
    });
    // The fire comes before the first year's growth, so the ages are those given.
    const burns = [{ year: 0, cells: range(rows * cols) }];
    const sim = await simulate({ ...forest, ...tablesOf(each) }, {
      end: 0,
      burns,
      sufficientLight,
      seedingAlgorithm: "noSeeding",
    });
    await sim.run();
    const biomass = speciesBiomass(sim.objects.cohorts);
    stands.forEach(({ regenerated, empty }, row) => {
      const share = ({ values }) =>
        values.subarray(row * cols, (row + 1) * cols).filter(Boolean).length / cols;
      for (const [code, map] of Object.entries(biomass)) {
        checkCount(regenerated[code] ?? 0, cellsPerStand, share(map), `${code} in stand ${row}`);
      }
      checkCount(empty, cellsPerStand, 1 - share(sim.objects.vegetation), `empty cells of stand ${row}`);
    });
  });
}

/** A landscape's figures, under the paths of `expected`, such as "biomass.Pice_mar". */
function figuresOf(sim) {
  const { vegetation, biomass, productivity, mortality, standAgeMap } = sim.objects, figures = {};
  const stands = standsOf(sim),
    forest = range(stands.length).filter((cell) => stands[cell]),
    n = forest.length;
  const stocked = forest.filter((cell) => stands[cell].length > 0);
  const add = (name, amount) => figures[name] = (figures[name] ?? 0) + amount;
  for (const cell of stocked) {
    for (const { speciesCode, B } of stands[cell]) add(`biomass.${speciesCode}`, B / n);
    for (const code of new Set(stands[cell].map((row) => row.speciesCode))) add(`cellsPresent.${code}`, 1);
    add(`cellsLeading.${vegetation.labels[vegetation.values[cell]]}`, 1);
    add("totalB", biomass.values[cell] / n);
    add("aNPPAct", productivity.values[cell] / n);
    add("mortality", mortality.values[cell] / n);
    add("cohortsPerCell", stands[cell].length / n);
    add("standAge", standAgeMap.values[cell] / stocked.length);
  }
  const keyOf = (stand) =>
    stand[0].ecoregion + stand.map(({ speciesCode, age, B }) => ` ${speciesCode} ${age} ${B}`);
  return {
    ...figures,
    emptyCells: n - stocked.length,
    distinctCells: new Set(stocked.map((cell) => keyOf(stands[cell]))).size,
  };
}

async function checkMeans(each, objects, leftOut) {
  const { years, replicates } = each, ours = 8, runs = [];
  const settings = {
    ...settingsOf(each, objects.pixelGroupMap.grid.cols),
    summaryTimestep: years.some((year) => year % 5) ? 1 : 5,
  };
  for (const seed of range(ours)) {
    const sim = await simulate(objects, { ...settings, seed });
    runs.push([]);
    for (const until of years) runs[seed].push(await sim.run({ until }).then(() => figuresOf(sim)));
  }
  const series = Object.entries(each.expected).filter(([name]) => !leftOut.includes(name)).flatMap((
    [name, value],
  ) => value.mean ? [[name, value]] : Object.entries(value).map(([part, own]) => [`${name}.${part}`, own]));
  for (const [name, expected] of series) {
    years.forEach((year, i) => {
      const values = runs.map((run) => run[i][name] ?? 0), mean = sum(values) / ours;
      const sd = Math.max(
        expected.sd[i],
        Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (ours - 1)),
      );
      const allowed = 4.5 * sd * Math.sqrt(1 / replicates + 1 / ours) +
        (name === "cohortsPerCell" ? 0.01 : 1);
      ok(
        Math.abs(mean - expected.mean[i]) <= allowed,
        `${name} in year ${year} is ${mean}, and in LandR ${expected.mean[i]}`,
      );
    });
  }
}

for (const each of casesIn("landscape")) {
  Deno.test(`a landscape changes as in LandR: ${each.name}`, () =>
    checkMeans(each, { ...mapOf(each), ...tablesOf(each) }, ["pixelGroups"]));
}

for (const each of casesIn("alberta")) {
  dataTest(`a window of Alberta changes as in LandR: ${each.name}`, async () => {
    const { row, col, rows, cols } = each.window, grid = createGrid({ rows, cols, cellSize: each.cellSize });
    const windowOf = async (file) => {
      const { values, noData, grid: whole } = await readRaster(dataPath("maps/alberta", file));
      return createRaster(grid, (r, c) => values[(row + r) * whole.cols + col + c], { noData });
    };
    const objects = {
      pixelGroupMap: await windowOf("communities.tif"),
      ecoregionMap: await windowOf("landtypes.tif"),
    };
    for (const name of ["cohortData", "species", "speciesEcoregion"]) {
      objects[name] = await readTable(dataPath("maps/alberta", `${name}.csv`));
    }
    await checkMeans(each, objects, ["pixelGroups", "distinctCells"]);
  });
}

Deno.test("a cell's first cohort grows as in LANDIS-II's log, and the whole cell within 4%", () => {
  for (const { name, species, cohorts, firstCohort, cellGrowth } of casesIn("landis")) {
    const traitsOf = (code) => species.find(({ speciesCode }) => speciesCode === code);
    const year = successionRules.growth(cohorts.map(([code, age, B]) => ({ ...traitsOf(code), age, B })));
    for (const part of ["growth", "mortality"]) {
      ok(Math.abs(year[0][part] - firstCohort[part]) <= 0.06, `${name}: ${part} is ${year[0][part]}`);
    }
    ok(Math.abs(sum(year.map(({ growth }) => growth)) / cellGrowth - 1) <= 0.04, name);
  }
});
