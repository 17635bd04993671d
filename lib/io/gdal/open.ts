// Lets GDAL read a user's file. It sees that file and its companions, by the piece and without copying, and
// nothing else of the disk.
import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Gdal, gdal, GdalFailure } from "../../base/gdal.ts";
import { damaged, stemOf } from "../files.ts";

/** Runs a job with GDAL and an empty folder in its memory. What GDAL fails at is the file's fault. */
export function withGdal<T>(job: (engine: Gdal, folder: string) => T): T {
  const engine = gdal();
  try {
    return engine.withFolder((folder) => job(engine, folder));
  } catch (error) {
    if (!(error instanceof GdalFailure)) throw error;
    const said = error.message.replace(/\/job\d+\/(in\/)?/g, "").replace(/\s+/g, " ").trim();
    throw damaged(said ? `GDAL says: ${said}` : "GDAL cannot open it");
  }
}

/** As `withGdal`, for a file or a folder on disk. The job also gets GDAL's path for it. */
export function withGdalFile<T>(path: string, job: (engine: Gdal, seen: string, folder: string) => T): T {
  const [parent, name] = [dirname(resolve(path)), basename(resolve(path))];
  const stem = stemOf(name).toLowerCase();
  // An ESRI grid keeps its attribute table in the folder "info" beside it.
  const isFolder = statSync(path).isDirectory();
  const belongs = (other: string): boolean =>
    other === name || other.toLowerCase().startsWith(`${stem}.`) || (isFolder && /^info$/i.test(other));
  const opened: number[] = [];
  try {
    return withGdal((engine, folder) => {
      const show = (real: string, seen: string, depth: number): void => {
        const stats = statSync(real, { throwIfNoEntry: false });
        if (stats?.isFile()) showFile(engine, real, seen, stats.size, opened);
        if (!stats?.isDirectory() || depth > 0) return;
        engine.files.mkdirTree(seen);
        for (const inner of readdirSync(real)) show(join(real, inner), `${seen}/${inner}`, depth + 1);
      };
      engine.files.mkdirTree(`${folder}/in`);
      for (const other of readdirSync(parent).filter(belongs)) {
        show(join(parent, other), `${folder}/in/${other}`, 0);
      }
      return job(engine, `${folder}/in/${name}`, folder);
    });
  } finally {
    for (const descriptor of opened) closeSync(descriptor);
  }
}

/** Makes a file in GDAL's memory whose bytes are read from the disk when asked for. */
function showFile(engine: Gdal, real: string, seen: string, size: number, opened: number[]): void {
  engine.files.writeFile(seen, "");
  const { node } = engine.files.lookupPath(seen);
  let descriptor: number | undefined;
  const read = (
    _stream: unknown,
    memory: Int8Array,
    at: number,
    length: number,
    position: number,
  ): number => {
    if (descriptor === undefined) opened.push(descriptor = openSync(real, "r"));
    const target = new Uint8Array(memory.buffer, memory.byteOffset + at, length);
    return length > 0 && position < size ? readSync(descriptor, target, 0, length, position) : 0;
  };
  node.usedBytes = size;
  node.stream_ops = { ...node.stream_ops, read, write: undefined, mmap: undefined };
}

/** The names of an open dataset's layers, each with its number of features. */
export function listLayers(engine: Gdal, dataset: number): { name: string; features(): number }[] {
  return Array.from({ length: engine.call("GDALDatasetGetLayerCount", dataset) }, (_, i) => {
    const layer = engine.demand("GDALDatasetGetLayer", dataset, i);
    const name = engine.text(engine.call("OGR_L_GetName", layer));
    return { name, features: () => engine.call("OGR_L_GetFeatureCount", layer, 1) };
  });
}
