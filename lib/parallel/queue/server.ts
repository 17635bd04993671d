// Connections to a Valkey or Redis server. No message or error made here holds the password.
import { isIP } from "node:net";
import process from "node:process";
import { clearTimeout, setTimeout } from "node:timers";
import type * as BullMq from "bullmq";
import type * as IoRedis from "ioredis";
import { InputError, messageOf } from "../../base/errors.ts";
import { lazyPackage } from "../../base/lazy.ts";

export const bullmq = lazyPackage<typeof BullMq>("bullmq");
const ioredis = lazyPackage<typeof IoRedis>("ioredis");

export type Connection = IoRedis.Redis;

/** A queue's server. */
export interface Server {
  /** Its URL without the user and password. */
  shown: string;
  options: { host: string; port: number; db: number; username?: string; password?: string; tls?: object };
}

const CONNECT_SECONDS = 5;
const RETRY_MILLISECONDS = 500;

/** Reads a queue's URL. A wrong one is not quoted, since there is no telling which part is the password. */
export function parseServer(text: string): Server {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    if (/^(redis|valkey)s?:$/.test(protocol) && hostname && /^(\/\d*)?$/.test(pathname) && !search && !hash) {
      const host = hostname.replace(/^\[|\]$/g, "");
      const secure = protocol === "rediss:" || protocol === "valkeys:";
      return {
        shown: `${protocol}//${hostname}:${port || 6379}${pathname.replace(/\/$/, "")}`,
        options: {
          host,
          port: Number(port || 6379),
          db: Number(pathname.slice(1)),
          username: decodeURIComponent(username) || undefined,
          password: decodeURIComponent(password) || process.env.FIREWEED_QUEUE_PASSWORD,
          // Hosted servers share an address, and tell by the name which one is meant. An address is no name.
          ...(secure && { tls: isIP(host) ? {} : { servername: host } }),
        },
      };
    }
  } catch { /* Refused below. */ }
  throw new InputError(
    "queue must be a URL such as redis://host:6379 or rediss://user:password@host:6380/0, " +
      "with any / ? # or % in the password percent-encoded",
  );
}

/** A connection that is ready, or an error within seconds. Once made, it mends itself and its commands wait. */
export async function connect({ shown, options }: Server): Promise<Connection> {
  const connection = new (ioredis().Redis)({
    ...options,
    maxRetriesPerRequest: null, // As BullMQ requires.
    retryStrategy: () => RETRY_MILLISECONDS,
    disconnectTimeout: 0,
  });
  const ready = new Promise<void>((resolve, reject) => {
    connection.once("ready", resolve);
    connection.on("error", reject); // It stays, as an error that nobody hears would be printed.
  });
  try {
    if (await within(CONNECT_SECONDS, ready)) return connection;
    throw new Error(`no answer in ${CONNECT_SECONDS} seconds`);
  } catch (error) {
    connection.disconnect();
    // The error is not given as the cause, because it lists the command that failed, password and all.
    const why = messageOf(error) || String((error as { code?: string }).code);
    const [what, advice] = /NOAUTH|WRONGPASS/.test(why)
      ? ["it wants another password", "give it in the URL or in FIREWEED_QUEUE_PASSWORD"]
      : [
        options.password ? why.replaceAll(options.password, "***") : why,
        "check the address, and that Valkey or Redis is running there",
      ];
    throw new InputError(`Cannot reach the queue at ${shown}: ${what}; ${advice}`);
  }
}

/** Whether some work ends in time. It is not stopped if it does not. */
export async function within(seconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<boolean>((resolve) => timer = setTimeout(resolve, 1000 * seconds, false));
  try {
    return await Promise.race([work.then(() => true), late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Runs a transaction, and throws the first error among its answers. */
export async function transact(commands: IoRedis.ChainableCommander): Promise<void> {
  const answers = await commands.exec().catch((error) => {
    throw error?.previousErrors?.[0] ?? error; // Says why the server discarded it.
  });
  for (const [error] of answers ?? []) if (error) throw error;
}
