// What the cases of fire growth share.
import { join } from "node:path";
import { createGrid, createRaster } from "../lib/mod.ts";
import { FireGround, readFire, syntheticFuels } from "../modules/fire_growth/mod.ts";
import { realData } from "./case.ts";

export const DOGRIB: ReturnType<typeof realData> = realData("maps", "dogrib");

/** Grows Dogrib's fire until a million cells have burned. Each time, all its fire behaviour is worked out anew. */
export async function dogribMillion(): Promise<() => void> {
  const file = (name: string): string => join(DOGRIB.path, name);
  const fire = await readFire({
    fuels: file("Forest.asc"),
    fuelLookup: file("fbp_lookup_table.csv"),
    slope: file("slope.asc"),
    aspect: file("saz.asc"),
    weather: file("Weather.csv"),
    ignition: file("Ignitions.csv"),
  });
  const ground = new FireGround(fire), start = { points: [187 * fire.fuels.grid.cols + 90] };
  return () => {
    for (let left = 1_000_000; left > 0;) {
      const periods = fire.weather.map((hour) => ({
        minutes: 60,
        behaviour: ground.behaviour({ ...hour, curingPct: 60, foliarMoisturePct: 120 }),
      }));
      left -= ground.grow(start, periods).cells.length;
    }
  };
}

const TILE = 200;

/** The same 2,000 small fires in the first of some equal tiles of synthetic foothills. */
export function smallGrownFires(tilesDown: number, tilesAcross: number): () => void {
  const tile = syntheticFuels({ rows: TILE, cols: TILE });
  const grid = createGrid({ rows: TILE * tilesDown, cols: TILE * tilesAcross, cellSize: 100 });
  const [fuels, elevation] = [tile.fuels, tile.elevation].map((map) =>
    createRaster(grid, (row, col) => map.values[row % TILE * TILE + col % TILE], map)
  );
  const ground = new FireGround({ fuels, elevation });
  const behaviour = ground.behaviour({
    ffmc: 90,
    bui: 70,
    windKmh: 15,
    windFromDeg: 250,
    foliarMoisturePct: 100,
  });
  return () => {
    for (let fire = 0; fire < 2000; fire++) {
      const row = 40 + fire * 7 % 120, col = 40 + fire * 11 % 113;
      ground.grow({ points: [row * grid.cols + col] }, [{ minutes: 120, behaviour }]);
    }
  };
}
