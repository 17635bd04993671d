// How the key `succession` of a study turns the module on, and the parameters that a study chooses for it.
import { isFields, type Problems, shown } from "../../../lib/internal.ts";
import type { Module } from "../../../lib/mod.ts";
import { succession } from "../../succession/mod.ts";
import type { Indicator } from "../indicators/indicator.ts";
import type { StudySettings } from "../results/result.ts";

type Fields = Record<string, unknown>;

/** The parameters that say what a leading type is. Today's types and the simulated ones must follow one rule. */
const SHARED_PARAMS = ["mixedType", "vegLeadingProportion", "sppEquivCol"];

export const grows = (modules: readonly Module[]): boolean => modules.includes(succession as Module);

/** A study's further modules, with succession first if it is asked for. */
export function withSuccession(asked: unknown, modules: Module[], problems: Problems): Module[] {
  if (asked !== undefined && typeof asked !== "boolean" && !isFields(asked)) {
    problems.add(`succession must be true, false or its tables and maps in { }, got ${shown(asked)}`);
  }
  if (!asked && !grows(modules)) return modules;
  const others = modules.filter((module) => module !== succession as Module);
  for (const { name } of others.filter(({ updates }) => "vegetation" in updates)) {
    problems.add(
      `the module "${name}" updates vegetation, but with succession that map follows the cohorts; use one of the two`,
    );
  }
  return [succession as Module, ...others];
}

/** A study, or its file, whose `succession` has handed its layers to the landscape, where scenarios can change them. */
export function layersInLandscape(study: Fields): Fields {
  const { succession: asked, landscape } = study;
  if (!(asked === true || isFields(asked)) || !isFields(landscape)) return study;
  const layers = { ...Object(landscape.succession), ...asked !== true && asked };
  return { ...study, succession: true, landscape: { ...landscape, succession: layers } };
}

/** Parameters in which LandMine and succession both have what either says of leading types. */
export function withSharedRule(params: unknown, modules: readonly Module[], problems: Problems): unknown {
  const isShared = grows(modules) && modules[0].name === "landMine" && isFields(params);
  if (!isShared) return params;
  const { landMine = {}, succession = {} } = params;
  if (!isFields(landMine) || !isFields(succession)) return params;
  const shared: Fields = {};
  for (const name of SHARED_PARAMS.filter((name) => name in landMine || name in succession)) {
    shared[name] = landMine[name] ?? succession[name];
    if (shared[name] === (succession[name] ?? shared[name])) continue;
    problems.add(
      `${name} is ${shown(landMine[name])} for landMine but ${
        shown(succession[name])
      } for succession; give it once`,
    );
  }
  return { ...params, landMine: { ...landMine, ...shared }, succession: { ...succession, ...shared } };
}

/**
 * The years between updates of succession's maps, which take time. They must be fresh in every snapshot if an
 * indicator reads them, and at every seeding too if a module does.
 */
export function summaryTimestep(
  { years, snapshotYears, params }: StudySettings,
  { modules, indicators }: { modules: readonly Module[]; indicators: readonly Indicator[] },
): number {
  const { summaryTimestep: given, successionTimestep } = params.succession as Record<string, number>;
  const maps = Object.keys(succession.outputs).filter((name) => name !== "vegetation");
  const byModule = modules.some(({ inputs }) => maps.some((name) => name in inputs));
  const byIndicator = indicators.some(({ needs = [] }) => maps.some((name) => needs.includes(name)));
  const steps = [...byIndicator ? snapshotYears : [], ...byModule && !given ? [successionTimestep] : []];
  return steps.reduce(greatestCommonDivisor, given ?? 0) || years;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
