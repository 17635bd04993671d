import type { StudyResult } from "../modules/nrv_study/mod.ts";

/** A study's warnings, and then those that only a scenario has. */
export function printWarnings({ warnings, scenarios = {} }: StudyResult): void {
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  for (const [name, scenario] of Object.entries(scenarios)) {
    const own = scenario.warnings.filter((warning) => !warnings.includes(warning));
    for (const warning of own) console.error(`Warning, in the scenario ${name}: ${warning}`);
  }
}
