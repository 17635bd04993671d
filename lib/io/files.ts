import { open } from "node:fs/promises";
import { extname } from "node:path";
import { InputError, messageOf } from "../base/errors.ts";
import { describeValue } from "../base/values.ts";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder; check the path",
  EACCES: "permission is denied",
  EPERM: "permission is denied, or another program has it open",
  EBUSY: "another program has it open; close it there",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a part of the path is a file, not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EROFS: "the disk is read-only",
  ENAMETOOLONG: "the name is too long",
};

/** The code of a failed system call, such as "ENOENT". */
export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? "");
}

/** What is wrong with a file, before `withFileErrors` says which file it is. */
export class FileProblem extends Error {
  /** Several faults, listed under the message. */
  readonly problems: readonly string[];

  constructor(message: string, problems: readonly string[] = []) {
    super(message);
    this.problems = problems;
  }
}

/** The problem of a file whose parts do not add up. */
export const damaged = (detail: string): FileProblem =>
  new FileProblem(`the file is damaged or cut short (${detail}); copy or download it again`);

/** The pieces of a stream that unpacks a file. Its failure means that the file is damaged. */
export async function* asDamage(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* stream;
  } catch (error) {
    throw error instanceof FileProblem ? error : damaged(messageOf(error));
  }
}

/** Runs a job on a file, turning its `FileProblem`s and failed system calls into errors that name the file. */
export async function withFileErrors<T>(verb: string, path: string, job: () => Promise<T>): Promise<T> {
  if (typeof path !== "string" || path === "") {
    throw new InputError(`Cannot ${verb} a file: expected a path, as text, got ${describeValue(path)}`);
  }
  try {
    return await job();
  } catch (cause) {
    if (cause instanceof FileProblem) {
      const problems = cause.problems.map((problem) => `${path}, ${problem}`);
      if (problems.length > 0) throw new InputError(cause.message, { problems });
    } else if (!/^E[A-Z]+$/.test(errorCode(cause))) throw cause;
    if (errorCode(cause) === "ENOENT" && /[\b\f\n\r\t]/.test(path)) {
      const message =
        `Cannot ${verb} ${JSON.stringify(path)}: there is no such file or folder. In JSON and in code, ` +
        "a single backslash before t, n, r, b or f makes a tab or another control character; write / in paths";
      throw new InputError(message, { cause });
    }
    throw new InputError(`Cannot ${verb} ${path}: ${REASONS[errorCode(cause)] ?? messageOf(cause)}`, {
      cause,
    });
  }
}

/** Bytes that can be read in any order. */
export interface ByteSource {
  readonly size: number;
  /** The bytes of a range; fewer where it passes the end. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** Opens a file for the length of a job. */
export async function withFile<T>(path: string, job: (source: ByteSource) => Promise<T>): Promise<T> {
  const file = await open(path, "r");
  try {
    const stats = await file.stat();
    if (stats.isDirectory()) throw new FileProblem(REASONS.EISDIR);
    if (!stats.isFile()) throw new FileProblem("it is not an ordinary file; save the data to a file first");
    const read = async (offset: number, length: number): Promise<Uint8Array> => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, stats.size - offset)));
      for (let done = 0; done < bytes.length;) {
        const { bytesRead } = await file.read(bytes, done, bytes.length - done, offset + done);
        if (bytesRead === 0) return bytes.slice(0, done);
        done += bytesRead;
      }
      return bytes;
    };
    return await job({ size: stats.size, read });
  } finally {
    await file.close();
  }
}

/** Reads a file with a job that gets its bytes in any order. Whatever goes wrong names the file. */
export function readSource<T>(
  path: string,
  job: (source: ByteSource) => Promise<T>,
  verb = "read",
): Promise<T> {
  return withFileErrors(verb, path, () => withFile(path, job));
}

/** A whole file, refused unread if it is over a limit. */
export function readBytes(path: string, maxMegabytes: number): Promise<Uint8Array> {
  return withFile(path, (source) => readAll(source, maxMegabytes));
}

/** All the bytes of a source, refused unread if they are over a limit. */
export function readAll({ size, read }: ByteSource, maxMegabytes: number): Promise<Uint8Array> {
  checkSize(size, maxMegabytes);
  return read(0, size);
}

/** Refuses a number of bytes that is over a limit. */
export function checkSize(size: number, maxMegabytes: number): void {
  if (size > maxMegabytes * 1e6) {
    throw new FileProblem(`it has ${Math.ceil(size / 1e6)} MB, more than the limit of ${maxMegabytes} MB`);
  }
}

/** A path without its extension. */
export const stemOf = (path: string): string => path.slice(0, path.length - extname(path).length);

/** What a job on a file gives, or undefined if the file does not exist. */
export async function ifPresent<T>(job: Promise<T>): Promise<T | undefined> {
  try {
    return await job;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** A part of a source, in pieces. */
export async function* chunksOf(
  source: ByteSource,
  start = 0,
  length = source.size,
): AsyncGenerator<Uint8Array> {
  for (let done = 0; done < length; done += 1 << 20) {
    yield await source.read(start + done, Math.min(1 << 20, length - done));
  }
}

/** Whether a relative path from someone else's file names something inside its folder, on any system. */
export function staysInside(name: string): boolean {
  return /[^./\\]/.test(name) && !/^([\\/]|[a-z]:)|\p{Cc}|(^|[\\/])\.\.[. ]*([\\/]|$)/iu.test(name);
}

/** What a job gives, or undefined if it finds fault with the file. */
export function unlessFaulty<T>(job: () => T): T | undefined {
  try {
    return job();
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
  }
}
