import { InputError } from "../../lib/base/errors.ts";
import type { Sql } from "./sql.ts";

/** "FwMo", in the header of every monitor's database. */
export const APPLICATION_ID = 0x46774d6f;

/**
 * Step n takes a database from format n to n + 1, and the format is SQLite's `user_version`. Never edit a
 * step: add one, and a sample under tests/formats. Times are milliseconds since 1970. Risk is not stored,
 * so it always follows from the readings and the model of the day.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE devices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    eui TEXT UNIQUE,
    -- The network server's group of devices, within which alone a name is unique.
    application TEXT,
    claim_code TEXT NOT NULL,
    claim_hash TEXT NOT NULL UNIQUE,
    -- The span for which the weather has been looked up.
    weather_from INTEGER,
    weather_until INTEGER
  ) STRICT;
  CREATE INDEX devices_by_name ON devices (name);

  -- Every uplink, with or without a reading. Identity and session are digests.
  CREATE TABLE messages (
    device INTEGER NOT NULL REFERENCES devices,
    time INTEGER NOT NULL,
    counter INTEGER NOT NULL,
    identity TEXT NOT NULL,
    session TEXT NOT NULL,
    joined INTEGER NOT NULL,
    temperature_c REAL,
    humidity_pct REAL,
    flags TEXT,
    PRIMARY KEY (device, time, counter, identity),
    UNIQUE (device, identity)
  ) STRICT, WITHOUT ROWID;

  -- Each holds until the next. The first also holds for all time before it.
  CREATE TABLE positions (
    device INTEGER NOT NULL REFERENCES devices,
    since INTEGER NOT NULL,
    latitude REAL NOT NULL,
    longitude REAL NOT NULL,
    set_on_page INTEGER NOT NULL,
    PRIMARY KEY (device, since)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE weather (
    device INTEGER NOT NULL REFERENCES devices,
    time INTEGER NOT NULL,
    temperature_c REAL,
    rain_mm REAL,
    wind_kmh REAL,
    PRIMARY KEY (device, time)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE people (id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE, password_hash TEXT NOT NULL) STRICT;
  CREATE TABLE claims (
    person INTEGER NOT NULL REFERENCES people,
    device INTEGER NOT NULL REFERENCES devices,
    PRIMARY KEY (person, device)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX claims_by_device ON claims (device);
  CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    person INTEGER NOT NULL REFERENCES people,
    expires INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX sessions_by_person ON sessions (person);
  CREATE TABLE resets (
    token_hash TEXT PRIMARY KEY,
    person INTEGER NOT NULL UNIQUE REFERENCES people,
    expires INTEGER NOT NULL
  ) STRICT;
`,
  `
  ALTER TABLE messages ADD battery_v REAL;
  ALTER TABLE messages ADD battery_pct REAL;
  ALTER TABLE messages ADD rssi_dbm REAL;
  ALTER TABLE messages ADD snr_db REAL;
  -- 1 if the message arrived well before the time that it states.
  ALTER TABLE messages ADD dated_ahead INTEGER NOT NULL DEFAULT 0;

  -- The person's own name for the device.
  ALTER TABLE claims ADD label TEXT;
  -- Claims that people gave up themselves, and may take back while the claim code stays the same.
  CREATE TABLE removed_claims (
    person INTEGER NOT NULL REFERENCES people,
    device INTEGER NOT NULL REFERENCES devices,
    label TEXT,
    PRIMARY KEY (person, device)
  ) STRICT, WITHOUT ROWID;
`,
];

/** Brings a database to the newest format, wholly or not at all. */
export function migrate(sql: Sql, file: string, steps: readonly string[] = MIGRATIONS): void {
  const format = sql.one<{ user_version: number }>("PRAGMA user_version")!.user_version;
  if (format > steps.length) {
    throw new InputError(
      `Cannot open ${file}: it has format ${format}, and this Fireweed reads up to ${steps.length}; upgrade Fireweed`,
    );
  }
  if (format === steps.length) return;
  sql.transaction(() => {
    for (const step of steps.slice(format)) sql.exec(step);
    sql.exec(`PRAGMA user_version = ${steps.length}`);
  });
}
