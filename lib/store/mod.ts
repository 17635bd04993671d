export { digest } from "./digest.ts";
export { type Cache, type CacheFilter, type CacheOptions, type MemoizeOptions, openCache } from "./cache.ts";
export type { CacheLookup } from "./cache_client.ts";
