import process from "node:process";
import { type Progress, timeLeftEstimator } from "../lib/base/progress.ts";
import { duration } from "../lib/base/words.ts";

/** Shows progress on standard error: one line redrawn in a terminal, or a line for each tenth in a log. */
export function progressPrinter(label: string): (progress: Progress) => void {
  const terminal = process.stderr.isTTY;
  const started = performance.now();
  const timeLeft = timeLeftEstimator();
  let shown = 0;
  return ({ done, total }) => {
    const leftMs = timeLeft(done / total);
    const step = terminal ? 1 : 10;
    const percent = Math.floor(100 * done / total / step) * step;
    if (!(percent > shown)) return;
    shown = percent;
    const left = leftMs === undefined ? "" : `, about ${duration(leftMs)} left`;
    const time = done < total ? left : `, took ${duration(performance.now() - started)}`;
    const line = `${label}: ${percent}%${time}`;
    process.stderr.write(terminal ? `\r\x1b[K${line}${done < total ? "" : "\n"}` : `${line}\n`);
  };
}
