/** A section for each further set of zones. */
import { capital, hectares, percent } from "../../../lib/internal.ts";
import type { ReportSection } from "../../../lib/mod.ts";
import { ALL } from "../results/result.ts";
import { zoneName } from "../words.ts";
import { drawMap } from "./figures.ts";
import { range } from "./findings.ts";
import { indicatorBlocks } from "./indicators.ts";
import { arrange, type ReportedStudy } from "./study.ts";

export function zoneSetSections(study: ReportedStudy): ReportSection[] {
  return Object.entries(study.zoneSets ?? {}).map(([name, { zones, tables }]) => {
    const { forests } = arrange({ ...study, tables: { ...study.tables, ...tables } });
    const table = [...forests].flatMap(([zone, types]) => {
      const { areaHa, classes } = types.get(ALL)!;
      return classes.map(({ departure }, age) => ({
        "Zone": age === 0 ? `${zoneName(zone)} (${hectares(areaHa)})` : "",
        "Age class": capital(departure.age_class),
        "Today": percent(departure.today),
        "Natural range": range(departure).replace("% to ", "–"),
        "Verdict": departure.verdict,
      }));
    });
    const caption =
      `All vegetation together. The tables by type, and of patches, are in the folder zones/${name}.`;
    return {
      title: `Zones: ${name}`,
      blocks: [
        {
          figure: drawMap(study, zones, { title: name, categorical: true }),
          caption: "Black lines are the reporting zones.",
        },
        { table, caption },
        ...(study.indicators ?? []).flatMap((each) => indicatorBlocks(study, tables, each)),
      ],
    };
  });
}
