// The sizes past which a study is refused before it starts.
import type { Problems } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import type { ReportedArea } from "../landscape/zone_sets.ts";
import { ALL } from "../results/result.ts";
import type { Basis } from "../results/sample_fold.ts";

/** Rows in the tables of age classes and large patches together; some 2 GB of memory. */
const MAX_SNAPSHOT_ROWS = 20_000_000;
/** Burns of all replicates together. Each is a row of `burnedArea` for every interval. */
const MAX_BURNS = 50_000_000;
/** Flammable cells times snapshots. Kept maps are held in memory, at about half a byte for each. */
const MAX_KEPT_CELLS = 5_000_000_000;

export function checkSize(
  basis: Omit<Basis, "today">,
  fire: FireModel,
  keepMaps: boolean,
  problems: Problems,
): void {
  const { settings, area } = basis;
  checkRows(basis, problems);
  const { years, step } = fire.burnTimes(settings), burns = years / step * settings.replicates;
  if (burns > MAX_BURNS) {
    problems.add(
      `the replicates would have ${burns} burns, but the limit is ${MAX_BURNS}; use fewer years or replicates`,
    );
  }
  const keptCells = area.cells.length * settings.snapshotYears.length * settings.replicates;
  if (keepMaps && keptCells > MAX_KEPT_CELLS) {
    problems.add(
      `keepMaps would keep ${keptCells} cells, but the limit is ${MAX_KEPT_CELLS}; use fewer snapshots or replicates`,
    );
  }
}

export function checkRows({ settings, area, vegetation }: Omit<Basis, "today">, problems: Problems): void {
  const { replicates, snapshotYears, patchSizesHa, ageClassStarts } = settings;
  const groups = area.zoneSets.flat().reduce((total, sheet) => total + countGroups(sheet, vegetation), 0);
  const rows = groups * ageClassStarts.length * (1 + patchSizesHa.length) * snapshotYears.length * replicates;
  if (rows > MAX_SNAPSHOT_ROWS) {
    problems.add(
      `the tables of age classes and patches would have ${rows} rows, but the limit is ${MAX_SNAPSHOT_ROWS}; ` +
        `use fewer zones, snapshots or replicates`,
    );
  }
}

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
