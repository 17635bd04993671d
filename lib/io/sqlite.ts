// SQLite, for GeoPackages, iLand's databases and the monitor. There are two builds: one in WebAssembly, which
// runs everywhere but takes 50 MB to compile, and the one that is built into Deno.
import { Buffer } from "node:buffer";
import { chmod, copyFile, mkdtemp, rm, stat, symlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import type { Database } from "node-sqlite3-wasm";
import { messageOf } from "../base/errors.ts";
import { lazyPackage } from "../base/lazy.ts";
import type { Named } from "../base/values.ts";
import { errorCode, FileProblem, ifPresent, withFile } from "./files.ts";

const webAssembly = lazyPackage<{ Database: typeof Database }>("node-sqlite3-wasm");
const native = lazyPackage<{ DatabaseSync: new (path: string, options: object) => Native }>("node:sqlite");

/** The part of `node:sqlite` that is used. Node 20's types lack it. */
interface Native {
  prepare(sql: string): { iterate(...values: string[]): Iterable<Named> };
  close(): void;
}

/** Gives the rows that a query finds. */
export type Query = (sql: string, ...values: string[]) => Iterable<Named>;

/** What SQLite itself found wrong, with a file or with a query. */
export class SqliteProblem extends FileProblem {}

/** The byte of the header that is 2 in write-ahead mode. */
const JOURNAL_MODE = 18;

export const isSqlite = (start: Uint8Array): boolean =>
  Buffer.from(start.subarray(0, 15)).toString("latin1") === "SQLite format 3";

/** The name of a table or a column, as a query must spell it. */
export const sqlName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Opens a database with the WebAssembly build. Unless it only reads, the caller must be its only user. */
export function openSqlite(path: string, readOnly = false): Database {
  const database = new (webAssembly().Database)(path, { readOnly });
  // This build has no shared memory, and without it a write-ahead log needs the exclusive mode.
  if (!readOnly) database.exec("PRAGMA locking_mode = EXCLUSIVE");
  return database;
}

/** Reads a user's database, from its path or its bytes, and writes nothing in or beside it. */
export async function readSqlite<Result>(
  source: string | Uint8Array,
  job: (query: Query) => Result,
  { builtIn = "deno" in process.versions } = {},
): Promise<Result> {
  // SQLite puts its lock beside the name that it was given, so it is given a name in a folder of our own.
  const folder = await mkdtemp(join(tmpdir(), "fireweed-sqlite-"));
  const alias = join(folder, "database");
  let database: Native | Database | undefined;
  try {
    const readOnly = await makeAlias(source, alias) === "link";
    if (builtIn) {
      const opened = database = new (native().DatabaseSync)(alias, { readOnly });
      return job((sql, ...values) => opened.prepare(sql).iterate(...values));
    }
    const opened = database = openSqlite(alias, readOnly);
    return job((sql, ...values) => rowsOf(opened, sql, values));
  } catch (error) {
    const isOwn = (error as Error).name === "SQLite3Error" ||
      (builtIn && /^ERR_(SQLITE|OUT_OF_RANGE)/.test(errorCode(error)));
    throw isOwn ? new SqliteProblem(messageOf(error)) : error;
  } finally {
    database?.close();
    await rm(folder, { recursive: true, force: true });
  }
}

function* rowsOf(database: Database, sql: string, values: string[]): Generator<Named> {
  const statement = database.prepare(sql);
  try {
    yield* statement.iterate(values);
  } finally {
    statement.finalize();
  }
}

/** Links to the database, or copies it if SQLite will have to replay a log first. */
async function makeAlias(source: string | Uint8Array, alias: string): Promise<"link" | "copy"> {
  if (typeof source !== "string") return await writeFile(alias, source).then(() => "copy");
  const header = await withFile(source, (file) => file.read(0, JOURNAL_MODE + 1));
  if (!isSqlite(header)) throw new FileProblem("it is not an SQLite database");
  let needsCopy = header[JOURNAL_MODE] === 2;
  for (const log of ["-wal", "-journal"]) {
    if (!(await ifPresent(stat(source + log)))?.size) continue;
    await copyFile(source + log, alias + log);
    needsCopy = true;
  }
  if (!needsCopy && await symlink(resolve(source), alias).then(() => true, () => false)) return "link";
  await copyFile(source, alias);
  await chmod(alias, 0o600);
  return "copy";
}
