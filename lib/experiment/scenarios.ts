// From the scenarios and the grid that a user gives to the list of all their combinations.
import { byName, optionsOf } from "../base/options.ts";
import { expandGroups, type ModuleList } from "../sim/module/group.ts";
import type { FullModule } from "../sim/module/module.ts";
import { describeValue, isPlainObject, type Named } from "../base/values.ts";

/** How some runs differ from the base. `{}` is the base itself. */
export interface Scenario {
  /** Parameters to change, by module. */
  params?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** Objects to replace. */
  objects?: Readonly<Record<string, unknown>>;
  /** All the modules, in place of the base's. For a paused simulation they must have the same names. */
  modules?: ModuleList;
}

/** One named scenario at one point of the grid. */
export interface Combination {
  /** Its values in the table's first columns. */
  readonly columns: Readonly<Named>;
  /** What messages call it; empty if there is only the base. */
  readonly label: string;
  readonly params: Record<string, Named>;
  readonly objects: Named;
  readonly modules: readonly FullModule[];
}

const MAX_COMBINATIONS = 10_000;

/** Every scenario at every point of the grid, whose last parameter changes fastest. */
export function combine(
  given: { scenarios?: unknown; grid?: unknown },
  baseModules: readonly FullModule[],
  problems: string[],
): Combination[] {
  let all = namedScenarios(given.scenarios, baseModules, problems);
  for (const [path, values] of Object.entries(byName("grid", given.grid, problems))) {
    const dot = path.lastIndexOf(".");
    if (dot < 1) problems.push(`grid names "${path}"; expected "module.parameter"`);
    else if (namesPart(path.slice(0, dot), all)) {
      problems.push(
        `grid names "${path}", which is a part of a parameter; list values of the whole parameter`,
      );
    } else if (!Array.isArray(values) || values.length === 0) {
      problems.push(`grid["${path}"] must be a list of values, got ${describeValue(values)}`);
    } else if (all.length * values.length > MAX_COMBINATIONS) {
      problems.push(
        `scenarios and grid make more combinations than the limit of ${MAX_COMBINATIONS}; use fewer values`,
      );
      return [];
    } else {
      const [module, name] = [path.slice(0, dot), path.slice(dot + 1)];
      if (new Set(values.map(cellOf)).size < values.length) {
        problems.push(`grid["${path}"] has a value twice, which would repeat the same runs; list it once`);
      }
      if (all.some(({ params }) => Object.hasOwn(params[module] ?? {}, name))) {
        problems.push(`"${path}" is set both by a scenario and by the grid; keep one`);
      }
      all = all.flatMap((each) =>
        values.map((value) => ({
          ...each,
          columns: { ...each.columns, [path]: cellOf(value) },
          label: `${each.label}${each.label && ", "}${path} = ${cellOf(value)}`,
          params: { ...each.params, [module]: { ...each.params[module], [name]: value } },
        }))
      );
    }
  }
  return all;
}

/** Whether what stands in a module's place is a module and more, as in `landMine.sizeCutoffs`. */
function namesPart(owner: string, all: readonly Combination[]): boolean {
  const names = all.flatMap(({ modules }) => modules.map(({ name }) => name));
  return !names.includes(owner) && names.some((name) => owner.startsWith(`${name}.`));
}

/** A parameter's value as a table shows it. */
function cellOf(value: unknown): unknown {
  return typeof value === "object" && value !== null ? JSON.stringify(value) : value ?? null;
}

function namedScenarios(given: unknown, modules: readonly FullModule[], problems: string[]): Combination[] {
  if (given === undefined) return [{ columns: {}, label: "", params: {}, objects: {}, modules }];
  if (!isPlainObject(given) || Object.keys(given).length === 0) {
    problems.push(`scenarios must be like { today: {}, dry: { params } }, got ${describeValue(given)}`);
    return [];
  }
  const count = Object.keys(given).length;
  if (count > MAX_COMBINATIONS) {
    problems.push(`there are ${count} scenarios, and the limit is ${MAX_COMBINATIONS}`);
    return [];
  }
  return Object.entries(given).map(([name, value]) => {
    const label = `scenario ${JSON.stringify(name)}`;
    const found: string[] = [];
    const scenario = optionsOf<Scenario>(label, value, ["params", "objects", "modules"], problems);
    const params = Object.entries(byName("params", scenario.params, found))
      .map(([module, own]) => [module, byName(`params.${module}`, own, found)]);
    const combination = {
      columns: { scenario: name },
      label,
      params: Object.fromEntries(params),
      objects: byName("objects", scenario.objects, found),
      modules: scenario.modules === undefined ? modules : expandGroups(scenario.modules, found),
    };
    problems.push(...found.map((problem) => `${label}: ${problem}`));
    return combination;
  });
}
