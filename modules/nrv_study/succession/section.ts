/** What the report says of a growing forest. */
import { capital, number, percent } from "../../../lib/internal.ts";
import type { ReportBlock, ReportSection } from "../../../lib/mod.ts";
import { VERDICTS } from "../report/indicators.ts";
import { byZone } from "../report/pickers.ts";
import type { ReportedStudy } from "../report/study.ts";
import { ALL } from "../results/result.ts";
import { vegetationName } from "../words.ts";
import { fatesOf, tonnes } from "./fates.ts";
import {
  type Measure,
  type NamedRange,
  rangesByZone,
  rangesFigure,
  type SuccessionFigures,
} from "./figures.ts";

/** For the opening: the forest's biomass, and what became of each species. */
export function successionFindings(study: ReportedStudy): ReportBlock[] {
  const { composition, biomass } = study.tables;
  if (!composition || !biomass) return [];
  const { today, p05, p95, verdict } = rangesByZone(study, study.tables, "biomass").get(ALL)!.at(-1)!;
  const table = fatesOf({ composition, biomass }).map(({ species, biomass, share, outcome }) => ({
    "Species": vegetationName(study, species),
    "Today (t/ha)": tonnes(biomass.today),
    "Simulated (t/ha)": tonnes(biomass.simulated),
    "Its biomass": capital(outcome),
    "Leads today": percent(share.today),
    "Leads, simulated": percent(share.simulated),
  }));
  return [
    `The forest holds ${
      tonnes(today)
    } t/ha of live trees today, which is ${verdict} the simulated range of ` +
    `${tonnes(p05)} to ${tonnes(p95)} t/ha.`,
    { table, caption: "What became of each species: means over the whole forest, and over all snapshots." },
  ];
}

export function successionSection(study: ReportedStudy, figures: SuccessionFigures): ReportSection {
  const title = "Composition and biomass";
  if (!study.tables.composition) return { title, blocks: [] };
  const ranges = (["composition", "biomass"] as const).filter((measure) => study.tables[measure])
    .map((measure) => [measure, rangesByZone(study, study.tables, measure)] as const);
  const curves =
    "The whole reported forest. Each panel has its own scale, and the shaded years are discarded.";
  const maps = "Replicate 1, over the whole study area. One possible forest, not a forecast.";
  return {
    title,
    blocks: [
      "A stand's type is the species with most biomass, or Mixed. Biomass is that of live trees above the ground, " +
      "as a mean over all of a zone's forest.",
      byZone(
        study,
        (zone) => ranges.flatMap(([measure, rows]) => rangeBlocks(measure, zone, rows.get(zone)!)),
      ),
      { figure: figures.compositionThroughTime(), caption: curves },
      { figure: figures.biomassThroughTime(), caption: curves },
      { figure: figures.vegetationMaps(), caption: maps },
      { figure: figures.biomassMaps(), caption: maps },
    ],
  };
}

function rangeBlocks(measure: Measure, zone: string, rows: NamedRange[]): ReportBlock[] {
  const written = measure === "composition" ? percent : tonnes;
  const table = rows.map(({ label, today, p05, median, p95, percentile, verdict }) => ({
    [measure === "composition" ? "Vegetation" : "Species (t/ha)"]: label,
    "Today": written(today),
    "Natural range": `${written(p05).replace("%", "")}–${written(p95)}`,
    "Median": written(median),
    "Today’s percentile": number(percentile),
    "Verdict": verdict && VERDICTS[verdict],
  }));
  return [
    { figure: rangesFigure(measure, zone, rows), caption: "Bars run from the 5th to the 95th percentile." },
    { folded: { title: `The numbers for ${measure}`, blocks: [{ table }] } },
  ];
}
