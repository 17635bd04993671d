// An export of the Firebase database in which Forest Safe kept its surveys. It is one JSON object of any size,
// so it is read token by token. Nothing is kept of its `users`.
import { describeValue } from "../../base/values.ts";
import { FileProblem } from "../../io/files.ts";
import {
  type Fields,
  MAX_DEPTH,
  numberOf,
  parseTimestamp,
  positionOf,
  tryParse,
} from "../streams/json_values.ts";
import type { StationSink } from "../stations/station.ts";
import { MAX_NAME_LENGTH } from "./uplink.ts";

const KEY_DIGITS = "-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";
const [EARLIEST, LATEST] = [Date.UTC(2010, 0, 1), Date.UTC(2100, 0, 1)];
const MAX_TOKEN_CHARACTERS = 1e6;
const WANTED = new Set(["T", "A", "latitude", "longitude"]);
/** A text (perhaps cut short), a comment, a mark, a line end, or a word such as a number. */
const TOKEN = /"[^"\\\n]*(?:\\.?[^"\\\n]*)*"?|\/\/.*|[{}[\]:,\n]|[^\s"{}[\]:,]+/g;

/** Whether JSON starts as an export of the root, of `devices`, of one device or of its surveys does. */
export function looksLikeFirebase(head: string): boolean {
  if (/"(end_device_ids|deviceInfo|dev_id)"\s*:/.test(head)) return false;
  return /"surveys"\s*:/.test(head) || (/"T"\s*:/.test(head) && /"A"\s*:/.test(head));
}

/** An object or an array that has not closed yet. */
interface Node {
  /** Its key in its parent. Firebase writes an object whose keys are small numbers as an array with holes. */
  readonly key: string;
  readonly line: number;
  readonly isArray: boolean;
  /** The key of the child that comes next. */
  child: string | number;
  readonly fields: Record<string, unknown>;
  /** A device's surveys wait for its position, which may follow them: a time, T and A for each. */
  surveys?: number[];
  position?: ReturnType<typeof positionOf>;
}

/** Gives each survey as a reading, or the reason why it is none. The stored risk is not used. */
export async function readFirebase(
  chunks: AsyncIterable<string>,
  fileName: string,
  sink: Pick<StationSink, "reading" | "damaged">,
): Promise<void> {
  const open: Node[] = [];
  let [line, previous] = [1, ""];
  const nameOf = (device: Node): string => device.key || fileName;

  const close = (): void => {
    const node = open.pop()!;
    const [parent, { surveys = [], position }] = [open.at(-1), node];
    if (node.key === "location" && parent) {
      // Firebase keeps a 0, so a coordinate that is absent is unknown.
      const { latitude = null, longitude = null } = node.fields;
      parent.position = positionOf({ latitude, longitude });
    }
    const device = parent?.key === "surveys" ? open.at(-2) : open.length === 1 ? parent : undefined;
    if (parent?.key === "surveys" || "T" in node.fields || "A" in node.fields) {
      const problem = device ? addSurvey(node.key, node.fields, device) : "is not under a device's surveys";
      const owner = device ? ` of ${describeValue(nameOf(device))}` : "";
      if (problem) sink.damaged(`survey ${describeValue(node.key)}${owner} ${problem}`, node.line);
    }
    for (let i = 0; i < surveys.length; i += 3) {
      const [time, temperatureC, humidityPct] = surveys.slice(i, i + 3).map((n) =>
        Number.isNaN(n) ? null : n
      );
      sink.reading({ device: nameOf(node), time: time!, temperatureC, humidityPct, ...position });
    }
  };

  const take = (token: string): void => {
    if (token === "\n") return void line++;
    if (token.startsWith("//")) return;
    const node = open.at(-1);
    if (token === "{" || token === "[") {
      if (open.length >= MAX_DEPTH) {
        throw new FileProblem(`line ${line}: it is nested deeper than the limit of ${MAX_DEPTH} levels`);
      }
      open.push({ key: String(node?.child ?? ""), line, isArray: token === "[", child: 0, fields: {} });
    } else if (node) {
      if (token === "}" || token === "]") close();
      else if (token === ":") node.child = String(tryParse(previous));
      else if (token === ",") node.child = node.isArray ? Number(node.child) + 1 : "";
      else if (previous === ":" && WANTED.has(`${node.child}`)) node.fields[node.child] = tryParse(token);
      // A number without a key, such as the rest of 21,5, puts the object's values in doubt.
      else if (!node.isArray && token[0] !== '"' && previous !== ":") node.fields.stray = true;
    }
    previous = token;
  };

  let rest = "";
  for await (const chunk of chunks) {
    const text = rest + chunk;
    rest = "";
    for (const { 0: token, index } of text.matchAll(TOKEN)) {
      if (index + token.length < text.length) take(token);
      else rest = token; // The next piece may continue it.
    }
    if (rest.length > MAX_TOKEN_CHARACTERS) {
      throw new FileProblem(`line ${line}: a value is longer than the limit of 1 MB`);
    }
  }
  if (rest !== "") take(rest);
  if (open.length === 0) return;
  sink.damaged("the export is cut short or damaged, so surveys may be missing", line);
  // A survey that never closed may end in half a number.
  if (open.at(-2)?.key === "surveys" || (open.length === 2 && open[0].surveys)) open.pop();
  while (open.length > 0) close();
}

/** Says what is wrong with a survey that cannot be added. */
function addSurvey(key: string, { T, A, stray }: Fields, device: Node): string | undefined {
  const [time, temperatureC = NaN, humidityPct = NaN] = [timeOfKey(key), numberOf(T), numberOf(A)];
  if (device.key.length > MAX_NAME_LENGTH) return `has a device's name of over ${MAX_NAME_LENGTH} characters`;
  if (!(time >= EARLIEST && time < LATEST)) {
    return "has no time: its key is not a pushed key, a Unix time or a date with a time zone";
  }
  if (stray) return "is not valid JSON";
  if (Number.isNaN(temperatureC) && Number.isNaN(humidityPct)) return "has no number in T or A";
  (device.surveys ??= []).push(time, temperatureC, humidityPct);
}

function timeOfKey(key: string): number {
  if (/^\d{10}$/.test(key)) return Number(key) * 1000;
  if (/^\d{13}$/.test(key)) return Number(key);
  if (!/^-[\w-]{19}$/.test(key)) return parseTimestamp(key);
  return [...key.slice(0, 8)].reduce((time, digit) => time * 64 + KEY_DIGITS.indexOf(digit), 0);
}
