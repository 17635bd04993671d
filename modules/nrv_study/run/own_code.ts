// The code that a user brings to a study: a fire model, further modules and indicators.
import {
  describeValue,
  expandGroups,
  findExport,
  identifyFile,
  isModule,
  type Problems,
} from "../../../lib/internal.ts";
import { type Module, z } from "../../../lib/mod.ts";
import { landMine } from "../../landmine/mod.ts";
import { timeSinceFire } from "../../time_since_fire/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import { fireModelOf } from "../fire/models.ts";
import type { Indicator } from "../indicators/indicator.ts";
import type { CodeCredit } from "../results/result.ts";
import { withSuccession } from "../succession/settings.ts";

/** The keys of a study that hold code, or data for it. A study file cannot have them. */
export const CODE_KEYS = ["fire", "modules", "objects", "indicators"] as const;

export interface StudyCode {
  fire: FireModel;
  /** The fire model, `timeSinceFire`, any succession, and then the user's. */
  modules: Module[];
  /** The user's. */
  indicators: Indicator[];
}

/** All that a study needs of a fire model. */
const FIRE_OUTPUTS = ["burn", "burnCount"];

/** Names that the tables use already. */
const TAKEN_NAMES = ["ageClasses", "largePatches", "patches", "composition", "biomass", "__proto__"];
const TAKEN_COLUMNS = ["replicate", "year", "zone", "value"];

const MAX_INDICATORS = 100;

const TEXT = z.string().describe("text");
const NAMES = z.array(z.string()).describe("a list of names");

export function checkCode(given: Record<string, unknown>, problems: Problems): StudyCode {
  const fire = fireOf(given.fire, problems), found: string[] = [];
  const others = expandGroups(given.modules ?? [], found).filter((module) =>
    module !== timeSinceFire as Module
  );
  problems.add(...found);
  for (const { name } of others.filter(({ outputs }) => FIRE_OUTPUTS.some((output) => output in outputs))) {
    problems.add(
      `the module "${name}" makes burn or burnCount, so it is a fire model; give it as fire, not in modules`,
    );
  }
  return {
    fire: fireModelOf(fire),
    modules: [fire, timeSinceFire, ...withSuccession(given.succession, others, problems)],
    indicators: indicatorsOf(given.indicators ?? [], problems),
  };
}

function fireOf(given: unknown = landMine, problems: Problems): Module {
  if (!isModule(given)) {
    problems.add(`fire must be a module, as defineModule gives, got ${describeValue(given)}`);
    return landMine;
  }
  for (const name of FIRE_OUTPUTS.filter((name) => !(name in given.outputs))) {
    const meaning = name === "burn"
      ? "{ year, cells } of its latest fires"
      : "a raster of how often each cell has burned";
    problems.add(`the fire model "${given.name}" has no output ${name}, which a study needs: ${meaning}`);
  }
  return given;
}

function indicatorsOf(given: unknown, problems: Problems): Indicator[] {
  if (!Array.isArray(given) || given.length > MAX_INDICATORS) {
    problems.add(`indicators must be a list of at most ${MAX_INDICATORS}, got ${describeValue(given)}`);
    return [];
  }
  const names = new Set<string>();
  return given.filter((indicator: Indicator, i) => {
    const before = problems.count;
    if (typeof indicator?.name !== "string" || typeof indicator.measure !== "function") {
      problems.add(
        `indicator ${i + 1} must be like { name, measure(maps, zones) }, got ${describeValue(indicator)}`,
      );
      return false;
    }
    const { name, description, unit, needs, by } = indicator, where = `the indicator "${name}"`;
    problems.fieldsOf(indicator, where, ["name", "description", "unit", "url", "needs", "by", "measure"]);
    if (name.trim() === "" || name.includes(":")) {
      problems.add(`${where} needs a name that is not empty and has no colon`);
    }
    if (names.has(name) || TAKEN_NAMES.includes(name)) {
      problems.add(`${where} has the name of another; rename it`);
    }
    names.add(name);
    problems.valid(`the description of ${where}`, description, TEXT);
    problems.valid(`the unit of ${where}`, unit, TEXT);
    problems.valid(`needs of ${where}`, needs, NAMES);
    const taken = problems.valid(`by of ${where}`, by, NAMES)?.find((column) =>
      TAKEN_COLUMNS.includes(column)
    );
    if (taken) problems.add(`by of ${where} names "${taken}", which every row has already; leave it out`);
    return problems.count === before;
  });
}

/** What the results say of a module or an indicator, so that a reader can cite it and find the same code. */
export async function creditOf(code: Module | Indicator): Promise<CodeCredit> {
  const { name, description, version, citation, unit } = code as Module & Indicator;
  const exported = await findExport(code);
  const { file, digest } = exported ? identifyFile(exported.url) : { file: undefined, digest: undefined };
  const credit = { name, description, version, citation, unit, ...digest && { file, digest } };
  return Object.fromEntries(Object.entries(credit).filter(([, value]) => value !== undefined)) as {
    name: string;
  };
}
