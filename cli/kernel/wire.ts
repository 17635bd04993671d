/** Jupyter's messages as they travel: signed lists of JSON frames on ZeroMQ sockets. */
import { Buffer } from "node:buffer";
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import type { Readable, Socket, Writable } from "zeromq";

export const PROTOCOL_VERSION = "5.3";
export const CHANNELS = ["shell", "control", "stdin", "iopub", "hb"] as const;
export type ChannelName = typeof CHANNELS[number];

/** The contents of a connection file. */
export type Connection =
  & { transport: string; ip: string; key: string; signature_scheme: string }
  & Record<`${ChannelName}_port`, number>;

export type Content = Record<string, unknown>;

export interface Message {
  /** The frames that lead a reply back to the sender. */
  route: Buffer[];
  header: { msg_id: string; msg_type: string };
  parent: { msg_id?: string };
  metadata: Content;
  content: Content;
  buffers: Buffer[];
}

/** What a message may have besides its type and content. */
type Extras = Partial<Pick<Message, "route" | "parent" | "metadata" | "buffers">>;

const DELIMITER = Buffer.from("<IDS|MSG>");
const SESSION = randomUUID();

export function addressOf(connection: Connection, name: ChannelName): string {
  const { transport, ip } = connection;
  return `${transport}://${ip}${transport === "tcp" ? ":" : "-"}${connection[`${name}_port`]}`;
}

/** One socket, which signs what it sends and drops what is not rightly signed. */
export class Channel {
  readonly #socket: Socket;
  readonly #connection: Connection;
  #sent: Promise<void> = Promise.resolve();

  constructor(socket: Socket, connection: Connection) {
    this.#socket = socket;
    this.#connection = connection;
  }

  /** Sends a message after those before it, and returns its id. */
  send(type: string, content: Content, extras: Extras = {}): string {
    const { route = [], parent = {}, metadata = {}, buffers = [] } = extras;
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: SESSION,
      username: "kernel",
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const parts = [header, parent, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
    const frames = [...route, DELIMITER, this.#signature(parts), ...parts, ...buffers];
    this.#sent = this.#sent.then(() => (this.#socket as Socket & Writable).send(frames)).catch(console.error);
    return header.msg_id;
  }

  /** Resolves when all that was sent has left. */
  flushed(): Promise<void> {
    return this.#sent;
  }

  /** Calls `receive` with each message, from now on. */
  async listen(receive: (message: Message) => void): Promise<void> {
    for await (const frames of this.#socket as Socket & Readable) {
      try {
        receive(this.#decode(frames));
      } catch (error) {
        console.error("The kernel passed over a message:", error);
      }
    }
  }

  #decode(frames: Buffer[]): Message {
    const start = frames.findIndex((frame) => DELIMITER.equals(frame));
    const [signature, ...rest] = frames.slice(start + 1);
    const parts = rest.slice(0, 4);
    const expected = this.#signature(parts);
    if (start < 0 || signature?.length !== expected.length || !timingSafeEqual(signature, expected)) {
      throw new Error("it is not signed with the key of the connection file");
    }
    const [header, parent, metadata, content] = parts.map((part) => JSON.parse(part.toString()));
    return { route: frames.slice(0, start), header, parent, metadata, content, buffers: rest.slice(4) };
  }

  #signature(parts: Buffer[]): Buffer {
    const { key, signature_scheme: scheme } = this.#connection;
    if (!key) return Buffer.alloc(0);
    const hmac = createHmac(scheme.replace("hmac-", ""), key);
    for (const part of parts) hmac.update(part);
    return Buffer.from(hmac.digest("hex"));
  }
}
