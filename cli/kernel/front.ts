/**
 * The Fireweed kernel: a front that speaks Jupyter's protocol and leaves the running of code to Deno's kernel.
 * It keeps the queue of cells, so that it can drop them after an error, and it answers for help and completion.
 */
import { readFileSync } from "node:fs";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import ts from "typescript";
import { Publisher, Reply, Router, type Socket } from "zeromq";
import { messageOf } from "../../lib/base/errors.ts";
import { version } from "../../lib/base/version.ts";
import { isRunning } from "../../lib/io/atomic.ts";
import { parseCell } from "./cell.ts";
import { DenoKernel } from "./deno_kernel.ts";
import { failure } from "./failures.ts";
import { Language } from "./language_thread.ts";
import { CellRun } from "./run_cell.ts";
import {
  addressOf,
  Channel,
  type ChannelName,
  type Connection,
  type Content,
  type Message,
  PROTOCOL_VERSION,
} from "./wire.ts";

interface KernelOptions {
  /** Jupyter's file of ports and a key. */
  connectionFile: string;
  /** The path of Deno's program. */
  deno: string;
}

type Channels = Record<Exclude<ChannelName, "hb">, Channel>;

/** Run All sends its cells one by one, so a quick failure is answered only when none has come for this long. */
const STRAGGLERS_MS = 100;
const PARENT_CHECK_MS = 500;
const SHUTDOWN_MS = 1500;

const KERNEL_INFO = {
  protocol_version: PROTOCOL_VERSION,
  implementation: "fireweed",
  implementation_version: version,
  language_info: {
    name: "typescript",
    version: ts.version,
    mimetype: "text/x.typescript",
    file_extension: ".ts",
    pygments_lexer: "typescript",
    codemirror_mode: "typescript",
    nbconvert_exporter: "script",
  },
  banner: `Fireweed ${version}`,
  help_links: [],
};

/** Serves Jupyter until it asks for the end, or it or Deno has gone. Then the process exits. */
export async function runKernel({ connectionFile, deno }: KernelOptions): Promise<void> {
  const connection: Connection = JSON.parse(readFileSync(connectionFile, "utf8"));
  async function open(socket: Socket, name: ChannelName): Promise<Channel> {
    await socket.bind(addressOf(connection, name));
    return new Channel(socket, connection);
  }
  const heart = new Reply();
  await open(heart, "hb");
  const front = new Front(deno, {
    iopub: await open(new Publisher({ sendHighWaterMark: 0 }), "iopub"),
    stdin: await open(new Router({ handover: true }), "stdin"),
    control: await open(new Router({ handover: true }), "control"),
    shell: await open(new Router({ handover: true, sendHighWaterMark: 0 }), "shell"),
  });
  process.on("SIGINT", () => front.stop());

  // On Windows, Jupyter's variable holds a handle and no id.
  const jupyter = process.platform === "win32" ? undefined : Number(process.env.JPY_PARENT_PID);
  if (jupyter && isRunning(jupyter)) {
    setInterval(() => isRunning(jupyter) || front.shutDown(), PARENT_CHECK_MS);
  }
  for await (const beat of heart) await heart.send(beat);
}

class Front {
  readonly #channels: Channels;
  readonly #deno: Promise<DenoKernel>;
  readonly #language = new Language();
  readonly #warnsOfTypes = process.env.FIREWEED_TYPE_WARNINGS !== "off";
  /** The requests to run a cell. The first is being carried out. */
  readonly #queue: Message[] = [];
  #cell?: CellRun;
  /** The request to which Deno's output belongs, also when that comes after the cell's end. */
  #lastRun?: Message;
  #lastArrival = 0;
  #count = 0;
  #ending = false;

  constructor(deno: string, channels: Channels) {
    this.#channels = channels;
    this.#deno = DenoKernel.start(deno, {
      onOutput: (output) => this.#passOn(output),
      onPrompt: (content) => channels.stdin.send("input_request", content, replyTo(this.#lastRun!)),
      onExit: () => this.#exit(),
    });
    this.#deno.then((kernel) => {
      channels.stdin.listen(({ content }) => kernel.answerPrompt(content));
      if (this.#warnsOfTypes) this.#language.ask("warmUp").catch(console.error);
    });
    for (const channel of [channels.shell, channels.control]) {
      channel.listen((request) => this.#receive(request, channel));
    }
  }

  /** With no cell running there is nothing to do. */
  stop(): void {
    this.#cell?.stop();
  }

  shutDown(): void {
    this.#ending = true;
    this.#deno.then((kernel) => kernel.end());
    setTimeout(() => process.exit(0), SHUTDOWN_MS);
  }

