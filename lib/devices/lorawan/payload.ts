// The bytes that sensors send.

/** The air as a sensor measured it. */
export interface Air {
  temperatureC: number | null;
  humidityPct: number | null;
}

/** Bytes of data for each type of Cayenne LPP. The format has no length field, so another type ends it. */
const LPP_SIZES = new Map(
  [[0, 1], [1, 1], [2, 2], [3, 2], [101, 2], [102, 1], [103, 2], [104, 1], [113, 6], [115, 2], [134, 6], [
    136,
    9,
  ]] as const as readonly (readonly [number, number])[],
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

/** The built-in sensor of a Dragino LHT65, from its 11 bytes on port 2. */
export function decodeLht65(bytes: ArrayLike<number>): Air | undefined {
  if (bytes.length !== 11) return undefined;
  return { temperatureC: signed16(bytes, 2) / 100, humidityPct: (bytes[4] << 8 | bytes[5]) / 10 };
}
