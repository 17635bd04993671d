import { deepEqual, equal, match, notEqual, ok, rejects } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { issueResetLink, listDevices, renewClaimCode } from "../../monitor/operator.ts";
import { Passwords, tidyClaimCode } from "../../monitor/secrets.ts";
import { networkOf, RateLimit } from "../../monitor/web/rate_limit.ts";
import { HOUR, PASSWORD, testMonitor, uplink, visitor } from "./helpers.ts";

const email = "ana@example.org";

async function withAna(options = {}) {
  const monitor = await testMonitor(options);
  await monitor.send(uplink("ridge", 1, { eui: "70B3D57ED0000001" }));
  const logIn = async (password: string, as = email, headers = {}) =>
    (await visitor(monitor.url).submit("/login", { email: as, password }, headers)).status;
  return { ...monitor, logIn, ana: await monitor.member(email, "ridge") };
}

Deno.test("registering needs a claim code, a real address and a password of some length", async () => {
  await using site = await withAna();
  const good = { email: "ben@example.org", password: PASSWORD, code: site.codeOf("ridge") };
  const ben = visitor(site.url);
  for (
    const bad of [{ code: "70B3D57ED0000001" }, { code: "" }, { email: "ben" }, { email: "b\0@c" }, {
      password: "short",
    }]
  ) {
    equal((await ben.submit("/register", { ...good, ...bad })).status, 400, JSON.stringify(bad));
  }
  equal((await ben.submit("/register", good)).status, 303);
  deepEqual(listDevices(site.db)[0].people, [email, good.email]);
  match((await site.ana.get("/devices/1/settings")).text, /One other person has/);
  equal(tidyClaimCode(" 7k2m q9xd-oIlz "), "7K2M-Q9XD-011Z");
});

Deno.test("a refusal does not say whether an address has an account", async () => {
  await using site = await withAna();
  const stranger = visitor(site.url);
  const answer = async (path: string, email: string, code = "") => {
    const { status, text } = await stranger.submit(path, { email, password: "not the password", code });
    return [status, /role="alert">([^<]+)/.exec(text)![1]];
  };
  deepEqual(await answer("/login", email), await answer("/login", "nobody@example.org"));
  deepEqual(
    await answer("/register", email, site.codeOf("ridge")),
    await answer("/register", "nobody@example.org"),
  );
});

Deno.test("logging in gives a new cookie, which logging out or 30 days end", async () => {
  await using site = await withAna();
  const phone = visitor(site.url);
  await phone.get("/login");
  const before = phone.cookie;
  await phone.submit("/login", { email: " Ana@Example.org ", password: PASSWORD });
  const session = phone.cookie;
  notEqual(session, before);
  ok(await phone.isLoggedIn());
  const disk = readFileSync(`${site.db}-wal`, "latin1");
  ok(disk.includes(email) && !disk.includes(session.split("=")[1]) && !disk.includes(PASSWORD));
  await phone.submit("/logout");
  for (phone.cookie of [before, session]) ok(!await phone.isLoggedIn());
  site.clock.now += 30 * 24 * HOUR - 1;
  ok(await site.ana.isLoggedIn());
  site.clock.now += 1;
  ok(!await site.ana.isLoggedIn());
});

Deno.test("behind HTTPS the cookie is secure, and pages allow no foreign or inline code", async () => {
  await using monitor = await testMonitor({ publicUrl: new URL("https://fire.example.org") });
  const { headers } = await visitor(monitor.url).get("/login");
  match(headers.get("Set-Cookie")!, /^__Host-fireweed=[\w-]{43}; .*Path=\/; HttpOnly; Secure; SameSite=Lax$/);
  match(
    headers.get("Content-Security-Policy")!,
    /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
  );
  equal(headers.get("Cache-Control"), "no-store");
});

Deno.test("no form works without its token, with another visitor's, or from another site", async () => {
  await using site = await withAna();
  const foreign = await visitor(site.url).csrf();
  const paths = [
    "/login",
    "/logout",
    "/register",
    "/reset",
    "/claim",
    "/account/password",
    "/devices/1/position",
    "/devices/1/name",
    "/devices/1/remove",
    "/devices/1/put-back",
  ];
  for (const path of paths) {
    for (const csrf of ["", foreign]) equal((await site.ana.submit(path, { csrf })).status, 403, path);
  }
  for (
    const headers of [{ Origin: "https://example.org" }, { Origin: "null" }, {
      "Sec-Fetch-Site": "same-site",
    }]
  ) {
    equal((await site.ana.submit("/logout", {}, headers)).status, 403);
  }
  equal((await site.ana.submit("/claim", { code: "x".repeat(17_000) })).status, 413);
  equal((await site.ana.submit("/logout", {}, { Origin: site.url })).status, 303);
});

