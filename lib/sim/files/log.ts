import { appendFileSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, messageOf } from "../../base/errors.ts";
import { choiceProblems, optionsOf } from "../../base/options.ts";
import { describeValue } from "../../base/values.ts";

const LEVELS = ["debug", "info", "warn", "off"] as const;

/** How much a message matters. */
export type LogLevel = "debug" | "info" | "warn";

/** Writes a line headed by the module, event, time and replicate. Called by itself, its level is `info`. */
export interface Log {
  (message: string): void;
  /** Detail that is shown only when asked for. */
  debug(message: string): void;
  /** Something that may make a result less sound. */
  warn(message: string): void;
}

/** One message, as a function given as `log.to` gets it. */
export interface LogEntry {
  /** How much it matters. */
  readonly level: LogLevel;
  /** Who wrote it. */
  readonly module: string;
  /** In which event. */
  readonly event: string;
  /** When, in the run's unit. */
  readonly time: number;
  /** In which replicate. */
  readonly replicate: number;
  /** What it says. */
  readonly message: string;
}

/** Which messages are kept, and where they go. */
export interface LogOptions {
  /** The least level that is kept; `info` by default. */
  level?: LogLevel | "off";
  /** A file to append to (relative to `paths.outputs`), or a function. By default standard error. */
  to?: string | ((entry: LogEntry) => void);
}

/** Takes a message, and the heading that it has when written as a line. */
export type LogSink = (entry: LogEntry, heading: string) => void;

/** The sink that the `log` option asks for. Adds what is wrong with it to `problems`. */
export function createLogSink(given: unknown, folder: string, problems: string[]): LogSink {
  const { level = "info", to } = optionsOf<LogOptions>("log", given, ["level", "to"], problems);
  problems.push(...choiceProblems("log.level", level, LEVELS));
  if (!["undefined", "string", "function"].includes(typeof to)) {
    problems.push(`log.to must be a file name or a function, got ${describeValue(to)}`);
  }
  return (entry, heading) => {
    if (LEVELS.indexOf(entry.level) < LEVELS.indexOf(level)) return;
    if (typeof to === "function") return to(entry);
    const line = `[${heading}] ${entry.level === "warn" ? "Warning: " : ""}${entry.message}`;
    if (to === undefined) console.error(line);
    else appendLine(resolve(folder, to), line);
  };
}

/** Written at once, so that the last lines before a crash are there. */
function appendLine(path: string, line: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, `${line}\n`);
  } catch (cause) {
    throw new InputError(`Cannot write the log to ${path}: ${messageOf(cause)}`, { cause });
  }
}
