/** One cell from its text to its outcome: checked, run by Deno, and perhaps stopped. */
import { importsOf, isPlainLoop, parseCell, withStoppableAwaits } from "./cell.ts";
import type { DenoKernel } from "./deno_kernel.ts";
import { type Failure, failure, refusal, thrown, wrongImports } from "./failures.ts";
import type { Language } from "./language_thread.ts";
import { warningsOutput } from "./warnings.ts";
import type { Content } from "./wire.ts";

/** How long Deno may take to hear Stop before it counts as busy in code that never pauses. */
const BUSY_MS = 1500;

const PRESS_AGAIN = "The cell is in code that does not pause. It will stop when that ends, " +
  "or at once if you press Stop again.\n";
const BROKEN_OFF = "The cell was broken off where it stood, so what it was changing may be half done.";

/** What a cell needs around it. */
export interface Surroundings {
  deno: Promise<DenoKernel>;
  language: Language;
  warnsOfTypes: boolean;
  /** Adds an output to this cell, even after its end. */
  show(type: string, content: Content): void;
}

export class CellRun {
  stops = 0;
  readonly #around: Surroundings;
  /** Set while Deno runs the cell's own code. */
  #running?: { deno: DenoKernel; isPlainLoop: boolean };
  #brokenOff = false;

  constructor(around: Surroundings) {
    this.#around = around;
  }

  /** Carries out an `execute_request`, and resolves with its failure, if it has one. */
  async run(request: Content): Promise<Failure | undefined> {
    const { language } = this.#around;
    const code = String(request.code ?? "");
    const { tree, syntaxError } = parseCell(code);
    if (syntaxError) return refusal("SyntaxError", code, [syntaxError]);
    const deno = await this.#around.deno;
    const mistakes = await wrongImports(importsOf(tree), deno, language);
    if (mistakes.length > 0) return refusal("ImportError", code, mistakes);
    if (this.stops > 0) return failure("Stopped", "Nothing in this cell was run.");

    this.#tellLanguage(code, request.silent === true);
    this.#running = { deno, isPlainLoop: isPlainLoop(tree) };
    const reply = await deno.request("execute_request", {
      ...request,
      code: withStoppableAwaits(code, tree),
    });
    this.#running = undefined;
    const published = await deno.endCell(this.#brokenOff);
    if (reply.status === "ok") return published && thrown(published, deno);
    if ((reply.traceback as string[]).length > 0) return thrown(reply, deno);

    // Deno gives no reason when code is broken off, or cannot be compiled, or waits for what cannot happen.
    if (this.stops > 0) return failure("Stopped", this.#brokenOff ? BROKEN_OFF : "The cell no longer waits.");
    const grammar = await language.ask("grammarMistakes", code);
    if (grammar.length > 0) return refusal("SyntaxError", code, grammar);
    return failure("Error", "Deno could not finish this cell, and gave no reason.");
  }

  /** Asks the cell to stop. Code that cannot hear is broken off: a plain loop unasked, other code on request. */
  stop(): void {
    const stops = ++this.stops;
    const running = this.#running;
    if (!running) return;
    running.deno.stop();
    setTimeout(() => {
      if (!this.#running || running.deno.heardStop || this.#brokenOff) return;
      if (stops === 1 && !running.isPlainLoop) {
        return this.#around.show("stream", { name: "stdout", text: PRESS_AGAIN });
      }
      this.#brokenOff = true;
      running.deno.breakOff();
    }, BUSY_MS);
  }

  /** The cell does not wait for its warnings, which may therefore come after its end. */
  #tellLanguage(code: string, silent: boolean): void {
    const { language, warnsOfTypes, show } = this.#around;
    if (warnsOfTypes && !silent) {
      language.ask("typeMistakes", code)
        .then((mistakes) => mistakes.length > 0 && show("display_data", warningsOutput(code, mistakes)))
        .catch(console.error);
    }
    language.remember(code);
  }
}
