/** TypeScript's language service in a thread of its own, since its first answer takes seconds. */
import process from "node:process";
import { parentPort, Worker, workerData } from "node:worker_threads";
import { NotebookTypes } from "./notebook_types.ts";
import { beside } from "./places.ts";

type Question =
  | "typeMistakes"
  | "grammarMistakes"
  | "mayExport"
  | "complete"
  | "help"
  | "remember"
  | "warmUp";

export class Language {
  #thread?: Worker;
  #ended?: Error;
  readonly #waiting: { resolve(value: never): void; reject(error: Error): void }[] = [];
  /** The cells that ran before the thread was needed. */
  readonly #untold: string[] = [];

  /** Calls a method of `NotebookTypes`, after those called before. */
  ask<Name extends Question>(
    name: Name,
    ...args: Parameters<NotebookTypes[Name]>
  ): Promise<ReturnType<NotebookTypes[Name]>> {
    if (this.#ended) return Promise.reject(this.#ended);
    this.#thread ??= this.#start();
    this.#thread.postMessage({ name, args });
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** Makes what a cell declares known to later questions. */
  remember(code: string): void {
    if (this.#thread) this.ask("remember", code).catch(console.error);
    else this.#untold.push(code);
  }

  #start(): Worker {
    return new Worker(beside("language_thread"), {
      execArgv: process.execArgv,
      workerData: { cells: this.#untold },
    })
      .on("message", ({ value, error }) => {
        const { resolve, reject } = this.#waiting.shift()!;
        if (error) reject(new Error(error));
        else resolve(value as never);
      })
      .on("error", (error: Error) => {
        this.#ended = error;
        for (const { reject } of this.#waiting.splice(0)) reject(error);
      });
  }
}

function serve(cells: string[]): void {
  const types = new NotebookTypes(".");
  for (const code of cells) types.remember(code);
  parentPort!.on("message", ({ name, args }: { name: Question; args: unknown[] }) => {
    try {
      parentPort!.postMessage({ value: Reflect.apply(types[name], types, args) });
    } catch (error) {
      parentPort!.postMessage({ error: (error as Error).stack });
    }
  });
}

if (workerData?.cells) serve(workerData.cells);
