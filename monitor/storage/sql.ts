import type { Database, Statement } from "node-sqlite3-wasm";
import { openSqlite } from "../../lib/io/sqlite.ts";

type Value = number | string | null;

/** A connection that keeps its prepared statements. The caller must be the file's only user. */
export class Sql {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();

  constructor(path: string) {
    this.#database = openSqlite(path);
  }

  exec(script: string): void {
    this.#database.exec(script);
  }

  all<Row>(text: string, ...values: Value[]): Row[] {
    return this.#use(text, (statement) => statement.all(values) as Row[]);
  }

  /** Reads to the end, unlike the library's `get`, whose open cursor would hold up checkpoints. */
  one<Row>(text: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(text, ...values)[0];
  }

  /** Returns the number of rows changed. */
  run(text: string, ...values: Value[]): number {
    return this.#use(text, (statement) => statement.run(values).changes);
  }

  /** All or nothing. Within another transaction it becomes part of that one. */
  transaction<Result>(work: () => Result): Result {
    if (this.#database.inTransaction) return work();
    this.run("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.run("COMMIT");
      return result;
    } finally {
      if (this.#database.inTransaction) this.run("ROLLBACK");
    }
  }

  close(): void {
    for (const text of this.#statements.keys()) this.#forget(text);
    this.#database.close();
  }

  #use<Result>(text: string, use: (statement: Statement) => Result): Result {
    const statement = this.#statements.get(text) ?? this.#database.prepare(text);
    this.#statements.set(text, statement);
    try {
      return use(statement);
    } catch (error) {
      // A statement that failed would fail its next use too.
      this.#forget(text);
      throw error;
    }
  }

  #forget(text: string): void {
    const statement = this.#statements.get(text);
    this.#statements.delete(text);
    try {
      statement?.finalize();
    } catch {
      // Finalizing only repeats the statement's last error.
    }
  }
}
