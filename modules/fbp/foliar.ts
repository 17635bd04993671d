// Conifer needles are driest for some weeks in spring, when crowns catch most easily. The day of that dip
// follows from the place, by equations that were fitted in Canada and hold nowhere else.
import { brief } from "../../lib/internal.ts";
import { InputError, portableMath } from "../../lib/mod.ts";

/** A place on the globe. Longitudes are negative in the west. */
export interface Place {
  latitude: number;
  longitude: number;
  elevationM?: number;
}

/** The least latitude of Canada, roughly, west of each longitude. */
const SOUTHERN_BORDER = [[-95, 48.2], [-85, 46.5], [-52, 41.6]];

export function isInCanada({ latitude, longitude }: Place): boolean {
  const south = SOUTHERN_BORDER.find(([eastEnd]) => longitude <= eastEnd)?.[1] ?? Infinity;
  return latitude >= south && longitude >= -141.1;
}

/** The day of the year on which needles are driest. A place outside Canada is refused. */
export function driestFoliageDay(place: Place): number {
  if (isInCanada(place)) return dayByEquations(place);
  throw new InputError(
    `latitude ${brief(place.latitude)}, longitude ${
      brief(place.longitude)
    } is outside Canada, where foliar ` +
      "moisture does not follow from the date; give foliarMoisturePct, from about 85 in spring to 120 in summer" +
      (place.longitude > 0 ? " (longitudes are negative in the west)" : ""),
  );
}

export function dayByEquations({ latitude, longitude, elevationM = 0 }: Place): number {
  const { exp } = portableMath, eastOf150 = 150 + longitude;
  return Math.round(
    elevationM > 0
      ? 142.1 * latitude / (43 + 33.7 * exp(-0.0351 * eastOf150)) + 0.0172 * elevationM
      : 151 * latitude / (46 + 23.4 * exp(-0.036 * eastOf150)),
  );
}

export function foliarMoisturePct(dayOfYear: number, driestDay: number): number {
  const days = Math.abs(dayOfYear - driestDay);
  if (days < 30) return 85 + 0.0189 * days * days;
  return days < 50 ? 32.9 + 3.17 * days - 0.0288 * days * days : 120;
}
