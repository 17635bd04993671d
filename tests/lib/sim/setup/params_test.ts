import { deepEqual, throws } from "node:assert/strict";
import { z } from "fireweed";
import { create, repeating } from "../helpers.ts";

Deno.test("assigning to a parameter points to fork, also in a cell that is not in strict mode", async () => {
  const sim = await create({ modules: [repeating("m", () => {}, { params: { p: z.number().default(1) } })] });
  for (const code of ["sim.params.m.p = 3", "delete sim.params.m.p", "sim.params.m = {}"]) {
    throws(() => new Function("sim", code)(sim), {
      name: "InputError",
      message: /sim.fork\({ params: { m: {/,
    });
  }
  deepEqual(sim.fork({ params: sim.params }).params, { m: { p: 1 } });
});
