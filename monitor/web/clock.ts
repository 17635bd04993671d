export interface TimeAxis {
  from: number;
  to: number;
  ticks: { time: number; label: string }[];
  /** How far the local clock is ahead of UTC. */
  offsetMs?: number;
}

const MINUTE_MS = 60_000, HOUR_MS = 3_600_000, DAY_MS = 86_400_000;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** Times in words, in the phone's time zone, or in UTC until the phone has named one. */
export class Clock {
  readonly now: number;
  readonly zone: string;
  readonly #format: Intl.DateTimeFormat;

  constructor(now: number, zone = "UTC") {
    const format = (timeZone: string): Intl.DateTimeFormat =>
      new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    try {
      this.#format = format(zone);
    } catch {
      this.#format = format("UTC");
    }
    this.now = now;
    this.zone = this.#format.resolvedOptions().timeZone;
  }

  /** As in "3 Jul, 14:05", with the year if it is not this one. */
  when(time: number): string {
    const local = this.#local(time), year = local.getUTCFullYear();
    return `${day(local)}${year === this.#local(this.now).getUTCFullYear() ? "" : ` ${year}`}, ${
      hour(local)
    }`;
  }

  /** "today", "yesterday", or as in "on 3 Jul". */
  day(time: number): string {
    const [then, today] = [time, this.now].map((at) => Math.floor(this.#local(at).getTime() / DAY_MS));
    return ["today", "yesterday"][today - then] ?? `on ${day(this.#local(time))}`;
  }

  since(time: number): string {
    const ms = Math.max(0, this.now - time);
    if (ms < MINUTE_MS) return "under 1 min";
    if (ms < 2 * HOUR_MS) return `${Math.floor(ms / MINUTE_MS)} min`;
    return ms < 2 * DAY_MS ? `${Math.floor(ms / HOUR_MS)} hours` : `${Math.floor(ms / DAY_MS)} days`;
  }

  /** The days that end at `to`, with about four marks at round local times. */
  axis(to: number, days: number): TimeAxis {
    const from = to - days * DAY_MS, step = days <= 1 ? 6 * HOUR_MS : DAY_MS;
    const every = days <= 1 || days > 60 ? 1 : Math.round(days / 4);
    const ticks: TimeAxis["ticks"] = [];
    for (let i = Math.ceil(this.#local(from).getTime() / step); i * step <= this.#local(to).getTime(); i++) {
      const local = new Date(i * step);
      if (i % every !== 0 || (days > 60 && (local.getUTCDate() !== 1 || local.getUTCMonth() % 3 !== 0))) {
        continue;
      }
      const time = i * step - this.#offset(i * step - this.#offset(i * step));
      ticks.push({ time, label: days <= 1 ? hour(local) : day(local) });
    }
    return { from, to, ticks, offsetMs: this.#offset(to) };
  }

  /** A date whose UTC fields read as the local clock does. */
  #local(time: number): Date {
    return new Date(time + this.#offset(time));
  }

  #offset(time: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(this.#format.format(time)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS);
  }
}

const day = (local: Date): string => `${local.getUTCDate()} ${MONTHS[local.getUTCMonth()]}`;
const hour = (local: Date): string => local.toISOString().slice(11, 16);
