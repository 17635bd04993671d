// Describes all that a user's program can rely on. `deno task surface` writes the description to surface.txt.
import { readdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { documentModule } from "../../lib/mod.ts";
import { isModule } from "../../lib/sim/module/module.ts";
import * as models from "../../modules/mod.ts";
import { createApp } from "../../monitor/web/app.ts";
import { createReader, textOf } from "./declarations.ts";
import { readModuleTypes } from "./module_types.ts";

export const RECORD = new URL("surface.txt", import.meta.url);
const ROOT = new URL("../../", import.meta.url);

const reader = createReader();
export const doors = {
  "fireweed": reader.exported(fileURLToPath(new URL("lib/mod.ts", ROOT))),
  "fireweed/modules": reader.exported(fileURLToPath(new URL("modules/mod.ts", ROOT))),
};

/** Types of the documentation tables that leave out what a program can depend on. */
const VAGUE = /\b(value|list|record)\b|\{/;

function describeModules(types: ReturnType<typeof readModuleTypes>) {
  return Object.entries(models).flatMap(([exported, module]) => {
    if (!isModule(module)) return [];
    const docs = documentModule(module);
    const declarations = (["params", "inputs", "updates", "outputs"] as const).flatMap((section) =>
      (docs[section].objects() as Record<string, string>[]).map(({ name, type, default: fallback }) => {
        const exact = VAGUE.test(type) ? ` (${types.declared(exported, section, name)})` : "";
        const whole = fallback?.endsWith('…"')
          ? JSON.stringify(module[section][name].parse(undefined))
          : fallback;
        return `${section}.${name}: ${type}${exact}${whole === null ? "" : ` = ${whole}`}`;
      })
    );
    return block(`${exported}, named "${module.name}"`, [
      `timeUnit: ${module.timeUnit}`,
      `events: ${Object.keys(module.events).sort().join(", ")}`,
      ...("with" in module ? [`with(variant: ${types.variant(exported)})`] : []),
      ...declarations,
    ]);
  });
}

async function describeCommands() {
  const program = new Command("fireweed");
  for (const file of readdirSync(new URL("cli", ROOT)).sort()) {
    if (!file.endsWith(".ts") || file === "main.ts") continue;
    for (const [name, add] of Object.entries(await import(new URL(`cli/${file}`, ROOT).href))) {
      if (/^add\w+Command$/.test(name)) (add as (program: Command) => void)(program);
    }
  }
  function describe(command: Command, parent: string): string[] {
    const path = `${parent} ${command.name()}`;
    const operands = command.registeredArguments.map((operand) => {
      const name = operand.name() + (operand.variadic ? "..." : "");
      return operand.required ? `<${name}>` : `[${name}]`;
    });
    const flags = command.options.map(({ flags, mandatory, defaultValue, envVar }) =>
      flags + (mandatory ? " (required)" : "") + (envVar ? ` (or $${envVar})` : "") +
      (defaultValue === undefined ? "" : ` = ${JSON.stringify(defaultValue)}`)
    );
    return [
      block([path, ...operands].join(" "), flags.sort()),
      ...command.commands.flatMap((inner) => describe(inner, path)),
    ];
  }
  return program.commands.flatMap((command) => describe(command, "fireweed"));
}

function describeRoutes() {
  // No request is made, so the routes need nothing to work with.
  const { routes } = createApp({} as never);
  return [...new Set(routes.filter(({ method }) => method !== "ALL").map((r) => `${r.path} ${r.method}`))]
    .sort();
}

const block = (heading: string, lines: string[]) => [heading, ...lines].join("\n  ");

export async function describeSurface() {
  const exported = Object.values(doors).flatMap((door) => [...door.values()]);
  const types = readModuleTypes(fileURLToPath(new URL("modules/mod.ts", ROOT)));
  const modules = describeModules(types);
  const sections = {
    ...Object.fromEntries(
      Object.entries(doors).map(([name, door]) => [
        `Exports of "${name}"`,
        [...door].map(([as, declared]) => (as === declared.name ? "" : `${as}: `) + textOf(declared)),
      ]),
    ),
    "Not exported, but part of the types above": reader.reachedFrom(exported, types.named(reader.resolve))
      .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name)).map((found) => textOf(found, true)),
    "Modules": modules,
    "Commands": await describeCommands(),
    "Routes of the monitor": describeRoutes(),
  };
  return [
    "The public surface of Fireweed. Written by `deno task surface`; see docs/architecture.md.",
    ...Object.entries(sections).map(([title, entries]) => `# ${title}\n\n${entries.join("\n")}`),
  ].join("\n\n") + "\n";
}

if (import.meta.main) writeFileSync(RECORD, await describeSurface());
