// Values as people and spreadsheets type them.

/** A number, if the text can mean only one. "1.000" and "1,000" stay text, and are refused where they are used. */
export function typedNumber(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const text = value.trim();
  const plain = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) && !/^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(text);
  return plain ? Number(text) : value;
}

/** Settings with the numbers and truth values that were typed as text. The keys in `texts` are text. */
export function typedSettings(value: unknown, texts: readonly string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => typedSettings(item, texts));
  if (typeof value === "string" && /^(true|false)$/i.test(value)) return value.toLowerCase() === "true";
  if (typeof value !== "object" || value === null) return typedNumber(value);
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      !texts.includes(key) ? typedSettings(item, texts) : typeof item === "number" ? String(item) : item,
    ]),
  );
}
