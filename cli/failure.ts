// How a command ends when it cannot do its job.
import { CommanderError } from "commander";
import { InputError, messageOf } from "../lib/base/errors.ts";
import { errorCode } from "../lib/io/files.ts";
import { Interrupted } from "./interrupt.ts";

interface Failure {
  /** For standard error. There is none if all has been said. */
  message?: string;
  exitCode: number;
}

const SYSTEM_FAILURE = 1;
const USER_MISTAKE = 2;

const SYSTEM_REASONS: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "a file would be larger than the system allows",
  EROFS: "the disk is read-only",
  EIO: "the disk did not answer",
  ESTALE: "a network drive has gone away",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EMFILE: "too many files are open",
  ENFILE: "too many files are open",
  ENOMEM: "there is not enough memory",
  ERR_WORKER_OUT_OF_MEMORY: "a thread ran out of memory",
};

/** Undefined for a fault in a program, ours or a module's: that needs its stack trace. */
export function explain(error: unknown): Failure | undefined {
  if (error instanceof CommanderError) return { exitCode: error.exitCode === 0 ? 0 : USER_MISTAKE };
  if (error instanceof InputError) return { message: error.message, exitCode: USER_MISTAKE };
  if (error instanceof Interrupted) return { message: error.message, exitCode: error.exitCode };
  const reason = systemReason(error);
  if (reason === undefined) return undefined;
  return { message: `Cannot go on: ${reason} (${messageOf(error)})`, exitCode: SYSTEM_FAILURE };
}

/** Looks among the causes too, since a run wraps an error to say in which event it came. */
function systemReason(error: unknown): string | undefined {
  for (const seen = new Set(); error instanceof Error && !seen.has(error); error = error.cause) {
    seen.add(error);
    if (Object.hasOwn(SYSTEM_REASONS, errorCode(error))) return SYSTEM_REASONS[errorCode(error)];
    if (error.message === "Array buffer allocation failed") return SYSTEM_REASONS.ENOMEM;
  }
}
