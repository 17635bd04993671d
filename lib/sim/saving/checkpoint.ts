/** The checkpoint file: a snapshot in a compressed container. */
import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import { writeFileAtomic } from "../../io/atomic.ts";
import { type ByteSource, FileProblem, withFile, withFileErrors } from "../../io/files.ts";
import {
  beginsAsContainer,
  type Format,
  MAX_CONTAINER_BYTES,
  packContainer,
  unpackContainer,
} from "../../store/container.ts";
import { describeValue, isPlainObject } from "../../base/values.ts";
import { FILES } from "../files/file_events.ts";
import type { RunSnapshot } from "./snapshot.ts";
import { unitProblems } from "../run/time.ts";

const FORMAT: Format = { kind: "checkpoint", version: 1 };

/** Writes a snapshot, which is read to the end before this first waits. */
export async function writeCheckpoint(path: string, { record, ...head }: RunSnapshot): Promise<void> {
  checkPath("save", path);
  const options = { compress: true, action: `save ${path}`, root: "sim" };
  await writeFileAtomic(path, packContainer({ ...head, ...record }, FORMAT, options));
}

/** Reads a snapshot, and refuses a file that is not a whole checkpoint. */
export async function readCheckpoint(path: string): Promise<RunSnapshot> {
  checkPath("load", path);
  const action = `load ${path}`;
  const bytes = await withFileErrors("load", path, () => withFile(path, checkpointBytes));
  const { value } = unpackContainer(bytes, FORMAT, { action });
  const issue = fileSchema().safeParse(value).error?.issues[0];
  if (issue) {
    throw new InputError(`Cannot ${action}: it does not hold a whole run (at "${issue.path.join(".")}")`);
  }
  const { fireweed, modules, ...record } = value as RunSnapshot & RunSnapshot["record"];
  return { fireweed, modules, record };
}

/** A file that is too large, or of another kind, is refused before it is read. */
async function checkpointBytes({ size, read }: ByteSource): Promise<Uint8Array> {
  if (size > MAX_CONTAINER_BYTES) {
    throw new FileProblem(`it is larger than the limit of ${MAX_CONTAINER_BYTES / 1e6} MB for a checkpoint`);
  }
  const start = await read(0, 64);
  return beginsAsContainer(start) ? read(0, size) : start;
}

function checkPath(verb: string, path: unknown): void {
  if (typeof path === "string" && path !== "") return;
  throw new InputError(`Cannot ${verb} the simulation: expected a file's name, got ${describeValue(path)}`);
}

function fileSchema(): z.ZodType {
  const [text, number] = [z.string(), z.number()];
  const named = z.custom(isPlainObject);
  const seed = z.union([text, number]);
  const unit = text.refine((name) => unitProblems("unit", name).length === 0);
  const times = z.object({ start: number, end: number, unit });
  const event = z.object({ id: number, priority: number, module: text, name: text, scheduler: text });
  return z.object({
    fireweed: text,
    modules: z.array(z.object({ name: text, stateVersion: number, timeUnit: unit, state: z.array(text) })),
    seed,
    replicate: number,
    times,
    firstTimes: times,
    time: number,
    params: z.record(text, named),
    objects: named,
    states: z.record(text, named),
    streams: z.record(text, z.instanceof(Int32Array).refine(({ length }) => length === 4)),
    eventSeeds: z.record(text, z.record(text, seed)),
    synonyms: z.record(text, text),
    origins: named,
    transfers: z.array(
      z.object({ action: z.enum(["load", "save"]), object: text, file: text, time: number }),
    ),
    files: z.array(named),
    queue: z.array(event.extend({ time: number, moduleTime: number })),
    conditional: z.array(event.extend({ when: text, from: number, until: number.or(z.literal(Infinity)) })),
    held: z.tuple([]),
    nextId: number,
  }).refine(({ modules, params, states, streams, queue, conditional }) => {
    const names = modules.map(({ name }) => name);
    return names.every((name) => [params, states, streams].every((part) => Object.hasOwn(part, name))) &&
      [...queue, ...conditional].every(({ module }) => module === FILES || names.includes(module));
  }, { path: ["modules"] });
}
