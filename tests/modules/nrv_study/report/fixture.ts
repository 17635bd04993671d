import { createGrid, createRaster, createTable } from "../../../../lib/mod.ts";
import { AGE_CLASSES, type StudyResult } from "../../../../modules/nrv_study/results/result.ts";

/**
 * A synthetic result whose statistics can be worked out by hand. Of n snapshots the k-th (from 0) has
 * 10% + 20% k / (n - 1) old forest, so the 5th, 50th and 95th percentiles are 11%, 20% and 29%, and young
 * forest makes up the difference. Today 5% is old and 45% young. The i-th zone (from 1) has 1,000 i ha of the
 * first vegetation type, twice that of the second, and so on.
 */
export function madeUpResult(
  {
    zones = ["1", "North"],
    types = ["Pice_mar", "Popu_tre"],
    replicates = 7,
    today = true,
    name = "Made up",
  } = {},
): StudyResult {
  const snapshotYears = [80, 90, 100];
  const samples = 3 * replicates;
  const shares = (old: number) => [0.5 - old, 0.3, 0.2, old];
  const weights = (names: string[]) => [
    ...names.map((name, i) => [name, i + 1] as const),
    ["all", names.length * (names.length + 1) / 2] as const,
  ];
  const snapshots = Array.from({ length: samples }, (_, k) => (
    {
      replicate: 1 + Math.floor(k / 3),
      year: snapshotYears[k % 3],
      old: 0.1 + 0.2 * k / (samples - 1),
      patches: k,
    }
  ));
  if (today) snapshots.unshift({ replicate: 0, year: 0, old: 0.05, patches: 2 });
  const [ageClasses, largePatches, departure, spinUp, burnedArea]: object[][] = [[], [], [], [], []];
  for (const [zone, zoneWeight] of weights(zones)) {
    for (const [vegetation, typeWeight] of weights(types)) {
      AGE_CLASSES.forEach((age_class, i) => {
        for (const { replicate, year, old, patches } of snapshots) {
          const [key, share] = [{ replicate, year, zone, vegetation, age_class }, shares(old)[i]];
          ageClasses.push({ ...key, area_ha: 1000 * zoneWeight * typeWeight * share, share });
          largePatches.push({ ...key, min_ha: 100, patches: 10 * patches }, { ...key, min_ha: 500, patches });
        }
        const [p05, median, p95] = [0.11, 0.2, 0.29].map((old) => shares(old)[i]).sort();
        const now = { today: shares(0.05)[i], percentile: [100, 50, 50, 0][i] };
        const verdict = ["above", "within", "within", "below"][i];
        departure.push({
          ...{ zone, vegetation, age_class, p05, median, p95, samples },
          ...today ? { ...now, verdict } : { today: null, percentile: null, verdict: null },
        });
      });
    }
  }
  for (let replicate = 1; replicate <= replicates; replicate++) {
    for (let year = 0; year <= 100; year++) {
      const old = 0.05 + Math.min(year, 50) * (0.002 + 0.002 * replicate / replicates);
      if (year % 10 === 0) {
        AGE_CLASSES.forEach((age_class, i) =>
          spinUp.push({ replicate, year, age_class, share: shares(old)[i] })
        );
      }
      if (year === 0) continue;
      for (const target_years of [50, 100]) {
        const ha = 10 * replicate * (year % 7);
        burnedArea.push({ replicate, year, target_years, fires: 1, planned_ha: ha, burned_ha: ha });
      }
    }
  }
  const grid = createGrid({ rows: 30, cols: 40, cellSize: 250 });
  const map = (value: (row: number, col: number) => number, names?: string[]) =>
    createRaster(grid, (row, col) => Math.hypot(row - 10, col - 12) < 4 ? NaN : value(row, col), {
      labels: names && { ...names },
    });
  return {
    settings: {
      ...{ name, years: 100, replicates, seed: 1, snapshotYears, ageClassStarts: [0, 40, 80, 120] },
      ...{ patchSizesHa: [100, 500], patchNeighbours: 8, params: { landMine: { ROStype: "original" } } },
    },
    warnings: ["The 100-year zone never burned."],
    assumptions: ["Vegetation type is held fixed."],
    synthetic: true,
    inputDigests: {},
    tables: {
      fireRegime: createTable({
        ...{ target_years: [50, 100], flammable_ha: [5500, 3500], burned_ha_per_year: [100, 0] },
        achieved_years: [55, Infinity],
        achieved_se_years: [replicates > 1 ? 1.5 : null, null],
        carried_share: [0.25, 0],
      }),
      burnedArea: createTable(burnedArea),
      fires: createTable([]),
      fireSizes: createTable({
        ...{ from_ha: [0, 100, 1000], to_ha: [100, 1000, Infinity] },
        ...{ planned_fires: [600, 90, 10], planned_ha: [14_000, 28_000, 28_000] },
        ...{ scars: [1250, 145, 5], burned_ha: [21_000, 42_000, 7000] },
      }),
      ageClasses: createTable(ageClasses),
      largePatches: createTable(largePatches),
      departure: createTable(departure),
      spinUp: createTable(spinUp),
    },
    maps: {
      burnProbability: map((row) => row / 1500),
      burnProbabilitySe: map((row) => replicates > 1 ? row / 15_000 : NaN),
      timeSinceFire: map((row, col) => row * col / 3),
      vegetation: map((row) => row % types.length, types),
      zones: map((_, col) => Math.floor(col * zones.length / 40), zones),
      fireReturnInterval: map((row) => row < 18 ? 50 : 100),
      ...today && { standAge: map((row, col) => 2 * (row + col)) },
    },
  };
}
