import { isFields } from "../base/values.ts";
import { InputError, suggestName } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import type { WatchOptions } from "../base/progress.ts";
import { createZone } from "./stations/dates.ts";
import type { StationOptions } from "./stations/style.ts";
import { checkUnits } from "./units.ts";

/** What to assume where a file does not say. What a file does say wins. */
export interface ReadReadingsOptions extends StationOptions, WatchOptions {}

const OPTIONS = ["payload", "fields", "units", "timeZone", "dateOrder", "signal", "onProgress"];

export function checkReadOptions(options: ReadReadingsOptions): void {
  checkOptions("read the readings", options, OPTIONS);
  const oneOf = (what: string, value: string | undefined, known: string[]): void => {
    if (value === undefined || known.includes(value)) return;
    throw new InputError(`There is no ${what} "${value}"; ${suggestName(String(value), known)}`);
  };
  const { fields = {} } = options;
  const isName = (name: unknown): boolean => name === undefined || typeof name === "string";
  if (!isFields(fields) || !Object.values(fields).every(isName)) {
    throw new InputError(`fields must be like { humidity: "RH2" }, got ${JSON.stringify(fields)}`);
  }
  for (const key of Object.keys(fields)) {
    oneOf("field", key, ["temperature", "humidity", "rain", "wind", "time", "device"]);
  }
  oneOf("payload format", options.payload, ["lpp", "lht65"]);
  oneOf("date order", options.dateOrder, ["dmy", "mdy", "ymd"]);
  if (options.units !== undefined) checkUnits(options.units);
  if (options.timeZone !== undefined) createZone(options.timeZone);
}

/** Our advice names the flags of `fireweed risk`. This tells a program what they are called there. */
export function withOptionNames(advice: string): string {
  const named = Object.entries(AS_OPTIONS).flatMap(([flag, option]) =>
    advice.includes(` ${flag}`) ? option : []
  );
  if (named.length === 0) return advice;
  return `${advice}\nIn a program these are options, such as { ${named.join(", ")} }`;
}

const AS_OPTIONS = {
  "--units": 'units: { temperature: "F", rain: "in", wind: "mph" }',
  "--time-zone": 'timeZone: "UTC"',
  "--date-order": 'dateOrder: "dmy"',
  "--fields": 'fields: { humidity: "RH2" }',
  "--payload": 'payload: "lpp"',
};
