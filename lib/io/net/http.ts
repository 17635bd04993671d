// Requests with time-outs and retries.
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../base/errors.ts";
import { FileProblem } from "../files.ts";

/** How patient a transfer is. */
export interface NetworkOptions {
  /** How long the server may stay silent before an attempt is given up. Default 60. */
  readonly timeoutSeconds?: number;
  /** Further attempts after one that fails in a way that may pass. Default 3. */
  readonly retries?: number;
  /** Stops the transfer, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The server says that it has no such file, or will not give it. Asking again would not help. */
export class Refusal extends FileProblem {}

/** A failure that may pass. */
export class Interruption extends FileProblem {
  /** How long the server has asked us to stay away. */
  readonly waitMs: number;

  constructor(message: string, waitMs = 0) {
    super(message);
    this.waitMs = waitMs;
  }
}

/** An answer whose body is yet to be read. */
export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly chunks: AsyncIterable<Uint8Array>;
}

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 30_000;
const LONGEST_WAIT_MS = 300_000;

export const isUrl = (path: string): boolean => /^https?:\/\//i.test(path);

/** What tells one version of a server's file from the next. A weak tag cannot vouch for bytes. */
export function versionOf(headers: Headers): string | null {
  const tag = headers.get("etag");
  return tag && !tag.startsWith("W/") ? tag : headers.get("last-modified");
}

/** A partial answer's first byte, the one after its last, and the whole file's size. NaN where not stated. */
export function rangeOf(headers: Headers): { start: number; end: number; size: number } {
  const stated = headers.get("content-range") ?? "";
  const [, start, last, size] = /^bytes (?:(\d+)-(\d+)|\*)\/(\d+|\*)$/.exec(stated) ?? [];
  return { start: Number(start), end: Number(last) + 1, size: Number(size) };
}

/** The wait that Retry-After asks for: seconds, or a date by the server's own clock (RFC 9110, 10.2.3). */
function waitOf(headers: Headers): number {
  const asked = headers.get("retry-after") ?? "";
  if (/^\d+(\.\d+)?$/.test(asked)) return 1000 * Number(asked);
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  return Math.max(0, Date.parse(asked) - now || 0);
}

/** Repeats an attempt that is interrupted, after pauses that double or as long as the server asks. */
export async function retrying<T>(
  { retries = 3, signal }: NetworkOptions,
  attempt: () => Promise<T>,
): Promise<T> {
  for (let failures = 0;; failures++) {
    let pause = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** failures);
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof Interruption)) throw error;
      if (error.waitMs > LONGEST_WAIT_MS) {
        const minutes = Math.ceil(error.waitMs / 60_000);
        throw new FileProblem(`${error.message}, and asks for a wait of ${minutes} minutes; try again then`);
      }
      pause = Math.max(pause, error.waitMs);
      if (failures >= retries) {
        const attempts = failures === 0 ? "" : ` (tried ${failures + 1} times)`;
        throw new FileProblem(
          `${error.message}${attempts}; check the address and the network, and try again`,
        );
      }
    }
    await sleep(pause, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}

/** Asks once for a URL and hands the answer to a job. What the job leaves unread is not fetched. */
export async function request<T>(
  url: string,
  headers: Record<string, string>,
  { timeoutSeconds = 60, signal }: NetworkOptions,
  job: (answer: Answer) => Promise<T>,
): Promise<T> {
  if (!isUrl(url) || !URL.canParse(url)) {
    throw new FileProblem("expected an address that starts with https:// or http://");
  }
  signal?.throwIfAborted();
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  const patiently = async <Value>(step: Promise<Value>): Promise<Value> => {
    const timer = setTimeout(stop, Math.min(timeoutSeconds * 1000, 2 ** 31 - 1));
    try {
      return await step;
    } catch (error) {
      throw new Interruption(
        controller.signal.aborted
          ? `the server was silent for ${timeoutSeconds} s`
          : `the connection failed: ${messageOf((error as Error).cause ?? error)}`,
      );
    } finally {
      clearTimeout(timer);
    }
  };
  signal?.addEventListener("abort", stop);
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  try {
    // Sizes and ranges count the file's own bytes only if the server does not compress them.
    const response = await patiently(
      fetch(url, { headers: { ...headers, "accept-encoding": "identity" }, signal: controller.signal }),
    );
    reader = response.body?.getReader();
    const { status } = response;
    const said = `the server answered ${status} ${response.statusText}`.trim();
    if (status >= 500 || status === 408 || status === 429) {
      throw new Interruption(said, waitOf(response.headers));
    }
    if (![200, 206, 416].includes(status)) {
      throw new Refusal(`${said}; check the address, and that the file is public`);
    }
    const chunks = async function* (): AsyncGenerator<Uint8Array> {
      while (reader) {
        const { done, value } = await patiently(reader.read());
        if (done) return;
        yield value;
      }
    };
    return await job({ status, headers: response.headers, chunks: chunks() });
  } finally {
    signal?.removeEventListener("abort", stop);
    await reader?.cancel().catch(() => {}); // A body that has failed cannot be cancelled.
  }
}
