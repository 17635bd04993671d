// The compiler's part of these tests runs under `deno check`; the rest holds in unchecked notebook cells.
import { equal, rejects } from "node:assert/strict";
import {
  createGrid,
  createRaster,
  createSimulation,
  defineModule,
  InputError,
  type Raster,
  rasterSchema,
  z,
} from "fireweed";

const times = { start: 0, end: 1 };
const grid = createGrid({ rows: 1, cols: 3 });

const tally = defineModule({
  name: "tally",
  params: { weight: z.number().default(1) },
  inputs: { fuel: rasterSchema, mask: rasterSchema.optional() },
  outputs: { total: z.number() },
  updates: { visits: z.number() },
  state: { last: z.string().default("") },
  defaults: {
    fuel: ({ params }) => createRaster(grid, params.weight),
    visits({ objects }) {
      return Promise.resolve(objects.fuel?.values.length);
    },
  },
  check: ({ params }) => params.weight > 9 ? ["too heavy"] : [],
  derived: {
    sum: {
      from: ["fuel"],
      build({ inputs }) {
        return { value: [...inputs.fuel.values].reduce((a, b) => a + b) };
      },
    },
    buffer: { from: [], build: () => new Int32Array(2) },
  },
  events: {
    init({ outputs, derived, updates, state }) {
      outputs.total = derived.sum.value + derived.buffer.length;
      updates.visits++;
      state.last = "init";
    },
    neverScheduled({ inputs, outputs, derived, params }) {
      // @ts-expect-error: inputs are read-only
      inputs.fuel = inputs.mask!;
      // @ts-expect-error: not a number
      outputs.total = derived.sum;
      // @ts-expect-error: not declared
      outputs.total = params.wieght;
    },
  },
});
const idle = defineModule({ name: "idle", events: {} });

Deno.test("declared types reach handlers, parameters and objects", async () => {
  const sim = await createSimulation({ times, modules: [tally, idle], params: { tally: { weight: 2 } } });
  await sim.run();
  const numbers: number[] = [sim.objects.total, sim.objects.visits, sim.params.tally.weight];
  const fuel: Raster = sim.objects.fuel;
  equal(`${numbers} ${fuel.values}`, "8,4,2 2,2,2");
  // @ts-expect-error: not declared
  equal(sim.objects.totl, undefined);
});

Deno.test("a wrong name or type is refused by the compiler and at run time", async () => {
  const modules = [tally, idle];
  for (
    const attempt of [
      // @ts-expect-error: no such parameter
      () => createSimulation({ times, modules, params: { tally: { wieght: 2 } } }),
      // @ts-expect-error: a module without parameters
      () => createSimulation({ times, modules, params: { idle: { weight: 2 } } }),
      // @ts-expect-error: not a number
      () => createSimulation({ times, modules, params: { tally: { weight: "2" } } }),
      // @ts-expect-error: no such module
      () => createSimulation({ times, modules: [tally], params: { taly: {} } }),
      // @ts-expect-error: not a raster
      () => createSimulation({ times, modules: [tally], objects: { fuel: 3 } }),
      // @ts-expect-error: no such object
      () => createSimulation({ times, modules: [tally], objects: { fule: 3 } }),
    ]
  ) await rejects(attempt, InputError);
});
