import { suggestName } from "../../base/errors.ts";
import { listOf } from "../../base/options.ts";
import { type Module, neededBy } from "../module/module.ts";

/** Modules in the order of their `init` events: as the user gives it, or else by hints and data flow. */
export function orderModules<Listed extends Module>(
  modules: readonly Listed[],
  given: unknown,
  problems: string[],
): Listed[] {
  if (given === undefined) return orderByFlow(modules, problems);
  const order = listOf("order", given, problems);
  const names = modules.map(({ name }) => name);
  for (const [i, name] of order.map(String).entries()) {
    if (!names.includes(name)) {
      problems.push(`order names "${name}", which is not a module; ${suggestName(name, names)}`);
    } else if (order.indexOf(name) < i) problems.push(`order names "${name}" twice`);
  }
  for (const name of names.filter((name) => !order.includes(name))) {
    problems.push(`order leaves out "${name}"; list every module, or give no order`);
  }
  return modules.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
}

/**
 * Hints are always kept. Beyond them, whoever makes or updates an object comes before those that read it,
 * and ties go to the one listed first. A cycle starts at its first listed module that needs no output of
 * the others, or else at its first listed: an updated object has a value from the start, and an output has
 * none.
 */
function orderByFlow<Listed extends Module>(modules: readonly Listed[], problems: string[]): Listed[] {
  const waiting = new Set(modules);
  const suppliers = new Map(modules.map((module) => [
    module,
    modules.filter((other) => makesFor(other, module) || updatesFor(other, module) || hinted(other, module)),
  ]));
  const awaited = (module: Listed): Listed[] => suppliers.get(module)!.filter((other) => waiting.has(other));

  function upstream(module: Listed): Set<Listed> {
    const found = new Set(awaited(module));
    for (const other of found) for (const further of awaited(other)) found.add(further);
    return found;
  }

  function startOfCycle(): Listed {
    const above = new Map([...waiting].map((module) => [module, upstream(module)]));
    // A cycle can start only if nothing outside it is still to come before it.
    const cycle = [...waiting].filter((module) =>
      [...above.get(module)!].every((other) => above.get(other)!.has(module))
    );
    const starts = cycle.filter((module) => !awaited(module).some((other) => hinted(other, module)));
    if (starts.length === 0) {
      const names = cycle.map(({ name }) => name).join(", ");
      problems.push(`the order hints of ${names} contradict each other; give the simulation an order`);
      return cycle[0];
    }
    return starts.find((module) => !awaited(module).some((other) => makesFor(other, module))) ?? starts[0];
  }

  return modules.map(() => {
    const next = [...waiting].find((module) => awaited(module).length === 0) ?? startOfCycle();
    waiting.delete(next);
    return next;
  });
}

function hinted(first: Module, second: Module): boolean {
  return Boolean(first.order?.before?.includes(second.name) || second.order?.after?.includes(first.name));
}

function makesFor(maker: Module, reader: Module): boolean {
  return Object.keys(neededBy(reader)).some((name) => name in maker.outputs);
}

function updatesFor(updater: Module, reader: Module): boolean {
  return Object.keys(reader.inputs).some((name) => name in updater.updates);
}
