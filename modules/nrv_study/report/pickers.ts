/** One choice of zone and one of vegetation type hold across the whole page. */
import { hectares } from "../../../lib/internal.ts";
import type { ReportBlock } from "../../../lib/mod.ts";
import { ALL } from "../results/result.ts";
import { vegetationName, zoneName } from "../words.ts";
import { forestOf, forestsOf, type ReportedForest, type ReportedStudy, shownZones } from "./study.ts";

export const PICKERS = ["Reporting zone", "Vegetation"] as const;

/** With more forests than this, a figure for each would make the page too large. */
const MAX_FORESTS_DRAWN = 400;

/** Blocks that follow the page's choice of zone. */
export function byZone(study: ReportedStudy, blocks: (zone: string) => ReportBlock[]): ReportBlock {
  const from = shownZones(study).map((zone) => ({
    title: `${zoneName(zone)} (${hectares(forestOf(study, zone, ALL).areaHa)} of forest)`,
    blocks: blocks(zone),
  }));
  return { choose: PICKERS[0], from };
}

/** Blocks that follow the page's choice of zone and of vegetation type. */
export function byForest(
  study: ReportedStudy,
  blocks: (forest: ReportedForest) => ReportBlock[],
): ReportBlock {
  return byZone(study, (zone) => [{
    choose: PICKERS[1],
    from: [...forestsOf(study, zone).values()].map((forest) => ({
      title: vegetationName(study, forest.vegetation),
      blocks: blocks(forest),
    })),
  }]);
}

/** Whether a forest has figures of its own. The totals always have. */
export function isDrawn({ forests }: ReportedStudy, { zone, vegetation }: ReportedForest): boolean {
  return zone === ALL || vegetation === ALL || forests.size * forests.get(ALL)!.size <= MAX_FORESTS_DRAWN;
}
