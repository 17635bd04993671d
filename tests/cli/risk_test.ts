import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printRisk } from "../../cli/risk_report.ts";
import { uplinkOf } from "../../data/forest-safe/synthetic.ts";
import { parseMessage } from "../../lib/devices/lorawan/uplink.ts";
import { readTable } from "../../lib/io/mod.ts";
import { openDatabase } from "../../monitor/storage/database.ts";
import { Devices } from "../../monitor/storage/devices.ts";
import { Messages } from "../../monitor/storage/messages.ts";
import { tempFolder } from "../helpers.ts";
import { fireweed } from "./fireweed.ts";

const uplinks = [50, 20].map((humidityPct, i) =>
  uplinkOf({ time: Date.UTC(2025, 6, 1, 12 + i), temperatureC: 35, humidityPct }, i + 1, "=ridge")
);
const SECOND_ROW =
  "'=ridge,2025-07-01T13:00:00Z,35,20,,,0.310364,0.471451,0.497015,0.4997,0.585046,,4.02515," +
  ",,,,,,,,no_rain_data warming_up";

Deno.test("risk prints rows in order, reports a bad line and the lack of rain, and exits with 0", async () => {
  using folder = tempFolder();
  const file = join(folder.path, "uplinks");
  writeFileSync(file, [JSON.stringify(uplinks[1]), "{broken", JSON.stringify(uplinks[0])].join("\n"));
  const { code, stdout, stderr } = await fireweed("risk", file);
  const lines = stdout.trimEnd().split("\n");
  deepEqual([code, lines.length, lines[2]], [0, 3, SECOND_ROW]);
  equal(
    lines[0],
    "device,time,temperature_c,humidity_pct,rain_mm,kbdi_mm,moisture_1h,moisture_10h,moisture_100h," +
      "moisture_1000h,risk,wind_kmh,emc_pct,fosberg,ffmc,dmc,dc,isi,bui,fwi,dsr,flags",
  );
  match(stderr, /line 2: .*skipped[^]*2 of 2 rows have no rain data/);
});

Deno.test("risk reads a monitor's database, whatever its name, together with weather", async () => {
  using folder = tempFolder();
  const [file, rain] = [join(folder.path, "readings"), join(folder.path, "rain.csv")];
  const database = await openDatabase(file);
  for (const uplink of uplinks) new Messages(database.sql).add(parseMessage(uplink));
  await database.close();
  writeFileSync(rain, "time;rain\n01.07.2025 14:00;0\n01.07.2025 15:00;10,0\n");
  const flags = "--annual-rain 700 --start-kbdi 50 --units mm --time-zone Europe/Rome --date-order dmy";
  const out = folder.file("risk.csv");
  const { stderr } = await fireweed("risk", file, "--out", out, "--weather", rain, ...flags.split(" "));
  match(
    readFileSync(out, "utf8"),
    /13:00:00Z,35,20,10,50,0.448291,0.577161,0.597612,0.59976,0.468037,/,
    stderr,
  );
});

Deno.test("without the annual mean, KBDI is empty and rain wets no fuel, and risk says so", async () => {
  using folder = tempFolder();
  const file = folder.file("a.csv");
  writeFileSync(file, "time,temp_c,rh,rain_mm\n2025-07-01T12:00Z,35,50,0\n2025-07-01T13:00Z,35,20,10\n");
  const { code, stdout, stderr } = await fireweed("risk", file);
  equal(code, 0);
  match(stdout, /13:00:00Z,35,20,10,,0.310364,0.471451,0.497015,0.4997,0.585046,.*no_annual_rain/);
  match(stderr, /2 of 2 rows have an empty KBDI, and .* as if no rain fell.*give --annual-rain MM/);
});

Deno.test("risk does not write over its input", async () => {
  using folder = tempFolder();
  const file = folder.file("uplinks");
  writeFileSync(file, JSON.stringify(uplinks));
  await rejects(printRisk([file], { out: file }), { name: "InputError", message: /it is an input/ });
  equal(readFileSync(file, "utf8"), JSON.stringify(uplinks));
});

Deno.test("a device in a database keeps its weather, and is not joined to another application's namesake", async () => {
  using folder = tempFolder();
  const [db, file, out] = ["monitor.db", "uplinks", "risk.csv"].map((name) => folder.file(name));
  const from = (application_id) =>
    uplinks.map((uplink) => ({
      ...uplink,
      end_device_ids: { device_id: "ridge", application_ids: { application_id } },
    }));
  const { sql, close } = await openDatabase(db);
  for (const uplink of from("east")) new Messages(sql).add(parseMessage(uplink));
  const hours = [12, 13].map((hour) => ({ time: Date.UTC(2025, 6, 1, hour), windKmh: 17 }));
  new Devices(sql).addWeather(1, hours, hours[0].time, hours[1].time);
  await close();
  writeFileSync(file, JSON.stringify(from("west")));
  await fireweed("risk", db, file, "--out", out);
  deepEqual(
    (await readTable(out)).objects().map((row) => [row.device, row.wind_kmh]),
    [["ridge (east)", 17], ["ridge (east)", 17], ["ridge (west)", null], ["ridge (west)", null]],
  );
});

Deno.test("a number out of range is refused by the name of its flag", async () => {
  const { code, stderr } = await fireweed("risk", "a.csv", "--start-kbdi", "400");
  equal(code, 2);
  match(stderr, /--start-kbdi.*from 0 to 203.2/);
});
