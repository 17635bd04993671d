import process from "node:process";
import type { Progress } from "../lib/base/progress.ts";
import { duration } from "../lib/base/words.ts";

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
    const elapsed = performance.now() - started;
    const time = done < total
      ? `about ${duration(elapsed * (total - done) / done)} left`
      : `took ${duration(elapsed)}`;
    const line = `${label}: ${percent}%, ${time}`;
    process.stderr.write(terminal ? `\r\x1b[K${line}${done < total ? "" : "\n"}` : `${line}\n`);
  };
}