  async #exit(): Promise<void> {
    if (!this.#ending && this.#cell) {
      const lost = failure("Error", "Deno ended while it ran this cell. The kernel's variables are lost.");
      this.#publish("error", lost, this.#lastRun);
    }
    await Promise.all(Object.values(this.#channels).map((channel) => channel.flushed()));
    await sleep(STRAGGLERS_MS); // ZeroMQ has taken the last messages, and has yet to write them.
    process.exit(this.#ending ? 0 : 1);
  }

  #receive(request: Message, channel: Channel): void {
    if (request.header.msg_type !== "execute_request") return void this.#answer(request, channel);
    this.#lastArrival = performance.now();
    if (this.#queue.push(request) === 1) this.#runQueue();
  }

  async #runQueue(): Promise<void> {
    while (this.#queue.length > 0) {
      const request = this.#queue[0];
      const { reply, goesOn } = await this.#runCell(request);
      while (!goesOn && performance.now() - this.#lastArrival < STRAGGLERS_MS) await sleep(10);
      const [, ...dropped] = this.#queue.splice(0, goesOn ? 1 : Infinity);
      this.#finish(request, reply);
      for (const other of dropped) {
        this.#setState("busy", other);
        this.#finish(other, { status: "aborted" });
      }
    }
  }

  async #runCell(request: Message): Promise<{ reply: Content; goesOn: boolean }> {
    const { code, silent, store_history: counts = true, stop_on_error: stopsOnError = true } =
      request.content;
    if (!silent && counts) this.#count++;
    const execution_count = this.#count;
    this.#lastRun = request;
    this.#setState("busy", request);
    if (!silent) this.#publish("execute_input", { code, execution_count }, request);
    const cell = this.#cell = new CellRun({
      deno: this.#deno,
      language: this.#language,
      warnsOfTypes: this.#warnsOfTypes,
      show: (type, content) => this.#publish(type, content, request),
    });
    const failed = await cell.run(request.content).catch((error) => failure("KernelError", messageOf(error)));
    this.#cell = undefined;
    if (failed) this.#publish("error", failed, request);
    const outcome = failed
      ? { status: "error", ...failed }
      : { status: "ok", payload: [], user_expressions: {} };
    return { reply: { ...outcome, execution_count }, goesOn: cell.stops === 0 && !(failed && stopsOnError) };
  }

  #finish(request: Message, reply: Content): void {
    this.#channels.shell.send("execute_reply", reply, replyTo(request));
    this.#setState("idle", request);
  }

  #passOn({ header: { msg_type: type }, content, metadata, buffers }: Message): void {
    if (type === "execute_result") content.execution_count = this.#count;
    this.#channels.iopub.send(type, content, { parent: this.#lastRun?.header, metadata, buffers });
  }

  /** All requests but those to run a cell are answered at once, even while one runs. */
  async #answer(request: Message, channel: Channel): Promise<void> {
    const type = request.header.msg_type;
    this.#setState("busy", request);
    const reply: Content | undefined = await this.#replyFor(type, request.content)
      .catch((error) => ({ status: "error", ...failure("KernelError", messageOf(error)) }));
    if (reply) channel.send(type.replace(/request$/, "reply"), { status: "ok", ...reply }, replyTo(request));
    this.#setState("idle", request);
    if (this.#cell) this.#setState("busy", this.#queue[0]); // Front ends show the last state that they heard.
  }

  async #replyFor(type: string, content: Content): Promise<Content | undefined> {
    const code = String(content.code ?? "");
    // Jupyter counts characters, of which JavaScript counts some as two.
    const cursor = [...code].slice(0, content.cursor_pos as number).join("").length;
    switch (type) {
      case "kernel_info_request":
        await this.#deno;
        return KERNEL_INFO;
      case "complete_request":
        return await this.#complete(code, cursor, content);
      case "inspect_request": {
        const text = await this.#language.ask("help", code, cursor);
        return {
          found: !!text,
          data: text ? { "text/markdown": text, "text/plain": text } : {},
          metadata: {},
        };
      }
      case "is_complete_request": {
        const { syntaxError } = parseCell(code);
        if (!syntaxError) return { status: "complete" };
        const atEnd = syntaxError.start >= code.trimEnd().length;
        return atEnd ? { status: "incomplete", indent: "  " } : { status: "invalid" };
      }
      case "history_request":
        return { history: [] };
      case "comm_info_request":
        return { comms: {} };
      case "interrupt_request":
        this.stop();
        return {};
      case "shutdown_request":
        this.shutDown();
        return { restart: content.restart === true };
    }
  }

  /** Where the types say nothing, as of parsed JSON, Deno can still list the fields of the value itself. */
  async #complete(code: string, cursor: number, request: Content): Promise<Content> {
    const { start, matches } = await this.#language.ask("complete", code, cursor);
    if (matches.length === 0 && code[start - 1] === "." && this.#queue.length === 0) {
      return (await this.#deno).request("complete_request", request);
    }
    const [cursor_start, cursor_end] = [start, cursor].map((index) => [...code.slice(0, index)].length);
    const types = matches.map((match) => ({ ...match, start: cursor_start, end: cursor_end }));
    const metadata = { _jupyter_types_experimental: types };
    return { matches: matches.map(({ text }) => text), cursor_start, cursor_end, metadata };
  }

  #setState(state: "busy" | "idle", request: Message): void {
    this.#publish("status", { execution_state: state }, request);
  }

  #publish(type: string, content: Content, request?: Message): void {
    this.#channels.iopub.send(type, content, { parent: request?.header });
  }
}

function replyTo({ route, header }: Message): Pick<Message, "route" | "parent"> {
  return { route, parent: header };
}
