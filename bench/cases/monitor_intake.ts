import { join } from "node:path";
import { startMonitor } from "../../monitor/monitor.ts";
import { openDatabase } from "../../monitor/storage/database.ts";
import type { Case } from "../case.ts";

const DEVICES = 100, HOURS = 8760, MESSAGES = 10_000, SENDERS = 32, LEAST_PER_SECOND = 500;
const HOUR = 3_600_000, START = Date.UTC(2024, 0, 1), SECRET = "a-secret-for-the-benchmark";

/** A synthetic year for each device, written hour by hour as it would have arrived. */
async function writeHistory(db: string): Promise<void> {
  const { sql, close } = await openDatabase(db);
  sql.exec(`PRAGMA cache_size = -100000;
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${DEVICES})
    INSERT INTO devices (name, eui, claim_code, claim_hash) SELECT 'device-' || i, printf('%016d', i), i, i FROM n;
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${HOURS})
    INSERT INTO messages (device, time, counter, identity, session, joined, temperature_c, humidity_pct, flags)
      SELECT id, ${START} + i * ${HOUR}, i, lower(hex(randomblob(12))), printf('%024d', id), 1, 20, 30 + i % 40, ''
      FROM n CROSS JOIN devices`);
  await close();
}

/** One in ten comes late, from anywhere in the year. */
function message(n: number): string {
  const device = 1 + n % DEVICES, round = Math.floor(n / DEVICES), counter = HOURS + 1 + round;
  const hour = (n + round) % 10 === 0 ? n * 7919 % HOURS + 0.5 : counter;
  return JSON.stringify({
    end_device_ids: { device_id: `device-${device}`, dev_eui: String(device).padStart(16, "0") },
    received_at: new Date(START + hour * HOUR).toISOString(),
    uplink_message: {
      session_key_id: `session-${device}`,
      f_port: 1,
      f_cnt: counter,
      frm_payload: "AWcBEAJoUQ==",
      rx_metadata: Array(3).fill({
        gateway_ids: { gateway_id: "hill" },
        rssi: -90,
        uplink_token: "x".repeat(300),
      }),
    },
  });
}

export default {
  about:
    "10,000 messages over loopback, each synced before its answer, onto a year of history for 100 devices; " +
    "the figures include the 32 senders, and it fails below 500 a second",
  async prepare(folder) {
    const db = join(folder, "monitor.db");
    await writeHistory(db);
    const { url, close } = await startMonitor({ db, secret: SECRET, port: 0 });
    return async () => {
      const request = { method: "POST", headers: { Authorization: `Bearer ${SECRET}` } };
      const deadline = performance.now() + 1000 * MESSAGES / LEAST_PER_SECOND;
      let sent = 0;
      await Promise.all(Array.from({ length: SENDERS }, async () => {
        while (sent < MESSAGES) {
          const reply = await (await fetch(`${url}/ttn_endpoint`, { ...request, body: message(sent++) }))
            .text();
          if (reply !== "Stored\n") throw new Error(`A message was answered with: ${reply}`);
          if (performance.now() > deadline) {
            throw new Error(`Under ${LEAST_PER_SECOND} a second: only ${sent} in time`);
          }
        }
      })).finally(close);
    };
  },
} satisfies Case;
