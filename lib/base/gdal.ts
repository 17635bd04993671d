// GDAL and PROJ, as the WebAssembly of the package gdal3.js (LGPL). The package's own wrapper starts
// asynchronously and mounts real folders. We start the bare module instead: at once, so that functions such as
// `reprojectPoints` stay synchronous, and with no network and no file but those that it is handed.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** A file or a folder in GDAL's own memory. */
export interface FileNode {
  /** A file's size. */
  usedBytes: number;
  stream_ops: object;
}

/** The part of Emscripten's file system that we use. */
export interface MemoryFiles {
  mkdirTree(path: string): void;
  readdir(path: string): string[];
  readFile(path: string): Uint8Array;
  writeFile(path: string, content: Uint8Array | string): void;
  lookupPath(path: string): { node: FileNode };
  stat(path: string): { mode: number };
  isDir(mode: number): boolean;
  unlink(path: string): void;
  rmdir(path: string): void;
}

/** The part of the Emscripten module that we use. Each C function is there under its name, after a "_". */
interface Emscripten extends Record<`_${string}`, (...values: number[]) => number> {
  FS: MemoryFiles;
  HEAPU32: Uint32Array;
  HEAPF64: Float64Array;
  UTF8ToString(address: number): string;
  lengthBytesUTF8(text: string): number;
  stringToUTF8(text: string, address: number, room: number): void;
  addFunction(callback: (...values: number[]) => void, signature: string): number;
}

/** What a C function takes: a number or an address, a text, or a list of texts. */
type Argument = number | string | readonly string[];

/** GDAL could not do what it was asked. The message is its own. */
export class GdalFailure extends Error {}

const require = createRequire(import.meta.url);
/** GDAL's CE_Failure. Lesser messages are warnings and notes. */
const FAILURE = 3;
const SETTINGS = {
  PROJ_DATA: "/usr/share/proj",
  GDAL_DATA: "/usr/share/gdal",
  GDAL_CACHEMAX: "32",
  // In one big read, a raw file that is cut short would be filled up with zeros.
  GDAL_ONE_BIG_READ: "NO",
  // What is written must not depend on the day.
  OGR_CURRENT_DATE: "2000-01-01T00:00:00.000Z",
};

let running: Gdal | undefined;

/** GDAL, which is started on first use: that takes about half a second and 100 MB. */
export const gdal = (): Gdal => running ??= new Gdal();

/** Whether this thread has had to start GDAL. */
export const isGdalLoaded = (): boolean => running !== undefined;

/** A running GDAL. */
export class Gdal {
  readonly #module = startModule();
  #failures: string[] = [];
  #folders = 0;

