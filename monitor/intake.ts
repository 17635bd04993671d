import { setImmediate } from "node:timers";
import type { Histories } from "./histories.ts";
import type { Messages, Receipt, Uplink } from "./storage/messages.ts";
import type { Sql } from "./storage/sql.ts";

interface Waiting {
  uplink: Uplink;
  resolve(receipt: Receipt): void;
  reject(error: unknown): void;
}

/** Stores uplinks in groups: all that arrive while one group is being synced share the next sync. */
export class Intake {
  readonly #sql: Sql;
  readonly #messages: Messages;
  readonly #histories: Histories;
  readonly #now: () => number;
  #waiting: Waiting[] = [];

  constructor(sql: Sql, messages: Messages, histories: Histories, now: () => number = Date.now) {
    this.#sql = sql;
    this.#messages = messages;
    this.#histories = histories;
    this.#now = now;
  }

  /** Resolves once the uplink is on disk. A repeat waits too, since its first copy may be in the same group. */
  store(uplink: Uplink): Promise<Receipt> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.push({ uplink, resolve, reject }) === 1) setImmediate(() => this.flush());
    });
  }

  flush(): void {
    const group = this.#waiting;
    if (group.length === 0) return;
    this.#waiting = [];
    let receipts: Receipt[];
    try {
      receipts = this.#sql.transaction(() =>
        group.map(({ uplink }) => this.#messages.add(uplink, this.#now()))
      );
    } catch (error) {
      for (const { reject } of group) reject(error);
      return;
    }
    for (const [i, receipt] of receipts.entries()) {
      if (receipt.outcome === "stored") this.#histories.changed(receipt.device, receipt.changesFrom);
      group[i].resolve(receipt);
    }
  }
}
