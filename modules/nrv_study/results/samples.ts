// Snapshots that lie close together show much the same forest, so they are worth fewer than their number.
import type { StudySettings } from "./result.ts";

/** Snapshots that are less alike than this count as independent. */
const SLIGHT = 0.2;

/**
 * How many independent snapshots a study's are worth. A forest's age classes follow from the fires since the old
 * class began, so two snapshots are taken to be as alike as the share of those years that they have in common.
 */
export function effectiveSamples(
  { snapshotYears: years, ageClassStarts, replicates }: StudySettings,
): number {
  const memory = ageClassStarts.at(-1)!;
  let likeness = 0;
  for (const one of years) {
    for (const other of years) {
      const shared = 1 - Math.abs(one - other) / memory;
      if (shared >= SLIGHT) likeness += shared;
    }
  }
  return Math.round(replicates * years.length * years.length / likeness);
}

/** What one snapshot counts for in the column `samples`. Under the rules of release 0.1.0 it counts in full, as it did. */
export function worthOfSnapshot(settings: StudySettings): number {
  const { stalledFires, asOriginal, zoneFactors } = settings.params.landMine ?? {};
  if ((stalledFires === "carry" || asOriginal) && !zoneFactors) return 1;
  return effectiveSamples(settings) / (settings.replicates * settings.snapshotYears.length);
}
