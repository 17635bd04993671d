import { deepEqual, equal, match, rejects, throws } from "node:assert/strict";
import { createOpenMeteoClient, openMeteoClientOn } from "../../../../lib/devices/open_meteo/client.ts";
import { read } from "../files.ts";

const [HOUR, DAY] = [3_600_000, 86_400_000];
const NOW = Date.UTC(2025, 6, 31, 10, 30);
const PLACE = { latitude: 45.99612, longitude: -77.42788 };

/** Answers as the service does: every hour of the days asked for, those still to come included. */
function reply({ searchParams: query }: URL) {
  const today = Math.floor(NOW / DAY) * DAY;
  const first = query.has("past_days")
    ? today - +query.get("past_days") * DAY
    : Date.parse(query.get("start_date"));
  const last = query.has("past_days") ? today : Date.parse(query.get("end_date"));
  const time = Array.from({ length: (last + DAY - first) / HOUR }, (_, i) => first / 1000 + i * 3600);
  const hourly = { time, precipitation: time.map(() => 0.5) };
  return Response.json({ utc_offset_seconds: 0, hourly_units: { precipitation: "inch" }, hourly });
}

function serve(answer = reply, options = {}) {
  const asked: URL[] = [];
  const clock = { time: NOW };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    asked.push(new URL(request.url));
    return answer(asked.at(-1));
  });
  const baseUrl = `http://127.0.0.1:${server.addr.port}`;
  const client = openMeteoClientOn(() => clock.time, { baseUrl, ...options });
  const since = (from: number, to?: number) => client.hourly({ ...PLACE, from, to });
  return { asked, client, clock, since, [Symbol.asyncDispose]: () => server.shutdown() };
}

Deno.test("old hours come from the archive and new ones from the forecast, each once and none ahead", async () => {
  await using service = serve();
  const records = await service.since(NOW - 100 * DAY);
  deepEqual(service.asked.map((url) => url.pathname), ["/v1/archive", "/v1/forecast"]);
  equal(service.asked[0].searchParams.get("longitude"), "-77.43");
  deepEqual(
    records,
    Array.from({ length: 2400 }, (_, i) => ({ time: NOW - 100 * DAY + (i + 0.5) * HOUR, rainMm: 12.7 })),
  );
});

Deno.test("the client stops at 600 calls a minute, counting a long request as several", async () => {
  const empty = () => Response.json({ hourly: { time: [] } });
  await using service = serve(empty);
  // Four variables for 7,000 days are 200 calls.
  const long = () => service.since(NOW - 8000 * DAY, NOW - 1002 * DAY);
  for (let i = 0; i < 3; i++) await long();
  await rejects(service.since(NOW - HOUR), /ask again at 2025-07-31T10:31/);
  equal(service.asked.length, 3);
  for (let i = 0; i < 22; i++) await (service.clock.time += 60_000, long());
  service.clock.time += 60_000;
  await rejects(long(), /ask again at 2025-07-31T11:00/);
});

Deno.test("after HTTP 429 the client keeps away until the limit that the reply names is reset", async () => {
  const reason = "Hourly API request limit exceeded";
  await using service = serve(() => Response.json({ error: true, reason }, { status: 429 }));
  await rejects(service.since(NOW - HOUR), /HTTP 429 Hourly/);
  await rejects(service.since(NOW - HOUR), /ask again at 2025-07-31T11:00/);
  equal(service.asked.length, 1);
});

Deno.test("a server that does not answer is given up", async () => {
  const late = Promise.withResolvers();
  await using service = serve(() => late.promise, { timeoutSeconds: 0.02 });
  await rejects(service.since(NOW - HOUR), /no reply within 0.02 s/);
  late.resolve(new Response());
});

Deno.test("saved replies: old names and daily series load, and errors or missing units are refused", async () => {
  const hourly = { time: ["2025-07-01T02:00"], relativehumidity_2m: [40] };
  const old = await read(
    JSON.stringify({ utc_offset_seconds: 7200, hourly, hourly_units: { relativehumidity_2m: "%" } }),
  );
  deepEqual([old.times, old.readings[0].humidityPct], [["2025-07-01T00:00"], 40]);
  const daily = { time: [Date.parse("2025-07-01T00:00+09:30") / 1000], precipitation_sum: [3] };
  const days = await read(
    JSON.stringify({ utc_offset_seconds: 34_200, daily, daily_units: { precipitation_sum: "mm" } }),
  );
  deepEqual([days.times, days.readings[0].hours], [["2025-07-01T12:00"], 24]);
  await rejects(
    read(JSON.stringify({ utc_offset_seconds: 0, hourly })),
    /no known unit for relativehumidity_2m/,
  );
  await rejects(read('{"error":true,"reason":"Latitude must be in range"}'), /Latitude must be in range/);
});

Deno.test("a misspelt option is refused before anything is sent", async () => {
  throws(() => createOpenMeteoClient({ baseURL: "http://127.0.0.1" }), /did you mean "baseUrl"/);
  await using service = serve();
  await rejects(service.client.hourly({ ...PLACE, from: NOW, until: NOW }), /no option "until"/);
  equal(service.asked.length, 0);
});

Deno.test("the daily limit ends at midnight UTC, or a minute later if the service is late", async () => {
  const reason = "Daily API request limit exceeded";
  await using service = serve(() => Response.json({ error: true, reason }, { status: 429 }));
  await rejects(service.since(NOW - HOUR), /HTTP 429/);
  await rejects(service.since(NOW - HOUR), /ask again at 2025-08-01T00:00/);
  service.clock.time = Date.UTC(2025, 7, 1);
  await rejects(service.since(NOW - HOUR), /HTTP 429/);
  await rejects(service.since(NOW - HOUR), /ask again at 2025-08-01T00:01/);
});

Deno.test("a reply's zone sets noon, and rain without showers is mentioned", async () => {
  const hourly = { time: ["2025-07-01T02:00"], precipitation: [null], rain: [2], wind_direction_10m: [270] };
  const hourly_units = { precipitation: "undefined", rain: "mm" };
  const reply = { utc_offset_seconds: -21_600, timezone: "America/Edmonton", hourly, hourly_units };
  const { readings: [{ rainMm, windFromDeg, utcOffsetHours }], warnings } = await read(JSON.stringify(reply));
  deepEqual([rainMm, windFromDeg, utcOffsetHours, /leaves out showers/.test(warnings[0])], [
    2,
    270,
    -7,
    true,
  ]);
});

Deno.test("a reply's weather is never passed over in silence", async () => {
  const time = ["2025-07-01T12:00"];
  const readReply = (blocks) => read(JSON.stringify({ utc_offset_seconds: 0, ...blocks }));
  const ofModels = await readReply({ hourly: { time, precipitation_icon_eu: [1], precipitation_gfs: [2] } });
  match(ofModels.warnings.join(), /none of "precipitation_icon_eu", .* ask one weather model/);
  const mixed = await readReply({
    hourly_units: { relative_humidity_2m: "%" },
    hourly: { time, relative_humidity_2m: [30] },
    daily: { time: ["2025-07-01"], precipitation_sum: [9] },
  });
  match(mixed.warnings.join(), /the daily rain is not used/);
  match(mixed.notes[0], /not used +"daily.precipitation_sum"/);
});
