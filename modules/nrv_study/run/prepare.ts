// All that happens before year 1: a study is checked, and its variants are set up as one experiment.
import {
  makeModule,
  type PreparedExperiment,
  prepareExperiment,
  Problems,
  threadCount,
} from "../../../lib/internal.ts";
import { z } from "../../../lib/mod.ts";
import type { Alternative, TrialOptions } from "../fire/fire_model.ts";
import { hasOwnTable } from "../indicators/standard.ts";
import { checkStudyFolder } from "../results/write_study.ts";
import { OPTION_KEYS } from "../settings.ts";
import { layersInLandscape } from "../succession/settings.ts";
import { CANNOT_START } from "./check.ts";
import { checkCode, CODE_KEYS, type StudyCode } from "./own_code.ts";
import { SAMPLER_URL, samplerOf, studySampler } from "./sampler.ts";
import { prepareScenario, scenariosIn, withAlternative } from "./scenarios.ts";
import { prepareVariant, type Variant } from "./variant.ts";

const STUDY_KEYS = [...OPTION_KEYS, ...CODE_KEYS, "landscape", "scenarios", "succession"];
const RUN_OPTIONS = ["out", "keep", "workers", "queue", "signal", "onProgress", "onNotice"];

/** The study as given, among its variants. No scenario can have this name. */
export const BASELINE = "<baseline>";

/** A study that is ready to run. */
export interface PreparedStudy {
  code: StudyCode;
  /** By the name that the experiment knows it by: the baseline, the scenarios and the alternatives. */
  variants: Map<string, Variant>;
  /** By the same names. */
  alternatives: Map<string, Alternative>;
  experiment: PreparedExperiment;
}

/** Sets a study up, or throws an `InputError` that lists its mistakes. `only` are the replicates asked for. */
export async function prepare(
  study: unknown,
  options: unknown,
  only?: readonly number[],
): Promise<PreparedStudy> {
  const problems = new Problems();
  const given = layersInLandscape(problems.fieldsOf(study, "the study", STUDY_KEYS));
  const code = checkCode(given, problems);
  const scenarios = scenariosIn(given.scenarios, ["params", "landscape", "objects"], problems);
  const { out } = checkRunOptions(options, problems);
  if (only !== undefined) checkOnly(only, given.replicates ?? 15, out, problems);
  else if (out !== undefined) {
    await checkStudyFolder(out, Object(given.landscape).files).catch((error) => problems.note(error));
  }
  const baseline = prepareVariant(given, code, problems)!;
  problems.throwAny(CANNOT_START);

  const variants = new Map([[BASELINE, baseline]]), alternatives = new Map<string, Alternative>();
  for (const [name, changes] of scenarios) {
    variants.set(name, prepareScenario(name, changes, { study: given, code, baseline }, problems)!);
  }
  for (const alternative of given.sensitivity ? alternativesOf(baseline, problems) : []) {
    const name = `${alternative.assumption}: ${alternative.variant}`;
    alternatives.set(name, alternative);
    variants.set(name, withAlternative(baseline, alternative));
  }
  problems.throwAny(CANNOT_START);

  const trying = {
    matchIntervals: given.matchIntervals as boolean | undefined,
    signal: Object(options).signal,
  };
  await burnTrials([...variants.values()], trying).catch((error) => problems.note(error));
  problems.throwAny(CANNOT_START);

  const experiment = await experimentOf(variants, code, only).catch((error) => problems.note(error));
  problems.throwAny(CANNOT_START);
  return { code, variants, alternatives, experiment: experiment! };
}

/** Lets the fire model burn what it must before year 1, and gives each variant the parameters that come of it. */
async function burnTrials(variants: Variant[], options: TrialOptions): Promise<void> {
  const { fire } = variants[0], { name } = fire.module;
  (await fire.trials?.(variants, options))?.forEach((trials, i) => {
    const { settings } = variants[i];
    const params = { ...settings.params, [name]: { ...settings.params[name], ...trials.params } };
    Object.assign(variants[i], { trials, settings: { ...settings, params } });
  });
}

/** A replicate has the same random streams in every variant, so the variants can be compared pair by pair. */
function experimentOf(
  variants: Map<string, Variant>,
  { fire }: StudyCode,
  only?: readonly number[],
): Promise<PreparedExperiment> {
  const { settings, modules, objects, indicators } = variants.get(BASELINE)!;
  const more = indicators.filter((indicator) => !hasOwnTable(indicator));
  const sampler = more.length === 0 ? studySampler : makeModule(samplerOf, more, SAMPLER_URL);
  const changes = [...variants].map((
    [name, { settings, objects }],
  ) => [name, { params: settings.params, objects }]);
  const base = { times: { start: 0, end: settings.years }, modules: [...modules, sampler] };
  const logs = [
    ...fire.logs,
    ...modules.some(({ outputs }) => "harvestedArea" in outputs) ? ["harvestedArea"] : [],
  ];
  return prepareExperiment({
    ...variants.size > 1
      ? { base, scenarios: Object.fromEntries(changes) }
      : { base: { ...base, params: settings.params, objects } },
    replicates: only ?? settings.replicates,
    seed: settings.seed,
    measure: ["studySamples", ...logs],
  });
}

function alternativesOf(
  { fire, settings, landscape, vegetation }: Variant,
  problems: Problems,
): Alternative[] {
  const alternatives = fire.alternatives(settings, landscape, vegetation.grid);
  if (alternatives.length === 0) {
    problems.add(
      `sensitivity knows no assumptions of the fire model "${fire.module.name}"; give yours as scenarios`,
    );
  }
  return alternatives;
}

function checkRunOptions(options: unknown, problems: Problems): { out?: string } {
  const misplaced = STUDY_KEYS.filter((key) => key in Object(options));
  for (const key of misplaced) problems.add(`${key} belongs in the study, which is the first argument`);
  const { out, keep, workers } = problems.fieldsOf(options, "the options", [...RUN_OPTIONS, ...misplaced]);
  const folder = z.string().describe("the path of a folder");
  problems.attempt(() => threadCount(workers as number));
  problems.valid("keep", keep, folder);
  return { out: problems.valid("out", out, folder) };
}

function checkOnly(only: unknown, replicates: unknown, out: string | undefined, problems: Problems): void {
  const list = z.array(z.int().min(1)).min(1).describe("a list of replicates, such as [1, 2]");
  const outside = problems.valid("only", only, list)?.find((replicate) => replicate > Number(replicates));
  if (outside !== undefined) {
    problems.add(`replicate ${outside} was asked for, but the study has ${replicates}`);
  }
  if (out === undefined) problems.add("out must name the folder in which the replicates are kept");
}