  constructor() {
    const note = (level: number, _number: number, message: number): void => {
      if (level < FAILURE || this.#failures.length >= 10) return;
      // Where the first version of WKT cannot state a CRS, GDAL says so and goes on to the second.
      const text = this.text(message);
      if (!text.includes("proj_as_wkt")) this.#failures.push(text);
    };
    this.call("CPLSetErrorHandler", this.#module.addFunction(note, "viii"));
    this.call("GDALAllRegister");
  }

  get files(): MemoryFiles {
    return this.#module.FS;
  }

  /** Its memory, as 64-bit floats. The view lasts only until the next call. */
  get doubles(): Float64Array {
    return this.#module.HEAPF64;
  }

  /** The text at an address. */
  text(address: number): string {
    return this.#module.UTF8ToString(address);
  }

  /** The address that is stored at an address. */
  addressAt(address: number): number {
    return this.#module.HEAPU32[address >>> 2];
  }

  /** Calls a function of the C API. */
  call(name: string, ...values: Argument[]): number {
    const held: number[] = [];
    this.#failures = [];
    try {
      const result = this.#module[`_${name}`](...values.map((value) => this.#store(value, held)));
      for (const address of held) this.#module._free(address);
      return result;
    } catch (cause) {
      // After a crash its memory is in an unknown state, so the next job gets a new GDAL.
      if (running === this) running = undefined;
      throw new GdalFailure("GDAL could not go on", { cause });
    }
  }

  /** Calls a function that gives an address, and throws if it gives none or reports a failure on the way. */
  demand(name: string, ...values: Argument[]): number {
    const address = this.call(name, ...values);
    if (address === 0 || this.#failures.length > 0) throw new GdalFailure(this.#failures[0] ?? "");
    return address;
  }

  /** The first failure that the last call reported. */
  get failure(): string | undefined {
    return this.#failures[0];
  }

  /** Runs a job under some of GDAL's configuration options. */
  withSettings<T>(settings: Record<string, string>, job: () => T): T {
    for (const [key, value] of Object.entries(settings)) this.call("CPLSetConfigOption", key, value);
    try {
      return job();
    } finally {
      for (const key of Object.keys(settings)) this.call("CPLSetConfigOption", key, 0);
    }
  }

  /** Runs a job with an empty folder in GDAL's memory. */
  withFolder<T>(job: (folder: string) => T): T {
    const folder = `/job${this.#folders++}`;
    this.files.mkdirTree(folder);
    try {
      return job(folder);
    } finally {
      this.#remove(folder);
    }
  }

  /** Opens a file for reading, with one of the listed drivers, for the length of a job. */
  withDataset<T>(
    path: string,
    { kind, drivers, options = [] }: { kind: "raster" | "vector"; drivers: string[]; options?: string[] },
    job: (dataset: number) => T,
  ): T {
    const dataset = this.call("GDALOpenEx", path, kind === "raster" ? 2 : 4, drivers, options, 0);
    if (dataset === 0) throw new GdalFailure(this.failure ?? "");
    try {
      // Some drivers go on without a part that they could not read, such as the place or the no-data value.
      const unread = this.#failures.find((failure) => /\bVSIF(Read|Seek)/.test(failure));
      if (unread) throw new GdalFailure(unread);
      return job(dataset);
    } finally {
      this.call("GDALClose", dataset);
    }
  }

  /** Does what gdal_translate does with these flags. */
  translateRaster(dataset: number, target: string, flags: string[]): void {
    this.#translate("GDALTranslate", flags, (options) => [target, dataset, options, 0]);
  }

  /** Does what ogr2ogr does with these flags. */
  translateVector(dataset: number, target: string, flags: string[]): void {
    const list = this.call("malloc", 4);
    this.#module.HEAPU32[list >>> 2] = dataset;
    try {
      this.#translate("GDALVectorTranslate", flags, (options) => [target, 0, 1, list, options, 0]);
    } finally {
      this.call("free", list);
    }
  }

  #translate(program: string, flags: string[], argumentsOf: (options: number) => Argument[]): void {
    const options = this.demand(`${program}OptionsNew`, flags, 0);
    const result = this.call(program, ...argumentsOf(options));
    let failure = this.failure;
    if (result !== 0) this.call("GDALClose", result);
    failure ??= this.failure;
    this.call(`${program}OptionsFree`, options);
    if (result === 0 || failure !== undefined) throw new GdalFailure(failure ?? "");
  }

  /** Copies an argument into GDAL's memory, and notes the addresses to be freed. */
  #store(value: Argument, held: number[]): number {
    if (typeof value === "number") return value;
    const module = this.#module;
    const bytes = typeof value === "string" ? module.lengthBytesUTF8(value) + 1 : 4 * value.length + 4;
    const address = module._malloc(bytes);
    held.push(address);
    if (typeof value === "string") module.stringToUTF8(value, address, bytes);
    else {
      const items = value.map((item) => this.#store(item, held));
      module.HEAPU32.set([...items, 0], address >>> 2);
    }
    return address;
  }

  #remove(path: string): void {
    const { files } = this;
    if (!files.isDir(files.stat(path).mode)) return files.unlink(path);
    for (const name of files.readdir(path)) {
      if (name !== "." && name !== "..") this.#remove(`${path}/${name}`);
    }
    files.rmdir(path);
  }
}

/** Emscripten fills in the object that it is given, and does so at once if nothing is left to be fetched. */
function startModule(): Emscripten {
  const part = (ending: string) =>
    readFileSync(require.resolve(`gdal3.js/dist/package/gdal3WebAssembly.${ending}`));
  // Node's types leave WebAssembly to those of the browser.
  const { Instance, Module } = Reflect.get(globalThis, "WebAssembly");
  const module = {
    print: () => {},
    printErr: () => {},
    getPreloadedPackage: () => part("data").buffer,
    preRun: [({ ENV }: { ENV: object }) => Object.assign(ENV, SETTINGS)],
    instantiateWasm: (imports: never, receive: (instance: unknown) => unknown) =>
      receive(new Instance(new Module(part("wasm")), imports)),
  };
  require("gdal3.js/build/package/gdal3WebAssembly.js")(module);
  return module as unknown as Emscripten;
}
