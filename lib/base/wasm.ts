// Starts our compiled kernels. Each works in a memory of a fixed size: growing one would detach its buffer, and that
// slows every typed array in the thread.
import { Buffer } from "node:buffer";

/** What a kernel and the code around it both read and write. */
export interface KernelMemory {
  readonly buffer: ArrayBuffer;
}

/** The part of WebAssembly that we use, which Node's types do not declare. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => KernelMemory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65_536;

const compiled = new Map<string, object>();

/** A memory of at least so many bytes, all 0. */
export function kernelMemory(bytes: number): KernelMemory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}

/** The functions of a kernel, given in base 64, at work in a memory. `callbacks` are the functions that it calls. */
export function startKernel<Functions>(
  wasm: string,
  memory: KernelMemory,
  callbacks: object = {},
): Functions {
  if (!compiled.has(wasm)) compiled.set(wasm, new WebAssembly.Module(Buffer.from(wasm, "base64")));
  return new WebAssembly.Instance(compiled.get(wasm)!, { env: { memory }, kernel: callbacks })
    .exports as Functions;
}
