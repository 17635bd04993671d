import { deepEqual, equal, match } from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createOpenMeteoClient, type OpenMeteoQuery } from "../../lib/devices/open_meteo/client.ts";
import { WeatherLookup } from "../../monitor/weather_lookup.ts";
import { HOUR, memoryStores, START, stored, testMonitor, uplink } from "./helpers.ts";

const at = (latitude: number) => ({ more: { locations: { user: { latitude, longitude: 10 } } } });

/** One device, and a service by which each hour's rain in mm is the latitude. */
function bench() {
  const stores = memoryStores(), { devices, messages, histories } = stores;
  const world = { hour: 0, calls: 0, lagHours: 0, logged: [] as string[], whileAsked() {} };
  const now = () => START + world.hour * HOUR;
  const lookup = new WeatherLookup({
    devices,
    messages,
    histories,
    now,
    log: (line) => world.logged.push(line),
  }, {
    hourly({ latitude, from, to }: OpenMeteoQuery) {
      world.calls++;
      world.whileAsked();
      const records = [];
      for (let time = Math.ceil(from / HOUR) * HOUR; time <= to!; time += HOUR) {
        records.push({ time, rainMm: time > now() - world.lagHours * HOUR ? null : latitude });
      }
      return Promise.resolve(records);
    },
  });
  return Object.assign(world, {
    async receive(hours: number[], options = {}) {
      for (const hour of hours) await stores.receive(uplink("a", hour, options));
      world.hour = Math.max(world.hour, ...hours);
    },
    move: (latitude: number) =>
      histories.changed(1, devices.move(1, { latitude, longitude: 10 }, now() + 1, true)),
    correct: (latitude: number, since = 0) =>
      histories.changed(1, devices.standAt(1, { latitude, longitude: 10 }, since, true)),
    kept: () => devices.weather(1).length,
    failingSince: () => lookup.failingSince(1),
    async rain() {
      for (let round = 0; round < 3; round++) await lookup.catchUp(new AbortController().signal);
      return (await Array.fromAsync(histories.rows(devices.byId(1)))).flat().map((row) => row.rain_mm);
    },
    [Symbol.dispose]: stores[Symbol.dispose],
  });
}

Deno.test("rain comes from where the device stood at the time, and each hour is asked for once", async () => {
  using world = bench();
  await world.receive([5, 6]);
  deepEqual([await world.rain(), world.calls], [[null, null], 0]);
  world.move(9);
  deepEqual(await world.rain(), [9, 9]);
  world.move(1); // Within the hour, so a correction.
  deepEqual([await world.rain(), world.calls], [[1, 1], 2]);
  await world.receive([7, 8]);
  world.move(2);
  await world.receive([9, 11], at(7)); // The page's position outranks the network server's.
  deepEqual([await world.rain(), world.calls], [[1, 1, 1, 1, 2, 4], 4]);
  await world.receive([2]);
  deepEqual(await world.rain(), [1, 3, 1, 1, 1, 2, 4]);
});

Deno.test("after a failure, or hours that the service lacks, the rain is asked for again later", async () => {
  using world = bench();
  await world.receive([1, 2], at(3));
  world.whileAsked = () => {
    throw new Error("No route");
  };
  deepEqual([await world.rain(), world.calls], [[null, null], 1]);
  match(world.logged.join(), /^No route\. Readings are kept/);
  equal(world.failingSince(), START + 2 * HOUR);
  Object.assign(world, { whileAsked() {}, hour: 2.25, lagHours: 1 });
  deepEqual([await world.rain(), world.calls], [[3, null], 2]);
  Object.assign(world, { hour: 2.5, lagHours: 0 });
  deepEqual([await world.rain(), world.calls], [[3, 3], 3]);
  equal(world.failingSince(), undefined);
});

Deno.test("a wrong position can be corrected at any later time, since the last move or for all readings", async () => {
  using world = bench();
  await world.receive([1, 2, 3], at(9));
  world.move(2);
  await world.receive([4, 5, 6]);
  deepEqual(await world.rain(), [9, 9, 9, 2, 2, 2]);
  world.correct(3, START + 3 * HOUR + 1);
  deepEqual(await world.rain(), [9, 9, 9, 3, 3, 3]);
  world.correct(3);
  equal(world.kept(), 3);
  deepEqual(await world.rain(), [3, 3, 3, 3, 3, 3]);
});

Deno.test("saving a position again, or one with the same weather, deletes none and asks for none", async () => {
  using world = bench();
  await world.receive([1], at(3.000001));
  const rain = await world.rain(), kept = world.kept();
  for (const save of [() => world.move(3), () => world.correct(3), () => world.correct(3.002)]) {
    save();
    deepEqual([world.kept(), await world.rain(), world.calls], [kept, rain, 1]);
  }
});

Deno.test("a correction during a request is not undone by its reply", async () => {
  using world = bench();
  await world.receive([1, 2, 3], at(9));
  world.move(2);
  await world.rain();
  await world.receive([4]);
  world.whileAsked = () => void (world.calls === 2 && world.correct(2));
  deepEqual(await world.rain(), [2, 2, 2, 2]);
});

Deno.test("a position that came with a message from the future does not outlast one set on the page", async () => {
  using world = bench();
  await world.receive([1], at(3));
  await world.receive([900], at(5));
  world.hour = 3;
  world.move(4);
  await world.receive([4]);
  deepEqual((await world.rain()).slice(0, 2), [3, 3 + 3 + 4]);
});

Deno.test("a reply for a place that the device has just left is not kept", async () => {
  using world = bench();
  await world.receive([1], at(3));
  world.whileAsked = () => void (world.calls === 1 && world.move(4));
  deepEqual(await world.rain(), [4]);
});

Deno.test("a weather service that hangs holds up neither messages nor the monitor's end", async () => {
  await using service = createServer().listen(0, "127.0.0.1");
  await once(service, "listening");
  const baseUrl = `http://127.0.0.1:${(service.address() as AddressInfo).port}`;
  await using monitor = await testMonitor({
    weather: createOpenMeteoClient({ baseUrl, timeoutSeconds: 600 }),
  });
  const asked = once(service, "request");
  await monitor.send(uplink("ridge", 1, at(53.4012)));
  match((await asked)[0].url, /latitude=53\.40&longitude=10\.00/);
  await monitor.send(uplink("ridge", 2));
  equal(stored(monitor.db).ridge.length, 2);
});
