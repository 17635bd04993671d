import { deepEqual, doesNotMatch, equal, match, ok, rejects } from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createConnection, createServer } from "node:net";
import { fileURLToPath, pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { Queue } from "bullmq";
import { createGrid, createRaster, createTable, digest, InputError, openPool } from "../../../lib/mod.ts";
import { LOCK_MILLISECONDS } from "../../../lib/parallel/queue/serve.ts";
import { parseServer } from "../../../lib/parallel/queue/server.ts";
import { tempFolder } from "../../helpers.ts";
import { freePort, queueTest, running, startServer, until } from "./valkey.ts";

const NOTED = { url: new URL("./noted_jobs.ts", import.meta.url), name: "noted" };
const OBEY = { url: new URL("./jobs.ts", import.meta.url), name: "obey" };
const JOBS = ["--jobs", fileURLToPath(NOTED.url), fileURLToPath(OBEY.url)];

async function run(server, job, inputs, { onNotice = () => {}, ...options } = {}) {
  const pool = await openPool(job, { queue: server.url, onNotice });
  try {
    return await Array.fromAsync(pool.map(inputs, options));
  } finally {
    await pool.close();
  }
}

/** A call that runs until it is released, and the lines that its runs have logged. */
function heldCall(folder) {
  const [log, gate] = [folder.file("log"), folder.file("gate")];
  return {
    input: { value: 5, log, gate },
    release: () => writeFileSync(gate, ""),
    lines: () => existsSync(log) ? readFileSync(log, "utf8").split("\n").slice(0, -1) : [],
  };
}

queueTest("a queue's worker", async (t) => {
  await using server = await startServer("p@ss/word");
  await using worker = server.worker(...JOBS);
  const { client } = server;
  const queue = new Queue("jobs", { connection: client, prefix: "fireweed" });
  const fuel = createRaster(createGrid({ rows: 100, cols: 100 }), (row, col) => row * col);

  /** Runs a call, after changing what the queue holds for it. */
  async function tampered(job, change) {
    await queue.pause();
    const results = run(server, job, [{ value: 1 }]);
    const [order] = await until(async () => {
      const waiting = await queue.getWaiting();
      return waiting.length > 0 && waiting;
    });
    await change(order);
    await queue.resume();
    return await results;
  }

  await t.step("gives results in order, for more inputs than are sent at once", async () => {
    const values = Array.from({ length: 300 }, (_, i) => i);
    let last;
    const results = await run(
      server,
      { ...NOTED, shared: { factor: 2 } },
      values.map((value) => ({ value })),
      {
        onProgress: (progress) => last = progress,
      },
    );
    deepEqual([results, last], [values.map((value) => 2 * value), { done: 300, total: 300 }]);
  });

  await t.step("fetches shared data once, and hands rasters and tables back", async () => {
    const monitor = await client.monitor();
    const commands = [];
    monitor.on("monitor", (_, [command, key]) => commands.push(`${command} ${key}`.toLowerCase()));
    const shared = { fuel, log: createTable({ year: [1, 2] }) };
    const results = await run(server, { ...OBEY, shared }, Array(5).fill({ shared: true }));
    deepEqual(results.map((result) => digest(result.shared)), Array(5).fill(digest(shared)));
    await client.echo("end");
    await until(() => commands.includes("echo end"));
    monitor.disconnect();
    deepEqual(commands.join().match(/[sg]et(?= fireweed:shared:)/g), ["set", "get"]);
  });

  await t.step("passes on a job's error, its thread's death and its writing to shared data", async () => {
    const job = { ...OBEY, shared: { fuel } };
    const error = await run(server, job, [{ fail: true }]).catch((error) => error);
    ok(error instanceof InputError);
    deepEqual(error.problems, ["no fuel", "no spark"]);
    await rejects(run(server, job, [{ crash: true }]), /worker thread died/);
    await rejects(run(server, job, [{ scribble: true }]), /changed shared.fuel.values/);
    equal((await run(server, job, [{ shared: true }]))[0].shared.fuel.values[1], 0);
  });

  await t.step("refuses a job from another version, and altered shared data", async () => {
    await rejects(
      tampered(NOTED, (order) => order.updateData({ ...order.data, version: "9.9.9" })),
      /The worker on .* refused the job "noted": it has Fireweed [\d.]+, but the job is from 9\.9\.9/,
    );
    await rejects(
      tampered(
        { ...NOTED, shared: 1 },
        (order) => client.append(`fireweed:shared:${order.data.shared}`, "x"),
      ),
      /shared data altered/,
    );
  });

  await t.step("gives up a job under which five workers have died", async () => {
    await rejects(tampered(NOTED, ({ id }) => client.hset(queue.toKey(id), "stc", 5)), /5 workers died/);
  });

  await t.step("runs only what it was given", async () => {
    using folder = tempFolder();
    const source = readFileSync(NOTED.url, "utf8");
    const copy = (name, text) => {
      mkdirSync(folder.file(`${text.length}`), { recursive: true });
      writeFileSync(folder.file(`${text.length}`, name), text);
      return run(server, { ...NOTED, url: pathToFileURL(folder.file(`${text.length}`, name)) }, [{
        value: 3,
      }]);
    };
    deepEqual(await copy("noted_jobs.ts", source), [3]);
    await rejects(copy("noted_jobs.ts", `${source}// edited`), /its noted_jobs.ts differs from the sender's/);
    await rejects(copy("other.ts", source), /start it with --jobs other.ts/);
    const own = { url: new URL("../../../lib/io/json.ts", import.meta.url), name: "readJson" };
    await rejects(run(server, own, [folder.file("none.json")]), /lib\/io\/json is not one that workers run/);
    const url = "data:text/javascript,export const noted = () => 1";
    await rejects(run(server, { url, name: "noted" }, [1]), /save it in a file/);
    await rejects(
      tampered(NOTED, (order) => order.updateData({ ...order.data, file: url })),
      /was not given/,
    );
  });

  await t.step("stops a call that is no longer wanted", async () => {
    using folder = tempFolder();
    const { input, lines } = heldCall(folder);
    const controller = new AbortController();
    const stopped = rejects(run(server, NOTED, [input, input], { signal: controller.signal }), /enough/);
    await until(() => lines().length === 1);
    controller.abort(new Error("enough"));
    await stopped;
    await until(async () => await queue.getJobCountByTypes("active", "waiting") === 0);
    equal(lines().filter((line) => line.startsWith("5")).length, 1);
  });

  await t.step("leaves only BullMQ's counters, and keys that expire", async () => {
    const lasting = [];
    for (const key of await client.keys("*")) if (await client.ttl(key) === -1) lasting.push(key);
    deepEqual(lasting.filter((key) => !/^fireweed:jobs:(id|meta|events|marker|stalled)$/.test(key)), []);
    deepEqual(await client.keys("fireweed:shared:*"), []);
  });

  await t.step("carries on when the server loses its data", async () => {
    deepEqual(await tampered({ ...NOTED, shared: { factor: 9 } }, () => client.flushall()), [9]);
  });

  await queue.close();
  const { code, stderr } = await worker.kill("SIGTERM");
  equal(code, 0, stderr);
  doesNotMatch(stderr, /p@ss|p%40ss/);
});

queueTest(
  "a call that blocks for longer than its lock runs once, and again only when its worker is killed",
  async () => {
    await using server = await startServer();
    using folder = tempFolder();
    const { input, release, lines } = heldCall(folder);
    const notices = [];
    const results = run(server, NOTED, [input], { onNotice: (message) => notices.push(message) });
    await until(() => notices.length > 0);
    equal(notices[0], `Waiting for a worker. Start one with: fireweed worker --queue ${server.url}`);

    await using first = server.worker(...JOBS);
    await until(() => lines().length === 1);
    await using second = server.worker(...JOBS);
    const [key] = await server.client.keys("fireweed:jobs:*:lock");
    const firstExpiry = await server.client.call("PEXPIRETIME", key);
    await until(async () => await server.client.call("PEXPIRETIME", key) > firstExpiry + LOCK_MILLISECONDS);
    deepEqual(lines(), [`5 ${first.pid}`]);

    await first.kill("SIGKILL");
    await until(() => lines().length === 2);
    release();
    deepEqual([await results, lines()], [[5], [`5 ${first.pid}`, `5 ${second.pid}`]]);
  },
);

queueTest("a worker that is told to stop hands its call to another", async () => {
  await using server = await startServer();
  using folder = tempFolder();
  const { input, release, lines } = heldCall(folder);
  await using first = server.worker(...JOBS);
  const results = run(server, NOTED, [input]);
  await until(() => lines().length === 1);
  equal((await first.kill("SIGINT")).code, 0);
  release();
  await using second = server.worker(...JOBS);
  deepEqual([await results, lines().at(-1)], [[5], `5 ${second.pid}`]);
});

queueTest(
  "a wrong password, a wrong database and a server that goes away are errors that keep the password out",
  async () => {
    await using server = await startServer("hunter2");
    await using worker = server.worker();
    const refusal = async (queue) =>
      inspect(await openPool(NOTED, { queue }).catch((error) => error), { depth: 9 });
    const wrong = await refusal(server.url.replace("hunter2", "hunter3"));
    match(wrong, /Cannot reach the queue at redis:\/\/127.0.0.1:\d+: it wants another password/);
    match(await refusal(`${server.url}/99`), /DB index is out of range/);

    await until(() => worker.stderr.includes("taking jobs"));
    const pool = await openPool(NOTED, { queue: server.url });
    await server.stop();
    const lost = await Array.fromAsync(pool.map([{ value: 1 }])).catch((error) => error);
    await pool.close();
    match(lost.message, /Cannot reach the queue at .* any more/);
    await until(() => worker.stderr.includes("trying again"));
    equal((await worker.kill("SIGTERM")).code, 0);
    match(worker.stderr, /trying again\nStopped\.\n$/);
    doesNotMatch(wrong + inspect(lost) + worker.stderr, /hunter/);
  },
);

queueTest("a server that never answers is an error", async () => {
  const sockets = [];
  const mute = createServer((socket) => sockets.push(socket.on("error", () => {}))).listen(0, "127.0.0.1");
  await once(mute, "listening");
  await rejects(
    openPool(NOTED, { queue: `redis://127.0.0.1:${mute.address().port}` }),
    /no answer in 5 seconds/,
  );
  for (const socket of sockets) socket.destroy();
  await new Promise((resolve) => mute.close(resolve));
});

Deno.test("a queue with no server, or with a wrong URL, is refused without its password", async () => {
  const port = await freePort();
  const { code, stderr } = await running(["worker", "--queue", `redis://me:hunter2@127.0.0.1:${port}`]).done;
  equal(code, 2);
  match(stderr, new RegExp(`^Cannot reach the queue at redis://127.0.0.1:${port}: .*ECONNREFUSED`));
  doesNotMatch(stderr, /hunter|\n\s+at /);
  const at = `@127.0.0.1:${port}`;
  for (
    const queue of [
      "",
      `hunter${at}`,
      `http://:hunter${at}`,
      `redis://:hunter/2${at}`,
      `redis://:hunter%${at}`,
    ]
  ) {
    const error = await openPool(NOTED, { queue }).catch((error) => error);
    match(error.message, /^queue must be a URL such as/);
    doesNotMatch(inspect(error), /hunter/);
  }
});

queueTest("a worker keeps a job's lock while shared data reach it slowly", async () => {
  await using server = await startServer();
  // A line to the server on which anything large takes longer than a lock lasts.
  const line = createServer((near) => {
    const far = createConnection(server.port, "127.0.0.1");
    let wasSlow = false;
    near.pipe(far);
    far.on("data", (chunk) => {
      near.write(chunk);
      if (wasSlow || !/^\$\d{6}/.test(chunk.toString("latin1", 0, 10))) return;
      wasSlow = true;
      far.pause();
      setTimeout(() => far.resume(), LOCK_MILLISECONDS + 2000);
    });
    for (const end of [near, far]) {
      end.on("error", () => {}).on("close", () => (near.destroy(), far.destroy()));
    }
  }).listen(0, "127.0.0.1");
  await once(line, "listening");
  try {
    const url = `redis://127.0.0.1:${line.address().port}`;
    await using worker = running(["worker", "--queue", url, "--workers", "1", ...JOBS]);
    const shared = { factor: 2, padding: Float64Array.from({ length: 200_000 }, (_, i) => Math.sqrt(i)) };
    const results = run(server, { ...NOTED, shared }, [{ value: 1 }]);
    const [lock] = await until(async () => {
      const locks = await server.client.keys("fireweed:jobs:*:lock");
      return locks.length > 0 && locks;
    });
    await new Promise((resolve) => setTimeout(resolve, LOCK_MILLISECONDS + 1000));
    equal(await server.client.exists(lock), 1);
    deepEqual(await results, [2]);
    doesNotMatch(worker.stderr, /Trouble/);
  } finally {
    line.close();
  }
});

Deno.test("a secure connection names the server that it wants", async () => {
  let hello = "";
  const listener = createServer((socket) =>
    socket.on("error", () => {}).once("data", (bytes) => {
      hello = bytes.toString("latin1");
      socket.destroy();
    })
  ).listen(0, "localhost");
  await once(listener, "listening");
  await rejects(openPool(NOTED, { queue: `rediss://localhost:${listener.address().port}` }), /Cannot reach/);
  listener.close();
  match(hello, /localhost/);
  deepEqual(parseServer("rediss://localhost").options.tls, { servername: "localhost" });
  deepEqual(parseServer("rediss://127.0.0.1").options.tls, {});
});
