// The bytes that sensors send.

/** The air as a sensor measured it. */
export interface Air {
  temperatureC: number | null;
  humidityPct: number | null;
}

/** The air at a time that the device itself states, in milliseconds since 1970. */
export interface TimedAir extends Air {
  time: number;
}

/** The types of Cayenne LPP that ChirpStack knows, by their bytes of data. Having no lengths, LPP ends at any other. */
const LPP_TYPES = {
  1: [0, 1, 102, 104, 120, 142],
  2: [2, 3, 101, 103, 115, 116, 117, 121, 125, 128, 132],
  3: [135],
  4: [100, 118, 130, 131, 133],
  6: [113, 134],
  9: [136],
};
const LPP_SIZES = new Map(
  Object.entries(LPP_TYPES).flatMap(([size, types]) => types.map((type) => [type, Number(size)] as const)),
);
const LPP_TEMPERATURE = 103;
const LPP_HUMIDITY = 104;

const signed16 = (bytes: ArrayLike<number>, at: number): number =>
  (bytes[at] << 24 | bytes[at + 1] << 16) >> 16;

/** What a Cayenne LPP payload says of the air, by channel. */
export interface LppValues {
  readonly temperaturesC: Map<number, number>;
  readonly humiditiesPct: Map<number, number>;
  /** Whether every byte was understood. If not, the payload may be of another format altogether. */
  readonly complete: boolean;
}

/** Decodes Cayenne LPP, as far as its types are known. */
export function decodeLpp(bytes: ArrayLike<number>): LppValues {
  const temperaturesC = new Map<number, number>();
  const humiditiesPct = new Map<number, number>();
  let at = 0;
  while (at < bytes.length) {
    const channel = bytes[at];
    const type = bytes[at + 1];
    const size = LPP_SIZES.get(type);
    if (size === undefined || at + 2 + size > bytes.length) break;
    if (type === LPP_TEMPERATURE) temperaturesC.set(channel, signed16(bytes, at + 2) / 10);
    if (type === LPP_HUMIDITY) humiditiesPct.set(channel, bytes[at + 2] / 2);
    at += 2 + size;
  }
  return { temperaturesC, humiditiesPct, complete: at === bytes.length };
}

// A Dragino LHT65 sends frames of 11 bytes: two of its own, the temperature, the humidity in the low 12 bits of a
// word, a byte of status, and four more. The top bits of the status mark entries of its log, which end in their time.
const LHT65_BYTES = 11;
const STATUS = 6;
const [POLLED, RESENT] = [0x40, 0x80];

function lht65Air(bytes: ArrayLike<number>, at: number): Air {
  const humidityPct = (signed16(bytes, at + 4) & 0xfff) / 10;
  return { temperatureC: signed16(bytes, at + 2) / 100, humidityPct };
}

/** The present reading of an LHT65's built-in sensor, from a frame on port 2 that is no part of its log. */
export function decodeLht65(bytes: ArrayLike<number>): Air | undefined {
  if (bytes.length !== LHT65_BYTES && bytes.length !== 15) return undefined;
  // In these modes other values, such as a probe's serial number, stand in place of the air.
  const lacksAir = (bytes[STATUS] & 0x0f) === 0x0f || [0x0e, 0x10, 0x20].includes(bytes[STATUS]);
  return lacksAir ? undefined : lht65Air(bytes, 0);
}

/** The entries of an LHT65's log, if that is what the frame holds. An empty log answers with zeros. */
export function decodeLht65Log(bytes: ArrayLike<number>): TimedAir[] | undefined {
  if (bytes.length === 0 || bytes.length % LHT65_BYTES !== 0) return undefined;
  // The first model sets the top bit of a present reading whose probe is unplugged, and fills its end with 7FFF.
  const isUnplugged = bytes.length === LHT65_BYTES && [7, 9].some((at) => signed16(bytes, at) === 0x7fff);
  if (!(bytes[STATUS] & POLLED) && (!(bytes[STATUS] & RESENT) || isUnplugged)) return undefined;
  const entries: TimedAir[] = [];
  for (let at = 0; at < bytes.length; at += LHT65_BYTES) {
    const seconds = (signed16(bytes, at + 7) << 16 | signed16(bytes, at + 9) & 0xffff) >>> 0;
    if (seconds > 0) entries.push({ ...lht65Air(bytes, at), time: 1000 * seconds });
  }
  return entries;
}
