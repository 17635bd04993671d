import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { readMonitorDatabase } from "../../monitor/readings_file.ts";
import { openDatabase, openSnapshot } from "../../monitor/storage/database.ts";
import { migrate, MIGRATIONS } from "../../monitor/storage/schema.ts";
import { Sql } from "../../monitor/storage/sql.ts";
import { tempFolder } from "../helpers.ts";
import {
  HOUR,
  PASSWORD,
  post,
  spawnMonitor,
  START,
  stored,
  storesOn,
  testMonitor,
  uplink,
  visitor,
} from "./helpers.ts";

const SAMPLE = new URL("../formats/monitor-1/monitor.db", import.meta.url);

function isSound(db: string) {
  const { sql, close } = openSnapshot(db);
  try {
    deepEqual(sql.all("PRAGMA integrity_check"), [{ integrity_check: "ok" }]);
  } finally {
    close();
  }
}

Deno.test("after SIGKILL under load and a restart, the monitor has every message that it acknowledged, once", async () => {
  using folder = tempFolder();
  const db = folder.file("monitor.db"), acknowledged = new Set<number>();
  const message = (n: number) => uplink(`device-${n % 7}`, n);
  const counters = () => Object.values(stored(db)).flat().map(({ frame }) => frame.counter);
  let sent = 0;
  for (const killAt of [150, 333]) {
    await using monitor = await spawnMonitor("--db", db);
    const waiting = [...Array(sent + 500).keys()].filter((n) => !acknowledged.has(n) || n % 10 === 0);
    let killed: Promise<unknown> | undefined;
    await Promise.all(Array.from({ length: 24 }, async () => {
      for (let n = waiting.shift(); n !== undefined; n = waiting.shift()) {
        sent = Math.max(sent, n + 1);
        const reply = await post(monitor.url, message(n)).catch(() => undefined);
        if (!reply) return;
        equal(reply.status, 200);
        if (acknowledged.add(n).size === killAt) killed ??= monitor.end("SIGKILL");
      }
    }));
    ok(await killed && waiting.length > 0 && existsSync(`${db}.lock`), "it died in the midst of the load");
    const kept = new Set(counters());
    deepEqual([...acknowledged].filter((n) => !kept.has(n)), []);
  }
  await using restarted = await testMonitor({ db });
  await restarted.send(...[...Array(sent).keys()].filter((n) => !acknowledged.has(n)).map(message));
  deepEqual(counters().sort((a, b) => a - b), [...Array(sent).keys()]);
  isSound(db);
});

Deno.test("a crash in the midst of a write leaves the messages before it whole", async () => {
  using folder = tempFolder();
  await using monitor = await testMonitor();
  await monitor.send(uplink("a", 1));
  const committed = statSync(`${monitor.db}-wal`).size;
  await monitor.send(uplink("a", 2));
  const log = readFileSync(`${monitor.db}-wal`);
  // A frame of the log has 4,120 bytes, and a message needs two.
  for (const length of [committed, committed + 100, committed + 4120, committed + 6000, log.length]) {
    const db = folder.file(`${length}.db`);
    copyFileSync(monitor.db, db);
    writeFileSync(`${db}-wal`, log.subarray(0, length));
    mkdirSync(`${db}.lock`);
    await (await openDatabase(db)).close();
    equal(stored(db).a.length, length === log.length ? 2 : 1);
    isSound(db);
  }
});

Deno.test("a database has one monitor, whatever path leads to it and however long", async () => {
  using folder = tempFolder();
  const db = folder.file("deep".repeat(40), "monitor.db");
  const tries = await Promise.allSettled([1, 2, 3].map(() => openDatabase(db)));
  const opened = tries.flatMap((one) => one.status === "fulfilled" ? one.value : []);
  equal(opened.length, 1);
  symlinkSync(db, folder.file("link.db"));
  await rejects(openDatabase(folder.file("link.db")), /another monitor is using it/);
  await opened[0].close();
  ok(!existsSync(`${db}-wal`));
  await (await openDatabase(db)).close();
});

