import process from "node:process";
import type { Progress } from "../lib/base/progress.ts";

/** Shows progress on standard error: one line redrawn in a terminal, or a line for each tenth in a log. */
export function progressPrinter(label: string): (progress: Progress) => void {
  const terminal = process.stderr.isTTY;
  const started = performance.now();
  let shown = 0;
  return ({ done, total }) => {
    const step = terminal ? 1 : 10;
    const percent = Math.floor(100 * done / total / step) * step;
    if (!(percent > shown)) return;
    shown = percent;
    const seconds = (performance.now() - started) / 1000;
    const time = done < total
      ? `about ${duration(seconds * (total - done) / done)} left`
      : `took ${duration(seconds)}`;
    const line = `${label}: ${percent}%, ${time}`;
    process.stderr.write(terminal ? `\r\x1b[K${line}${done < total ? "" : "\n"}` : `${line}\n`);
  };
}

function duration(seconds: number): string {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}
