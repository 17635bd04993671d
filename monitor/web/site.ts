import type { Context } from "hono";
import type { PayloadOptions } from "../../lib/devices/air.ts";
import type { RiskCalculator } from "../../lib/weather/risk.ts";
import type { Intake } from "../intake.ts";
import type { Messages } from "../storage/messages.ts";
import type { Histories } from "../histories.ts";
import type { Passwords } from "../secrets.ts";
import type { Devices } from "../storage/devices.ts";
import type { People, Person } from "../storage/people.ts";
import type { WeatherLookup } from "../weather_lookup.ts";

/** What the routes work with. */
export interface Site {
  people: People;
  devices: Devices;
  messages: Messages;
  histories: Histories;
  calculator: RiskCalculator;
  intake: Intake;
  secret: string;
  payload: PayloadOptions;
  quietAfterMs: number;
  passwords: Passwords;
  now(): number;
  log(message: string): void;
  /** Carries out what the operator has asked for since the last look. */
  takeOrders(): void;
  /** The address that people use, where it is not the one listened on. */
  publicUrl?: URL;
  behindProxy: boolean;
  weatherLookup?: Pick<WeatherLookup, "failingSince">;
  /** Where each class of fire danger above the lowest begins. */
  dangerLimits: readonly number[];
  demo: boolean;
}

/** What is known of the visitor by the time a page's route runs. */
export interface Visit {
  Bindings: { incoming: { socket: { remoteAddress?: string } } };
  Variables: {
    /** The cookie's value. Before logging in it is random and names no session. */
    token: string;
    person?: Person;
    form: URLSearchParams;
    demo: boolean;
  };
}

export type Visitor = Context<Visit>;
