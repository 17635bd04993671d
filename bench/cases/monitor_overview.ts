import { join } from "node:path";
import { startMonitor } from "../../monitor/monitor.ts";
import { openDatabase } from "../../monitor/storage/database.ts";
import { People } from "../../monitor/storage/people.ts";
import type { Case } from "../case.ts";

const DEVICES = 20, HOURS = 8760, VIEWS = 20;
const HOUR = 3_600_000, START = Date.UTC(2024, 0, 1), NOW = START + HOURS * HOUR;

/** A synthetic year of readings and weather for each device. Returns the session of a person who has them all. */
async function writeHistory(db: string): Promise<string> {
  const { sql, close } = await openDatabase(db);
  const upTo = (last: number): string =>
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${last})`;
  sql.exec(
    `${upTo(DEVICES)} INSERT INTO devices (name, claim_code, claim_hash) SELECT 'device-' || i, i, i FROM n;
    ${
      upTo(HOURS)
    } INSERT INTO messages (device, time, counter, identity, session, joined, temperature_c, humidity_pct, flags)
      SELECT id, ${START} + i * ${HOUR}, i, i, '', 0, 10 + i % 24, 30 + i % 40, '' FROM devices CROSS JOIN n;
    INSERT INTO weather SELECT device, time, 15, 4 * (counter % 300 = 0), 10 FROM messages;
    INSERT INTO positions SELECT id, 0, 53 + id / 100.0, -117 - id % 5 / 100.0, 1 FROM devices;
    INSERT INTO people VALUES (1, 'ana@example.org', '');
    INSERT INTO claims (person, device) SELECT 1, id FROM devices`,
  );
  const session = new People(sql, () => NOW).startSession(1);
  await close();
  return session;
}

export default {
  about: "the overview of 20 devices, 20 times; the first view works out a year of risk for each",
  async prepare(folder) {
    const db = join(folder, "monitor.db"), headers = { Cookie: `fireweed=${await writeHistory(db)}` };
    const { url, close } = await startMonitor({
      db,
      secret: "unused",
      port: 0,
      annualRainMm: 550,
      now: () => NOW,
    });
    return async () => {
      try {
        for (let view = 0; view < VIEWS; view++) {
          const page = await (await fetch(url, { headers })).text();
          if (page.match(/FWI \d/g)?.length !== DEVICES) {
            throw new Error("The overview lacks a device's index");
          }
        }
      } finally {
        await close();
      }
    };
  },
} satisfies Case;
