import { deepEqual, equal, notDeepEqual, ok, rejects } from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { createRandom, defineModule, differentialEvolution, fitSimulation, z } from "../../../lib/mod.ts";
import { adapt, breed } from "../../../lib/fit/breed.ts";
import { near, tempFolder } from "../../helpers.ts";
import { model, roughSphere, sphere, url } from "./objectives.ts";

const box = { lower: [-5, -5], upper: [5, 5] };
const plain = (fit) => ({ ...fit, history: fit.history.objects() });
const refuses = (options, message: RegExp) =>
  rejects(differentialEvolution({ objective: sphere, ...box, ...options }), { name: "InputError", message });

Deno.test("a plain function is minimised with DEoptim's count of evaluations", async () => {
  let calls = 0;
  const fit = await differentialEvolution({
    objective: (x) => (calls++, sphere([x[0] - 1, x[1] + 2])),
    ...box,
  });
  near(fit.best[0], 1, 1e-8);
  near(fit.best[1], -2, 1e-8);
  deepEqual([fit.evaluations, calls, fit.history.numRows()], [20 * 201, 20 * 201, 201]);
  deepEqual([fit.standardError, fit.stoppedBy], [0, "generations"]);
});

Deno.test("named bounds give records, in any order, and the objective may be async", async () => {
  const fit = await differentialEvolution({
    objective: ({ a, b }) => Promise.resolve(sphere([a - 1, b - 20])),
    lower: { a: 0, b: 10 },
    upper: { b: 30, a: 2 },
    generations: 60,
  });
  near(fit.best.b, 20, 1e-3);
  deepEqual(fit.history.columnNames().slice(4), ["a", "b"]);
});

