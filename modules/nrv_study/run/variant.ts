// A study is run as given, and perhaps again for each scenario and each other assumption. Each of those is a
// variant: settings and a landscape, turned into the objects that its runs start with.
import { byName, type Problems } from "../../../lib/internal.ts";
import { createRaster, type Module, type Raster } from "../../../lib/mod.ts";
import type { FireModel, FireTrials } from "../fire/fire_model.ts";
import { idleLimitWarnings, recordWarnings } from "../fire/record_params.ts";
import type { Indicator } from "../indicators/indicator.ts";
import { standardIndicators } from "../indicators/standard.ts";
import { absentLayers, type Landscape, LANDSCAPE_KEYS } from "../landscape/landscape.ts";
import { doubtsOf } from "../landscape/rules/doubts.ts";
import { mendLandscape } from "../landscape/rules/mend.ts";
import { delimitStudyArea } from "../landscape/study_area.ts";
import { type Basis, measureToday } from "../results/sample_fold.ts";
import { grows } from "../succession/settings.ts";
import { setUpSuccession } from "../succession/set_up.ts";
import type { GrowingForest } from "../succession/start.ts";
import { checkStudy } from "./check.ts";
import { checkIndicatorRows, checkSize } from "./limits.ts";
import type { StudyCode } from "./own_code.ts";
import type { Sampling } from "./sampler.ts";

/** One way of running a study. */
export interface Variant extends Basis {
  fire: FireModel;
  /** What the fires before year 1 have shown. */
  trials?: FireTrials;
  /** With succession. */
  forest?: GrowingForest;
  /** All but the sampler. */
  modules: Module[];
  /** What every run starts with. */
  objects: Record<string, unknown> & { studySampling: Sampling };
}

/** Sets a variant up from the fields of a study. Undefined if there are problems, its own or earlier ones. */
export function prepareVariant(
  given: Record<string, unknown>,
  code: StudyCode,
  problems: Problems,
): Variant | undefined {
  const fields = problems.fieldsOf(given.landscape, "landscape", LANDSCAPE_KEYS);
  const layers = mendLandscape(fields, Object(given.params).landMine?.sppEquivCol, problems);
  problems.add(...absentLayers(layers));
  const { settings, vegetation: mapped } = checkStudy(given, layers, code, problems);
  if (problems.count > 0 || !mapped) return undefined;

  const landscape = layers as Landscape, { fire, modules } = code;
  const area = delimitStudyArea(landscape, mapped, problems);
  if (problems.count === 0) {
    const doubts = [
      ...doubtsOf(landscape, mapped, area),
      ...recordWarnings(given, landscape),
      ...idleLimitWarnings(given, settings),
    ];
    const { notes = [], warnings = [] } = fire.remarks?.(Object(given.objects)) ?? {};
    landscape.warnings = [...new Set([...layers.warnings!, ...doubts, ...warnings])];
    if (notes.length > 0) landscape.notes = [...layers.notes ?? [], ...notes];
  }
  const forest = grows(modules) && problems.count === 0
    ? setUpSuccession({ settings, landscape, area, vegetation: mapped }, code, given.objects, problems)
    : undefined;
  const vegetation = forest?.objects.vegetation ?? mapped;
  const indicators = [...standardIndicators(Boolean(forest)), ...code.indicators];
  const keepMaps = given.keepMaps === true;
  const basis = { settings, landscape, area, vegetation, indicators, years: fire.burnTimes(settings).years };
  const { snapshotYears, ageClassStarts, patchSizesHa, patchNeighbours } = settings;
  const rules = { ageClassStarts, patchSizesHa, patchNeighbours };
  const studySampling = {
    cells: area.cells,
    zoneSets: area.zoneSets,
    snapshotYears,
    rules,
    keepMaps,
    ...forest && { grows: true },
  };
  const objects = {
    ...startingObjects(basis, code, given.objects, problems),
    ...forest?.objects,
    studySampling,
  };
  checkNeeds(code.indicators, modules, objects, problems);
  const scenarios = Object.keys(Object(given.scenarios)).length;
  if (problems.count === 0) checkSize(basis, fire, { keepMaps, scenarios }, problems);
  if (problems.count > 0) return undefined;
  const today = problems.attempt(() => measureToday(basis, { ...objects, ...forest?.today }));
  if (today) checkIndicatorRows({ ...basis, today }, code.indicators, scenarios, problems);
  return today && { ...basis, today, fire, modules, objects, forest };
}

/** The study's own layers go to whichever modules declare them. The user's go to the run as they are. */
function startingObjects(
  { landscape, area, vegetation }: Omit<Basis, "today">,
  { modules, indicators }: StudyCode,
  given: unknown,
  problems: Problems,
): Record<string, unknown> {
  const { standAge, ROSTable, pixelGroupMap, cohortData, sppEquiv, layers } = landscape;
  const offered = {
    // A fire model may drop ignitions wherever there is an interval, and forget those that miss the fuel.
    fireReturnInterval: whereFlammable(landscape.fireReturnInterval, area.flammable),
    flammable: area.flammable,
    studyAreaReporting: area.reported.zones,
    standAge,
    ROSTable,
  };
  const declaredBy = (some: Module[]): string[] => [
    ...some.flatMap(({ inputs, updates }) => Object.keys({ ...inputs, ...updates })),
    ...indicators.flatMap(({ needs = [] }) => needs),
  ];
  const among = (objects: object, names: string[]) =>
    Object.entries(objects).filter(([name, value]) => value && names.includes(name));
  // The fire model takes its fuels from the map of leading types, which follows from these.
  const cohorts = among({ pixelGroupMap, cohortData, sppEquiv }, declaredBy(modules.slice(1)));
  const own = { vegetation, ...Object.fromEntries([...among(offered, declaredBy(modules)), ...cohorts]) };

  const found: string[] = [], users = { ...layers, ...byName("objects", given, found) };
  problems.add(...found);
  for (const name of Object.keys(users).filter((name) => name in own)) {
    problems.add(`the study makes the object "${name}" from its landscape; change the landscape instead`);
  }
  return { ...users, ...own };
}

function whereFlammable({ grid, values, noData }: Raster, flammable: Raster<Uint8Array>): Raster {
  const kept = values.slice(), burns = flammable.values;
  for (let cell = 0; cell < kept.length; cell++) if (burns[cell] === 0) kept[cell] = 0;
  return createRaster(grid, kept, { noData });
}

function checkNeeds(indicators: Indicator[], modules: Module[], objects: object, problems: Problems): void {
  const made = modules.flatMap(({ outputs, updates }) => Object.keys({ ...outputs, ...updates }));
  for (const { name, needs = [] } of indicators) {
    for (const need of needs.filter((need) => !(need in objects) && !made.includes(need))) {
      problems.add(
        `the indicator "${name}" needs "${need}", which no module makes; give it in landscape.layers or in objects`,
      );
    }
  }
}
