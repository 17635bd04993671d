// Finds the air's temperature and humidity in an uplink: in its bytes, or in what the server decoded.
import { Buffer } from "node:buffer";
import { type Fields, fieldsOf, NO_FIELDS, numberOf, parseTimestamp } from "./streams/json_values.ts";
import { type Air, decodeLht65, decodeLht65Log, decodeLpp, type TimedAir } from "./lorawan/payload.ts";
import { simplify, toMetric, unitSpelt, type WeatherUnits } from "./units.ts";

/** How to read a payload where the message does not say. */
export interface PayloadOptions {
  /** Decode the bytes as this, whatever the server made of them. */
  readonly payload?: "lpp" | "lht65";
  /** The decoded fields or columns to use, where their names are not recognised or several would fit. */
  readonly fields?: Readonly<Partial<Record<keyof WeatherUnits | "time" | "device", string>>>;
  /** The units of fields and columns whose names state none. */
  readonly units?: WeatherUnits;
}

/** The parts of an uplink that can hold measurements. */
export interface Payload {
  readonly port: number;
  readonly base64?: string;
  readonly decoded: Fields;
  /** The Things Stack's normalized payload, whose units are fixed. */
  readonly normalized?: unknown;
  /** What the server says the device is. */
  readonly model?: string;
}

/** Measurements, with what kept some of them from being used. */
export interface FoundAir extends Air {
  flag?: string;
  note?: string;
  /** Measurements that come with a time of their own, which may be NaN. They are not the present air. */
  timed?: TimedAir[];
}

type AirQuantity = "temperature" | "humidity";

/** A decoded field that holds a measurement of the air. */
interface Meaning {
  readonly quantity: AirQuantity;
  readonly unit?: string;
}

/** Names whose unit is fixed by the decoder that makes them: the servers' own for LPP, and Dragino's. */
const FIXED_NAMES: readonly [RegExp, Meaning][] = [
  [/^(temperature_\d+|TempC_SHT\d*)$/, { quantity: "temperature", unit: "C" }],
  [/^(relative_humidity_\d+|Hum_SHT\d*)$/, { quantity: "humidity", unit: "%" }],
];
const PLAIN_NAMES: readonly [RegExp, AirQuantity][] = [
  [/^(?:air|ambient|sensor)?temp(?:erature)?(.*)$/, "temperature"],
  [/^(?:air|ambient|sensor)?(?:rel(?:ative)?)?(?:hum(?:id(?:ity)?)?|rh)(.*)$/, "humidity"],
];

/** Names repeat in every message, so each is matched once. */
const meanings = new Map<string, Meaning | undefined>();

function meaningOf(name: string): Meaning | undefined {
  if (name.length > 64) return undefined;
  if (meanings.has(name)) return meanings.get(name);
  let meaning = FIXED_NAMES.find(([pattern]) => pattern.test(name))?.[1];
  for (const [pattern, quantity] of meaning ? [] : PLAIN_NAMES) {
    const rest = pattern.exec(simplify(name))?.[1];
    const unit = rest ? unitSpelt(quantity, rest) : undefined;
    if (rest === "" || unit) meaning = { quantity, unit };
  }
  if (meanings.size < 10_000) meanings.set(name, meaning);
  return meaning;
}

/** The air in a payload. Both values are null if it has none that can be trusted. */
export function findAir(payload: Payload, options: PayloadOptions): FoundAir {
  const bytes = (): Uint8Array => Buffer.from(payload.base64 ?? "", "base64");
  if (options.payload === "lpp") return fromLpp(bytes(), options, true) ?? nothing();
  const log = lht65Log(payload, options);
  if (log) {
    return { ...nothing(), timed: log, note: log.length > 0 ? undefined : "an empty answer from its log" };
  }
  if (options.payload === "lht65") return (payload.port === 2 && decodeLht65(bytes())) || nothing();
  const chosen = options.fields?.temperature !== undefined || options.fields?.humidity !== undefined;
  const normalized = chosen ? undefined : fromNormalized(payload.normalized);
  if (normalized) return normalized;
  const decoded = fromFields(withChannels(payload.decoded), options);
  if (decoded.temperatureC !== null && decoded.humidityPct !== null) return decoded;
  const raw = bytes();
  // Many devices send 11 bytes on port 2, so the server must name the model or have found the same humidity.
  const lht65 = payload.port === 2 && !chosen ? decodeLht65(raw) : undefined;
  const agrees = lht65?.humidityPct === decoded.humidityPct && decoded.humidityPct !== 0;
  if (lht65 && (agrees || namesLht65(payload))) return lht65;
  const lpp = fromLpp(raw, options, false);
  return lpp && (!chosen || (decoded.temperatureC ?? decoded.humidityPct) === null) ? lpp : decoded;
}

const nothing = (): FoundAir => ({ temperatureC: null, humidityPct: null });

const namesLht65 = ({ model = "" }: Payload): boolean => /lht-?65/i.test(model);

