// Adds succession to a variant of a study that is being set up.
import type { Problems } from "../../../lib/internal.ts";
import type { StudyCode } from "../run/own_code.ts";
import { summaryTimestep } from "./settings.ts";
import { type Ground, type GrowingForest, startForest } from "./start.ts";

/** The variant's forest, unless it has problems. Its settings and its landscape's remarks are brought up to date. */
export function setUpSuccession(
  ground: Ground,
  code: StudyCode,
  objects: unknown,
  problems: Problems,
): GrowingForest | undefined {
  const { settings, landscape } = ground, forest = startForest(ground, objects, problems);
  if (!forest) return undefined;
  // A species that leads nowhere today may come to, and must then have a fuel.
  problems.add(...code.fire.problems(settings, landscape, Object.values(forest.objects.vegetation.labels!)));
  settings.params.succession = {
    ...settings.params.succession,
    summaryTimestep: summaryTimestep(settings, code),
  };
  landscape.notes = [...forest.notes, ...landscape.notes ?? []];
  landscape.warnings = [...forest.warnings, ...landscape.warnings ?? []];
  return forest;
}
