import { deepEqual, equal, match } from "node:assert/strict";
import { InputError, messageOf, suggestName } from "../../../lib/base/errors.ts";

Deno.test("an input error lists its problems, indenting those of several lines", () => {
  const error = new InputError("Cannot start", { problems: ["a", "b\nc"], cause: "why" });
  equal(error.message, "Cannot start:\n  - a\n  - b\n    c");
  deepEqual([error.name, error.problems, error.cause], ["InputError", ["a", "b\nc"], "why"]);
});

Deno.test("an input error without a list is its own one problem", () => {
  for (const problems of [undefined, []]) {
    const error = new InputError("No map", { problems });
    deepEqual([error.message, error.problems, "cause" in error], ["No map", ["No map"], false]);
  }
});

Deno.test("a slip of case, order or one letter gets the nearest name", () => {
  for (const slip of ["SEED", "sede", "sed", "seeds"]) {
    equal(suggestName(slip, ["years", "speedy", "seed"]), 'did you mean "seed"?');
  }
});

Deno.test("a name that is like none gets the list, cut at twenty", () => {
  equal(suggestName("z", ["x", "y"]), 'expected one of "x", "y"');
  equal(suggestName("z", []), "there are none");
  match(suggestName("colour", Array.from({ length: 25 }, (_, i) => `n${i}`)), /"n19" and 5 more$/);
});

Deno.test("anything thrown has a message", () => {
  deepEqual([new RangeError("far"), "text", undefined].map(messageOf), ["far", "text", "undefined"]);
});
