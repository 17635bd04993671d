// One device's messages, packed as numbers so that a million fit in memory, and then put in order.
import { copiedInto } from "../base/lists.ts";
import { commonest } from "../io/table/delimited.ts";
import { HOUR, type Reading } from "../weather/reading.ts";
import { type Frame, isResent, LATE_REPEAT_MS, type Sending } from "./lorawan/uplink.ts";

/** What was found for one device or station. */
export interface DeviceSummary {
  /** Its name, followed by its EUI, or else its application, if another device has the same name. */
  readonly device: string;
  /** Messages or rows with a measurement, not counting repeats. */
  readonly readings: number;
  /** Messages or rows that came more than once. */
  readonly repeats: number;
  /** Repeats whose values differ from those of the first, which is the one kept. */
  readonly conflicts: number;
  /** Frame counters that were skipped. */
  readonly lost: number;
  /** New sessions, and counters that began again. */
  readonly restarts: number;
}

/** What changes seldom, and is stored once for each run of entries that share it. */
interface Context extends Pick<Reading, "latitude" | "longitude" | "utcOffsetHours" | "hours" | "flags"> {
  readonly session?: string;
  readonly joined?: boolean;
}

const VALUES = [
  "temperatureC",
  "humidityPct",
  "rainMm",
  "windKmh",
  "minTemperatureC",
  "maxTemperatureC",
  "windFromDeg",
] as const;
/** An entry is its time, its counter (-1 for a row of a table or a log), the number of its context, and its values. */
const [TIME, COUNTER, CONTEXT, FIRST_VALUE] = [0, 1, 2, 3];
const WIDTH = FIRST_VALUE + VALUES.length;
/** Entries in a page. Pages spare a long log the copying, and the doubled memory, of one growing array. */
const PAGE = 1024;

export class DeviceLog {
  name: string;
  readonly eui: string | undefined;
  /** The network server's applications that its messages named. */
  readonly applications = new Set<string>();
  /** The logs that it has taken over. */
  readonly absorbed: DeviceLog[] = [];
  /** The standard time that the user states, for readings whose file states none. */
  utcOffsetHours: number | undefined;
  /** Its earliest time. */
  start = Infinity;
  #pages: Float64Array[] = [];
  #contexts: Context[] = [];
  #length = 0;
  #namedAt = -Infinity;
  #order: number[] = [];
  #notes = new Map<number, string[]>();
  #stepHours: number | undefined;

  constructor(name: string, eui?: string) {
    this.name = name;
    this.eui = eui;
  }

