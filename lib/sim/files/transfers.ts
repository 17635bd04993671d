/** The `inputs` and `outputs` options: which files are loaded and saved, and when. */
import { existsSync } from "node:fs";
import { parse, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../base/errors.ts";
import { byName, listOf, numberProblems, optionsOf } from "../../base/options.ts";
import { describeValue, type Named } from "../../base/values.ts";
import { FILES } from "./file_events.ts";
import { copyData } from "../saving/data.ts";
import type { Formats } from "./formats.ts";
import type { FullModule } from "../module/module.ts";
import { declarationsOf, unknownObject } from "../setup/objects.ts";
import type { LogSink } from "./log.ts";
import type { Paths } from "./paths.ts";
import { mainName, type RunRecord, type Synonyms, type Transfer } from "../run/record.ts";
import { addTime, type Times } from "../run/time.ts";

/** A file to load into an object. Times are in the run's unit. */
export interface InputFile {
  /** Relative to `paths.inputs`. Its extension chooses the reader. */
  file: string;
  /** By default the file's name without its extension. */
  object?: string;
  /** When it is loaded; by default at set-up. */
  at?: number;
  /** Loads it again at this interval. */
  every?: number;
  /** Handed to the reader, such as `{ band: 2 }`. */
  options?: Named;
}

/** An object to save. Times are in the run's unit. */
export interface OutputFile {
  /** The object's name. */
  object: string;
  /** Relative to `paths.outputs`; by default the object's name. The time is added, as in `age_year050.tif`. */
  file?: string;
  /** When it is saved; by default at the end, or with `every` at the start. */
  at?: number | readonly number[];
  /** Saves it again at this interval. */
  every?: number;
  /** Its place among the events of that time; 10 by default, which is after the modules' usual 5. */
  priority?: number;
  /** Handed to a writer of your own. */
  options?: Named;
}

const LOAD_PRIORITY = 0;
const SAVE_PRIORITY = 10;
/** How many of a row's repeats are compared with other rows. */
const MAX_COMPARED = 10_000;

/** What transfers are planned for. */
export interface TransferSetting {
  readonly modules: readonly FullModule[];
  readonly synonyms: Synonyms;
  readonly times: Required<Times>;
  readonly paths: Paths;
  readonly formats: Formats;
}

/** The transfers that the options ask for, without those that add to `problems`. */
export function planTransfers(options: Named, setting: TransferSetting, problems: string[]): Transfer[] {
  const transfers: Transfer[] = [];
  for (const [list, plan] of [["inputs", planLoad], ["outputs", planSaves]] as const) {
    for (const [i, row] of listOf(list, options[list], problems).entries()) {
      const found: string[] = [];
      const planned = plan(row ?? null, setting, found);
      if (found.length === 0) {
        found.push(...planned.flatMap((one) => [...transferProblems(one, setting, transfers)]));
      }
      if (found.length === 0) transfers.push(...planned);
      problems.push(...found.map((problem) => `${list}[${i}]: ${problem}`));
    }
  }
  return transfers;
}

/** Warns where two saves may write different things to one file. SpaDES allows that, so it is not refused. */
export function warnOfOverwrites({ transfers, times, replicate }: RunRecord, log: LogSink): void {
  const planned = new Map<string, Transfer[]>();
  const told = new Set<string>();
  for (const one of transfers.filter(({ action }) => action === "save")) {
    const { dir, name } = parse(resolve(one.file));
    let { time } = one;
    for (let count = 0; time <= times.end && count < MAX_COMPARED && !told.has(one.file); count++) {
      const key = JSON.stringify([dir, name, time]);
      const rival = planned.get(key)?.find((other) => mayOverwrite(one, other));
      if (rival) {
        told.add(one.file);
        const message = `"${rival.object}" (priority ${rival.priority}) and "${one.object}" (priority ` +
          `${one.priority}) are both saved as "${name}" at ${time}, so one may replace the other; give each ` +
          "row a file of its own";
        log({ level: "warn", module: FILES, event: "save", time, replicate, message }, "outputs");
      }
      planned.set(key, [...planned.get(key) ?? [], one]);
      time = one.every === undefined ? Infinity : addTime(time, one.every);
    }
  }
}

/** For two saves of one name and time. An extension that is not given waits for the value, and may be any. */
function mayOverwrite(one: Transfer, other: Transfer): boolean {
  const extensions = [one, other].map(({ file }) => parse(file).ext).filter(({ length }) => length > 1);
  const content = ({ object, priority, options }: Transfer): unknown => [object, priority, options];
  return new Set(extensions).size < 2 && !isDeepStrictEqual(content(one), content(other));
}

function planLoad(
  given: unknown,
  { times, synonyms, paths, formats }: TransferSetting,
  problems: string[],
): Transfer[] {
  const row = optionsOf<InputFile>("an input", given, ["file", "object", "at", "every", "options"], problems);
  const { file, at: time = times.start, every } = row;
  if (typeof file !== "string") {
    problems.push(`file must be a file's name, got ${describeValue(file)}`);
    return [];
  }
  const path = resolve(paths.inputs, file);
  problems.push(...existsSync(path) ? formats.problems("readers", file) : [`there is no file ${path}`]);
  const object = mainName(synonyms, row.object ?? parse(file).name);
  const options = kept(row, problems);
  return [{ action: "load", object, file, time, every, priority: LOAD_PRIORITY, options }];
}

function planSaves(
  given: unknown,
  { times, synonyms, formats }: TransferSetting,
  problems: string[],
): Transfer[] {
  const known = ["object", "file", "at", "every", "priority", "options"] as const;
  const row = optionsOf<OutputFile>("an output", given, known, problems);
  const { every, at = every === undefined ? times.end : times.start, priority = SAVE_PRIORITY } = row;
  // The dot keeps one in an object's name from being taken for the start of an extension.
  const { file = `${row.object}.` } = row;
  if (typeof row.object !== "string" || typeof file !== "string") {
    problems.push(
      `object and file must be names, got ${describeValue(row.object)} and ${describeValue(row.file)}`,
    );
    return [];
  }
  if (parse(file).ext.length > 1) problems.push(...formats.problems("writers", file));
  const object = mainName(synonyms, row.object);
  const options = kept(row, problems);
  return [at].flat().map((time) => ({ action: "save", object, file, time, every, priority, options }));
}

function kept(row: { options?: Named }, problems: string[]): Named {
  try {
    return copyData(byName("options", row.options, problems));
  } catch (error) {
    problems.push(`options: ${messageOf(error)}`);
    return {};
  }
}

function* transferProblems(
  one: Transfer,
  { modules, times }: TransferSetting,
  earlier: Transfer[],
): Generator<string> {
  const { action, object, file, time } = one;
  if (declarationsOf(modules, object).length === 0) yield unknownObject(modules, String(object));
  yield* numberProblems("at", time);
  yield* numberProblems("every", one.every, "positive");
  yield* numberProblems("priority", one.priority);
  if (time < times.start) yield `at (${time}) is before the start (${times.start})`;
  for (const other of earlier.filter((other) => other.action === action)) {
    if (action === "load" && other.object === object && other.time === time) {
      yield `"${object}" is also loaded from "${other.file}" at ${time}; keep one`;
    } else if (action === "save" && other.file === file && other.object !== object) {
      yield `"${other.object}" is also saved as "${file}"; give each a file of its own`;
    }
  }
}
