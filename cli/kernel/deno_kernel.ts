/** Deno's own kernel as a child process, to which the front is a client. It runs one piece of code at a time. */
import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, type Socket, Subscriber } from "zeromq";
import { beside } from "./places.ts";
import {
  addressOf,
  Channel,
  type ChannelName,
  CHANNELS,
  type Connection,
  type Content,
  type Message,
} from "./wire.ts";

/** What Deno tells without being asked. */
export interface DenoEvents {
  /** Printed text, a figure or a cell's value. */
  onOutput(message: Message): void;
  /** A cell has called `prompt` or `confirm`. */
  onPrompt(content: Content): void;
  onExit(): void;
}

/** The front says these itself. */
const NOT_OUTPUT = ["status", "execute_input"];
const RETRY_MS = 25;

export class DenoKernel {
  /** Whether the main thread has answered the last `stop`. If not, it is busy in code that never pauses. */
  heardStop = false;
  readonly #process: ChildProcess;
  readonly #shell: Channel;
  readonly #control: Channel;
  readonly #stdin: Channel;
  readonly #replies = new Map<string | undefined, (content: Content) => void>();
  #onAnswer?: (value: unknown) => void;
  #lastError?: Content;
  #subscribed = false;
  #cell = 1;

  /** Starts the program `deno` in the current folder, and resolves when it can run a cell. */
  static async start(deno: string, events: DenoEvents): Promise<DenoKernel> {
    const connection = await newConnection();
    const folder = mkdtempSync(join(tmpdir(), "fireweed-kernel-"));
    const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
    process.on("exit", removeFolder);
    const file = join(folder, "connection.json");
    writeFileSync(file, JSON.stringify(connection));
    const kernel = new DenoKernel([deno, "jupyter", "--kernel", "--conn", file], connection, events);
    // What is published before the subscription has taken hold is lost.
    while (!kernel.#subscribed) {
      await kernel.request("kernel_info_request", {});
      await sleep(RETRY_MS);
    }
    removeFolder();
    await kernel.#runQuietly(`(await import(${JSON.stringify(beside("inside").href)})).install()`);
    return kernel;
  }

  private constructor([program, ...args]: string[], connection: Connection, events: DenoEvents) {
    const DENO_V8_FLAGS = [process.env.DENO_V8_FLAGS, "--expose-gc"].filter(Boolean).join(",");
    this.#process = spawn(program, args, {
      stdio: ["pipe", "inherit", "inherit"],
      env: { ...process.env, DENO_V8_FLAGS, DENO_NO_UPDATE_CHECK: "1" },
      windowsHide: true,
    });
    process.on("exit", () => this.#process.kill("SIGKILL"));
    this.#process.on("exit", events.onExit).stdin!.on("error", () => {});

    function connect(socket: Socket, name: ChannelName): Channel {
      socket.reconnectInterval = RETRY_MS;
      socket.connect(addressOf(connection, name));
      return new Channel(socket, connection);
    }
    const subscriber = new Subscriber({ receiveHighWaterMark: 0 });
    subscriber.subscribe();
    this.#shell = connect(new Dealer(), "shell");
    this.#control = connect(new Dealer(), "control");
    this.#stdin = connect(new Dealer(), "stdin");
    this.#shell.listen(({ parent, content }) => this.#replies.get(parent.msg_id)?.(content));
    this.#control.listen(() => {});
    this.#stdin.listen(({ content }) => events.onPrompt(content));
    connect(subscriber, "iopub").listen((message) => {
      const type = message.header.msg_type;
      this.#subscribed = true;
      // Deno's socket holds a message back until TCP has acknowledged the last, which takes 40 ms unless
      // something travels the other way. Deno ignores a second subscription.
      subscriber.subscribe();
      if (type === "answer") this.#onAnswer?.(message.content.value);
      else if (type === "stop_heard") this.heardStop = true;
      else if (type === "error") this.#lastError = message.content;
      else if (!NOT_OUTPUT.includes(type)) events.onOutput(message);
    });
  }

  /** Sends a request of Jupyter's protocol, and resolves with its reply. */
  async request(type: string, content: Content): Promise<Content> {
    const id = this.#shell.send(type, content);
    const reply = await new Promise<Content>((resolve) => this.#replies.set(id, resolve));
    this.#replies.delete(id);
    return reply;
  }

  /** The value of an expression, as JSON. All earlier output has been passed on by then. */
  async evaluate<Value>(expression: string): Promise<Value> {
    const answer = new Promise((resolve) => this.#onAnswer = resolve);
    await this.#runQuietly(`await $fireweed.answer(${expression})`);
    return await answer as Value;
  }

  /** Asks the running cell to stop. */
  stop(): void {
    this.heardStop = false;
    this.#process.stdin!.write(`${this.#cell}\n`);
  }

  /** Ends the running code wherever it is. Deno would hang if that were only waiting. */
  breakOff(): void {
    this.#control.send("interrupt_request", {});
  }

  /**
   * Waits for the cell's last output, which Deno may send after its reply, and forgets any Stop. Resolves with
   * the error that Deno published, if any: that is its only word of a value that could not be shown.
   */
  async endCell(brokenOff: boolean): Promise<Content | undefined> {
    await this.evaluate(`$fireweed.endCell(${brokenOff})`);
    this.#cell++;
    const error = this.#lastError;
    this.#lastError = undefined;
    return error;
  }

  answerPrompt(content: Content): void {
    this.#stdin.send("input_reply", content);
  }

  /** Lets Deno exit in good order, which is then reported to `onExit`. */
  end(): void {
    this.#process.stdin!.end();
  }

  async #runQuietly(code: string): Promise<void> {
    const reply = await this.request("execute_request", { code, silent: true, store_history: false });
    if (reply.status !== "ok") throw new Error(`Deno could not run the kernel's own code: ${reply.evalue}`);
  }
}

/** Free ports on this machine alone, and a key of their own. */
async function newConnection(): Promise<Connection> {
  const ip = "127.0.0.1";
  const servers = CHANNELS.map(() => createServer().listen(0, ip));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = CHANNELS.map((name, i) => [`${name}_port`, (servers[i].address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  const settings = { transport: "tcp", ip, key: randomUUID(), signature_scheme: "hmac-sha256" };
  return { ...settings, ...Object.fromEntries(ports) };
}
