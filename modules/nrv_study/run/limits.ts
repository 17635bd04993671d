// The sizes past which a study is refused before it starts.
import { type Problems, sum } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import type { Indicator } from "../indicators/indicator.ts";
import { tableOf } from "../indicators/measurements.ts";
import type { ReportedArea } from "../landscape/zone_sets.ts";
import { ALL } from "../results/result.ts";
import type { Basis } from "../results/sample_fold.ts";

/** Rows in the tables of age classes and large patches together; some 2 GB of memory. */
const MAX_SNAPSHOT_ROWS = 20_000_000;
/** Burns of all replicates together. Each is a row of `burnedArea` for every interval. */
const MAX_BURNS = 50_000_000;
/** Flammable cells times snapshots. Kept maps are held in memory, at one or two bytes for each. */
const MAX_KEPT_CELLS = 5_000_000_000;

/** The results of all scenarios are held at once, so each limit is for them and the study together. */
export function checkSize(
  basis: Omit<Basis, "today">,
  fire: FireModel,
  { keepMaps, scenarios }: { keepMaps: boolean; scenarios: number },
  problems: Problems,
): void {
  const { settings, area } = basis, runs = settings.replicates * (1 + scenarios);
  checkRows(basis, scenarios, problems);
  const { years, step } = fire.burnTimes(settings), burns = years / step * runs;
  if (burns > MAX_BURNS) {
    problems.add(
      `the replicates would have ${burns} burns, but the limit is ${MAX_BURNS}; use fewer years${
        orRuns(scenarios)
      }`,
    );
  }
  const keptCells = area.cells.length * settings.snapshotYears.length * runs;
  if (keepMaps && keptCells > MAX_KEPT_CELLS) {
    problems.add(
      `keepMaps would keep ${keptCells} cells, but the limit is ${MAX_KEPT_CELLS}; use fewer snapshots${
        orRuns(scenarios)
      }`,
    );
  }
}

export function checkRows(
  { settings, area, vegetation }: Omit<Basis, "today">,
  scenarios: number,
  problems: Problems,
): void {
  const { replicates, snapshotYears, patchSizesHa, ageClassStarts } = settings;
  const groups = area.zoneSets.flat().reduce((total, sheet) => total + countGroups(sheet, vegetation), 0);
  const rows = groups * ageClassStarts.length * (1 + patchSizesHa.length) * snapshotYears.length *
    replicates * (1 + scenarios);
  if (rows > MAX_SNAPSHOT_ROWS) {
    problems.add(
      `the tables of age classes and patches would have ${rows} rows, but the limit is ${MAX_SNAPSHOT_ROWS}; ` +
        `use fewer zones, snapshots${orRuns(scenarios)}`,
    );
  }
}

/** Takes each snapshot to give as many rows as today's forest does. */
export function checkIndicatorRows(
  { settings, today }: Basis,
  own: readonly Indicator[],
  scenarios: number,
  problems: Problems,
): void {
  const rowsToday = sum(
    today.flatMap((found) => own.map((indicator) => tableOf(found, indicator).numRows())),
  );
  const rows = rowsToday * settings.snapshotYears.length * settings.replicates * (1 + scenarios);
  if (rows > MAX_SNAPSHOT_ROWS) {
    problems.add(
      `the indicators would give ${rows} rows, but the limit is ${MAX_SNAPSHOT_ROWS}; ` +
        `use fewer indicators, zones, snapshots${orRuns(scenarios)}`,
    );
  }
}

const orRuns = (scenarios: number): string => scenarios > 0 ? ", replicates or scenarios" : " or replicates";

/** The pairs of a zone and a type that have forest, totals included. */
function countGroups({ zones, forest }: ReportedArea, vegetation: Raster): number {
  const names = Object.values(zones.labels!), present = new Uint8Array((names.length + 1) * 256);
  const step = names[0] === ALL ? 0 : 256;
  for (let i = 0; i < forest.length; i++) {
    const zone = zones.values[forest[i]] * step, type = vegetation.values[forest[i]];
    present[0] =
      present[type] =
      present[zone] =
      present[zone + type] =
        1;
  }
  return present.filter(Boolean).length;
}
