// Maps of one name in one folder, such as fires.shp and fires.flt, have one `.prj` between them.
import { readdir } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { type Extent, sameCrs } from "../space/crs.ts";
import { FileProblem, ifPresent, stemOf } from "./files.ts";
import { isUrl } from "./net/http.ts";
import { parsePrj } from "./projection.ts";
import { readBeside } from "./source.ts";

/** The maps whose CRS is only in the `.prj`. */
const OWNERS = /\.(shp|asc|bil|bip|bsq|flt|lcp)$/i;
const WORLD_FILES = /\.(tfw|tiff?w|wld)$/i;
const SHAPEFILE = /\.shp$/i;

/** The files that have the name of a path, with any ending. */
async function namesakes(path: string): Promise<string[]> {
  const names = await ifPresent(readdir(dirname(path))) ?? [];
  return names.filter((name) => stemOf(name) === stemOf(basename(path)));
}

/** Whether the `.prj` beside a file may be that of a Shapefile or an ASCII grid. */
export async function hasOthersPrj(path: string): Promise<boolean> {
  return !isUrl(path) && (await namesakes(path)).some((name) => /\.(shp|asc)$/i.test(name));
}

/** Whether another map owns the `.prj` of a file that is to be written. Another CRS would move it, so is refused. */
export async function sharesPrj(path: string, crs: string | null, area: Extent): Promise<boolean> {
  const names = await namesakes(path);
  const others = names.filter((name) => name.toLowerCase() !== basename(path).toLowerCase());
  const text = await readBeside(path, ".prj", ".PRJ");
  const isNew = others.length === names.length;
  // A TIFF with a world file may state its own CRS, so it counts only where nothing else explains the `.prj`.
  const worldFile = isNew && text !== undefined ? others.find((name) => WORLD_FILES.test(name)) : undefined;
  const owner = others.find((name) => SHAPEFILE.test(name)) ?? others.find((name) => OWNERS.test(name)) ??
    worldFile;
  if (owner === undefined) return false;
  // An ASCII grid beside a raster of its name that has no CRS is taken for a copy of it.
  if (text === undefined && !SHAPEFILE.test(path) && !SHAPEFILE.test(owner)) return false;
  const own = parsePrj(text) ?? null;
  if (own === null || crs === null ? own === crs : sameCrs(own, crs, area)) return true;
  throw new FileProblem(`it would share its .prj with ${owner}, whose CRS differs; choose another name`);
}
