// All that happens before year 1.
import { Problems } from "../../lib/internal.ts";
import { createRaster, openPool, type Raster } from "../../lib/mod.ts";
import { AgeTables } from "./indicators/age_tables.ts";
import { CANNOT_START, checkStudy } from "./check.ts";
import { absentLayers, type Landscape, LANDSCAPE_KEYS } from "./landscape/landscape.ts";
import { checkReplicate, REPLICATE_JOB, type SharedStudy } from "./replicate.ts";
import type { StudySettings } from "./results/result.ts";
import { burnTimes, OPTION_KEYS } from "./settings.ts";
import { delimitStudyArea, type StudyArea } from "./landscape/study_area.ts";
import { checkResultFolder } from "./results/write_study.ts";

/** Rows in the tables of age classes and large patches together; some 2 GB of memory. */
const MAX_SNAPSHOT_ROWS = 20_000_000;
/** Burns of all replicates together. Each is a row of `burnedArea` for every interval. */
const MAX_BURNS = 50_000_000;

interface PreparedStudy {
  settings: StudySettings;
  landscape: Landscape;
  area: StudyArea;
  shared: SharedStudy;
  ages: AgeTables;
}

/** Sets a study up, or throws an `InputError` that lists its mistakes. `only` are the replicates asked for. */
export async function prepare(
  study: unknown,
  { out, workers }: { out?: string; workers?: number },
  only: readonly number[] = [],
): Promise<PreparedStudy> {
  const problems = new Problems();
  const given = problems.fieldsOf(study, "the study", [...OPTION_KEYS, "landscape"]);
  const layers = problems.fieldsOf(given.landscape, "landscape", LANDSCAPE_KEYS);
  for (const problem of absentLayers(layers)) problems.add(problem);
  const { settings, vegetation } = await checkStudy(given, layers, problems);
  // A pool starts no thread until it has a call, so this only checks the number.
  await openPool(REPLICATE_JOB, { workers }).then((pool) => pool.close(), (error) => problems.note(error));
  const outside = only.find((replicate) => replicate > settings.replicates);
  if (outside !== undefined) {
    problems.add(`replicate ${outside} was asked for, but the study has ${settings.replicates}`);
  }
  if (out !== undefined) {
    await checkResultFolder(out, layers.files as string[] | undefined).catch((error) => problems.note(error));
  }
  problems.throwAny(CANNOT_START);

  const landscape = layers as unknown as Landscape;
  const area = delimitStudyArea(landscape, vegetation!, problems);
  const ages = new AgeTables(area.forest, settings.patchSizesHa);
  const rows = ages.rowsPerSnapshot * settings.snapshotYears.length * settings.replicates;
  if (rows > MAX_SNAPSHOT_ROWS) {
    problems.add(
      `the tables of age classes and patches would have ${rows} rows, but the limit is ${MAX_SNAPSHOT_ROWS}; ` +
        `use fewer zones, snapshots or replicates`,
    );
  }
  const { years, step } = burnTimes(settings), burns = years / step * settings.replicates;
  if (burns > MAX_BURNS) {
    problems.add(
      `the replicates would have ${burns} burns, but the limit is ${MAX_BURNS}; use fewer years or replicates`,
    );
  }
  problems.throwAny(CANNOT_START);

  const { fireReturnInterval, standAge, ROSTable } = landscape;
  const { flammable, zones, forest, reportedCells } = area;
  const objects = {
    // LandMine drops ignitions wherever there is an interval, and forgets those that miss the fuel.
    fireReturnInterval: whereFlammable(fireReturnInterval, flammable),
    flammable,
    vegetation: vegetation!,
    studyAreaReporting: zones,
    forest,
    ...(standAge && { standAge }),
    ...(ROSTable && { ROSTable }),
  };
  // Kept replicates stay good when the study gets another title or more of them.
  const { name: _name, replicates: _replicates, ...deciding } = settings;
  const shared = { settings: deciding, objects, reportedCells };
  await checkReplicate(shared).catch((error) => problems.note(error));
  problems.throwAny(CANNOT_START);
  return { settings, landscape, area, shared, ages };
}

function whereFlammable({ grid, values, noData }: Raster, flammable: Raster<Uint8Array>): Raster {
  const kept = values.slice(), burns = flammable.values;
  for (let cell = 0; cell < kept.length; cell++) if (burns[cell] === 0) kept[cell] = 0;
  return createRaster(grid, kept, { noData });
}
