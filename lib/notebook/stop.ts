/** What the library and the Fireweed kernel agree on about the Stop button. */

/** The event of `process` by which the kernel tells of Stop. A job listens for as long as it runs. */
export const STOP_EVENT = "fireweed:stop";

/** The error that ends a stopped cell. Nothing went wrong, so there is no stack to read. */
export function stopped(advice: string): Error {
  return Object.assign(new Error(advice), { name: "Stopped", stack: `Stopped: ${advice}` });
}
