import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/**
 * An npm package that loads when first used, so that importing Fireweed stays quick. Unlike
 * `import()` it is synchronous, which keeps the functions that use it synchronous too.
 */
export function lazyPackage<Package>(name: string): () => Package {
  let loaded: Package | undefined;
  return () => loaded ??= require(name) as Package;
}