Deno.test("changing the password needs the old one, and logs out every other phone", async () => {
  await using site = await withAna();
  const other = visitor(site.url), password = "four tall spruces";
  await other.submit("/login", { email, password: PASSWORD });
  equal((await site.ana.submit("/account/password", { current: "wrong", password })).status, 401);
  ok(await other.isLoggedIn());
  equal((await site.ana.submit("/account/password", { current: PASSWORD, password })).status, 303);
  deepEqual([await site.ana.isLoggedIn(), await other.isLoggedIn()], [true, false]);
  deepEqual([await site.logIn(PASSWORD), await site.logIn(password)], [401, 303]);
});

Deno.test("a reset link works once, for a day, and only while it is the newest", async () => {
  await using site = await withAna();
  const phone = visitor(site.url), password = "four tall spruces";
  const expired = await issueResetLink(site.db, email, site.clock.now - 24 * HOUR);
  equal((await phone.get(expired)).status, 410);
  const older = await issueResetLink(site.db, email, site.clock.now);
  equal((await phone.get(older)).status, 200);
  const token = (await issueResetLink(site.db, email, site.clock.now)).split("=")[1];
  equal((await phone.get(older)).status, 410);
  ok(!readFileSync(`${site.db}-wal`, "latin1").includes(token));
  const uses = await Promise.all(
    [phone, visitor(site.url)].map((one) => one.submit("/reset", { token, password })),
  );
  deepEqual(uses.map(({ status }) => status).sort(), [303, 410]);
  deepEqual([await site.ana.isLoggedIn(), await site.logIn(PASSWORD), await site.logIn(password)], [
    false,
    401,
    303,
  ]);
  await rejects(issueResetLink(site.db, "nobody@example.org"), /Nobody has registered/);
});

Deno.test("a new claim code voids the old one, and can take the device from someone", async () => {
  await using site = await withAna();
  const old = site.codeOf("ridge"), code = await renewClaimCode(site.db, "ridge", [email]);
  equal(site.codeOf("ridge"), code);
  equal((await site.ana.get("/devices/1")).status, 404);
  equal((await site.ana.submit("/claim", { code: old })).status, 400);
  equal((await site.ana.submit("/claim", { code })).status, 303);
  equal((await site.ana.get("/devices/1")).status, 200);
  await rejects(renewClaimCode(site.db, "rigde"), /did you mean "ridge"/);
  await site.send(uplink("creek", 1));
  const unchanged = site.codeOf("creek");
  await rejects(
    renewClaimCode(site.db, "creek", [email]),
    /Cannot take "creek" from ana@example.org: nobody has it/,
  );
  equal(site.codeOf("creek"), unchanged);
});

Deno.test("a form that is sent twice, at once or just after, is done once and answered alike", async () => {
  await using site = await withAna();
  const password = "four tall spruces", ben = "ben@example.org";
  async function tapThrice(who, path: string, fields: Record<string, string>) {
    const body = new URLSearchParams({ csrf: await who.csrf(), ...fields }), old = who.cookie;
    const tap = (Cookie: string) => who.get(path, { method: "POST", body, headers: { Cookie } });
    const replies = [...await Promise.all([tap(old), tap(old)]), await tap(old), await tap(who.cookie)];
    const answers = replies.map(({ status, headers }) =>
      `${status} ${headers.get("Location")} ${headers.get("Set-Cookie")}`
    );
    deepEqual([new Set(answers).size, replies[0].status], [1, 303], path);
    equal(await who.isLoggedIn(), path !== "/logout", path);
    return { body, old };
  }
  await tapThrice(visitor(site.url), "/register", { email: ben, password, code: site.codeOf("ridge") });
  await tapThrice(site.ana, "/account/password", { current: PASSWORD, password });
  await tapThrice(site.ana, "/logout", {});
  await tapThrice(site.ana, "/login", { email, password });
  const token = (await issueResetLink(site.db, ben, site.clock.now)).split("=")[1];
  const { body, old } = await tapThrice(visitor(site.url), "/reset", { token, password: PASSWORD });

  const other = visitor(site.url);
  await other.get("/login");
  equal((await other.get("/reset", { method: "POST", body })).status, 403);
  site.clock.now += 30_000;
  equal((await other.get("/reset", { method: "POST", body, headers: { Cookie: old } })).status, 410);
});

Deno.test("logging in leads on to the page that was asked for, and never to another site", async () => {
  await using site = await withAna();
  const location = async (reply) => (await reply).headers.get("Location");
  for (
    const [asked, wanted] of [["/devices/1?days=30", "/devices/1?days=30"], [
      "/devices/1?done=name",
      "/devices/1",
    ], [
      "/devices/1/risk.csv",
      "/devices/1",
    ], ["/account", "/account"]]
  ) equal(await location(visitor(site.url).get(asked)), `/login?next=${encodeURIComponent(wanted)}`);
  equal(await location(visitor(site.url).get("/")), "/login");
  for (const next of ["//example.org", "https://example.org", "/\\example.org", "/devices/1\n", "/a.b", ""]) {
    equal(await location(visitor(site.url).submit("/login", { email, password: PASSWORD, next })), "/", next);
  }
});

