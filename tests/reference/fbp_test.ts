// The FBP System and the hourly FFMC against cffdrs 1.10.0, and fire growth against geometry.
import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { createGrid, nextHourlyFfmc } from "../../lib/mod.ts";
import { dayByEquations, isInCanada } from "../../modules/fbp/foliar.ts";
import { Behaviour, fbp, parseFuel } from "../../modules/fbp/mod.ts";
import { Grower } from "../../modules/fire_growth/kernel/grower.ts";
import { oraclePath, readOracle } from "./oracle.ts";

function readRows(path) {
  const [names, ...lines] = readFileSync(oraclePath(path), "utf8").trim().split(/\r?\n/).map((line) =>
    line.split(",")
  );
  const valueOf = (cell) => cell === "" || Number.isNaN(Number(cell)) ? cell : Number(cell);
  return lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, valueOf(cells[i])])));
}

const ROWS = readRows("fbp/fbp.csv").filter((row) => row.caveat === "");

function inputsOf(row) {
  const place = { latitude: row.in_LAT, longitude: row.in_LONG, elevationM: row.in_ELV };
  return {
    fuel: row.in_FUELTYPE,
    ffmc: row.in_FFMC,
    bui: row.in_BUI,
    windKmh: row.in_WS,
    windFromDeg: row.in_WD,
    slopePct: row.in_GS,
    aspectDeg: row.in_ASPECT,
    ...place,
    dayOfYear: row.in_DJ,
    // cffdrs uses the Canadian equations anywhere. Elsewhere we ask for the day.
    driestFoliageDay: row.in_D0 || (isInCanada(place) ? undefined : dayByEquations(place)),
    foliarMoisturePct: row.in_FMC || undefined,
    coniferPct: row.in_PC,
    deadFirPct: row.in_PDF,
    curingPct: row.in_CC,
    grassKgM2: row.in_GFL,
    crownBaseM: row.in_CBH || undefined,
    crownKgM2: row.in_CFL || undefined,
    stemsPerHa: row.in_SD,
    standHeightM: row.in_SH,
    buildupEffect: row.in_BUIEFF === 1,
    accelerate: row.in_ACCEL === 1,
    minutes: 60 * row.in_HR,
  };
}

function inSymbols({ head, flank, back, ...fire }) {
  const front = (names, part) =>
    [
      "rateMPerMin",
      "intensityKwPerM",
      "crownFraction",
      "consumedKgM2",
      "rateAtTimeMPerMin",
      "distanceM",
      "minutesToCrown",
    ]
      .map((key, i) => [names.split(" ")[i], part[key]]);
  return {
    ...Object.fromEntries([
      ...front("ROS HFI CFB TFC HROSt DH TI", head),
      ...front("FROS FFI FCFB FTFC FROSt DF FTI", flank),
      ...front("BROS BFI BCFB BTFC BROSt DB BTI", back),
    ]),
    CFC: fire.crownConsumedKgM2,
    SFC: fire.surfaceConsumedKgM2,
    BE: fire.buildupEffect,
    SF: fire.slopeFactor,
    ISI: fire.isi,
    FMC: fire.foliarMoisturePct,
    RSO: fire.criticalRateMPerMin,
    CSI: fire.criticalIntensityKwPerM,
    LB: fire.lengthToBreadth,
    LBt: fire.lengthToBreadthAtTime,
    WSV: fire.netWindKmh,
  };
}

const near = (found, recorded) => Math.abs(found - recorded) <= 1e-9 + 1e-7 * Math.abs(recorded);

Deno.test("fbp gives what cffdrs gives", () => {
  ok(ROWS.length > 0);
  const misses = ROWS.flatMap((row) => {
    const inputs = inputsOf(row), fire = fbp(inputs), found = inSymbols(fire);
    const wrong = Object.keys(found).filter((name) => !near(found[name], row[name]));
    if (Math.abs((fire.towardsDeg - row.RAZ + 540) % 360 - 180) > 1e-5) wrong.push("RAZ");
    if ({ none: "", surface: "S", intermittent: "I", crown: "C" }[fire.fireType] !== row.FD) wrong.push("FD");
    if (row.D0 > 0 && !row.in_D0 && dayByEquations(inputs) !== row.D0) wrong.push("D0");
    return wrong.map((name) => `row ${row.id}, ${name}: ${found[name]} for ${row[name]}`);
  });
  deepEqual(misses, []);
});

