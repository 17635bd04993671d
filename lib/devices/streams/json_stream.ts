// The JSON objects in a text, one at a time: a line each, in an array, or spread over lines. A damaged one is
// reported and the reading goes on, which no whole-document parser allows.
import { FileProblem, unlessFaulty } from "../../io/files.ts";
import { parseJson } from "../../io/json.ts";
import { isDeeperThan, MAX_DEPTH, tryParse } from "./json_values.ts";

/** Receives what is found, with the line on which it starts. Damaged text is never shown: it may hold a key. */
export interface JsonSink {
  value(json: unknown, line: number): void;
  damaged(reason: string, line: number): void;
}

/** A weather reply is one object. */
const MAX_OBJECT_CHARACTERS = 100e6;
/** Parsing takes some 60 bytes for each, however short it is written. A real reply or message has dozens. */
const MAX_PARTS = 1e6;
/** Lines up to this length are tried whole, which halves the time for the usual message a line. */
const SHORT_LINE = 1 << 16;

/** Whether the start of a file is JSON, perhaps below a title or a damaged line. */
export function looksLikeJson(head: string): boolean {
  return /^[ \t]*(\{\s*["}]|\[\s*[{\]])/m.test(head) || /^\s*(\{|\[\s*null)/.test(head);
}

export async function scanJson(chunks: AsyncIterable<string>, sink: JsonSink): Promise<void> {
  const place = { text: "", line: 1, indent: 0 };
  let enough = 0;
  for await (const chunk of chunks) {
    // Finishing the held line first spares copying the whole piece onto its end.
    const cut = place.text.length < SHORT_LINE ? chunk.indexOf("\n") + 1 : 0;
    if (cut > 0) {
      place.text += chunk.slice(0, cut);
      scan(place, sink, false);
    }
    place.text += chunk.slice(cut);
    if (place.text.length < enough) continue;
    scan(place, sink, false);
    // Waiting for twice as much before looking again keeps the time linear.
    enough = Math.min(2 * place.text.length, MAX_OBJECT_CHARACTERS + 1);
  }
  scan(place, sink, true);
}

/** The text not yet read, the line on which it starts, and its column. */
interface Place {
  text: string;
  line: number;
  indent: number;
}

/** Reads all that is complete, and leaves the rest in `place`. */
function scan(place: Place, sink: JsonSink, last: boolean): void {
  const { text } = place;
  let at = 0;
  let lineStart = -place.indent;
  let lineEnd = -1;
  while (at < text.length) {
    const char = text[at];
    if (char === "\n") [place.line, lineStart] = [place.line + 1, at + 1];
    if (" \n\t\u00a0,[]".includes(char)) {
      at++;
      continue;
    }
    const firstOnLine = lineEnd < at;
    if (firstOnLine) lineEnd = (text.indexOf("\n", at) + 1 || text.length + 1) - 1;
    const lineIsWhole = last || lineEnd < text.length;
    if (char !== "{") {
      if (text.startsWith("null", at)) { // A hole in an array.
        at += 4;
        continue;
      }
      if (!lineIsWhole && text.length - at <= MAX_OBJECT_CHARACTERS) break;
      sink.damaged("expected a JSON object, starting with {", place.line);
      at = lineEnd;
      continue;
    }
    if (firstOnLine && lineIsWhole && lineEnd - at < SHORT_LINE) {
      const end = text[lineEnd - 1] === "," ? lineEnd - 1 : lineEnd;
      const whole = text.slice(at, end);
      const json = whole.endsWith("}") && !isDeeperThan(whole, MAX_DEPTH) ? tryParse(whole) : undefined;
      if (json !== undefined) {
        sink.value(json, place.line);
        at = lineEnd;
        continue;
      }
    }
    if (firstOnLine && !lineIsWhole && text.length - at < SHORT_LINE) break;
    const extent = measureObject(text, at, at - lineStart);
    if (extent.end - at > MAX_OBJECT_CHARACTERS) {
      const limit = `${MAX_OBJECT_CHARACTERS / 1e6} MB`;
      throw new FileProblem(
        `line ${place.line}: one object is over the limit of ${limit}; export it in parts`,
      );
    }
    if (!extent.ended && !last) break;
    deliver(text.slice(at, extent.end), extent, place.line, sink);
    place.line += extent.lines;
    at = extent.end;
  }
  place.indent = at - lineStart;
  place.text = text.slice(at);
}

interface Extent {
  end: number;
  lines: number;
  depth: number;
  /** The objects and lists in it. */
  parts: number;
  /** Whether its end was found: the closing brace, or the start of the next object. */
  ended: boolean;
  closed: boolean;
}

function deliver(text: string, { closed, depth, parts }: Extent, line: number, sink: JsonSink): void {
  if (depth > MAX_DEPTH) {
    return sink.damaged(`it is nested deeper than the limit of ${MAX_DEPTH} levels`, line);
  }
  if (parts > MAX_PARTS) {
    return sink.damaged(`it holds more than the limit of ${MAX_PARTS} objects and lists`, line);
  }
  if (!closed) return sink.damaged("the JSON object is cut short or damaged", line);
  // The forgiving parser is slow, but allows for comments and trailing commas.
  const json = tryParse(text) ?? (text.length < 1e6 ? unlessFaulty(() => parseJson(text)) : undefined);
  if (json === undefined) sink.damaged("it is not valid JSON", line);
  else sink.value(json, line);
}

const [QUOTE, BACKSLASH, NEWLINE, OPEN, CLOSE, OPEN_LIST, CLOSE_LIST] = [...'"\\\n{}[]'].map((c) =>
  c.charCodeAt(0)
);
const INDENT = /[ \t]*/y;

/** Finds where the object at `start` ends. One that never closes ends where a line starts another. */
function measureObject(text: string, start: number, indent: number): Extent {
  let [open, depth, parts, lines] = [0, 0, 0, 0];
  let inText = false;
  let flat = false;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === NEWLINE) {
      INDENT.lastIndex = at + 1;
      const next = INDENT.exec(text)![0].length;
      const first = text[at + 1 + next];
      // Where nothing is indented, an inner object can start a line too.
      if (lines === 0) flat = first === '"' && next <= indent;
      if (first === "{" && next <= indent && !flat) {
        return { end: at, lines, depth, parts, ended: true, closed: false };
      }
      lines++;
      inText = false;
    } else if (inText) {
      if (code === BACKSLASH && text.charCodeAt(at + 1) !== NEWLINE) at++;
      else if (code === QUOTE) inText = false;
    } else if (code === QUOTE) inText = true;
    else if (code === OPEN || code === OPEN_LIST) {
      depth = Math.max(depth, ++open);
      parts++;
    } else if ((code === CLOSE || code === CLOSE_LIST) && --open === 0) {
      return { end: at + 1, lines, depth, parts, ended: true, closed: true };
    }
  }
  return { end: text.length, lines, depth, parts, ended: false, closed: false };
}
