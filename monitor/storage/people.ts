import { hashToken, newToken, tidyClaimCode } from "../secrets.ts";
import type { Sql } from "./sql.ts";

export interface Person {
  id: number;
  email: string;
  passwordHash: string;
}

type ClaimTable = "claims" | "removed_claims";

export const SESSION_DAYS = 30;
const MAX_SESSIONS = 20;
const PERSON = "people.id, email, password_hash AS passwordHash";

/** An address as it is stored and compared. */
export function tidyEmail(typed: string): string {
  return typed.trim().normalize("NFC").toLowerCase();
}

/** Accounts, their sessions and reset links, and who has claimed which device. */
export class People {
  readonly #sql: Sql;
  readonly #now: () => number;

  constructor(sql: Sql, now: () => number) {
    this.#sql = sql;
    this.#now = now;
  }

  byEmail(email: string): Person | undefined {
    // The library would cut the text at a NUL, and so find an account under many spellings.
    if (email.includes("\0")) return undefined;
    return this.#sql.one(`SELECT ${PERSON} FROM people WHERE email = ?`, tidyEmail(email));
  }

  /** Nothing if the address is taken or the code is no device's. */
  register(email: string, passwordHash: string, code: string): Person | undefined {
    return this.#sql.transaction(() => {
      if (this.byEmail(email) || this.#deviceWithCode(code) === undefined) return undefined;
      this.#sql.run(
        "INSERT INTO people (email, password_hash) VALUES (?, ?)",
        tidyEmail(email),
        passwordHash,
      );
      const person = this.byEmail(email)!;
      this.claim(person.id, code);
      return person;
    });
  }

  /** Returns the id of the device that has this code, if one has. */
  claim(person: number, code: string): number | undefined {
    const device = this.#deviceWithCode(code);
    if (device === undefined) return undefined;
    this.putBack(person, device);
    this.#sql.run("INSERT OR IGNORE INTO claims (person, device) VALUES (?, ?)", person, device);
    return device;
  }

  /** Takes a device from a person for good. */
  unclaim(person: number, device: number): void {
    this.#sql.run("DELETE FROM claims WHERE person = ? AND device = ?", person, device);
  }

  /** Takes a device off a person's list in a way that `putBack` undoes. */
  remove(person: number, device: number): void {
    this.#transfer("claims", "removed_claims", person, device);
  }

  putBack(person: number, device: number): void {
    this.#transfer("removed_claims", "claims", person, device);
  }

  /** Sets the person's own name for a device; null goes back to the network server's. */
  setLabel(person: number, device: number, label: string | null): void {
    this.#sql.run("UPDATE claims SET label = ? WHERE person = ? AND device = ?", label, person, device);
  }

  /** The addresses of those who have claimed a device. */
  sharing(device: number): string[] {
    return this.#sql.all<Person>(
      "SELECT email FROM claims JOIN people ON id = person WHERE device = ? ORDER BY email",
      device,
    ).map(({ email }) => email);
  }

  /** Also ends the person's sessions and voids any reset link. */
  setPassword(person: number, passwordHash: string): void {
    this.#sql.transaction(() => {
      this.#sql.run("UPDATE people SET password_hash = ? WHERE id = ?", passwordHash, person);
      this.#sql.run("DELETE FROM sessions WHERE person = ?", person);
      this.#sql.run("DELETE FROM resets WHERE person = ?", person);
    });
  }

  /** Returns the token for the cookie. */
  startSession(person: number): string {
    const token = newToken(), now = this.#now();
    this.#sql.transaction(() => {
      this.#sql.run(
        `DELETE FROM sessions WHERE token_hash IN
          (SELECT token_hash FROM sessions WHERE person = ? ORDER BY expires DESC LIMIT -1 OFFSET ?)`,
        person,
        MAX_SESSIONS - 1,
      );
      const expires = now + SESSION_DAYS * 86_400_000;
      this.#sql.run("INSERT INTO sessions VALUES (?, ?, ?)", hashToken(token), person, expires);
    });
    return token;
  }

  endSession(token: string): void {
    this.#sql.run("DELETE FROM sessions WHERE token_hash = ?", hashToken(token));
  }

  bySession(token: string): Person | undefined {
    return this.#byToken("sessions", token);
  }

  /** A person has one link at a time: the newest. */
  allowReset(person: number, tokenHash: string, expires: number): void {
    this.#sql.run("INSERT OR REPLACE INTO resets VALUES (?, ?, ?)", tokenHash, person, expires);
  }

  byResetToken(token: string): Person | undefined {
    return this.#byToken("resets", token);
  }

  #transfer(from: ClaimTable, to: ClaimTable, person: number, device: number): void {
    const claim = `FROM ${from} WHERE person = ? AND device = ?`;
    this.#sql.transaction(() => {
      this.#sql.run(`INSERT OR REPLACE INTO ${to} SELECT person, device, label ${claim}`, person, device);
      this.#sql.run(`DELETE ${claim}`, person, device);
    });
  }

  #byToken(table: "sessions" | "resets", token: string): Person | undefined {
    return this.#sql.one(
      `SELECT ${PERSON} FROM ${table} JOIN people ON id = person WHERE token_hash = ? AND expires > ?`,
      hashToken(token),
      this.#now(),
    );
  }

  /** The search is by hash, so its time tells nothing of how near a guess was. */
  #deviceWithCode(code: string): number | undefined {
    const hash = hashToken(tidyClaimCode(code));
    return this.#sql.one<{ id: number }>("SELECT id FROM devices WHERE claim_hash = ?", hash)?.id;
  }
}
