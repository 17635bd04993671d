// Measures a finished study again from its kept maps, for other zones or other indicators. Nothing is burned: each
// kept snapshot goes through the same measuring and the same fold as it did in the run.
import { setImmediate } from "node:timers/promises";
import { checkOptions, inWords, Problems } from "../../../lib/internal.ts";
import {
  digest,
  InputError,
  type Raster,
  showAs,
  watchInNotebook,
  type WatchOptions,
} from "../../../lib/mod.ts";
import { burnTimes } from "../fire/landmine.ts";
import type { Indicator, SnapshotMaps } from "../indicators/indicator.ts";
import { type Measurements, measureMoment } from "../indicators/measurements.ts";
import { STANDARD_INDICATORS } from "../indicators/standard.ts";
import { describeInputs, type LayerSource, type Reading } from "../../layers/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import { readZones } from "../landscape/read_zones.ts";
import { zoneDoubts } from "../landscape/rules/doubts.ts";
import { delimitStudyArea, isSet } from "../landscape/study_area.ts";
import { comparisonTable } from "../results/comparison.ts";
import { checkResult, type KeptMaps, type StudyResult } from "../results/result.ts";
import { measureToday, SampleFold } from "../results/sample_fold.ts";
import { studySummary } from "../results/summary.ts";
import { checkIndicatorRows, checkRows } from "../run/limits.ts";
import { checkCode, creditOf } from "../run/own_code.ts";
import { composition } from "../succession/indicators.ts";
import { sampledYears } from "../words.ts";
import { unpackLandscape, unpackReplicate } from "./files.ts";
import { snapshotRestorer } from "./snapshots.ts";

/** What to measure in a study's kept maps. */
export interface SummariseOptions extends WatchOptions {
  /** The new reporting zones, given as in a study file, with paths from the working folder. By default the study's. */
  zones?: LayerSource;
  /** Further things to measure. */
  indicators?: readonly Indicator[];
}

const CANNOT = "Cannot summarise the study";

/** The tables that kept maps cannot give again, and that stay as the study made them. */
const FROM_THE_RUN = [
  "burnedArea",
  "fires",
  "fireSizes",
  "spinUp",
  "harvest",
  "spinUpComposition",
  "spinUpBiomass",
  "estimatedSpeciesEcoregion",
  "zoneFactors",
  "observedRegime",
  "observedSizeFits",
  "regimeCheck",
];

/**
 * The results that a study would have given with other reporting zones or more indicators, from the maps that
 * it kept. Its scenarios are summarised too.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createRaster } from "fireweed";
 * import { nrvStudy, syntheticLandscape } from "fireweed/modules";
 * const landscape = syntheticLandscape();
 * const result = await nrvStudy({ landscape, years: 10, replicates: 1, keepMaps: true }, { workers: 1 });
 * const halves = createRaster(landscape.standAge.grid, (row) => row < 100 ? 1 : 2);
 * const { tables } = await summariseStudy(result, { zones: halves });
 * deepEqual([...new Set(tables.departure.array("zone"))], ["all", "1", "2"]);
 * ```
 */
export async function summariseStudy(
  result: StudyResult,
  options: SummariseOptions = {},
): Promise<StudyResult> {
  checkResult(result, "summarise the study");
  checkOptions("summarise the study", options, ["zones", "indicators", "signal", "onProgress"]);
  const summary = await watchInNotebook({ label: "Summary" }, options, async (watched) => {
    const baseline = await summariseVariant(result, watched),
      scenarios = Object.entries(result.scenarios ?? {});
    if (scenarios.length === 0) return baseline;
    for (const entry of scenarios) entry[1] = await summariseVariant(entry[1], watched);
    baseline.scenarios = Object.fromEntries(scenarios);
    baseline.tables.comparison = comparisonTable(baseline, baseline.scenarios);
    return baseline;
  });
  return showAs(summary, studySummary);
}

/** The maps of one of a study's snapshots, from those that it kept. `writeRaster` saves one as a GeoTIFF. */
export function keptSnapshot(
  result: StudyResult,
  which: { replicate: number; year: number },
): Pick<SnapshotMaps, "age" | "timeSinceFire" | "vegetation"> {
  checkResult(result, "find a snapshot");
  checkOptions("find a snapshot", which, ["replicate", "year"]);
  const { replicates, snapshotYears } = result.settings, place = snapshotYears.indexOf(which.year);
  if (
    !(Number.isInteger(which.replicate) && which.replicate >= 1 && which.replicate <= replicates) || place < 0
  ) {
    throw new InputError(
      `The study has no snapshot of replicate ${which.replicate} in year ${which.year}; it has ` +
        `${sampledYears(snapshotYears)} of replicates 1 to ${replicates}`,
    );
  }
  const kept = keptMapsOf(result), { landscape, vegetation: start } = unpackLandscape(kept);
  const { cells } = delimitStudyArea(landscape, start, new Problems());
  const { age, timeSinceFire, vegetation } = snapshotRestorer(cells, start)(
    unpackReplicate(kept, which.replicate).snapshots[place],
  );
  return { age, timeSinceFire, vegetation };
}

function keptMapsOf({ keptMaps }: StudyResult): KeptMaps {
  if (keptMaps) return keptMaps;
  throw new InputError(
    'These results have no kept maps; add "keepMaps": true to the study, and run it again',
  );
}

