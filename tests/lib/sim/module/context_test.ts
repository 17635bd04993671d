import { deepEqual, rejects, throws } from "node:assert/strict";
import { mock } from "node:test";
import { createGrid, createRaster, rasterSchema, z } from "fireweed";
import { define, finished, repeating } from "../helpers.ts";

const number = z.number();

Deno.test("an event is stopped when it oversteps its declarations or misuses the clock", async () => {
  const other = define({ name: "other", outputs: { secret: number, late: number }, events: {} });
  const cases = [
    [({ inputs }) => inputs.secret, /inputs.secret is not declared/],
    [({ inputs }) => inputs.total, /inputs.total is not declared; it is declared in outputs/],
    [({ inputs }) => inputs.wind = 1, /inputs.wind is read-only; to change it, declare it in updates/],
    [({ inputs }) => inputs.late, /"late" has no value yet/],
    [({ params }) => params.stpe, /params.stpe is not declared; did you mean "step"/],
    [({ params }) => params.step = 2, /params.step is read-only/],
    [({ outputs }) => outputs.totl = 1, /outputs.totl is not declared; did you mean "total"/],
    [({ outputs }) => outputs.total += 1, /output "total": expected number, got NaN/],
    [({ state }) => state.count = "1", /state "count": expected number, got "1"/],
    [({ derived }) => derived.rates, /derived.rates is not declared/],
    [({ schedule }) => schedule("acts", { after: 1 }), /no such event; did you mean "act"/],
    [({ schedule }) => schedule("act", 1), /expected \{ after/],
    [({ schedule }) => schedule("act", {}), /either after or at/],
    [({ schedule }) => schedule("act", { after: 1, at: 2 }), /either after or at/],
    [({ schedule }) => schedule("act", { after: 1, priorty: 2 }), /did you mean "priority"/],
    [({ schedule }) => schedule("act", { after: "1" }), /must be a number, got "1"/],
    [({ schedule }) => schedule("act", { at: NaN }), /must be a number, got NaN/],
    [({ schedule }) => schedule("act", { at: 2, priority: NaN }), /priority must be a number/],
    [({ schedule }) => schedule("act", { at: 0.5 }), /year 0.5 is in the past/],
    [({ schedule }) => schedule("act", { at: 2, data: () => 1 }), /data of "act".*a function/],
    [({ setEnd }) => setEnd(0), /expected a time from 1 on, got 0/],
  ];
  for (const [act, message] of cases) {
    const module = repeating("m", act, {
      params: { step: number.default(1) },
      inputs: { wind: number.default(0), late: number },
      outputs: { total: number },
      state: { count: number.default(0) },
    });
    await rejects(finished({ modules: [module, other] }), { name: "InputError", message });
  }
});

Deno.test("an output must suit its readers, in type and in grid", async () => {
  const layer = (cellSize) => createRaster(createGrid({ rows: 1, cols: 1, cellSize }), 0);
  const reader = define({ name: "reader", inputs: { fuel: rasterSchema, map: rasterSchema }, events: {} });
  for (const [value, message] of [[3, /reader: input "map": expected a raster/], [layer(100), /cell size/]]) {
    const maker = repeating("maker", ({ outputs }) => outputs.map = value, { outputs: { map: z.unknown() } });
    await rejects(finished({ modules: [maker, reader], objects: { fuel: layer(250) } }), message);
  }
});

Deno.test("parameters can be spread, serialised and sent like a plain record", async () => {
  const module = repeating("m", ({ params }) => {
    for (const copy of [{ ...params }, JSON.parse(JSON.stringify(params)), structuredClone(params)]) {
      deepEqual(copy, { step: 1 });
    }
  }, { params: { step: number.default(1) } });
  await finished({ modules: [module] });
});

Deno.test("state is private to a module and to a run", async () => {
  const counting = (name) =>
    repeating(name, ({ state, outputs }) => outputs[name] = state.seen.years.push(0), {
      outputs: { [name]: number },
      state: { seen: z.custom().default({ years: [] }) },
    });
  const modules = [counting("a"), counting("b")];
  for (let run = 0; run < 2; run++) deepEqual({ ...(await finished({ modules })).objects }, { a: 10, b: 10 });
});

Deno.test("a log line says where it came from, and a context is dead after its event", async () => {
  let kept;
  const module = repeating("m", (context) => (kept = context).log("dry"));
  const printed = mock.method(console, "error", () => {});
  await finished({ modules: [module], times: { start: 0, end: 1 }, replicate: 3 }).finally(() =>
    printed.mock.restore()
  );
  deepEqual(printed.mock.calls.map((call) => call.arguments), [[
    '[m, event "act", year 1, replicate 3] dry',
  ]]);
  throws(() => kept.schedule("act", { after: 1 }), /after its event had ended/);
});
