// Numbers and lists as reports and messages write them, whatever the machine's locale.

/** A number with thousands separated, or a dash if it is missing. */
export function number(value: number | null, decimals = 0): string {
  if (value === null || Number.isNaN(value)) return "–";
  const [whole, fraction] = value.toFixed(decimals).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
}

/** A number with up to two decimals, and none that are needless. */
export function brief(value: number): string {
  return number(value, 2).replace(/\.?0+$/, "");
}

/** A share as a percentage. One that is small but not zero does not read as zero. */
export function percent(share: number | null): string {
  if (share === null || Number.isNaN(share)) return "–";
  return share > 0 && share < 0.0005 ? "<0.1%" : `${number(100 * share, 1)}%`;
}

/** A share as a percentage without decimals. */
export function wholePercent(share: number): string {
  return `${number(100 * share)}%`;
}

/** An area, to the hectare unless it is tiny. */
export function hectares(area: number): string {
  return `${area < 10 ? brief(area) : number(area)} ha`;
}

/** An area that comes from a sampled percentile, to the three digits that it can bear. */
export function roughly(area: number): number {
  return Number(area.toPrecision(3));
}

/** "a", "a and b", "a, b and c". */
export function inWords(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

/** A word with its first letter raised. */
export function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A time to wait, in the unit that suits it. */
export function duration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