async function summariseVariant(result: StudyResult, options: SummariseOptions): Promise<StudyResult> {
  const kept = keptMapsOf(result), { settings } = result, problems = new Problems();
  const { landscape: original, vegetation } = unpackLandscape(kept);
  const reading: Reading = { folder: ".", problems, files: [], notes: [], warnings: [] };
  const landscape = await withZones(original, vegetation, options.zones, reading);
  const own = checkCode({ indicators: options.indicators }, problems).indicators;
  checkNeeds(own, landscape, problems);
  problems.throwAny(CANNOT);
  const area = delimitStudyArea(landscape, vegetation, problems),
    indicators = [...STANDARD_INDICATORS, ...result.tables.composition ? [composition] : [], ...own];
  const basis = { settings, landscape, area, vegetation, indicators, years: burnTimes(settings).years };
  checkRows(basis, Object.keys(result.scenarios ?? {}).length, problems);
  problems.throwAny(CANNOT);
  const inside = landscape.studyArea && isSet(landscape.studyArea);
  if (options.zones !== undefined) {
    reading.warnings.push(...zoneDoubts(landscape.reportingZones!, "of the new zones", inside));
  }
  const newInputs = await describeInputs(reading.files, { "new zones": options.zones }, ".");

  const objects = landscape.layers ?? {}, measuring = { zoneSets: area.zoneSets, rules: settings };
  const measured = { ...basis, today: measureToday(basis, objects) };
  checkIndicatorRows(measured, own, Object.keys(result.scenarios ?? {}).length, problems);
  problems.throwAny(CANNOT);
  const fold = new SampleFold(measured);
  const restore = snapshotRestorer(area.cells, vegetation);
  for (let replicate = 1; replicate <= settings.replicates; replicate++) {
    const stored = unpackReplicate(kept, replicate), measurements: Measurements[] = [];
    for (const snapshot of stored.snapshots) {
      measureMoment(measurements, indicators, { ...restore(snapshot), replicate, objects }, measuring);
    }
    fold.add({ ...stored, measurements, spinUp: [] });
    options.onProgress?.({ done: replicate, total: settings.replicates });
    await setImmediate();
    options.signal?.throwIfAborted();
  }

  const regime = result.tables.fireRegime.objects() as Record<string, number>[];
  const { tables, maps } = fold.finish(
    new Map(regime.map((zone) => [zone.target_years, zone.carried_share])),
  );
  // Verdicts under other assumptions are of the forest, and of the zones, that the study reported on.
  const hasNewZones = options.zones !== undefined;
  const isSameForest = !hasNewZones ||
    digest(area.reported.forest) === digest(delimitStudyArea(original, vegetation, problems).reported.forest);
  const stay = [
    ...FROM_THE_RUN,
    ...isSameForest ? ["sensitivity"] : [],
    ...hasNewZones ? [] : ["robustness"],
  ];
  const fromTheRun = Object.entries(result.tables).filter(([name]) => stay.includes(name));
  const lost = ["biomass", "indicators", "sensitivity"]
    .filter((name) => name in result.tables && !(name in tables) && !stay.includes(name));
  const wasCut = (result.tables.harvest?.numRows() ?? 0) > 0;
  if (wasCut && !isSameForest) {
    reading.warnings.push(
      "The harvest was planned in the zones that the study was run with. The new zones hold other forest, and a " +
        "rerun with them would cut other stands.",
    );
  }
  const { zoneSets: _zoneSets, scenarios: _scenarios, keptMaps: _keptMaps, ...rest } = result;
  return {
    ...rest,
    summarised: true,
    indicators: await Promise.all(own.map(creditOf)),
    warnings: [...result.warnings, ...reading.warnings],
    assumptions: [...result.assumptions, summaryNote(hasNewZones, lost), ...reading.notes],
    inputFiles: [...result.inputFiles, ...reading.files],
    inputs: [...result.inputs ?? [], ...newInputs],
    tables: { ...Object.fromEntries(fromTheRun) as StudyResult["tables"], ...tables },
    maps,
  };
}

async function withZones(
  landscape: Landscape,
  { grid }: Raster,
  zones: unknown,
  reading: Reading,
): Promise<Landscape> {
  if (zones === undefined) return landscape;
  const placing = { frame: { grid, core: grid }, reading };
  const [reportingZones, ...coveredZones] = await readZones(zones, "zones", "of the new zones", placing) ??
    [];
  return { ...landscape, reportingZones, coveredZones };
}

function checkNeeds(indicators: Indicator[], { layers = {} }: Landscape, problems: Problems): void {
  for (const { name, needs = [] } of indicators) {
    for (const need of needs.filter((need) => !Object.hasOwn(layers, need))) {
      problems.add(
        `the indicator "${name}" needs "${need}", which kept maps do not hold; run the study with it`,
      );
    }
  }
}

function summaryNote(hasNewZones: boolean, lost: string[]): string {
  const zones = " The zones are new. The spin-up, the yearly burned area, the carried share, and the " +
    "warnings and assumptions that give an area, are still those of the zones that the study was run with.";
  return "These results were summarised from the maps that the study kept, without burning again." +
    (hasNewZones ? zones : "") + (lost.length > 0 ? ` They leave out its ${inWords(lost)}.` : "");
}