Deno.test("no strategy leaves its bounds or loses its best point", async () => {
  const bounds = fc.array(fc.tuple(fc.integer({ min: -9, max: 9 }), fc.nat(3)), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(
    bounds,
    fc.integer({ min: 1, max: 6 }),
    fc.nat(1),
    async (pairs, strategy, c) => {
      const [lower, upper] = [pairs.map(([least]) => least), pairs.map(([least, width]) => least + width)];
      let lowest = Infinity;
      const objective = (x: number[]) => {
        ok(x.every((value, i) => value >= lower[i] && value <= upper[i]));
        lowest = Math.min(lowest, sphere(x));
        return sphere(x);
      };
      const fit = await differentialEvolution({
        objective,
        lower,
        upper,
        strategy,
        c,
        members: 4,
        generations: 8,
      });
      deepEqual([fit.value, sphere(fit.best)], [lowest, lowest]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

Deno.test("strategy 6 steers to the best members of this generation", () => {
  // All others lie at 0, so a trial of one of those is F times the member that it steers to, give or take 1.
  const population = Array.from({ length: 200 }, (_, i) => [i === 70 || i === 130 ? 2 : 0]);
  const settings = { strategy: 6, lower: [-9], upper: [9], members: 200, p: 0.01, c: 0 };
  const state = { population, values: population.map(([x]) => -x), control: { F: 0.5, CR: 0.5 } };
  const trials = breed(settings as never, state, createRandom(1));
  ok(trials.filter(({ coordinates }) => coordinates[0] === 1).length > 180);
});

Deno.test("the control moves to the winners' mean CR and Lehmer mean F", () => {
  const { F, CR } = adapt({ F: 0.5, CR: 0.5 }, [{ F: 0.2, CR: 0.1 }, { F: 0.8, CR: 0.3 }], 0.5);
  near(F, (0.5 + 0.68) / 2, 1e-12);
  near(CR, (0.5 + 0.2) / 2, 1e-12);
});

Deno.test("a search stops at VTR, or after more than steptol generations without gain", async () => {
  const reached = await differentialEvolution({ objective: sphere, ...box, initial: [[0, 0]], VTR: 0 });
  deepEqual([reached.stoppedBy, reached.evaluations, reached.best], ["VTR", 20, [0, 0]]);
  const flat = await differentialEvolution({ objective: () => 1, ...box, steptol: 3 });
  deepEqual([flat.stoppedBy, flat.evaluations], ["steptol", 20 * 5]);
});

Deno.test("a noisy winner's value is honest, where that of a search that keeps its scores is luck", async () => {
  const fit = await differentialEvolution({
    objective: roughSphere,
    ...box,
    generations: 60,
    freshDraws: 400,
  });
  near(fit.standardError, 1 / 20, 0.01);
  near(fit.value, sphere(fit.best), 4 / 20);
  ok(sphere(fit.best) < 0.4);
  const lucky = await differentialEvolution({
    objective: roughSphere,
    ...box,
    generations: 60,
    noisy: false,
  });
  ok(lucky.value < sphere(lucky.best) - 1);
});

Deno.test("common random numbers cancel noise that is far larger than the signal", async () => {
  let calls = 0;
  const objective = (x, { random }) => (calls++, sphere(x) + random.normal(0, 1000));
  const seen: { done: number; total: number }[] = [];
  const fit = await differentialEvolution({
    objective,
    ...box,
    generations: 60,
    onProgress: (p) => seen.push(p),
  });
  ok(sphere(fit.best) < 1e-6);
  equal(fit.evaluations, calls);
  ok(seen.every(({ total }) => total === calls));
  equal(seen.at(-1)!.done, calls);
});

Deno.test("a function, one worker and two give the same fit, and another seed another", async () => {
  const options = { ...box, members: 8, generations: 6, strategy: 6, c: 0.1, freshDraws: 5 };
  const expected = plain(await differentialEvolution({ ...options, objective: roughSphere }));
  for (const [name, workers] of [["roughSphere", 1], ["roughSphere", 2], ["queuedSphere", 1]] as const) {
    const objective = { url, name, shared: { sd: 1 } };
    deepEqual(plain(await differentialEvolution({ ...options, objective, workers })), expected);
  }
  notDeepEqual(
    (await differentialEvolution({ ...options, objective: roughSphere, seed: 2 })).best,
    expected.best,
  );
});

Deno.test("after a failure or an abort at any stage, the saved state leads to the same fit", async () => {
  using folder = tempFolder();
  const mended = (x, context) => x[0] > 4 ? Infinity : roughSphere(x, context);
  const options = { ...box, members: 6, generations: 5, c: 0.2, freshDraws: 5 };
  const expected = plain(await differentialEvolution({ ...options, objective: mended }));
  for (const at of [3, 10, 40, 70, 90, expected.evaluations]) {
    const stateFile = folder.file(`${at}.json`), controller = new AbortController();
    let calls = 0;
    const objective = (x, context) => {
      if (++calls === at && at === 40) controller.abort(new Error("halt"));
      else if (calls === at) throw new Error("halt");
      return mended(x, context);
    };
    await rejects(
      differentialEvolution({ ...options, objective, stateFile, signal: controller.signal }),
      /halt/,
    );
    deepEqual(plain(await differentialEvolution({ ...options, objective, stateFile })), expected);
    ok(calls <= expected.evaluations + 16, `${calls} calls: no more than one step is done twice`);
  }
});

Deno.test("a state from other settings, another objective or a damaged file is refused and kept", async () => {
  using folder = tempFolder();
  const stateFile = folder.file("state.json"), options = { stateFile, generations: 2 };
  await differentialEvolution({ objective: sphere, ...box, ...options });
  const text = readFileSync(stateFile, "utf8");
  await refuses(
    { ...options, seed: 2, upper: [5, 6] },
    /upper was \[5,5\] and is now \[5,6\].*seed was 1 and is now 2/,
  );
  await refuses({ ...options, objective: (x) => sphere(x) + 1 }, /the objective has changed/);
  equal(readFileSync(stateFile, "utf8"), text);
  for (
    const [damaged, pattern] of [
      [text.slice(0, 200), /cannot be read/],
      [text.replace('"evaluations":60', '"evaluations":61'), /damaged/],
      [text.replace('"formatVersion":1', '"formatVersion":2'), /newer Fireweed/],
      ["null", /not the state/],
    ] as const
  ) {
    writeFileSync(stateFile, damaged);
    await refuses(options, pattern);
  }
});

Deno.test("a state of format 1 goes on to the fit that was never interrupted", async () => {
  using folder = tempFolder();
  const stateFile = folder.file("state.json");
  copyFileSync(new URL("../../formats/search-1/state.json", import.meta.url), stateFile);
  const options = { objective: roughSphere, ...box, members: 4, generations: 4, freshDraws: 3 };
  deepEqual(
    plain(await differentialEvolution({ ...options, stateFile })),
    plain(await differentialEvolution(options)),
  );
});

Deno.test("bad options are listed together, and a failing objective names its point", async () => {
  await refuses({ lower: [6, NaN], members: 3 }, /finite number for x2[^]*x1 are crossed[^]*members must be/);
  await refuses({ upper: [5, Infinity] }, /finite number for x2/);
  await refuses({ upper: [5] }, /list of 2 numbers/);
  await refuses({ lower: { rate: 0 }, upper: { rat: 1 } }, /did you mean "rate"/);
  await refuses({ objective: { url, name: "sphere" }, queue: "unused" }, /export queueObjective/);
  await refuses({ NP: 30 }, /did you mean "members"/);
  await refuses({ initial: [[0, 9]] }, /x2 = 9, outside/);
  await refuses({ objective: () => Infinity, generations: 1 }, /Infinity for every member/);
  const initial = [[2, 3]];
  await refuses({ initial, objective: () => undefined }, /returned .* at x1 = 2, x2 = 3/);
  await refuses({ initial, objective: () => Promise.reject(new Error("no fuel")) }, /x2 = 3: no fuel/);
  await refuses(
    { initial, objective: { url, name: "failsOnTheRight" }, workers: 2 },
    /NaN at x1 = 2, x2 = 3/,
  );
});

const bounds = {
  lower: { "stand.growth": 0, "stand.trees": 1, "stand.site.1": -5 },
  upper: { "stand.growth": 9, "stand.trees": 9, "stand.site.1": 5 },
};

Deno.test("a simulation's planted parameters are recovered: plain, whole and part of a list", async () => {
  const { best, params } = await fitSimulation({ model, ...bounds, members: 12, generations: 40 });
  near(best["stand.growth"], 3, 0.05);
  near(best["stand.site.1"], 2, 0.2);
  deepEqual(params, { stand: { growth: best["stand.growth"], trees: 4, site: [7, best["stand.site.1"]] } });
});

Deno.test("a model in a file gives the same fit on workers", async () => {
  const options = { ...bounds, members: 4, generations: 2, freshDraws: 3 };
  deepEqual(
    plain(await fitSimulation({ ...options, model: { url, name: "model" }, workers: 2 })),
    plain(await fitSimulation({ ...options, model })),
  );
});

Deno.test("a simulation's wrong names and bounds stop the fit before it starts", async () => {
  const fit = (name: string, least = 0) =>
    fitSimulation({ model, lower: { [name]: least }, upper: { [name]: 1 } });
  await rejects(fit("stand.grwth"), /did you mean "stand.growth"/);
  await rejects(fit("stand.site.2"), /lists count from 0/);
  await rejects(fit("stand.growth", -1), /lower bounds[^]*growth/);
});

Deno.test("0 may bound a positive parameter, unless it is whole and would be rounded to it", async () => {
  const counter = defineModule({
    name: "counter",
    params: { step: z.number().positive().default(1), times: z.number().int().positive().default(10) },
    outputs: { total: z.number() },
    events: { init: ({ outputs, params }) => outputs.total = params.times * params.step },
  });
  const model = {
    times: { start: 0, end: 1 },
    modules: [counter],
    score: (sim) => (sim.objects.total - 20) ** 2,
  };
  const fit = (name: string) =>
    fitSimulation({ model, lower: { [name]: 0 }, upper: { [name]: 5 }, generations: 20, noisy: false });
  near((await fit("counter.step")).best["counter.step"], 2, 0.01);
  await rejects(fit("counter.times"), /lower bounds[^]*times/);
});

Deno.test("a search with keep and a text seed is not done twice", async () => {
  using folder = tempFolder();
  let calls = 0;
  const objective = ([x]) => (calls++, Math.abs(x));
  const options = {
    objective,
    lower: [-1],
    upper: [1],
    generations: 5,
    seed: "oak",
    keep: folder.file("kept"),
  };
  const first = await differentialEvolution(options);
  calls = 0;
  deepEqual((await differentialEvolution(options)).best, first.best);
  equal(calls, 1); // The best member is scored again, to see that the objective is the same.
});
