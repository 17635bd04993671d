// What senders and workers say to each other. BullMQ hands each order to one worker, and to another if that
// one dies. Replies go to a list of the sender's own, as bytes.
//
// The sender is the one who remembers. It keeps renewing the set of calls that it wants, and orders again any
// call that has left the queue unanswered. So a worker may always drop an order, and the server lose its data.
import { Buffer } from "node:buffer";
import { packContainer, unpackContainer } from "../../store/container.ts";
import type { Failure } from "../failure.ts";
import type { FileIdentity } from "../../store/code.ts";

/** One call of a job. Every version must keep `version`, `sender` and `call`, to be able to refuse another. */
export interface Order extends FileIdentity {
  version: string;
  sender: string;
  call: number;
  name: string;
  /** The digest of the container that holds the shared data. */
  shared: string;
  /** A container, in base 64. */
  input: string;
}

/** A worker's word on a call. */
export type Answer = { fraction: number } | { result: unknown } | { failure: Failure };
export type Reply = Answer & { call: number };

const MESSAGE = { kind: "queue message", version: 1 };

export const QUEUE = { name: "jobs", prefix: "fireweed" };

export const KEYS = {
  shared: (digest: string): string => `fireweed:shared:${digest}`,
  wanted: (sender: string): string => `fireweed:wanted:${sender}`,
  replies: (sender: string): string => `fireweed:replies:${sender}`,
  /** Exists while any worker is alive. */
  workers: "fireweed:workers",
};

/** How long each key outlives its last renewal. */
export const EXPIRY_SECONDS = { shared: 600, wanted: 30, replies: 600, workers: 5 };

/** How often keys are renewed. */
export const BEAT_MILLISECONDS = 1000;

/** A server takes no value over 512 MB, and base 64 adds a third. */
const MAX_MESSAGE_BYTES = 350_000_000;

/** Plain data as it travels. A refusal reads "Cannot send `what` ...". */
export function toMessage(value: unknown, what: string): Buffer {
  const action = `send ${what} through the queue`;
  const options = { compress: true, action, maxBytes: MAX_MESSAGE_BYTES };
  const { buffer, byteOffset, length } = packContainer(value, MESSAGE, options);
  return Buffer.from(buffer, byteOffset, length);
}

export function fromMessage(bytes: Uint8Array, what: string): unknown {
  return unpackContainer(bytes, MESSAGE, { action: `read ${what} from the queue` }).value;
}