Deno.test("when the disk is full nothing is acknowledged, and storing resumes once there is room", async () => {
  using folder = tempFolder();
  const { sql, close } = await openDatabase(folder.file("monitor.db")), { receive } = storesOn(sql);
  const storeAll = async () => {
    const all = Array.from({ length: 200 }, (_, n) => receive(uplink("a", n)));
    return new Set(
      (await Promise.allSettled(all)).map((one) =>
        one.status === "fulfilled" ? one.value.outcome : one.reason.message
      ),
    );
  };
  sql.exec("PRAGMA max_page_count = 1");
  deepEqual(await storeAll(), new Set(["database or disk is full"]));
  sql.exec("PRAGMA max_page_count = 1000");
  deepEqual(await storeAll(), new Set(["stored"]));
  deepEqual(sql.all("SELECT * FROM pragma_journal_mode, pragma_synchronous"), [{
    journal_mode: "wal",
    synchronous: 2,
  }]);
  await close();
});

Deno.test("a file of another kind, or of a later format, is refused and left as it was", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("notes"), "my notes");
  copyFileSync(SAMPLE, folder.file("later"));
  for (
    const [name, script] of [["other", "CREATE TABLE trees (height)"], ["later", "PRAGMA user_version = 99"]]
  ) {
    const sql = new Sql(folder.file(name));
    sql.exec(script);
    sql.close();
  }
  for (
    const [name, message] of Object.entries({
      notes: /not a database of/,
      other: /not a database of/,
      later: /format 99/,
    })
  ) {
    const before = readFileSync(folder.file(name));
    await rejects(openDatabase(folder.file(name)), message);
    throws(() => stored(folder.file(name)), message);
    ok(readFileSync(folder.file(name)).equals(before));
  }
  throws(() => stored(folder.file("absent")), /no such file/);
});

Deno.test("a migration happens wholly or not at all", async () => {
  using folder = tempFolder();
  copyFileSync(SAMPLE, folder.file("monitor.db"));
  const { sql, close } = await openDatabase(folder.file("monitor.db"));
  const steps = [...MIGRATIONS, "ALTER TABLE devices ADD note TEXT DEFAULT 'new'"];
  throws(() => migrate(sql, "file", [...steps, "nonsense"]));
  migrate(sql, "file", steps);
  migrate(sql, "file", steps);
  deepEqual(sql.all("SELECT note, user_version FROM devices, pragma_user_version"), [{
    note: "new",
    user_version: steps.length,
  }]);
  await close();
});

/** Every row of a file as it is, in the columns that format 1 has. */
function rowsOfFormat1(db: string) {
  const first = new Sql(":memory:"), sql = new Sql(db);
  migrate(first, "memory", MIGRATIONS.slice(0, 1));
  const tables = first.all<{ name: string; columns: string }>(`SELECT t.name, group_concat(c.name) AS columns
    FROM sqlite_schema AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table' GROUP BY t.name`);
  const rows = tables.map(({ name, columns }) => sql.all(`SELECT ${columns} FROM ${name}`));
  const { user_version: format } = sql.one<{ user_version: number }>("PRAGMA user_version")!;
  first.close();
  sql.close();
  ok(rows.every(({ length }) => length > 0));
  return { format, rows };
}

/** Migrates a file in a process that is killed just before, or just after, the migration is committed. */
async function killMigration(db: string, moment: "before" | "after") {
  const from = (file: string) => JSON.stringify(new URL(`../../monitor/storage/${file}`, import.meta.url));
  const script = `import { openDatabase } from ${from("database.ts")};
    import { Sql } from ${from("sql.ts")};
    const { run } = Sql.prototype;
    Sql.prototype.run = function (text) {
      if (text !== "COMMIT" || ${moment === "after"}) run.call(this, text);
      if (text === "COMMIT") Deno.kill(Deno.pid, "SIGKILL");
    };
    await openDatabase(${JSON.stringify(db)});`;
  const { signal } = await new Deno.Command(Deno.execPath(), { args: ["eval", script] }).output();
  equal(signal, "SIGKILL");
}

