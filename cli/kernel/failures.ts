/** Why a cell failed, in the form that Jupyter shows. */
import { suggestName } from "../../lib/base/errors.ts";
import { excerpt, type Import, type Mistake } from "./cell.ts";
import type { DenoKernel } from "./deno_kernel.ts";
import type { MissingName } from "./inside.ts";
import type { Language } from "./language_thread.ts";
import { DOORS } from "./places.ts";
import type { Content } from "./wire.ts";

/** Front ends show only the traceback, so it repeats the name and the message. */
export type Failure = { ename: string; evalue: string; traceback: string[] };

export function failure(ename: string, evalue: string, more: string[] = []): Failure {
  return { ename, evalue, traceback: [...`${ename}: ${evalue}`.split("\n"), ...more] };
}

/** Mistakes that were found before the cell ran. */
export function refusal(ename: string, code: string, mistakes: Mistake[]): Failure {
  const parts = mistakes.map((mistake) => {
    const { line, text } = excerpt(code, mistake);
    return `Line ${line}: ${mistake.message}\n${text}`;
  });
  return failure(ename, parts.join("\n"), ["Nothing in this cell was run."]);
}

/** The names that a cell imports and that do not exist. Deno would make each `undefined`, and say nothing. */
export async function wrongImports(
  imports: Import[],
  deno: DenoKernel,
  language: Language,
): Promise<Mistake[]> {
  const wanted = imports.map(({ from, names }) => ({ from, names: names.map(({ name }) => name) }));
  const mistakes: Mistake[] = [];
  for (const { from, name, exports } of await missingNames(wanted, deno)) {
    const { node, local } = imports.flatMap((entry) => entry.from === from ? entry.names : [])
      .find((entry) => entry.name === name)!;
    let door = from in DOORS ? await doorWith(name, deno) : undefined;
    // By custom only the name of a type begins with a capital. A type has no value, and yet may be imported.
    if (!door && name !== "default" && (/^[A-Z]/.test(name) || !(from in DOORS))) {
      if (await language.ask("mayExport", from, name)) continue;
      door = Object.keys(DOORS).find((other) => from in DOORS && other !== from);
      if (door && !await language.ask("mayExport", door, name)) door = undefined;
    }
    const cure = door ? `import it from "${door}"` : suggestName(name, exports);
    const message = name === "default"
      ? `"${from}" has no default export; write import * as ${local.text} from "${from}"`
      : `"${from}" has no "${name}"${cure.startsWith("expected") ? "" : `; ${cure}`}`;
    mistakes.push({ message, start: node.getStart(), length: node.getWidth() });
  }
  return mistakes;
}

function missingNames(wanted: { from: string; names: string[] }[], deno: DenoKernel): Promise<MissingName[]> {
  if (wanted.length === 0) return Promise.resolve([]);
  // An `import` that is written here looks from the notebook's folder, as the cell's will.
  return deno.evaluate(`await $fireweed.findMissing(${JSON.stringify(wanted)}, (from) => import(from))`);
}

/** The door of Fireweed that has a value of this name. */
async function doorWith(name: string, deno: DenoKernel): Promise<string | undefined> {
  for (const door of Object.keys(DOORS)) {
    const test = `await import("${door}").then((door) => ${JSON.stringify(name)} in door, () => false)`;
    if (await deno.evaluate<boolean>(test)) return door;
  }
}

/** Deno's report of what a cell threw, without the lines that would mislead, and with a cure where we know one. */
export async function thrown(reply: Content, deno: DenoKernel): Promise<Failure> {
  const { ename, evalue, traceback } = reply as Failure;
  // A refused input is explained by its message. Deno's places in a cell count lines of the compiled code.
  const frames = ename === "InputError" ? [] : traceback
    .filter((line) => /^\s+at /.test(line) && !/^\s+at (async )?<anonymous>:|\/cli\/kernel\//.test(line))
    .map((line) => line.replace(/\(<anonymous>:\d+:\d+\)/, "(in a cell)"));
  return failure(ename, evalue, [...frames, ...await cureFor(evalue, deno)]);
}

async function cureFor(message: string, deno: DenoKernel): Promise<string[]> {
  const unknown = /^([\w$]+) is not defined$/.exec(message)?.[1];
  const door = unknown && await doorWith(unknown, deno);
  if (door) return [`Import it first: import { ${unknown} } from "${door}";`];
  if (/^Import "fireweed(\/modules)?" not a dependency|^Could not find .*package .fireweed./.test(message)) {
    return [
      "Fireweed cannot be found from this notebook's folder. Install it in a project around the folder, " +
      'or run "fireweed lab FOLDER" once. Then restart the kernel.',
    ];
  }
  return [];
}
