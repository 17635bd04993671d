/** What some modules' events depend on and what they do to a run, both as plain data: keys and results. */
import { InputError } from "../../base/errors.ts";
import { filesDigest, fireweedDigest, withSourceText } from "../../store/code.ts";
import { digest, strictDigest } from "../../store/digest.ts";
import { memoryIn, memoryOf, refuseOverlaps, visitMutable } from "../../store/sharing.ts";
import type { Named } from "../../base/values.ts";
import { mapValues } from "./data.ts";
import type { LogEntry } from "../files/log.ts";
import { declaredBy, type FullModule, writtenBy } from "../module/module.ts";
import { type ConditionalEvent, enqueue, inOrder, type QueuedEvent } from "../run/queue.ts";
import type { RunRecord } from "../run/record.ts";
import { metadataOf } from "../module/schemas.ts";
import { constantsOf } from "./snapshot.ts";
import type { Run } from "../run/environment.ts";

/** A run, and those of its modules whose events are in question. */
export interface Scope extends Omit<Run, "environment"> {
  readonly acting: readonly FullModule[];
}

/** What events did beside changing the record. */
export interface Trace {
  readonly messages: [LogEntry, string][];
  plotted: boolean;
  usedFiles: boolean;
}

/** All that events did. */
export interface Effects extends Pick<Trace, "messages" | "plotted"> {
  readonly objects: Named;
  readonly states: Record<string, Named>;
  readonly streams: Record<string, Int32Array>;
  readonly clock: { time: number; end: number; nextId: number };
  readonly queue: { removed: number[]; added: QueuedEvent[]; conditional: ConditionalEvent[] };
}

/** By the module's handlers, which its copies under other object names share. */
const FILES_OF = new WeakMap<object, string>();

function codeParts(module: FullModule): Record<string, string> {
  const { name, url, version, timeUnit, events, conditions, derived, defaults, uses, ownNames } = module;
  if (url !== undefined && !FILES_OF.has(events)) {
    const schemas = [module.params, module.state, declaredBy(module)].flatMap(Object.values);
    const descriptions = [module.description, ...schemas.map((schema) => metadataOf(schema).description)];
    FILES_OF.set(events, filesDigest(url, new Set(descriptions)));
  }
  const names = [module.inputs, module.outputs, module.updates, module.state].map(Object.keys);
  const code = withSourceText({ events, conditions, derived, defaults }, name);
  return {
    [`the code of ${name}`]: digest({ code, version, timeUnit, names, ownNames }),
    [`what ${name} uses`]: strictDigest(withSourceText(uses, name)),
    [`the files of ${name}`]: FILES_OF.get(events) ?? "",
  };
}

/** A digest of each thing that the acting modules can see, by a name fit for a message. */
export function keyParts(scope: Scope): Record<string, string> {
  const { modules, record, acting } = scope;
  const parts: Record<string, string> = { Fireweed: fireweedDigest() };
  const add = (label: string, value: unknown): string => parts[label] = strictDigest(value, label);
  for (const module of acting) {
    const { name } = module;
    Object.assign(parts, codeParts(module));
    for (const [key, value] of Object.entries(record.params[name])) add(`params.${name}.${key}`, value);
    for (const [key, value] of Object.entries(record.states[name])) {
      if (value !== undefined) add(`state.${name}.${key}`, value);
    }
    add(`the stream of ${name}`, [record.streams[name], record.eventSeeds[name]]);
  }
  for (const name of namesIn(acting, declaredBy)) add(`objects.${name}`, record.objects[name]);
  add("times", [record.time, record.times.start, record.times.end, record.times.unit]);
  add("replicate", record.replicate);
  // Whose events can be scheduled, which id the next will get, and which can be cancelled.
  add("the modules", modules.map(({ name, timeUnit, events }) => [name, timeUnit, Object.keys(events)]));
  const own = waitingIn(record).filter(({ scheduler }) => acting.some(({ name }) => name === scheduler));
  add("the queue", [record.nextId, own.sort((a, b) => a.id - b.id).map((event) => ({ ...event }))]);
  add("shared memory", sharingWithin(scope));
  return parts;
}

/**
 * The places in the acting modules' data that are one and the same. A stored result replaces that data, which
 * would cut a tie to anything else that can change, so such a tie is refused.
 */