/** Older decoders take an entry of an LHT65's log for the present air, so the bytes are asked before them. */
function lht65Log(payload: Payload, options: PayloadOptions): TimedAir[] | undefined {
  const { port, decoded, base64 = "" } = payload;
  if (port !== 2 && port !== 3) return undefined;
  const isKnown = options.payload === "lht65" || namesLht65(payload) || "DATALOG" in decoded ||
    "DATALOG" in fieldsOf(decoded.data);
  const humidityPct = numberOf(decoded.Hum_SHT);
  if (!isKnown && humidityPct === undefined) return undefined;
  const log = decodeLht65Log(Buffer.from(base64, "base64"));
  return isKnown || log?.[0]?.humidityPct === humidityPct ? log : undefined;
}

/** A normalized payload is a list of measurements, each perhaps with its time. Those of one time make one reading. */
function fromNormalized(normalized: unknown): FoundAir | undefined {
  if (normalized === undefined) return undefined;
  const byTime = new Map<unknown, Air>();
  for (const { time, air } of [normalized].flat().map(fieldsOf)) {
    const { temperature, relativeHumidity } = fieldsOf(air);
    const [temperatureC = null, humidityPct = null] = [numberOf(temperature), numberOf(relativeHumidity)];
    if (temperatureC === null && humidityPct === null) continue;
    // A temperature that comes with a humidity is the air's; another may be a probe's.
    const before = byTime.get(time ?? undefined);
    byTime.set(
      time ?? undefined,
      humidityPct === null
        ? { temperatureC: before?.temperatureC ?? temperatureC, humidityPct: before?.humidityPct ?? null }
        : { temperatureC: temperatureC ?? before?.temperatureC ?? null, humidityPct },
    );
  }
  if (![...byTime.values()].some(({ humidityPct }) => humidityPct !== null)) return undefined;
  const timed = [...byTime].flatMap(([time, air]) =>
    time === undefined ? [] : { ...air, time: parseTimestamp(time) }
  );
  return { ...byTime.get(undefined) ?? nothing(), timed };
}

/** ChirpStack's LPP codec groups values by type and then by channel. This names them as The Things Stack does. */
function withChannels(decoded: Fields): Fields {
  if (!("temperatureSensor" in decoded || "humiditySensor" in decoded)) return decoded;
  const named = (group: unknown, name: string) =>
    Object.entries(fieldsOf(group)).map(([channel, value]) => [`${name}_${channel}`, value]);
  const fields = [
    ...named(decoded.temperatureSensor, "temperature"),
    ...named(decoded.humiditySensor, "relative_humidity"),
  ];
  return { ...decoded, ...Object.fromEntries(fields) };
}

/** LPP as the fields that The Things Stack would make of it, so that one rule chooses among channels. */
function fromLpp(bytes: Uint8Array, options: PayloadOptions, declared: boolean): FoundAir | undefined {
  const { temperaturesC, humiditiesPct, complete } = decodeLpp(bytes);
  if (temperaturesC.size + humiditiesPct.size === 0 || !(complete || declared)) return undefined;
  if (temperaturesC.size <= 1 && humiditiesPct.size <= 1 && !options.fields) {
    const [temperatureC = null] = temperaturesC.values();
    const [humidityPct = null] = humiditiesPct.values();
    return { temperatureC, humidityPct };
  }
  const fields: Record<string, number> = {};
  for (const [channel, value] of temperaturesC) fields[`temperature_${channel}`] = value;
  for (const [channel, value] of humiditiesPct) fields[`relative_humidity_${channel}`] = value;
  return fromFields(fields, options);
}

function fromFields(fields: Fields, options: PayloadOptions): FoundAir {
  const found = nothing();
  if (fields === NO_FIELDS) return found;
  found.humidityPct = pick("humidity", fields, options, found);
  found.temperatureC = pick("temperature", fields, options, found);
  return found;
}

/** One quantity from decoded fields, or null after noting in `found` why it is in doubt. */
function pick(
  quantity: AirQuantity,
  fields: Fields,
  options: PayloadOptions,
  found: FoundAir,
): number | null {
  const chosen = options.fields?.[quantity];
  const names = chosen === undefined
    ? Object.keys(fields).filter((name) => meaningOf(name)?.quantity === quantity)
    : [chosen];
  const usable = names.filter((name) => numberOf(fields[name]) !== undefined);
  if (usable.length === 0) return null;
  const doubt = (flag: string, note: string): null => {
    [found.flag, found.note] = [flag, note];
    return null;
  };
  if (usable.length > 1) {
    const list = usable.slice(0, 5).map((name) => JSON.stringify(name)).join(", ");
    const note = `${list} could each be the air's ${quantity}; choose one with --fields`;
    return doubt(`ambiguous_${quantity}`, note);
  }
  const [name] = usable;
  const value = numberOf(fields[name])!;
  // A relative humidity above 1 can only be in percent.
  const evident = quantity === "humidity" && (value > 1 || value < 0) ? "%" : undefined;
  const unit = meaningOf(name)?.unit ?? options.units?.[quantity] ?? evident;
  if (unit === undefined) {
    const choices = quantity === "temperature" ? "C or --units F" : "% or --units fraction";
    const note = `${JSON.stringify(name)} states no unit; give --units ${choices}`;
    return doubt(`unknown_${quantity}_unit`, note);
  }
  // Servers decode in single precision: 27.2 arrives as 27.200000762939453.
  return Math.round(toMetric(quantity, unit, value) * 1e4) / 1e4;
}
