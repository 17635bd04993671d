import { count } from "../../../lib/internal.ts";
import { renderReport, type ReportSection } from "../../../lib/mod.ts";
import type { StudyResult } from "../results/result.ts";
import { successionFindings, successionSection } from "../succession/section.ts";
import { filesSection, settingsSection } from "./appendix.ts";
import { figuresOf } from "./figures.ts";
import { findings } from "./findings.ts";
import { fireSection } from "./fire_section.ts";
import { indicatorFindings, indicatorSection } from "./indicators.ts";
import { PICKERS } from "./pickers.ts";
import { scenarioFindings, scenarioSection } from "./scenarios.ts";
import { ageClassSection, departureSection, mapSection, patchSection, spinUpSection } from "./sections.ts";
import { sensitivityFindings, sensitivitySection } from "./sensitivity.ts";
import { inputsSection, modelsSection } from "./sources.ts";
import { arrange } from "./study.ts";
import { zoneSetSections } from "./zone_sets.ts";

const SYNTHETIC = { warning: "This landscape is synthetic. Its numbers describe no real forest." };

/** A study's report, as the text of one HTML file that opens offline. The same result gives the same bytes. */
// deno-lint-ignore require-await
export async function studyReport(result: StudyResult): Promise<string> {
  const study = arrange(result);
  const figures = figuresOf(study);
  const { settings, warnings, assumptions } = study;
  const sections: ReportSection[] = [
    {
      title: "What was found",
      blocks: [
        ...study.synthetic ? [SYNTHETIC] : [],
        ...sensitivityFindings(study),
        ...findings(study),
        ...successionFindings(study),
        ...indicatorFindings(study),
        ...scenarioFindings(study),
      ],
    },
    { title: "Warnings", blocks: warnings.map((warning) => ({ warning })) },
    scenarioSection(study),
    sensitivitySection(study),
    indicatorSection(study),
    ageClassSection(study, figures),
    departureSection(study),
    patchSection(study, figures),
    successionSection(study, figures),
    ...zoneSetSections(study),
    spinUpSection(study, figures),
    fireSection(study, figures),
    mapSection(study, figures),
    { title: "Assumptions", blocks: assumptions.length > 0 ? [{ list: assumptions }] : [] },
    settingsSection(settings),
    modelsSection(result),
    inputsSection(result),
    filesSection(result),
  ];
  return renderReport({
    title: settings.name,
    subtitle: `Natural range of variation under fire: ${count(settings.replicates, "replicate")} of ` +
      `${count(settings.years, "year")}, simulated with Fireweed`,
    pickers: PICKERS,
    sections: sections.filter(({ blocks }) => blocks.length > 0),
  });
}
