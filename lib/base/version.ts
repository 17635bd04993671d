/** The version of Fireweed, as results record it. */
export const version: string = "0.2.0";