  /** Adds a row of a table, an uplink with its reading, or an uplink without one. */
  add(reading: Reading | undefined, frame?: Frame): void {
    const { time, device } = (reading ?? frame)!;
    if (time > this.#namedAt) [this.name, this.#namedAt] = [device, time];
    this.start = Math.min(this.start, time);
    if (frame?.application !== undefined) this.applications.add(frame.application);
    const { latitude, longitude, utcOffsetHours, hours, flags } = reading ?? {} as Context;
    const session = frame?.session, joined = frame?.joined;
    const last = this.#contexts.at(-1);
    const same = last && last.session === session && last.joined === joined &&
      last.latitude === latitude && last.longitude === longitude && last.hours === hours &&
      last.utcOffsetHours === utcOffsetHours && last.flags?.join() === flags?.join();
    if (!same) this.#contexts.push({ session, joined, latitude, longitude, utcOffsetHours, hours, flags });
    const entry = this.#nextEntry();
    entry[TIME] = time;
    entry[COUNTER] = frame?.counter ?? -1;
    entry[CONTEXT] = this.#contexts.length - 1;
    for (let i = 0; i < VALUES.length; i++) entry[FIRST_VALUE + i] = reading?.[VALUES[i]] ?? NaN;
  }

  /** Whether a log that starts no earlier is of another station: it stands elsewhere, or has other values meanwhile. */
  contradicts(other: DeviceLog): boolean {
    const [here, there] = [this, other].map((log) =>
      log.#contexts.find(({ latitude }) => latitude !== undefined)
    );
    const degrees = (key: "latitude" | "longitude") => Math.abs((here?.[key] ?? NaN) - (there?.[key] ?? NaN));
    if (degrees("latitude") > 0.02 || degrees("longitude") > 0.02) return true;
    const entries = new Map<number, number>();
    let last = -Infinity;
    for (let entry = 0; entry < this.#length; entry++) {
      const time = this.#get(entry, TIME);
      entries.set(time, entry);
      last = Math.max(last, time);
    }
    let [within, alike] = [0, 0];
    for (let entry = 0; entry < other.#length; entry++) {
      const time = other.#get(entry, TIME);
      if (time > last) continue;
      within++;
      const own = entries.get(time);
      if (own !== undefined && !this.#differ(own, entry, other)) alike++;
    }
    // Two downloads of one station overlap too, but agree save for a few corrections.
    return alike < 0.9 * within;
  }

  /** Takes over the entries of another log of the same device. */
  absorb(other: DeviceLog): void {
    for (let entry = 0; entry < other.#length; entry++) {
      const copy = this.#nextEntry();
      for (let i = 0; i < WIDTH; i++) copy[i] = other.#get(entry, i);
      copy[CONTEXT] += this.#contexts.length;
    }
    this.#contexts = this.#contexts.concat(other.#contexts);
    this.absorbed.push(other);
  }

  /** Restores time order, drops repeats, and counts what is missing. Call it once, before `readings`. */
  settle(): DeviceSummary {
    const entries = Array.from({ length: this.#length }, (_, entry) => entry)
      .sort((a, b) =>
        this.#get(a, TIME) - this.#get(b, TIME) || this.#get(a, COUNTER) - this.#get(b, COUNTER)
      );
    const { kept, conflicts } = this.#dropRepeats(entries);
    const { lost, restarts } = this.#followCounters(kept);
    // A table's row without values is still a row; an uplink without them was kept only for its counter.
    this.#order = kept.filter((entry) => this.#get(entry, COUNTER) < 0 || this.#hasValues(entry));
    const rows = this.#order.filter((entry) => this.#get(entry, COUNTER) < 0).slice(0, 5000);
    const times = rows.map((entry) => this.#get(entry, TIME));
    const step = commonest(times.slice(1).map((time, i) => time - times[i]));
    // A step of 24 hours would mark the rows as summaries of days.
    this.#stepHours = step && step !== HOUR && rows.length > 2 ? Math.min(step / HOUR, 12) : undefined;
    const repeats = entries.length - kept.length;
    return { device: this.name, readings: this.#order.length, repeats, conflicts, lost, restarts };
  }

  /** The readings in time order. A position holds until another is given. */
  *readings(): Generator<Reading> {
    let { latitude, longitude } = this.#context(
      this.#order.find((entry) => this.#context(entry).latitude !== undefined) ?? 0,
    );
    const stated = this.#contexts.find((context) => context.utcOffsetHours !== undefined)?.utcOffsetHours;
    const utcOffsetHours = stated ?? this.utcOffsetHours;
    for (const entry of this.#order) {
      const context = this.#context(entry);
      latitude = context.latitude ?? latitude;
      longitude = context.longitude ?? longitude;
      const reading: Record<string, unknown> = { device: this.name, time: this.#get(entry, TIME) };
      VALUES.forEach((name, i) => {
        const value = this.#get(entry, FIRST_VALUE + i);
        if (!Number.isNaN(value)) reading[name] = value;
        else if (i < 2) reading[name] = null;
      });
      if (latitude !== undefined) reading.latitude = latitude;
      if (longitude !== undefined) reading.longitude = longitude;
      if (utcOffsetHours !== undefined) reading.utcOffsetHours = utcOffsetHours;
      const hours = context.hours ?? (context.session === undefined ? this.#stepHours : undefined);
      if (hours !== undefined) reading.hours = hours;
      const notes = this.#notes.get(entry);
      if (notes || context.flags) reading.flags = [...context.flags ?? [], ...notes ?? []];
      yield reading as unknown as Reading;
    }
  }

  #nextEntry(): Float64Array {
    const page = Math.floor(this.#length / PAGE);
    const at = this.#length++ % PAGE * WIDTH;
    // The first page starts small, since there may be many devices with few messages.
    if (at === 0) this.#pages.push(new Float64Array(page === 0 ? WIDTH : PAGE * WIDTH));
    else if (at === this.#pages[page].length) {
      this.#pages[page] = copiedInto(new Float64Array(2 * at), this.#pages[page]);
    }
    return this.#pages[page].subarray(at, at + WIDTH);
  }

  #get(entry: number, field: number): number {
    return this.#pages[Math.floor(entry / PAGE)][entry % PAGE * WIDTH + field];
  }

  #context(entry: number): Context {
    return this.#contexts[this.#get(entry, CONTEXT)];
  }

  #hasValues(entry: number): boolean {
    return VALUES.some((_, i) => !Number.isNaN(this.#get(entry, FIRST_VALUE + i)));
  }

  #frame(entry: number): Sending {
    const { session = "" } = this.#context(entry);
    return { time: this.#get(entry, TIME), counter: this.#get(entry, COUNTER), session };
  }

  #note(entry: number, flag: string): void {
    const flags = this.#notes.get(entry) ?? [];
    if (!flags.includes(flag)) this.#notes.set(entry, [...flags, flag]);
  }

  /** Whether an entry is a row of a table, or an uplink from an export that left out counter and session. */
  #isBare(entry: number): boolean {
    return this.#get(entry, COUNTER) <= 0 && !this.#context(entry).session;
  }

  #differ(a: number, b: number, logOfB: DeviceLog = this): boolean {
    return VALUES.some((_, i) =>
      Math.abs(this.#get(a, FIRST_VALUE + i) - logOfB.#get(b, FIRST_VALUE + i)) > 1e-3
    );
  }

  #dropRepeats(entries: readonly number[]): { kept: number[]; conflicts: number } {
    const kept: number[] = [];
    /** The place in `kept` of each counter's latest frame, and that of the latest frame of all. */
    const counters = new Map<number, number>();
    let latest: number | undefined;
    const repeats = (entry: number, at: number | undefined): boolean => {
      if (at === undefined || at < 0) return false;
      const other = kept[at];
      const [a, b] = [this.#frame(entry), this.#frame(other)];
      if (this.#isBare(entry) || this.#isBare(other)) return a.time === b.time;
      const isLateRepeat = at === latest && this.#context(entry).joined === true && a.counter > 0 &&
        a.counter === b.counter && a.session === b.session && a.time - b.time <= LATE_REPEAT_MS;
      return isResent(a, b) || (isLateRepeat && !this.#differ(entry, other));
    };
    let conflicts = 0;
    for (const entry of entries) {
      const { counter, time } = this.#frame(entry);
      let at = counters.get(counter)!;
      if (!repeats(entry, at)) {
        at = repeats(entry, kept.length - 1) ? kept.length - 1 : kept.push(entry) - 1;
        counters.set(counter, at);
        if (counter >= 0) latest = at;
      }
      const first = kept[at];
      if (first === entry) continue;
      if (this.#differ(first, entry)) {
        conflicts++;
        this.#note(first, "conflicting_repeat");
      } else if (this.#get(first, TIME) === time && this.#hasValues(entry)) {
        // Of two copies, the one that tells more is kept.
        if (!this.#hasValues(first) || (counter > 0 && this.#isBare(first))) kept[at] = entry;
      }
    }
    return { kept, conflicts };
  }

  #followCounters(entries: readonly number[]): { lost: number; restarts: number } {
    let [lost, restarts] = [0, 0];
    let run: { session: string; lowest: number; highest: number; time: number } | undefined;
    let pending: string[] = [];
    for (const entry of entries) {
      const { counter, session, time } = this.#frame(entry);
      if (counter < 0) continue;
      if (run?.session && this.#isBare(entry)) {
        run.highest++; // It was sent, so it used a counter.
        continue;
      }
      const { joined } = this.#context(entry);
      const renewed = run && session !== "" && run.session !== "" && session !== run.session;
      // Messages without counter or session say nothing of the first one that has both.
      if (run?.session === "" && run.highest === 0 && session !== "") run = undefined;
      // Some devices count in 16 bits, and go on from 65,535 to 0.
      const wrapped = run && !joined && run.highest < 65_536 && run.highest - counter > 65_000;
      if (wrapped) run!.highest -= 65_536;
      const wasOvertaken = run && joined && lost > 0 && counter > run.lowest &&
        time - run.time <= LATE_REPEAT_MS;
      if (!run || renewed || (!wasOvertaken && counter <= run.highest && run.highest > 0)) {
        if (run) [restarts, pending] = [restarts + 1, [...pending, "restart"]];
        run = { session, lowest: counter, highest: counter, time };
      } else if (counter > run.highest) {
        lost += counter - run.highest - 1;
        if (counter > run.highest + 1) pending.push("lost_messages");
        [run.highest, run.time] = [counter, time];
      } else if (wasOvertaken) lost--;
      if (pending.length === 0 || !this.#hasValues(entry)) continue;
      for (const flag of pending) this.#note(entry, flag);
      pending = [];
    }
    return { lost, restarts };
  }
}
