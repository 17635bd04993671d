// Writes the synthetic season's station record and fire record.
import { fileURLToPath } from "node:url";
import { createRandom, createTable, portableMath, writeTable } from "../../lib/mod.ts";

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const tenths = (value: number): number => Math.round(10 * value) / 10;
const random = createRandom(1, "season example");

/** Noon weather from April to October. Warm, dry spells and cool, wet ones each last some days. */
const days = [];
for (let year = 2014; year <= 2025; year++) {
  for (let day = 0, dryness = 0; day < 214; day++) {
    dryness = 0.7 * dryness + 0.7 * random.normal();
    days.push({
      date: new Date(Date.UTC(year, 3, day + 1)).toISOString().slice(0, 10),
      temperature_c: Math.round(6 + 14 * portableMath.sin(Math.PI * day / 214) + 4 * dryness),
      humidity_pct: Math.round(Math.min(100, Math.max(12, 52 - 13 * dryness + random.normal(0, 6)))),
      rain_mm: dryness < 0 && random.next() < 0.6 ? tenths(random.exponential(6)) : 0,
      wind_kmh: Math.round(random.gamma(4, 3)),
      wind_direction: Math.round(random.normal(255, 40) + 360) % 360,
    });
  }
}
await writeTable(here("station.csv"), createTable(days));

const fires = [];
for (let year = 1976; year <= 2025; year++) {
  for (let left = random.negativeBinomial(1, 2); left > 0; left--) {
    const [x, y] = [random.uniform(500_000, 518_000), random.uniform(6_000_000, 6_012_000)].map(Math.round);
    fires.push({ year, x, y, size_ha: tenths(portableMath.exp(random.normal(4, 1.5))) });
  }
}
await writeTable(here("fires.csv"), createTable(fires));
