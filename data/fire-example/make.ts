// Writes the synthetic fire's maps and weather.
import { writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { createRaster, createTable, portableMath, writeRaster, writeTable } from "../../lib/mod.ts";
import { syntheticFuels } from "../../modules/mod.ts";

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const tenths = (value: number): number => Math.round(10 * value) / 10;

const { fuels, elevation } = syntheticFuels();
await writeRaster(here("fuels.tif"), createRaster(fuels.grid, fuels.values));
await writeRaster(here("elevation.tif"), createRaster(fuels.grid, Int16Array.from(elevation.values)));
const types = Object.entries(fuels.labels!).map(([code, name]) => ({ grid_value: +code, fuel_type: name }));
await writeTable(here("fuel_lookup.csv"), createTable(types));

/** Two dry days. Late on the second a cold front swings the wind from the south-west to the north-west. */
const hours = Array.from({ length: 48 }, (_, hour) => {
  const warmth = (1 + portableMath.cos((hour % 24 - 16) * Math.PI / 12)) / 2, isSecond = hour >= 24;
  return {
    time: new Date(Date.UTC(2025, 6, 17, hour)).toISOString().slice(0, 16).replace("T", " "),
    temperature_c: tenths(11 + (isSecond ? 17 : 14) * warmth),
    humidity_pct: Math.round(72 - (isSecond ? 42 : 36) * warmth),
    rain_mm: 0,
    wind_kmh: Math.round(4 + (isSecond ? 15 : 8) * warmth * warmth + (hour >= 41 && hour < 45 ? 4 : 0)),
    wind_direction: hour >= 41 ? 305 : 235 + 5 * (hour % 3),
  };
});
await writeTable(here("station.csv"), createTable(hours));

/** A sensor on a sunny slope, warmer and drier than the station, as The Things Stack delivers its Cayenne LPP. */
const messages = hours.map(({ time, temperature_c, humidity_pct }, i) => {
  const warmth = Math.round(10 * (temperature_c + 2)), damp = 2 * Math.round(0.8 * humidity_pct);
  return JSON.stringify({
    end_device_ids: { device_id: "synthetic-slope" },
    received_at: new Date(Date.parse(`${time}:00-06:00`) + 4 * 60_000).toISOString(),
    uplink_message: {
      f_port: 1,
      f_cnt: i + 1,
      frm_payload: btoa(String.fromCharCode(1, 0x67, warmth >> 8, warmth & 255, 2, 0x68, damp)),
    },
  });
});
await writeFile(here("sensor.ndjson"), `${messages.join("\n")}\n`);