Deno.test("a kill at any moment of the migration from format 1 loses nothing", async () => {
  using folder = tempFolder();
  const copyOf = (
    source: URL | string,
    name: string,
  ) => (copyFileSync(source, folder.file(name)), folder.file(name));
  const { rows } = rowsOfFormat1(copyOf(SAMPLE, "untouched.db"));
  async function recovers(db: string) {
    await (await openDatabase(db)).close();
    deepEqual(rowsOfFormat1(db), { format: MIGRATIONS.length, rows });
  }
  const [before, after] = [copyOf(SAMPLE, "before.db"), copyOf(SAMPLE, "after.db")];
  await Promise.all([killMigration(before, "before"), killMigration(after, "after")]);

  // A kill within the commit leaves a part of its log, which is a header of 32 bytes and frames of 4,120.
  const log = readFileSync(`${after}-wal`);
  ok(log.length > 2 * 4120);
  const formats = new Set();
  for (let length = 32; length < log.length; length += 2060) {
    const [cut, asLeft] = [`${length}.db`, `${length}-as-left.db`].map((name) => copyOf(after, name));
    for (const db of [cut, asLeft]) writeFileSync(`${db}-wal`, log.subarray(0, length));
    const left = rowsOfFormat1(asLeft);
    deepEqual(left.rows, rows);
    formats.add(left.format);
    await recovers(cut);
  }
  ok(formats.has(1) && [...formats].every((format) => format === 1 || format === MIGRATIONS.length));
  for (const db of [before, after]) {
    await recovers(db);
    isSound(db);
  }
});

async function opensWhole(format: number) {
  using folder = tempFolder();
  const db = folder.file("monitor.db");
  copyFileSync(new URL(`../formats/monitor-${format}/monitor.db`, import.meta.url), db);
  // An edit of a step would leave new databases unlike those that people have.
  const snapshot = openSnapshot(db), fresh = new Sql(":memory:");
  migrate(fresh, "memory");
  const [found, expected] = [snapshot.sql, fresh].map((sql) =>
    sql.all("SELECT sql FROM sqlite_schema ORDER BY name")
  );
  snapshot.close();
  fresh.close();
  deepEqual(found, expected);

  const [[weather, messages]] = readMonitorDatabase(db).map((one) =>
    [one.weather, [...one.messages]] as const
  );
  equal(messages[0].frame.application, "forest");
  deepEqual(weather, [{ time: START + HOUR, temperatureC: 18, rainMm: 1.5, windKmh: 12 }]);
  const place = { device: "ridge", latitude: 53.4, longitude: -117.6 };
  deepEqual(messages.map(({ reading }) => reading), [
    { ...place, time: START, temperatureC: 20, humidityPct: 50 },
    { ...place, time: START + HOUR, temperatureC: 27.2, humidityPct: 20 },
    undefined,
  ]);

  await using monitor = await testMonitor({ db });
  const resent = uplink("ridge", 1, { time: START + 1.5 * HOUR, celsius: 27.2, humidity: 20 });
  for (const again of [uplink("ridge", 0), resent]) {
    equal((await post(monitor.url, again)).text, "Already stored\n");
  }
  const ana = visitor(monitor.url), ben = visitor(monitor.url);
  ana.cookie = `fireweed=${"s".repeat(43)}`;
  match((await ana.get("/devices/1/risk.csv")).text, /,0\.585046,/);
  equal((await ben.get("/reset?token=invented")).status, 200);
  equal((await ben.submit("/login", { email: "ana@example.org", password: PASSWORD })).status, 303);
  equal((await ben.submit("/claim", { code: "7K2M-Q9XD-4TBE" })).status, 303);
  if (format < 2) return;

  match((await ana.get("/")).text, /<h3>North ridge[^]*Put back Wet valley/);
  equal((await ana.submit("/devices/2/put-back")).status, 303);
  match((await ana.get("/devices/2")).text, /dated in the future[^]*87%[^]*−101 dBm[^]*7\.5 dB/);
  deepEqual(stored(db).valley.map(({ reading }) => reading!.flags), [undefined, ["dated_ahead"]]);
}

for (let format = 1; format <= MIGRATIONS.length; format++) {
  Deno.test(`the frozen database of format ${format} opens whole`, () => opensWhole(format));
}
