// Positions as people type them, or paste them from a map.
import type { Place } from "../storage/devices.ts";

const AXES = { latitude: { most: 90, letters: "NS" }, longitude: { most: 180, letters: "EW" } };
const DECIMALS = String.raw`(?:[.,]\d{1,20})?`;
const ANGLE = new RegExp(
  String.raw`^([-+−–]|[NSEW])? ?(\d{1,3}${DECIMALS})` +
    String
      .raw`(?: ?[°º](?: ?(\d{1,2}${DECIMALS}) ?['′’](?: ?(\d{1,2}${DECIMALS}) ?(?:["″”]|''))?)?)? ?([NSEW])?$`,
);
const LONGEST_PAIR = 100;

/** One angle: "-117.58", "−117,58", "117.58° W" or 117°34'48"W. Nothing if unclear or out of range. */
export function readDegrees(typed: string, axis: keyof typeof AXES): number | undefined {
  const { most, letters } = AXES[axis];
  const parts = ANGLE.exec(typed.trim().toUpperCase());
  if (!parts || (parts[1] && parts[5])) return undefined;
  const numbers = parts.slice(2, 5).filter(Boolean).map((text) => Number(text.replace(",", ".")));
  const [whole, minutes = 0, seconds = 0] = numbers;
  if (minutes >= 60 || seconds >= 60 || !numbers.slice(0, -1).every(Number.isInteger)) return undefined;
  const sign = parts[1] ?? parts[5] ?? "+", degrees = whole + minutes / 60 + seconds / 3600;
  if (degrees > most || (/[NSEW]/.test(sign) && !letters.includes(sign))) return undefined;
  return "+NE".includes(sign) ? degrees : 0 - degrees;
}

/** Both angles in one text, such as "53.4, -117.6". Nothing unless there is just one way to read it. */
export function readPair(pasted: string): Place | undefined {
  const text = pasted.trim().replace(/\s+/g, " ").replace(/^[([](.*)[)\]]$/, "$1").toUpperCase();
  if (text.length > LONGEST_PAIR) return undefined;
  const found: Place[] = [];
  for (const { index, 0: gap } of text.matchAll(/ ?[,;/] ?| /g)) {
    const halves = [text.slice(0, index), text.slice(index + gap.length)];
    // "53,4" is one angle, and "53 24.5 N" may be degrees and minutes.
    const isMarked = /^[-+−–]/.test(halves[1]) || halves.every((half) => /[.,°ºNSEW]/.test(half));
    if (!isMarked) continue;
    const [north, east] = /[EW]/.test(halves[0]) && /[NS]/.test(halves[1]) ? halves.toReversed() : halves;
    const latitude = readDegrees(north, "latitude"), longitude = readDegrees(east, "longitude");
    if (latitude !== undefined && longitude !== undefined) found.push({ latitude, longitude });
  }
  return found.length === 1 ? found[0] : undefined;
}

export function placeInWords({ latitude, longitude }: Place): string {
  return `${Math.abs(latitude).toFixed(5)}° ${latitude < 0 ? "S" : "N"}, ` +
    `${Math.abs(longitude).toFixed(5)}° ${longitude < 0 ? "W" : "E"}`;
}