export function sharingWithin(scope: Scope): string[][] {
  const { record, acting } = scope;
  const constant = memoryIn(constantsOf(scope));
  const inside = ownData(scope);
  refuseOverlaps(inside, "store it", "sim", constant);
  const places = new Map<object, string[]>();
  visitMutable(inside, "sim", (part, path) => {
    const memory = memoryOf(part);
    if (!constant.has(memory)) places.set(memory, [...places.get(memory) ?? [], path]);
  });
  const outside = {
    objects: mapValues(record.objects, (value, name) => name in inside.objects ? null : value),
    states: mapValues(record.states, (state, name) => acting.some((one) => one.name === name) ? null : state),
    queue: waitingIn(record).map(({ data }) => data),
  };
  visitMutable(outside, "sim", (part, path) => {
    const other = places.get(memoryOf(part))?.[0];
    if (other) throw new InputError(`${other} and ${path} are the same memory; give one of them a copy`);
  });
  return [...places.values()].filter(({ length }) => length > 1).map((paths) => paths.sort()).sort();
}

/** An input that the acting modules have written to since `parts` were made. A hit could not repeat that. */
export function changedInput({ record, acting }: Scope, parts: Record<string, string>): string | undefined {
  const written = namesIn(acting, writtenBy);
  return namesIn(acting, declaredBy).find((name) =>
    !written.includes(name) && strictDigest(record.objects[name]) !== parts[`objects.${name}`]
  );
}

/** The events that wait, for a time or a condition. */
export function waitingIn({ queue, held, conditional }: RunRecord): (QueuedEvent | ConditionalEvent)[] {
  return [...queue, ...held, ...conditional];
}

/** What has happened since `waited` were the ids of the waiting events. It shares the run's memory. */
export function effectsSince(scope: Scope, waited: ReadonlySet<number>, trace: Trace): Effects {
  const { record, acting } = scope;
  const waiting = new Set(waitingIn(record).map(({ id }) => id));
  return {
    ...ownData(scope),
    streams: Object.fromEntries(acting.map(({ name }) => [name, record.streams[name]])),
    clock: { time: record.time, end: record.times.end, nextId: record.nextId },
    queue: {
      removed: [...waited].filter((id) => !waiting.has(id)).sort((a, b) => a - b),
      added: inOrder(record.queue.filter(({ id }) => !waited.has(id))),
      conditional: record.conditional.filter(({ id }) => !waited.has(id)),
    },
    messages: trace.messages,
    plotted: trace.plotted,
  };
}

/** Does to a record what the events did. Its containers are changed in place, as the instances hold them. */
export function applyEffects({ record }: Scope, effects: Effects): void {
  const { objects, states, streams, clock, queue } = effects;
  for (const [name, value] of Object.entries(objects)) {
    if (value === undefined) delete record.objects[name];
    else record.objects[name] = value;
  }
  for (const [name, state] of Object.entries(states)) {
    for (const key of Object.keys(record.states[name])) if (!(key in state)) delete record.states[name][key];
    Object.assign(record.states[name], state);
    record.streams[name].set(streams[name]);
  }
  record.time = clock.time;
  record.nextId = clock.nextId;
  if (clock.end !== record.times.end) record.times = Object.freeze({ ...record.times, end: clock.end });
  const removed = new Set(queue.removed);
  const stays = ({ id }: { id: number }): boolean => !removed.has(id);
  for (const event of [...record.queue.splice(0).filter(stays), ...queue.added]) enqueue(record.queue, event);
  for (const event of record.held.splice(0).filter(stays)) record.held.push(event);
  for (const event of [...record.conditional.splice(0).filter(stays), ...queue.conditional]) {
    record.conditional.push(event);
  }
}

/** A digest of each part of some effects. */
export function effectParts({ objects, states, streams, clock, queue }: Effects): Record<string, string> {
  const under = (prefix: string, values: Named): [string, unknown][] =>
    Object.entries(values).map(([name, value]) => [prefix + name, value]);
  return mapValues(
    Object.fromEntries([
      ...under("objects.", objects),
      ...Object.entries(states).flatMap(([module, state]) => under(`state.${module}.`, state)),
      ...under("the stream of ", streams),
      ["the queue", [queue, clock.nextId]],
      ["times", [clock.time, clock.end]],
    ]),
    (value) => digest(value),
  );
}

function ownData({ record, acting }: Scope): Pick<Effects, "objects" | "states"> {
  return {
    objects: Object.fromEntries(namesIn(acting, writtenBy).map((name) => [name, record.objects[name]])),
    states: Object.fromEntries(acting.map(({ name }) => [name, record.states[name]])),
  };
}

function namesIn(modules: readonly FullModule[], section: (module: FullModule) => object): string[] {
  return [...new Set(modules.flatMap((module) => Object.keys(section(module))))];
}
