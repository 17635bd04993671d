import { ask } from "../space/checks.ts";
import { cellOffset, lengthOf } from "../space/points.ts";
import type { Rules } from "./rules.ts";
import type { Scars } from "./scars.ts";

/**
 * Gives the function that judges an iteration, whose entries begin at `first`. It ends the fires that reach
 * their size or meet the stop rule, and takes back the cells that go too far.
 */
export function endings(scars: Scars, rules: Rules): (first: number) => void {
  const { limits, stopRule, stopAt, random, circle, grid } = rules;
  // For the stop rule, the cells of each fire before this iteration.
  const cellsOf: number[][] = stopRule ? scars.status.map(() => []) : [];
  for (let entry = 0; stopRule && entry < scars.count; entry++) {
    cellsOf[scars.fires[entry] - 1].push(scars.cells[entry]);
  }
  limits?.forEach((limit, i) => {
    if (scars.status[i] === "burning" && scars.sizes[i] >= limit) scars.status[i] = "reachedSize";
  });

  return (first) => {
    if (!limits && !stopRule) return;
    const removed = new Set<number>();
    for (const [fire, entries] of scars.byFire(scars.since(first))) {
      const keep = (count: number): void => entries.splice(count).forEach((entry) => removed.add(entry));
      const surplus = scars.sizes[fire - 1] - (limits?.[fire - 1] ?? Infinity);
      if (surplus >= 0) {
        scars.status[fire - 1] = "reachedSize";
        keep(random.shuffle(entries).length - surplus);
      }
      const kept = stopRule && keptAtStop(fire, entries);
      if (kept !== undefined) {
        scars.status[fire - 1] = "stopped";
        keep(kept);
      }
    }
    scars.remove(removed, first);
  };

  /** If the fire stops, how many of its new entries it keeps; it may reorder them. */
  function keptAtStop(fire: number, entries: number[]): number | undefined {
    const cells = cellsOf[fire - 1], before = cells.length;
    const stops = (): boolean => ask("spread", stopRule!, { fire, cells, iteration: scars.iteration });
    for (const entry of entries) cells.push(scars.cells[entry]);
    if (!stops()) return undefined;
    if (stopAt === "afterRing") return entries.length;
    if (stopAt === "beforeRing") return 0;

    const distance = (entry: number): number =>
      lengthOf(cellOffset(grid, scars.startOf(fire), scars.cells[entry]));
    random.shuffle(entries);
    if (circle) entries.sort((a, b) => distance(a) - distance(b));
    cells.length = before;
    for (const entry of entries) {
      cells.push(scars.cells[entry]);
      if (stops()) break;
    }
    return cells.length - before - (stopAt === "beforeCell" ? 1 : 0);
  }
}
