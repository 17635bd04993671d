import { rejects } from "node:assert/strict";
import { openPool } from "fireweed";

const url = "data:text/javascript,export const same = (x) => x";
const refusal = (message: RegExp) => ({ name: "InputError", message });

Deno.test("a pool refuses a misspelt key of its job or of map", async () => {
  await rejects(openPool({ url, name: "same", shard: 1 }), refusal(/did you mean "shared"/));
  await rejects(openPool((x) => x), refusal(/must be \{ url, name \}.* got a function/));
  await rejects(openPool({ url, name: "same" }, { workers: "2" }), refusal(/got "2"/));
  const pool = await openPool({ url, name: "same" }, { workers: 1 });
  await rejects(pool.map([1], { kep: "finished" }).next(), refusal(/did you mean "keep"/));
  await rejects(pool.map([1], { signal: new AbortController() }).next(), refusal(/controller.signal/));
  await rejects(pool.map(5).next(), refusal(/must be a list/));
  await pool.close();
});
