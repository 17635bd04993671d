// The variants of a study beside the one that was given: the user's scenarios, and other defensible assumptions.
import { byName, folderNameProblems, isFields, Problems, shown } from "../../../lib/internal.ts";
import { digest, gridMismatch } from "../../../lib/mod.ts";
import type { Alternative } from "../fire/fire_model.ts";
import { changedLandscape } from "../landscape/landscape.ts";
import type { StudyCode } from "./own_code.ts";
import { prepareVariant, type Variant } from "./variant.ts";

type Fields = Record<string, unknown>;

const MAX_SCENARIOS = 50;

/** The scenarios by name, if they have the right form. */
export function scenariosIn(
  given: unknown,
  known: readonly string[],
  problems: Problems,
): Map<string, Fields> {
  const found: string[] = [], entries = Object.entries(byName("scenarios", given, found));
  problems.add(...found, ...folderNameProblems("scenario", entries.map(([name]) => name), MAX_SCENARIOS));
  if (entries.length > MAX_SCENARIOS) return new Map();
  const scenarios = new Map<string, Fields>();
  for (const [name, own] of entries) {
    const changes = problems.fieldsOf(own, `scenarios.${name}`, known);
    const { succession } = Object(changes.landscape);
    if (succession === undefined || isFields(succession)) scenarios.set(name, changes);
    else {
      problems.add(
        `scenario "${name}": landscape.succession is ${
          shown(succession)
        }, but a scenario can only change its ` +
          "tables and maps, in { }; to turn succession on or off, run a second study",
      );
    }
  }
  return scenarios;
}

/** Sets a scenario up as the study with its changes. Its problems are added under its name. */
export function prepareScenario(
  name: string,
  changes: Fields,
  { study, code, baseline }: { study: Fields; code: StudyCode; baseline: Variant },
  problems: Problems,
): Variant | undefined {
  const own = new Problems(), landscape = changedLandscape(study.landscape, changes.landscape);
  const moved = Object.entries(Object(changes.landscape)).flatMap(([layer, value]) => {
    const grid = Object(value).grid,
      mismatch = isFields(grid) &&
        own.attempt(() => gridMismatch(Object(value).grid, baseline.vegetation.grid));
    return mismatch
      ? [
        `landscape.${layer} changes the grid, so it cannot be compared with the study; resample it: ${mismatch}`,
      ]
      : [];
  });
  const params = mergedParams(study.params, changes.params), objects = merged(study.objects, changes.objects);
  const variant = moved.length > 0
    ? undefined
    : prepareVariant({ ...study, landscape, params, objects }, code, own);
  const mismatch = variant && gridMismatch(variant.vegetation.grid, baseline.vegetation.grid);
  if (mismatch) own.add(`it changes the grid, so it cannot be compared with the study: ${mismatch}`);
  if (variant && reportsOtherLand(variant, baseline)) {
    variant.landscape.warnings!.push(
      "This scenario has other reporting zones or another study area than the study, so their comparison sets " +
        "different land side by side. To report on other zones, use zoneSets.",
    );
  }
  problems.add(...[...moved.slice(0, 1), ...own.list].map((problem) => `scenario "${name}": ${problem}`));
  return variant;
}

function reportsOtherLand({ landscape: own }: Variant, { landscape: given }: Variant): boolean {
  return (["reportingZones", "studyArea"] as const).some((layer) =>
    own[layer] !== given[layer] && digest([own[layer]?.values]) !== digest([given[layer]?.values])
  );
}

/** The baseline under another assumption. Only its age classes are wanted, so nothing else is measured or kept. */
export function withAlternative(baseline: Variant, { params }: Alternative): Variant {
  const { settings, objects: { studySampling } } = baseline, { name } = baseline.fire.module;
  const sampling = {
    ...studySampling,
    zoneSets: studySampling.zoneSets.slice(0, 1),
    rules: { ...studySampling.rules, patchSizesHa: [] },
    keepMaps: false,
  };
  return {
    ...baseline,
    settings: {
      ...settings,
      params: { ...settings.params, [name]: { ...settings.params[name], ...params } },
    },
    objects: { ...baseline.objects, studySampling: sampling },
  };
}

/** What is no record is passed on as it is, to be refused where it is used. */
function merged(old: unknown, changes: unknown): unknown {
  return isFields(old) && isFields(changes) ? { ...old, ...changes } : changes ?? old;
}

function mergedParams(old: unknown, changes: unknown): unknown {
  if (!isFields(old) || !isFields(changes)) return changes ?? old;
  const byModule = Object.entries(changes).map(([name, own]) => [name, merged(Object(old)[name], own)]);
  return { ...old, ...Object.fromEntries(byModule) };
}