Deno.test("a removed device can be put back with its name, until its claim code is replaced", async () => {
  await using site = await withAna();
  const { ana } = site, ben = await site.member("ben@example.org", "ridge");
  await ana.submit("/devices/1/name", { name: "  <North>\n ridge " });
  equal((await ana.submit("/devices/1/name", { name: "x".repeat(61) })).status, 400);
  ok(!(await ben.get("/")).text.includes("North"));
  for (const path of ["remove", "remove", "put-back", "put-back"]) {
    equal((await ana.submit(`/devices/1/${path}`)).status, 303);
    equal((await ana.get("/devices/1")).status, path === "remove" ? 404 : 200);
  }
  match((await ana.get("/")).text, /<h3>&lt;North&gt; ridge</);
  await ana.submit("/devices/1/name", { name: " " });
  match((await ana.get("/")).text, /<h3>ridge</);
  await ana.submit("/devices/1/remove");
  await renewClaimCode(site.db, "ridge", ["ben@example.org"]);
  for (const who of [ana, ben]) equal((await who.submit("/devices/1/put-back")).status, 404);
});

Deno.test("wrong passwords are limited, also when sent at once or under made-up addresses", async () => {
  await using site = await withAna();
  const tries = await Promise.all(
    Array.from({ length: 13 }, (_, i) => site.logIn("wrong", email, { "X-Forwarded-For": `192.0.2.${i}` })),
  );
  deepEqual(tries.sort(), [...Array(10).fill(401), 429, 429, 429]);
  equal(await site.logIn(PASSWORD), 429);
  site.clock.now += 90_000;
  equal(await site.logIn(PASSWORD), 303);
});

Deno.test("behind a proxy, a stranger's failures do not lock the owner out", async () => {
  await using site = await withAna({ behindProxy: true });
  const from = (list: string) => ({ "X-Forwarded-For": list });
  for (let i = 0; i < 10; i++) await site.logIn("wrong", email, from(`192.0.2.${i}, 198.51.100.1`));
  equal(await site.logIn(PASSWORD, email, from("198.51.100.1")), 429);
  equal(await site.logIn(PASSWORD, email, from("198.51.100.2")), 303);
});

Deno.test("guesses at claim codes are limited, when adding a device and when registering", async () => {
  await using site = await withAna();
  const code = site.codeOf("ridge"),
    ben = visitor(site.url),
    account = { email: "ben@example.org", password: PASSWORD };
  for (let i = 0; i < 10; i++) {
    equal((await site.ana.submit("/claim", { code: "wrong" })).status, 400);
    await ben.submit("/register", { ...account, code: "wrong" });
  }
  equal((await site.ana.submit("/claim", { code })).status, 429);
  equal((await ben.submit("/register", { ...account, code })).status, 429);
});

Deno.test("a flood of other keys does not free a key that is limited", () => {
  const limit = new RateLimit({ tries: 2, minutes: 1 });
  for (const key of ["a", "a", ...Array.from({ length: 3000 }, (_, i) => `${i}`)]) limit.spend(key, 0);
  ok(limit.waitMs("a", 0) >= 30_000);
  deepEqual(
    ["::ffff:192.0.2.1", "192.0.2.1:55", "2001:DB8::1", "[2001:0db8:0:0:ffff::2]:443"].map(networkOf),
    ["192.0.2.1", "192.0.2.1", "8193:3512:0:0", "8193:3512:0:0"],
  );
});

Deno.test("passwords are salted scrypt, and match RFC 7914's example", async () => {
  const passwords = new Passwords({ N: 16, r: 1, p: 1 });
  ok(
    await passwords.matches(
      "password",
      "scrypt$1024$8$16$NaCl$fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162",
    ),
  );
  notEqual(await passwords.hash("caf\u00e9"), await passwords.hash("caf\u00e9"));
  ok(await passwords.matches("cafe\u0301", await passwords.hash("caf\u00e9")));
});

Deno.test("a refusal names the limit that was passed", async () => {
  await using monitor = await testMonitor();
  const logIn = async (email: string) => (await visitor(monitor.url).submit("/login", { email })).text;
  match(await logIn("x".repeat(16_385)), /16 KiB/);
  for (let i = 0; i < 10; i++) await logIn("ana@example.org");
  match(await logIn("ana@example.org"), /limit of 10 tries in 15 minutes/);
  const email = "@example.org".padStart(255, "x");
  match((await visitor(monitor.url).submit("/register", { email })).text, /254 characters; this has 255/);
});
