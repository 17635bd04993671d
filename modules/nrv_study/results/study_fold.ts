// Hands each finished run to the fold of its variant, and at the end sets the variants side by side.
import type { FullRun } from "../../../lib/internal.ts";
import { addMeasurements, type Measurements } from "../indicators/measurements.ts";
import { departureTable } from "../indicators/tables.ts";
import { creditOf } from "../run/own_code.ts";
import { BASELINE, type PreparedStudy } from "../run/prepare.ts";
import { comparisonTable } from "./comparison.ts";
import { ReplicateFold } from "./replicate_fold.ts";
import type { StudyResult } from "./result.ts";
import type { Samples } from "./sample_fold.ts";
import { sensitivityTables } from "./sensitivity.ts";

export class StudyFold {
  readonly #study: PreparedStudy;
  /** For the baseline and the scenarios. */
  readonly #folds = new Map<string, ReplicateFold>();
  /** For the other assumptions. */
  readonly #measurements = new Map<string, Measurements>();

  constructor(study: PreparedStudy) {
    this.#study = study;
    for (const [name, variant] of study.variants) {
      if (study.alternatives.has(name)) this.#measurements.set(name, { ...variant.today[0] });
      else this.#folds.set(name, new ReplicateFold(variant));
    }
  }

  add(run: FullRun): this {
    const name = run.scenario ?? BASELINE, found = this.#measurements.get(name);
    if (found) {
      addMeasurements(found, { ageClasses: (run.result.studySamples as Samples).measurements[0].ageClasses });
    } else this.#folds.get(name)!.add(run);
    return this;
  }

  async finish(): Promise<StudyResult> {
    const { code, variants, alternatives } = this.#study;
    const credits = {
      modules: await Promise.all(variants.get(BASELINE)!.modules.map(creditOf)),
      indicators: await Promise.all(code.indicators.map(creditOf)),
    };
    const [[, result], ...scenarios] = [...this.#folds].map(([name, fold]): [string, StudyResult] => [
      name,
      { ...fold.finish(), ...credits },
    ]);
    if (scenarios.length > 0) {
      result.scenarios = Object.fromEntries(scenarios);
      result.tables.comparison = comparisonTable(result, result.scenarios);
      result.inputFiles = [
        ...new Set([result, ...Object.values(result.scenarios)].flatMap((each) => each.inputFiles)),
      ];
    }
    if (alternatives.size > 0) {
      const departures = [...alternatives].map(([name, alternative]) => ({
        ...alternative,
        departure: departureTable(this.#measurements.get(name)!),
      }));
      Object.assign(result.tables, sensitivityTables(result.tables.departure, departures));
    }
    return result;
  }
}
