import { Buffer } from "node:buffer";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { InputError, messageOf } from "../../lib/base/errors.ts";
import { takeOwnership } from "./ownership.ts";
import { APPLICATION_ID, migrate } from "./schema.ts";
import { Sql } from "./sql.ts";

export interface OpenDatabase {
  sql: Sql;
  /** The file's real path. */
  path: string;
  close(): Promise<void>;
}

const COPY_ATTEMPTS = 10;

/** Opens the database for writing, and creates, recovers or migrates it as needed. */
export async function openDatabase(file: string): Promise<OpenDatabase> {
  const path = explained(file, () => {
    fs.mkdirSync(dirname(file), { recursive: true });
    fs.closeSync(fs.openSync(file, "a", 0o600));
    return fs.realpathSync(file);
  });
  if (fs.statSync(path).size > 0) checkKind(path);
  const release = await takeOwnership(path);
  let opened: Sql | undefined;
  try {
    return explained(file, () => {
      fs.rmSync(`${path}.lock`, { recursive: true, force: true });
      const sql = opened = new Sql(path);
      // The mark goes into the file itself before any log exists, so the first bytes always tell its kind.
      if (fs.statSync(path).size === 0) {
        sql.exec(`PRAGMA journal_mode = OFF; PRAGMA application_id = ${APPLICATION_ID}`);
      }
      // It must be a write-ahead log: this build takes its own lock for another writer's, and so never
      // rolls back a journal after a crash. Rare checkpoints leave `openSnapshot` time to copy.
      sql.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 10000;
        PRAGMA foreign_keys = ON; PRAGMA cache_size = -16000`);
      migrate(sql, file);
      syncFolder(dirname(path));
      const close = async (): Promise<void> => {
        try {
          sql.close();
        } finally {
          await release();
        }
      };
      return { sql, path, close };
    });
  } catch (error) {
    opened?.close();
    await release();
    throw error;
  }
}

/** Opens a private copy of a database as it is now. A monitor that is running does not notice. */
export function openSnapshot(file: string): { sql: Sql; path: string; close(): void } {
  const path = explained(file, () => fs.realpathSync(file));
  checkKind(path);
  const folder = fs.mkdtempSync(join(tmpdir(), "fireweed-snapshot-"));
  let opened: Sql | undefined;
  const discard = (): void => {
    process.off("exit", discard);
    try {
      opened?.close();
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  };
  process.on("exit", discard);
  try {
    return explained(file, () => {
      const copy = join(folder, "copy.db");
      copyConsistently(path, copy);
      const sql = opened = new Sql(copy);
      sql.exec("PRAGMA synchronous = OFF");
      migrate(sql, file);
      return { sql, path, close: discard };
    });
  } catch (error) {
    discard();
    throw error;
  }
}

/**
 * The file changes only by pages that are in the log. So the file, then the log, make a whole database,
 * unless the log was begun afresh meanwhile, which changes its header.
 */
function copyConsistently(path: string, copy: string): void {
  const generation = (): string => {
    const header = firstBytes(`${path}-wal`, 32);
    return header.length === 32 ? header.toString("hex") : String(fs.statSync(path).mtimeMs);
  };
  for (let attempt = 0; attempt < COPY_ATTEMPTS; attempt++) {
    const before = generation();
    for (const suffix of ["", "-wal"]) {
      fs.rmSync(copy + suffix, { force: true });
      try {
        fs.copyFileSync(path + suffix, copy + suffix);
        fs.chmodSync(copy + suffix, 0o600);
      } catch (error) {
        if (suffix === "" || (error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
      }
    }
    if (generation() === before) return;
  }
  throw new Error("it changes faster than it can be copied; try again when the monitor is less busy");
}

/** Whether a file starts as a monitor's database does. */
function isMonitorDatabase(path: string): boolean {
  const header = firstBytes(path, 72);
  return header.length === 72 && header.toString("latin1", 0, 16) === "SQLite format 3\0" &&
    header.readUInt32BE(68) === APPLICATION_ID;
}

function checkKind(path: string): void {
  if (explained(path, () => isMonitorDatabase(path))) return;
  throw new InputError(`Cannot open ${path}: it is not a database of "fireweed monitor"; name another file`);
}

/** Empty for what is missing, and for a pipe, whose bytes would be lost to its real reader. */
function firstBytes(path: string, count: number): Buffer {
  const bytes = Buffer.alloc(count);
  let descriptor: number | undefined;
  try {
    if (!fs.statSync(path).isFile()) return Buffer.alloc(0);
    descriptor = fs.openSync(path, "r");
    return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, count, 0));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return Buffer.alloc(0);
    throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** The library syncs the log's contents, but not its name. Windows cannot sync a folder. */
function syncFolder(folder: string): void {
  if (process.platform === "win32") return;
  const descriptor = fs.openSync(folder, "r");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function explained<Result>(file: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const missing = (cause as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`Cannot open ${file}: ${missing ? "there is no such file" : messageOf(cause)}`, {
      cause,
    });
  }
}
