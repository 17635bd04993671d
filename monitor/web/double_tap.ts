// A double tap sends a form twice, and the browser shows only the second answer. By then the first has used up
// the reset link, the address or the old password. So the second gets the answer of the first, and its cookie.
import { hashToken } from "../secrets.ts";

const KEPT_MS = 30_000;
const MOST_KEPT = 1000;

/** Where a form that succeeded led, and the cookie that it left. */
export interface Outcome {
  location: string;
  token: string;
}

/** A form as it arrived. Its body is tied to the cookie that the page was made for. */
export interface Submission {
  path: string;
  body: string;
  token: string;
}

interface Entry {
  token: string;
  /** Nothing if the form was refused. */
  outcome: Promise<Outcome | undefined>;
  expires: number;
}

const keyOf = ({ path, body }: Submission): string => hashToken(`${path} ${body}`);

export class DoubleTaps {
  readonly #entries = new Map<string, Entry>();
  readonly #now: () => number;

  constructor(now: () => number) {
    this.#now = now;
  }

  /** The outcome of the same form, if the same browser has just sent it with success; or else, runs `answer`. */
  async once(form: Submission, answer: () => Promise<Outcome | undefined>): Promise<Outcome | undefined> {
    this.#forgetOld();
    const key = keyOf(form), first = this.#entries.get(key);
    const earlier = first && await first.outcome;
    // The second tap may already carry the cookie that the first one earned.
    if (earlier && (form.token === first.token || form.token === earlier.token)) return earlier;

    const outcome = answer();
    const entry = {
      token: form.token,
      outcome: outcome.catch(() => undefined),
      expires: this.#now() + KEPT_MS,
    };
    if (!earlier) this.#entries.set(key, entry);
    if (!await entry.outcome && this.#entries.get(key) === entry) this.#entries.delete(key);
    await outcome;
    return undefined;
  }

  #forgetOld(): void {
    for (const [key, { expires }] of this.#entries) {
      if (expires > this.#now() && this.#entries.size < MOST_KEPT) break;
      this.#entries.delete(key);
    }
  }
}
