// The flags by which a study gets code. A study file is data, and never names any.
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import type { Study } from "../modules/mod.ts";

export interface CodeFlags {
  module?: string[];
  indicator?: string[];
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addModuleFlag(command: Command): Command {
  return command.option(
    "--module <FILE>",
    "a file whose default export is a module or a fire model, or the word harvest; may be repeated",
    repeated,
  );
}

export function addIndicatorFlag(command: Command): Command {
  return command.option(
    "--indicator <FILE>",
    "a file whose default export is an indicator; may be repeated",
    repeated,
  );
}

/** A module that makes `burn` or `burnCount` is the fire model. A module's file may also export `objects`. */
export async function loadCode(
  flags: CodeFlags,
): Promise<Pick<Study, "fire" | "modules" | "objects" | "indicators">> {
  const { describeValue, importExport, isModule } = await import("../lib/internal.ts");
  const { InputError } = await import("../lib/base/errors.ts");
  const { harvest } = await import("../modules/harvest/mod.ts");
  const modules = [], fires = [], objects = {}, indicators = [];
  for (const file of flags.module ?? []) {
    const isOurs = file === "harvest";
    const module = isOurs ? harvest : await importExport(file);
    if (!isModule(module)) {
      throw new InputError(
        `Cannot use ${file}: its default export is ${
          describeValue(module)
        }; expected a module from defineModule`,
      );
    }
    if ("burn" in module.outputs || "burnCount" in module.outputs) fires.push(module);
    else modules.push(module);
    if (!isOurs) Object.assign(objects, (await import(pathToFileURL(file).href)).objects);
  }
  if (fires.length > 1) {
    throw new InputError(
      `A study has one fire model, but ${fires.map(({ name }) => name).join(" and ")} make burn; give one`,
    );
  }
  for (const file of flags.indicator ?? []) indicators.push(await importExport(file));
  return { fire: fires[0], modules, objects, indicators: indicators as Study["indicators"] };
}
