/** Where Fireweed's own files are, seen from the source or from the build in `dist`. */
import { fileURLToPath } from "node:url";

/** An installed package holds only the build. */
export const IN_CLONE: boolean = import.meta.url.endsWith(".ts");

/** The folder that holds `kernels`, `notebooks` and `docs`. */
export const HOME: string = fileURLToPath(new URL(IN_CLONE ? "../.." : "../../..", import.meta.url));

/** The two names by which Fireweed is imported, and the file that holds the types of each. */
export const DOORS: Record<string, string> = {
  "fireweed": doorFile("lib"),
  "fireweed/modules": doorFile("modules"),
};

function doorFile(folder: string): string {
  return fileURLToPath(new URL(`../../${folder}/mod${IN_CLONE ? ".ts" : ".d.ts"}`, import.meta.url));
}

/** A file of this folder that is loaded by its address, which the build does not rewrite. */
export function beside(name: string): URL {
  return new URL(`./${name}${IN_CLONE ? ".ts" : ".js"}`, import.meta.url);
}
