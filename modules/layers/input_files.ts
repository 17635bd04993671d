// The record of which files a study read, by which a reader can tell years later whether she has the same ones.
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative } from "node:path";
import { isFields, measureFile } from "../../lib/internal.ts";
import { isRasterLike, pathOf } from "./layer_source.ts";

/** A file that a study read. */
export interface RecordedFile {
  /** What it was read for: its key in the study file, such as `standAge`. */
  layer: string;
  /** Its path from the study file, or its name alone if it was given by a full path. */
  file: string;
  /** Its size; null for a folder. */
  bytes: number | null;
  /** The SHA-256 digest of its bytes; null for a folder, or a file of over 1 GB. */
  sha256: string | null;
}

/** Of a national map only a window is read, and its digest would take longer than the study. */
const MAX_DIGESTED_BYTES = 1e9;

/** What lies beside a map and decides how it is read. These endings take the place of the map's, or follow it. */
const SIDE_FILE = /^\.(dbf|cpg|prj|hdr|gri|grd|tfw|tifw|wld|msk|vat\.cpg|aux\.xml|vat\.dbf)$/i;
const NO_SIDE_FILES = /\.(csv|tsv|txt|json|geojson|gpkg|zip|xlsx|ods|kml|kmz|fgb)$/i;

/**
 * Describes `paths`, and the files beside them that belong to them. `sources` is the study file, or the part of
 * it, that named them from `folder`: it tells what each was read for.
 */
export async function describeInputs(
  paths: readonly string[],
  sources: unknown,
  folder: string,
): Promise<RecordedFile[]> {
  const mentions = [...mentionsIn(sources, [])].map((each) => ({
    ...each,
    path: pathOf(each.text, { folder }),
  }));
  const inputs: RecordedFile[] = [];
  for (const path of new Set(paths)) {
    const own = mentions.filter((each) => each.path === path);
    const naming = own.length > 0 ? own : mentions.filter((each) => each.path === dirname(path));
    const layer = [...new Set(naming.map(({ key }) => key))].join(", ");
    // A path from the root would tell of one machine, and differ on the next.
    const isRelative = naming.some(({ text }) => !isAbsolute(text));
    for (const file of [path, ...await sideFiles(path)]) {
      const found = await stat(file).catch(() => undefined);
      if (!found) continue;
      const canDigest = found.isFile() && found.size <= MAX_DIGESTED_BYTES;
      inputs.push({
        layer,
        file: isRelative ? relative(folder, file).replaceAll("\\", "/") : basename(file),
        bytes: found.isFile() ? found.size : null,
        sha256: canDigest ? (await measureFile(file, file, "sha256")).checksum : null,
      });
    }
  }
  return inputs;
}

/** Every text in a study file that may be a path, with its key. */
function* mentionsIn(value: unknown, keys: string[]): Generator<{ key: string; text: string }> {
  if (typeof value === "string" && value.trim() !== "") {
    yield { key: keys.filter((key) => key !== "landscape" && key !== "file").join("."), text: value };
  } else if (Array.isArray(value)) {
    for (const item of value) yield* mentionsIn(item, keys);
  } else if (isFields(value) && !isRasterLike(value) && !("features" in value || "columnNames" in value)) {
    for (const [key, item] of Object.entries(value)) yield* mentionsIn(item, [...keys, key]);
  }
}

async function sideFiles(path: string): Promise<string[]> {
  if (NO_SIDE_FILES.test(path)) return [];
  const name = basename(path), stems = [name, name.replace(/\.\w+$/, "")];
  return (await readdir(dirname(path)).catch(() => [])).sort()
    .filter((other) =>
      stems.some((stem) => other.startsWith(stem) && SIDE_FILE.test(other.slice(stem.length)))
    )
    .map((other) => join(dirname(path), other));
}
