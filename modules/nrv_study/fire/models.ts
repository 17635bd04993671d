// Finds the adapter for a study's fire model. One that we do not know is taken by its burns alone.
import { createTable, type Module, type Table } from "../../../lib/mod.ts";
import { fbpFireModel } from "./fbp_fire.ts";
import type { FireModel } from "./fire_model.ts";
import { landMineModel } from "./landmine.ts";

const KNOWN_MODELS = [landMineModel, fbpFireModel];

export function fireModelOf(module: Module): FireModel {
  return KNOWN_MODELS.find((model) => model.module === module) ?? plainModel(module);
}

function emptyTable(names: string): Table {
  return createTable(Object.fromEntries(names.split(" ").map((name) => [name, []])));
}

function plainModel(module: Module): FireModel {
  const tables = {
    burnedArea: emptyTable("replicate year target_years fires planned_ha burned_ha"),
    fires: emptyTable("replicate year x y planned_ha burned_ha largest_scar_ha ignitions ended"),
    fireSizes: emptyTable("from_ha to_ha planned_fires planned_ha scars burned_ha"),
  };
  return {
    module,
    logs: [],
    gather: () => ({ add() {}, finish: () => ({ tables, carriedShares: new Map() }) }),
    burnTimes: ({ years }) => ({ first: 1, step: 1, years }),
    problems: () => [],
    paramsAsRun: ({ params }) => params[module.name],
    causeOfMiss: () =>
      `The fire model ${module.name} need not aim at that interval; if it should, check its parameters.`,
    warnings: () => [],
    assumptions: () => [
      `Fires come from the module ${module.name}. The study knows only which cells it burned, so it lists no fires ` +
      "and no fire sizes, and it takes the burns to stand for all of the years.",
    ],
    alternatives: () => [],
  };
}
