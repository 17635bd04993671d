// A plan of where the devices stand, drawn from their positions alone: no map service learns of them.
import { html } from "hono/html";
import type { Place } from "../storage/devices.ts";
import type { Html } from "./layout.ts";

export interface Marker {
  place: Place;
  /** What the marker shows. */
  number: number;
  /** A class in page.css. */
  look: string;
  title: string;
  device: number;
}

interface Point {
  x: number;
  y: number;
}

const WIDTH = 320, MARGIN = 18, LEAST_HEIGHT = 90, MOST_HEIGHT = 230, SCALE_BAR_HEIGHT = 22;
const RADIUS = 12;
/** More would not fit without covering each other. */
export const MOST_MARKERS = 60;
const KM_PER_DEGREE = 111.195;
/** Devices that stand together are not spread over the whole plan. */
const LEAST_SPAN_KM = 0.2;

/** Kilometres east and south of the first place, true at the middle latitude. */
function flatten(places: Place[]): Point[] {
  const latitudes = places.map(({ latitude }) => latitude);
  const shrink = Math.cos((Math.min(...latitudes) + Math.max(...latitudes)) / 2 * Math.PI / 180);
  return places.map(({ latitude, longitude }) => {
    // The short way round, for devices on both sides of the 180th meridian.
    const east = (longitude - places[0].longitude + 540) % 360 - 180;
    return { x: east * shrink * KM_PER_DEGREE, y: (places[0].latitude - latitude) * KM_PER_DEGREE };
  });
}

function range(values: number[]): { middle: number; span: number } {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { middle: (low + high) / 2, span: Math.max(high - low, LEAST_SPAN_KM) };
}

/** The free spot nearest to a point, sought along a spiral. */
function freeSpot(point: Point, taken: Point[], height: number): Point {
  for (let step = 0; step < 4000; step++) {
    const distance = 4 * Math.sqrt(step), angle = 2.4 * step;
    const x = point.x + distance * Math.cos(angle), y = point.y + distance * Math.sin(angle);
    const isInside = x >= RADIUS && x <= WIDTH - RADIUS && y >= RADIUS && y <= height - RADIUS;
    if (isInside && taken.every((other) => Math.hypot(other.x - x, other.y - y) > 2 * RADIUS + 1)) {
      return { x, y };
    }
  }
  return point;
}

/** The longest round distance that takes no more than a third of the width. */
function scaleBar(unitsPerKm: number): { length: number; label: string } {
  const mostKm = WIDTH / 3 / unitsPerKm, power = 10 ** Math.floor(Math.log10(mostKm));
  const km = [5, 2, 1].map((times) => times * power).find((km) => km <= mostKm) ?? power;
  return { length: km * unitsPerKm, label: km < 1 ? `${Math.round(1000 * km)} m` : `${km} km` };
}

/** North is up. A marker that would cover an earlier one steps aside, with a line to its true place. */
export function plan(markers: Marker[]): Html {
  const flat = flatten(markers.map(({ place }) => place));
  const across = range(flat.map(({ x }) => x)), down = range(flat.map(({ y }) => y));
  const unitsPerKm = Math.min((WIDTH - 2 * MARGIN) / across.span, (MOST_HEIGHT - 2 * MARGIN) / down.span);
  const roomForAll = markers.length * 12 * RADIUS * RADIUS / WIDTH;
  const height = Math.round(Math.max(LEAST_HEIGHT, roomForAll, down.span * unitsPerKm + 2 * MARGIN));
  const points = flat.map(({ x, y }) => ({
    x: WIDTH / 2 + (x - across.middle) * unitsPerKm,
    y: height / 2 + (y - down.middle) * unitsPerKm,
  }));
  const spots: Point[] = [];
  for (const point of points) spots.push(freeSpot(point, spots, height));
  const at = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const leaders = points.map((point, i) => at(point) === at(spots[i]) ? "" : `M${at(point)} ${at(spots[i])}`);
  const { length, label } = scaleBar(unitsPerKm), base = height + SCALE_BAR_HEIGHT - 5;
  // deno-fmt-ignore
  return html`<svg class="plan" viewBox="0 0 ${WIDTH} ${height + SCALE_BAR_HEIGHT}" role="group" aria-label="Plan of the devices">
    <path d="${leaders.join("")}"/>
    ${markers.map(({ number, look, title, device }, i) => html`
      <a id="marker-${device}" class="${look}" href="/devices/${device}" transform="translate(${at(spots[i])})">
        <title>${title}</title><circle r="${RADIUS}"/><text y="4" text-anchor="middle">${number}</text></a>`)}
    <path class="scale" d="M2 ${base - 5}v5h${length.toFixed(1)}v-5"/>
    <text x="${Math.round(length) + 8}" y="${base}">${label}</text>
    <text x="${WIDTH - 2}" y="${base}" text-anchor="end">North ↑</text>
  </svg>`;
}
