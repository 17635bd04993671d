import { defineModule, z } from "../../../lib/mod.ts";

/** Grows by `growth * soil` a year, and adds up one uniform draw a year beside that. */
export const tree = defineModule({
  name: "tree",
  url: import.meta.url,
  params: { growth: z.number().positive().default(1), failIn: z.number().default(0) },
  inputs: { soil: z.custom<Float64Array>() },
  outputs: { height: z.number(), luck: z.number() },
  events: {
    init({ outputs, schedule }) {
      outputs.height = outputs.luck = 0;
      schedule("grow", { after: 1 });
    },
    grow({ params, inputs, outputs, random, replicate, schedule, log }) {
      if (replicate === params.failIn) throw new RangeError("the tree fell");
      if (params.growth > 100) log.warn("that is a weed");
      outputs.height += params.growth * inputs.soil[0];
      outputs.luck += random.next();
      schedule("grow", { after: 1 });
    },
  },
});

export const stump = defineModule({
  name: "stump",
  url: import.meta.url,
  outputs: { height: z.number() },
  events: { init: ({ outputs }) => outputs.height = 0.5 },
});

export const twice = (sim) => [1, 2].map((times) => ({ times, height: times * sim.objects.height }));

/** Calls the soil by another name. */
export const rock = defineModule({
  name: "rock",
  url: import.meta.url,
  inputs: { ground: z.any() },
  events: {},
});

export const MODELS_URL = import.meta.url;

export const seven = { url: MODELS_URL, amount: () => 7 };

/** A module that adds up the amounts of its parts. */
export const adder = (parts) =>
  defineModule({
    name: "adder",
    outputs: { total: z.number() },
    events: { init: ({ outputs }) => outputs.total = parts.reduce((sum, part) => sum + part.amount(), 0) },
  });
