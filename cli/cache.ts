import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../lib/base/errors.ts";
import type { Cache, CacheFilter, CacheRemoval } from "../lib/store/cache.ts";

interface CacheFlags extends CacheFilter {
  dir?: string;
  maxSize: number;
}

const UNITS = ["B", "kB", "MB", "GB", "TB"];

export function addCacheCommand(program: Command): void {
  const cache = program.command("cache")
    .description("List, clear and prune cached results")
    .addHelpText("after", "\nExamples:\n  fireweed cache list\n  fireweed cache prune --max-size 2GB");
  const subcommand = (name: string, description: string, example: string): Command =>
    cache.command(name, { isDefault: name === "list" }).description(description)
      .addHelpText("after", `\nExample:\n  fireweed cache ${name} ${example}`)
      .option("--dir <DIR>", "the cache's folder (default: .fireweed/cache)");
  const filtered = (command: Command): Command =>
    command.option("--name <NAME>", "entries of this function, module or module.event")
      .option("--key <KEY>", "the entry whose key begins so")
      .option("--before <DATE>", "entries last used before this day, such as 2026-03-31 (UTC)", day)
      .option("--after <DATE>", "entries last used on or after this day", day);

  filtered(subcommand("list", "Show entries, the least recently used first", "--name landMine")).action(list);
  filtered(subcommand("clear", "Remove the entries that match, or all", "--before 2026-03-31"))
    .action(async (flags: CacheFlags) => report(await (await open(flags)).clear(filterOf(flags))));
  filtered(subcommand("keep", "Remove all entries but those that match", "--after 2026-03-31")).action(keep);
  subcommand("prune", "Remove the least recently used entries until the rest fit", "--max-size 2GB")
    .requiredOption("--max-size <SIZE>", "such as 500MB or 2GB", size)
    .action(async (flags: CacheFlags) =>
      report(await (await open(flags)).prune({ maxBytes: flags.maxSize }))
    );
}

async function open({ dir }: CacheFlags): Promise<Cache> {
  const { openCache } = await import("../lib/store/cache.ts");
  return openCache({ folder: dir });
}

function filterOf({ name, key, before, after }: CacheFlags): CacheFilter {
  return { name, key, before, after };
}

async function keep(flags: CacheFlags): Promise<void> {
  if (Object.values(filterOf(flags)).every((value) => value === undefined)) {
    throw new InputError("Say which entries to keep, with --name, --key, --before or --after");
  }
  report(await (await open(flags)).keep(filterOf(flags)));
}

async function list(flags: CacheFlags): Promise<void> {
  const table = await (await open(flags)).list(filterOf(flags));
  if (table.numRows() === 0) return console.log(`No entries in ${flags.dir ?? ".fireweed/cache"}`);
  const rows = [["key", "kind", "name", "time", "size", "hits", "saved", "last used (UTC)"]];
  for (let i = 0; i < table.numRows(); i++) {
    const text = (column: string): string => String(table.get(column, i) ?? "").replace(/\p{Cc}/gu, "?");
    rows.push([
      text("key").slice(0, 12),
      ...["kind", "name", "time"].map(text),
      showSize(table.get("bytes", i)),
      text("hits"),
      `${table.get("seconds_saved", i).toFixed(1)} s`,
      table.get("used", i).toISOString().slice(0, 16).replace("T", " "),
    ]);
  }
  const widths = rows[0].map((_, i) => rows.reduce((most, row) => Math.max(most, row[i].length), 0));
  console.log(
    rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd()).join("\n"),
  );
}

function report({ entries, bytes }: CacheRemoval): void {
  console.log(`Removed ${entries} ${entries === 1 ? "entry" : "entries"}, which freed ${showSize(bytes)}`);
}

function showSize(bytes: number): string {
  let unit = 0;
  for (; bytes >= 1000 && unit < UNITS.length - 1; unit++) bytes /= 1000;
  return `${Number(bytes.toPrecision(3))} ${UNITS[unit]}`;
}

/** A bare number other than 0 is refused: 500, meant as megabytes, would empty the cache. */
function size(text: string): number {
  if (text === "0") return 0;
  const [, number, prefix, binary] = /^\s*(\d*\.?\d+)\s*(?=[a-z])(?:([kmgt])(i)?)?b?\s*$/i.exec(text) ?? [];
  if (number === undefined) {
    throw new InvalidArgumentError("Expected a size with its unit, such as 500MB or 1.5GB.");
  }
  let bytes = Number(number);
  for (let i = " kmgt".indexOf(prefix?.toLowerCase() ?? " "); i > 0; i--) bytes *= binary ? 1024 : 1000;
  return bytes;
}

function day(text: string): Date {
  const date = new Date(`${text}T00:00:00Z`);
  if (Number.isFinite(date.getTime()) && date.toISOString().slice(0, 10) === text) return date;
  throw new InvalidArgumentError("Expected a day as year-month-day, such as 2026-03-31.");
}