Deno.test("green aspen has a fifth of leafless aspen's rates from BUI 80, and none below", () => {
  const rows = ROWS.filter((row) => row.in_FUELTYPE === "D-1");
  ok(rows.length > 0);
  for (const row of rows) {
    const found = inSymbols(fbp({ ...inputsOf(row), fuel: "D-2" }));
    for (const name of ["ROS", "FROS", "BROS"]) {
      ok(near(found[name], row.in_BUI >= 80 ? 0.2 * row[name] : 0), `row ${row.id}, ${name}`);
    }
  }
});

Deno.test("the hourly FFMC follows cffdrs", () => {
  let ffmc, series;
  for (const row of readRows("fbp/hourly-ffmc.csv")) {
    const { temperatureC, humidityPct, windKmh, rainMm, stepHours: hours } = row;
    const before = row.series === series ? ffmc : row.startFfmc;
    [ffmc, series] = [
      nextHourlyFfmc(before, { temperatureC, humidityPct, windKmh, rainMm, hours }),
      row.series,
    ];
    ok(Math.abs(ffmc - row.ffmc) <= 1e-8, `${series}: ${ffmc} for ${row.ffmc}`);
  }
  ok(series !== undefined);
});

const radians = (degrees) => degrees * Math.PI / 180;

function givenEllipses(ellipses, fuelOf) {
  const shapes = ellipses.map((shape) => {
    const { head = 0, back = 0, lengthToBreadth = 1, towardsDeg = 0 } = shape ?? {};
    return {
      head,
      back,
      lengthToBreadth,
      east: Math.sin(radians(towardsDeg)),
      north: Math.cos(radians(towardsDeg)),
    };
  });
  return {
    ellipse: (cell, into) => Object.assign(into, shapes[fuelOf[cell] - 1]),
    intensity: (_, rate) => rate,
  };
}

function fromFbp({ FUELTYPE, FFMC, BUI, WS, WD, GS = 0, ASPECT = 0, CC, PC, PDF, FMC = 100 }, fuelOf) {
  const rise = (part) => new Float32Array(fuelOf.length).fill(-GS * part(radians(ASPECT)));
  const ground = {
    fuelOf,
    fuels: [null, parseFuel(FUELTYPE)],
    gradient: { east: rise(Math.sin), north: rise(Math.cos) },
  };
  const fuel = { curingPct: CC, coniferPct: PC, deadFirPct: PDF, foliarMoisturePct: FMC };
  return new Behaviour(ground, { ffmc: FFMC, bui: BUI, windKmh: WS, windFromDeg: WD, ...fuel });
}

