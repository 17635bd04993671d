// SQLite's lock is, in this build, a folder that outlives a killed process, and a process id can be reused.
// A listening socket is the one mark of life that the system itself takes away, so that is the lock.
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { InputError, messageOf } from "../../lib/base/errors.ts";

type Release = () => Promise<void>;

const MAX_LOOKS = 100;

/** Makes this process the only writer of a database, given by its real path, until it ends or lets go. */
export async function takeOwnership(path: string): Promise<Release> {
  const release = await (process.platform === "win32" ? ownPipe(path) : ownSocket(path)).catch((cause) => {
    throw new InputError(
      `Cannot lock ${path}: ${messageOf(cause)}; keep it in a writable folder on a local disk`,
      { cause },
    );
  });
  if (release) return release;
  throw new InputError(`Cannot open ${path}: another monitor is using it; stop that one first`);
}

async function listen(address: string): Promise<Release> {
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(address), "listening");
  server.unref();
  return () => new Promise((resolve) => server.close(() => resolve()));
}

function ownPipe(path: string): Promise<Release | undefined> {
  const name = createHash("sha256").update(path.toLowerCase()).digest("hex");
  return listen(`\\\\.\\pipe\\fireweed-${name}`).catch((error) => {
    if (error.code !== "EADDRINUSE") throw error;
    return undefined;
  });
}

/** Each contender listens first and looks for others second, so of any two at least one sees the other. */
async function ownSocket(path: string): Promise<Release | undefined> {
  const folder = `${path}.owner`, mine = `${Date.now()}-${randomBytes(4).toString("hex")}`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // A socket's address holds only about 100 bytes, so the folder is reached by a short link.
  const scratch = mkdtempSync(join(tmpdir().length < 60 ? tmpdir() : "/tmp", "fw-"));
  const link = join(scratch, "d");
  let release: Release | undefined;
  try {
    symlinkSync(folder, link);
    const stop = await listen(join(link, mine));
    release = () => stop().then(() => rmSync(join(folder, mine), { force: true }));
    if (!await isLeftAlone(link, mine)) return undefined;
    const owned = release;
    release = undefined;
    return owned;
  } finally {
    await release?.();
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Of several that start together, the later ones step back and the earliest waits for them to go. */
async function isLeftAlone(folder: string, mine: string): Promise<boolean> {
  for (let look = 0; look < MAX_LOOKS; look++) {
    const others = readdirSync(folder).filter((name) => name !== mine && /^\d+-[0-9a-f]{8}$/.test(name));
    const answers = await Promise.all(others.map((name) => isAlive(join(folder, name))));
    const rivals = others.filter((_, i) => answers[i]);
    if (rivals.some((name) => name < mine) || !existsSync(join(folder, mine))) return false;
    if (rivals.length === 0) {
      for (const name of others) rmSync(join(folder, name), { force: true });
      return true;
    }
    await setTimeout(20);
  }
  return false;
}

/** In doubt, the owner counts as alive. */
function isAlive(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address);
    socket.once("connect", () => {
      socket.destroy();
      resolve(true);
    });
    socket.on(
      "error",
      ({ code }: NodeJS.ErrnoException) => resolve(code !== "ECONNREFUSED" && code !== "ENOENT"),
    );
  });
}