for (
  const { name, rows, cols, cellSize, ignition, fuel, periods, beyond, expected, tolerance } of readOracle(
    "fbp/growth.json",
  )
) {
  Deno.test(`growth agrees with geometry: ${name}`, () => {
    const byCell = (formula) => {
      const value = new Function("row", "col", `return ${formula}`);
      return (cell) => value(Math.floor(cell / cols), cell % cols);
    };
    const fuelAt = byCell(fuel), fuelOf = new Uint16Array(rows * cols).map((_, cell) => fuelAt(cell) + 1);
    const { cells, minutes } = new Grower(createGrid({ rows, cols, cellSize }), fuelOf).grow(
      { points: [ignition.row * cols + ignition.col] },
      periods.map(({ minutes, fbp, ellipses }) => ({
        minutes,
        behaviour: fbp ? fromFbp(fbp, fuelOf) : givenEllipses(ellipses, fuelOf),
      })),
    );
    const within = (what, found, least, most) =>
      ok(found >= least && found <= most, `${what}: ${found}, not ${least} to ${most}`);
    const counted = (what, found, exact) =>
      within(
        what,
        found,
        exact * (1 - tolerance.fewerCellsPct / 100),
        exact * (1 + tolerance.moreCellsPct / 100),
      );
    counted("burned cells", cells.length, expected.burnedCells);
    if (beyond) counted("cells beyond", cells.filter(byCell(beyond)).length, expected.burnedBeyond);

    const [burnedRows, burnedCols] = [cells.map(byCell("row")), cells.map(byCell("col"))];
    const extents = {
      firstRow: Math.min(...burnedRows),
      lastRow: Math.max(...burnedRows),
      firstCol: Math.min(...burnedCols),
      lastCol: Math.max(...burnedCols),
    };
    for (const [key, found] of Object.entries(extents)) {
      within(key, found, expected[key] - tolerance.extentCells, expected[key] + tolerance.extentCells);
    }
    for (const { row, col, minutes: exact } of expected.arrivals ?? []) {
      const found = minutes[cells.indexOf(row * cols + col)];
      within(
        `arrival at ${row}, ${col}`,
        found,
        exact - tolerance.earlyMinutes,
        exact + tolerance.lateMinutes,
      );
    }

    if (periods.length > 1 || !periods[0].fbp) return;
    const { FUELTYPE, FFMC, BUI, WS, WD, GS, ASPECT, CC, FMC = 100 } = periods[0].fbp;
    const site = { fuel: FUELTYPE, slopePct: GS, aspectDeg: ASPECT, curingPct: CC, foliarMoisturePct: FMC };
    const fire = fbp({
      ...site,
      ffmc: FFMC,
      bui: BUI,
      windKmh: WS,
      windFromDeg: WD,
      minutes: periods[0].minutes,
    });
    const [headM, backM, flankM] = [fire.head, fire.back, fire.flank].map((front) => front.distanceM);
    for (
      const [key, found] of Object.entries({
        headM,
        backM,
        flankM,
        areaHa: Math.PI * (headM + backM) / 2 * flankM / 1e4,
      })
    ) {
      within(key, found, expected[key] * (1 - 1e-6), expected[key] * (1 + 1e-6));
    }
  });
}

Deno.test("unlimited time burns exactly the ignition's 4-connected fuel", () => {
  const ellipse = fc.record({
    head: fc.integer({ min: 2, max: 60 }),
    back: fc.constantFrom(0.01, 0.5, 2),
    lengthToBreadth: fc.integer({ min: 1, max: 8 }),
    towardsDeg: fc.integer({ min: 0, max: 359 }),
  });
  const map = fc.tuple(fc.integer({ min: 1, max: 14 }), fc.integer({ min: 1, max: 14 })).chain((
    [rows, cols],
  ) =>
    fc.record({
      grid: fc.constant(createGrid({ rows, cols, cellSize: 100 })),
      fuelOf: fc.array(fc.constantFrom(0, 1, 2), { minLength: rows * cols, maxLength: rows * cols }),
      starts: fc.array(fc.nat(rows * cols - 1), { minLength: 2, maxLength: 2 }),
    })
  );
  fc.assert(
    fc.property(map, ellipse, ellipse, fc.boolean(), ({ grid, fuelOf, starts }, first, second, isArea) => {
      const grower = new Grower(grid, fuelOf), behaviour = givenEllipses([first, second], fuelOf);
      for (const start of starts) {
        const patch = new Set(fuelOf[start] ? [start] : []);
        for (const cell of patch) {
          const col = cell % grid.cols;
          const beside = [
            cell - grid.cols,
            cell + grid.cols,
            col > 0 ? cell - 1 : -1,
            col < grid.cols - 1 ? cell + 1 : -1,
          ];
          for (const next of beside) if (fuelOf[next]) patch.add(next);
        }
        const lit = isArea ? { points: [], areas: [start] } : { points: [start] };
        const { cells } = grower.grow(lit, [{ minutes: 1e9, behaviour }]);
        deepEqual(new Set(cells), patch);
        equal(cells.length, patch.size);
      }
    }),
    { seed: 18, numRuns: 200 },
  );
});
